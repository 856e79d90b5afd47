//! From the name of a property in a config to the IRIs that it may stand for.
//!
//! Settings are kept and saved as they were written, and resolved against the graph where they are used. A name stands
//! for all that it can mean, since one that is to hide a property must not miss it.

use super::Properties;
use super::vocabulary::VOCABULARIES;
use crate::graph::{Graph, Provenance, local_name};
use itertools::Itertools;

/// What stands between the names of a SPARQL property path.
const PATH_MARKS: &str = "^/|()*+?!";

/// The prefix and the rest. A name without a colon has the empty prefix, which for tables is the base.
fn parts(name: &str) -> (&str, &str) {
    name.split_once(':').unwrap_or(("", name))
}

fn namespaces<'a>(prefix: &'a str, read: &'a Provenance) -> impl Iterator<Item = &'a String> {
    let declared = read.prefixes.iter().filter(move |(own, _)| own == prefix).map(|(_, namespace)| namespace);
    let known = VOCABULARIES.iter().filter(move |known| known.prefix == prefix);
    declared.chain(known.map(|known| &known.namespace))
}

/// The name itself and what each meaning of its prefix makes of it, and then those with `http` and `https` swapped.
pub(crate) fn spellings(name: &str, read: &Provenance) -> Vec<String> {
    let name = name.trim();
    let name = name.strip_prefix('<').and_then(|iri| iri.strip_suffix('>')).unwrap_or(name);
    let name = name.replace('\\', "").replace(' ', "%20");
    let (prefix, local) = parts(&name);
    let expanded = namespaces(prefix, read).map(|namespace| format!("{namespace}{local}"));
    let iris = Vec::from_iter([name.clone()].into_iter().chain(expanded));
    let swapped = iris.iter().filter_map(|iri| match parts(iri) {
        ("http", rest) => Some(format!("https:{rest}")),
        ("https", rest) => Some(format!("http:{rest}")),
        _ => None,
    });
    iris.iter().cloned().chain(swapped).unique().collect()
}

/// Those of them that are properties of the graph.
pub(crate) fn resolve(name: &str, graph: &Graph) -> Vec<String> {
    spellings(name, &graph.provenance).into_iter().filter(|iri| graph.predicate(iri).is_some()).collect()
}

/// Says that the graph has no property of this name, and what may have been meant.
pub(crate) fn unresolved(name: &str, graph: &Graph) -> String {
    let (prefix, local) = parts(name.trim().trim_matches(['<', '>']));
    let is_undeclared = !prefix.is_empty()
        && !local.contains([':', '/'])
        && namespaces(prefix, &graph.provenance).next().is_none();
    let wanted = local.rsplit(['/', '#']).next().unwrap_or(local).to_lowercase();
    let likeness =
        |iri: &str| strsim::normalized_damerau_levenshtein(&wanted, &local_name(iri).to_lowercase());
    let iris = graph.predicates.iter().map(|&predicate| graph.terms.text(predicate));
    let likest = iris.map(|iri| (likeness(iri), iri)).max_by(|a, b| a.0.total_cmp(&b.0));
    let mut message = format!("no triple has the property {name}");
    message.extend(is_undeclared.then(|| format!(", and the data declares no prefix {prefix}:")));
    message.extend(likest.filter(|found| found.0 > 0.7).map(|(_, iri)| format!("; did you mean <{iri}>?")));
    message
}

/// A property path cut into its names and the marks between them, each with whether it is a name.
fn pieces(mut path: &str) -> impl Iterator<Item = (&str, bool)> {
    std::iter::from_fn(move || {
        let (first, mut is_escaped) = (path.chars().next()?, false);
        let ends_name = |letter: char| {
            let ends = !is_escaped && (letter.is_whitespace() || PATH_MARKS.contains(letter));
            is_escaped = letter == '\\';
            ends
        };
        let end = if first == '<' { path.find('>').map(|end| end + 1) } else { path.find(ends_name) };
        let (length, piece) = (end.unwrap_or(path.len()), path);
        let (piece, rest) = piece.split_at(length.max(first.len_utf8()));
        path = rest;
        Some((piece, length > 0 && piece != "a"))
    })
}

impl Properties {
    /// The settings that shape a summary, with each name replaced by what `iris` gives for it.
    pub(crate) fn resolved(&self, iris: impl Fn(&str) -> Vec<String>) -> Self {
        let list = |names: &[String]| names.iter().flat_map(|name| iris(name)).unique().collect();
        let piece = |(piece, is_name): (&str, bool)| match &if is_name { iris(piece) } else { Vec::new() }[..]
        {
            [] => piece.to_owned(),
            [iri] => format!("<{iri}>"),
            several => format!("(<{}>)", several.join(">|<")),
        };
        let shortcut = |(name, path): (&String, &String)| (name.clone(), pieces(path).map(piece).collect());
        Self {
            naming: list(&self.naming),
            typing: list(&self.typing),
            subclass: list(&self.subclass),
            hidden: Vec::new(),
            shortcuts: self.shortcuts.iter().map(shortcut).collect(),
        }
    }

    /// Each name in those settings, with its key.
    pub(crate) fn names(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let lists = [
            ("properties.naming", &self.naming),
            ("properties.typing", &self.typing),
            ("properties.subclass", &self.subclass),
        ];
        let listed = lists.into_iter().flat_map(|(key, names)| names.iter().map(move |name| (key, &**name)));
        let steps = self.shortcuts.values().flat_map(|path| pieces(path)).filter(|piece| piece.1);
        listed.chain(steps.map(|(name, _)| ("properties.shortcuts", name)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_keeps_its_marks_and_the_names_that_mean_nothing() {
        let shortcuts = [("s".into(), r"^ex:é/(a | <http://e/x?y>)*/ex:a\/b?/no:ne".into())].into();
        let iris = |name: &str| match name {
            "ex:é" => vec!["u:1".into(), "u:2".into()],
            "<http://e/x?y>" | r"ex:a\/b" | "a" => vec!["u:3".into()],
            _ => Vec::new(),
        };
        let resolved = Properties { shortcuts, ..Properties::default() }.resolved(iris);
        assert_eq!(resolved.shortcuts["s"], "^(<u:1>|<u:2>)/(a | <u:3>)*/<u:3>?/no:ne");
    }
}
