//! The baseline's summary graph and keyword index (section IV of Tran et al.).

use crate::sampled::words;
use keysparq::Engine;
use oxrdf::vocab::rdf;
use oxrdf::{NamedOrBlankNode, Term};
use std::collections::HashMap;

/// The best matches of a keyword that are explored.
const MATCHES: usize = 50;

/// A relation from one class to another, by their numbers.
pub struct Relation {
    pub source: usize,
    pub property: String,
    pub target: usize,
}

/// What a keyword can stand for: a class, or a property of it with or without a value.
pub struct Element {
    pub class: usize,
    pub edge: Option<(String, Option<Term>)>,
    words: usize,
}

#[derive(Default)]
pub struct Elements {
    /// Each class's IRI. Untyped entities have none.
    pub classes: Vec<Option<String>>,
    pub relations: Vec<Relation>,
    /// For each class, the relations at either of whose ends it is.
    pub touching: Vec<Vec<usize>>,
    elements: Vec<Element>,
    postings: HashMap<String, Vec<usize>>,
}

impl Elements {
    pub fn new(engine: &Engine) -> Self {
        let summary = engine.summary();
        let numbers: HashMap<&str, usize> = summary.classes.iter().map(|class| &*class.id).zip(0..).collect();
        let mut all = Self { touching: vec![Vec::new(); numbers.len()], ..Self::default() };
        for (number, class) in summary.classes.iter().enumerate() {
            all.classes.push((!class.untyped).then(|| class.id.clone()));
            all.add(&class.label, number, None);
        }
        for relation in &summary.relations {
            let (source, target) = (numbers[&*relation.source], numbers[&*relation.target]);
            [source, target].iter().for_each(|&end| all.touching[end].push(all.relations.len()));
            all.relations.push(Relation { source, property: relation.property.clone(), target });
        }
        let relations = summary.relations.iter().map(|edge| (&edge.source, &edge.property, &edge.label));
        let attributes = summary.attributes.iter().map(|edge| (&edge.source, &edge.property, &edge.label));
        let properties = std::collections::BTreeSet::from_iter(relations.chain(attributes));
        let mut untyped = HashMap::new();
        for (source, property, label) in properties {
            all.add(label, numbers[&**source], Some((property.clone(), None)));
            if source.starts_with("_:") {
                untyped.insert(&**property, numbers[&**source]);
            }
        }

        // Classes come largest first, so an entity keeps its most specific one.
        let mut kinds = HashMap::<NamedOrBlankNode, usize>::new();
        for triple in engine.triples().filter(|triple| triple.predicate == rdf::TYPE) {
            if let Term::NamedNode(class) = triple.object
                && let Some(&number) = numbers.get(class.as_str())
            {
                kinds.entry(triple.subject).and_modify(|kind| *kind = number.max(*kind)).or_insert(number);
            }
        }
        let mut seen = std::collections::HashSet::new();
        for triple in engine.triples() {
            if let Term::Literal(value) = &triple.object
                && let Some(&class) = kinds.get(&triple.subject).or(untyped.get(triple.predicate.as_str()))
                && seen.insert((class, triple.predicate.clone(), value.clone()))
            {
                all.add(
                    value.value(),
                    class,
                    Some((triple.predicate.into_string(), Some(value.clone().into()))),
                );
            }
        }
        all
    }

    fn add(&mut self, text: &str, class: usize, edge: Option<(String, Option<Term>)>) {
        let number = self.elements.len();
        for word in words(text) {
            let list = self.postings.entry(word).or_default();
            list.extend((list.last() != Some(&number)).then_some(number));
        }
        self.elements.push(Element { class, edge, words: words(text).count() });
    }

    /// For each keyword, its best elements and their matching scores: the share of their words that it has.
    /// A keyword is the longest run of words that one element holds. Words that match nothing are left out.
    pub fn matching(&self, query: &str) -> Vec<Vec<(&Element, f64)>> {
        let mut keywords: Vec<(usize, Vec<usize>)> = Vec::new();
        for list in words(query).filter_map(|word| self.postings.get(&word)) {
            if let Some((length, so_far)) = keywords.last_mut() {
                let both: Vec<_> =
                    so_far.iter().copied().filter(|id| list.binary_search(id).is_ok()).collect();
                if !both.is_empty() {
                    (*length, *so_far) = (*length + 1, both);
                    continue;
                }
            }
            keywords.push((1, list.clone()));
        }
        let best = |(length, mut list): (usize, Vec<usize>)| {
            if list.len() > MATCHES {
                list.select_nth_unstable_by_key(MATCHES, |&id| (self.elements[id].words, id));
            }
            let elements = list.iter().take(MATCHES).map(|&id| &self.elements[id]);
            elements.map(|element| (element, (length as f64 / element.words as f64).min(1.0))).collect()
        };
        keywords.into_iter().map(best).collect()
    }
}
