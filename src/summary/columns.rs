//! What the names and values of a database's columns tell, in a graph that follows the Direct Mapping.

use super::spell_out;
use crate::graph::{Graph, Set, Step, TermId, local_name};
use crate::language::{LABEL_WORDS, clips, ends_in, singular, wordnet};

/// The shortest half of a name that is written as one word.
const SHORTEST_HALF: usize = 3;

/// A property that is a column of a table.
#[derive(Clone, Copy)]
pub(crate) struct TableColumn<'a> {
    graph: &'a Graph,
    pub term: TermId,
    pub table: TermId,
    pub name: &'a str,
    /// It leads to the row that the column refers to.
    pub is_reference: bool,
}

/// A name in lower-case words, with its usual abbreviations spelled out: `EMP_LName` gives "employee last name".
pub(crate) fn words(name: &str) -> String {
    let words = spell_out(name).to_lowercase();
    let words = words.split_whitespace().map(halved).collect::<Vec<_>>().join(" ");
    let expanded = LABEL_WORDS.expansions.iter().fold(format!(" {words} "), |words, (short, long)| {
        words.replace(&format!(" {short} "), &format!(" {long} "))
    });
    expanded.trim().to_owned()
}

/// A name with each word that is two long words of the dictionary written as two: "moderncountry".
pub(super) fn unjoined(name: &str) -> String {
    let is_sound =
        |halves: &String| halves.split(' ').all(|half| half.len() > SHORTEST_HALF && wordnet::is_word(half));
    let word = |word: &str| Some(halved(word)).filter(is_sound).unwrap_or_else(|| word.to_owned());
    name.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

/// "clubname" and "stuid" as two words each.
fn halved(word: &str) -> String {
    let is_known = |part: &str| wordnet::is_word(part) || LABEL_WORDS.expansions.contains_key(part);
    let is_half = |part: &str| part.len() >= SHORTEST_HALF && is_known(part);
    let fits = |&(first, rest): &(&str, &str)| match ends_in(rest, &LABEL_WORDS.keys)
        || ends_in(rest, &LABEL_WORDS.own_names)
    {
        true => first.len() >= SHORTEST_HALF,
        false => {
            word.len() > 2 * SHORTEST_HALF + 1
                && is_half(first)
                && (is_half(rest) || first.len() > SHORTEST_HALF && halved(rest) != rest)
        }
    };
    let cuts = (1..word.len()).rev().filter(|_| word.is_ascii() && word.len() < 30 && !is_known(word));
    cuts.map(|cut| word.split_at(cut))
        .filter(fits)
        .max_by_key(|(first, rest)| (!wordnet::is_plural(first), first.len().min(rest.len())))
        .map_or_else(|| word.to_owned(), |(first, rest)| format!("{first} {}", halved(rest)))
}

/// The columns of a class, if it is a table.
pub(crate) fn of_table(graph: &Graph, class: TermId) -> impl Iterator<Item = TableColumn<'_>> {
    let start = format!("{}#", graph.terms.text(class));
    let first = graph.predicates.partition_point(|&predicate| graph.terms.text(predicate) < &*start);
    let own =
        graph.predicates[first..].iter().take_while(move |&&it| graph.terms.text(it).starts_with(&start));
    own.map_while(|&predicate| TableColumn::of(graph, predicate))
}

pub(crate) fn is_table(graph: &Graph, class: TermId) -> bool {
    of_table(graph, class).next().is_some()
}

impl<'a> TableColumn<'a> {
    pub fn of(graph: &'a Graph, term: TermId) -> Option<Self> {
        let (table, name) = graph.terms.text(term).rsplit_once('#')?;
        let (table, typing) = (graph.terms.iri(table)?, graph.predicate(oxrdf::vocab::rdf::TYPE.as_str())?);
        let reference = name.strip_prefix("ref-");
        let column =
            Self { graph, term, table, name: reference.unwrap_or(name), is_reference: reference.is_some() };
        (graph.predicates.has(term) && graph.count(table, Step::backward(typing)) > 0).then_some(column)
    }

    pub(super) fn noun(&self, table: TermId) -> String {
        singular(&words(local_name(self.graph.terms.text(table))))
    }

    /// Its name, in which a clipped form of its table's name is spelled out.
    pub fn label(&self) -> String {
        let (own, table) = (words(&self.name.replace('/', " ")), self.noun(self.table));
        if self.is_reference {
            let row =
                self.graph.sources(Step::backward(self.term)).first().map(|&row| self.graph.terms.text(row));
            let target = row.and_then(|row| self.graph.terms.iri(row.rsplit_once('/')?.0));
            return target.map_or(own, |target| self.role(target));
        }
        match own.split_once(' ') {
            Some((first, rest))
                if clips(first, &table) && (first.len() < SHORTEST_HALF || !wordnet::is_word(first)) =>
            {
                format!("{table} {rest}")
            }
            // "dname" in "department"
            None if own.len() > SHORTEST_HALF + 1
                && own.is_ascii()
                && clips(&own[..1], &table)
                && !wordnet::is_word(&own)
                && wordnet::is_word(&own[1..]) =>
            {
                format!("{table} {}", &own[1..])
            }
            _ => own,
        }
    }

    /// What the row that it refers to is called: "student" for `StuID`, and "advisor" for `advisor_id`.
    pub fn role(&self, target: TermId) -> String {
        let (own, noun) = (words(self.name), self.noun(target));
        let is_key =
            |word: &str| [&LABEL_WORDS.keys, &LABEL_WORDS.key_words].iter().any(|words| ends_in(word, words));
        let rest = match own.rsplit_once(' ') {
            Some((rest, last)) if is_key(last) => rest,
            None if is_key(&own) => "",
            _ => &own,
        };
        let is_clipped = clips(rest, &noun) && (rest.len() <= SHORTEST_HALF + 1 || !wordnet::is_word(rest));
        if rest.is_empty() || is_clipped { noun } else { rest.to_owned() }
    }

    /// Whether it holds the names of its table's rows, as `club_name` and `club` do in `clubs`.
    pub fn names_rows(&self) -> bool {
        let (label, table, values) = (self.label(), self.noun(self.table), self.values());
        let is_own = |name: &String| label == format!("{table} {name}");
        let is_text = || {
            values.sample(8).all(|value| {
                self.graph.terms.is_string(value)
                    && self.graph.terms.text(value).contains(char::is_alphabetic)
            })
        };
        !self.is_reference && (label == table || LABEL_WORDS.own_names.iter().any(is_own)) && is_text()
    }

    pub(super) fn values(&self) -> Set {
        self.graph.sources(Step::backward(self.term))
    }

    /// Whether it is the whole of its table's primary key.
    pub(super) fn is_key(&self) -> bool {
        let start = format!("{}/{}=", self.graph.terms.text(self.table), self.name);
        let row = self.graph.sources(Step::forward(self.term)).first().map(|&row| self.graph.terms.text(row));
        !self.is_reference
            && row.is_some_and(|row| row.strip_prefix(&start).is_some_and(|value| !value.contains(';')))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_the_names_of_columns() {
        let names = [
            "LName",
            "EMP_FNAME",
            "dept_name",
            "clubname",
            "StuID",
            "fastestlapspeed",
            "useracct",
            "releasedate",
            "codeshare",
            "country",
            "valid",
        ];
        let read = [
            "last name",
            "employee first name",
            "department name",
            "club name",
            "stu id",
            "fastest lap speed",
            "user account",
            "release date",
            "code share",
            "country",
            "valid",
        ];
        assert_eq!(names.map(words), read);
    }
}
