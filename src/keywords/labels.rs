//! The labels of classes and properties, prepared for matching.

use super::names::{self, Element, Name, Source};
use crate::graph::{Graph, Step};
use crate::language::{ENDINGS, LABEL_WORDS, Language, ends_in, folded_words, singular, stem, wordnet};
use crate::summary::{Kinds, Purpose, Summary, literals, spell_out};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

/// One name of a class or property. Sets of its words are bits.
#[derive(PartialEq, Serialize, Deserialize)]
pub(super) struct Label {
    pub element: Element,
    /// Its words, and each pair of neighbours joined.
    pub forms: Vec<Form>,
    /// The words that a query is expected to have.
    pub required: u16,
    /// Those among them that many labels end in, and that people therefore drop: "workshop event".
    pub light: u16,
    /// The words that speak of the subject, as "cites" and "member of" do and "author" does not.
    pub of_subject: u16,
    /// It is not one of the element's own names.
    pub borrowed: bool,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub(super) struct Form {
    pub folded: String,
    pub stems: Vec<String>,
    pub words: u16,
}

pub(super) fn collect(graph: &Graph, summary: &Summary) -> Vec<Label> {
    let classes = summary
        .classes()
        .filter(|(_, class)| class.term.is_some() && !class.hidden)
        .map(|(id, _)| Element::Class(id));
    let properties =
        summary.schema.properties.iter().filter(|property| property.purpose != Purpose::Plumbing);
    let (mut labels, usual) = (Vec::new(), summary.language());
    for element in classes.chain(properties.map(|property| Element::Property(property.term))) {
        let owners = owner_words(summary, element);
        let attribute = matches!(element, Element::Property(term) if 2 * literals(graph, term).len() > graph.sources(Step::backward(term)).len());
        let first = labels.len();
        for Name { text, language, source } in names::of(graph, summary, element) {
            let mut label =
                Label::new(element, &text, [Language::tagged(language), usual], &owners, attribute);
            label.borrowed = source != Source::Own;
            if source == Source::Inverse {
                label.of_subject = if label.of_subject == 0 { u16::MAX } else { 0 };
            }
            // A borrowed word is written to fit the property as it is, and so shares its direction.
            if let Some(own) =
                labels.get(first).filter(|_| source == Source::Borrowed && label.of_subject == 0)
            {
                let own: &Label = own;
                label.of_subject = if own.of_subject & own.required == own.required { u16::MAX } else { 0 };
            }
            if !labels[first..].iter().any(|known| known.forms == label.forms) {
                labels.push(label);
            }
        }
    }
    let last_word = |label: &Label| {
        label
            .forms
            .iter()
            .rfind(|form| form.words.is_power_of_two())
            .filter(|_| {
                !label.borrowed
                    && !matches!(label.element, Element::Property(p) if graph.shortcut(p).is_some())
            })
            .map(|form| (matches!(label.element, Element::Class(_)), form.folded.clone(), form.words))
    };
    let mut endings = FxHashMap::<_, FxHashSet<Element>>::default();
    for label in &labels {
        if let Some((is_class, word, _)) = last_word(label) {
            endings.entry((is_class, word)).or_default().insert(label.element);
        }
    }
    for label in &mut labels {
        if let Some((is_class, word, bit)) = last_word(label).filter(|last| last.2 > 1) {
            label.light = if endings[&(is_class, word)].len() >= 3 { bit } else { 0 };
        }
    }
    labels
}

/// The kinds of entity whose classes are named by a sort of one of these nouns.
pub(super) fn sorts_of(summary: &Summary, nouns: &[String]) -> Kinds {
    let fits =
        |label: &str| nouns.iter().any(|noun| wordnet::is_a(label.rsplit(' ').next().unwrap_or(label), noun));
    summary.schema.classes.iter().filter(|class| fits(&class.label)).map(|class| class.kinds).collect()
}

/// The names of the classes that have a property. People leave them out: `cityPopulation` is "population".
fn owner_words(summary: &Summary, element: Element) -> Vec<String> {
    let Element::Property(predicate) = element else { return Vec::new() };
    let owners: Kinds = summary.links_of(predicate).map(|(_, link)| link.from).collect();
    let classes = summary.schema.classes.iter().filter(|class| class.kinds.meets(owners));
    let forms = |class: &crate::summary::Class| [class.label.clone(), singular(&class.label)];
    classes.flat_map(forms).collect()
}

impl Label {
    /// A name with no tag may be in the graph's `usual` language.
    fn new(
        element: Element,
        text: &str,
        [language, usual]: [&Language; 2],
        owners: &[String],
        attribute: bool,
    ) -> Self {
        let mut words = folded_words(&spell_out(text));
        words.truncate(16);
        let bits = |keep: &dyn Fn(usize, &str) -> bool| -> u16 {
            words
                .iter()
                .enumerate()
                .filter(|(place, word)| keep(*place, word))
                .map(|(place, _)| 1 << place)
                .sum()
        };
        let last = words.last().map_or("", String::as_str);
        let is_class = matches!(element, Element::Class(_));
        let content = bits(&|place, word| {
            !language.is_stop(word)
                || is_class && place == 0
                || word.len() > 3 && wordnet::parts_of_speech(word).noun
        });
        let is_unit = |place, word: &str| attribute && place > 0 && word.len() <= 2;
        let owned = (1..=words.len()).rfind(|&end| owners.contains(&words[..end].join(" "))).unwrap_or(0);
        let telling = content & bits(&|place, word| place >= owned && !is_unit(place, word));
        let of_subject = match () {
            _ if last == LABEL_WORDS.by => 0,
            _ if attribute || words.first().is_some_and(|first| *first == LABEL_WORDS.has) => 0,
            _ if words.len() > 1 && (language.is_stop(last) || ends_in(last, &LABEL_WORDS.nearness)) => {
                u16::MAX
            }
            _ => bits(&|place, word| {
                place == 0
                    && wordnet::is_inflected_verb(word)
                    && (words.len() == 1 || word.ends_with(&ENDINGS.third_person))
            }),
        };
        let form = |folded: String, words| {
            let bases = wordnet::base_forms(&folded).into_iter().map(|base| stem("en", &base));
            let mut stems: Vec<_> =
                bases.chain(["en", &language.code, &usual.code].map(|tag| stem(tag, &folded))).collect();
            stems.sort();
            stems.dedup();
            Form { folded, stems, words }
        };
        let single = words.iter().enumerate().map(|(place, word)| form(word.clone(), 1 << place));
        let joined = words.windows(2).enumerate().map(|(place, pair)| form(pair.concat(), 3 << place));
        let required = [telling, content].into_iter().find(|&bits| bits != 0).unwrap_or(bits(&|_, _| true));
        Self {
            element,
            forms: single.chain(joined).collect(),
            required,
            light: 0,
            of_subject,
            borrowed: false,
        }
    }
}
