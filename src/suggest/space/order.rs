//! What word order says about a query. There is no parser: each of these only adds a cost.

use super::grammar::{Grammar, is_had, is_noun, is_stranded, particle};
use crate::cost::{Charges, Part};
use crate::keywords::{SchemaMatch, Scored};
use crate::language::{Cue, Function, Words, is_person};
use crate::summary::{Kinds, Link};
impl Grammar<'_> {
    /// A charge for a head whose dependants hang on `below`. Across function words the head comes first
    /// ("papers by X"), and within a compound it comes last ("X papers").
    pub fn dependency(&self, head: Words, named: bool, below: Words) -> Charges {
        let [head, below] = [head, below].map(|words| self.placed(words).unwrap_or_default());
        if head.is_empty() || below.is_empty() {
            return Charges::default();
        }
        let phrase = |place: usize| self.compounds[place];
        let compound = phrase(head.end() - 1) == phrase(below.start()) && head.start() < below.start();
        let nouns = compound && below.meets(self.wanted);
        let qualified =
            named && phrase(below.end() - 1) == phrase(head.start()) && below.start() < head.start();
        Charges::default()
            .when(phrase(below.start()) < phrase(head.start()), Part::Inverted)
            .when(nouns, Part::HeadFirst)
            .when(qualified, Part::NameLast)
    }

    /// A charge for a branch that stands after its head, with other things between.
    pub fn attachment(&self, head: Words, branch: Words) -> Charges {
        if head.is_empty() || branch.start() < head.end() || self.placed(branch).is_none() {
            return Charges::default();
        }
        let distance = self.distance(head, branch);
        let mut opening = (head.end()..branch.start()).rev().take_while(|&place| !self.content.has(place));
        let conjoined = opening.clone().any(|place| self.conjunctions.has(place));
        let relative = !conjoined && opening.any(|place| self.typed.serves(place, Function::Relative));
        Charges::of(Part::FarBranch, distance.sqrt()).when(relative && distance > 0.0, Part::FarClause)
    }

    /// A charge for two sets of words that name one thing.
    pub fn apposition(&self, a: Words, b: Words) -> Charges {
        let near =
            a.between(b).without(self.typed.cued(&[Cue::Of, Cue::Named]) | self.typed.cued(&[Cue::Ask]));
        let named = a.between(b).meets(self.typed.cued(&[Cue::Named]))
            && near.without(self.typed.optional).is_empty();
        Charges::of(
            if near.is_empty() || named || (a | b).meets(self.typed.earlier) {
                Part::Apposition
            } else {
                Part::DoubleHead
            },
            1.0,
        )
    }

    /// Reads a relation word that leads from the words `child`, with their `anchor`, to a new root, which is the relation's subject or its
    /// object. Gives the charges, and whether the word names the new root.
    pub fn relation(&self, found: &SchemaMatch, child: Words, anchor: Words, link: &Link) -> (Charges, bool) {
        let typed = self.typed;
        let (to_subject, symmetric) = (link.step().inverse, link.symmetric);
        let particle = particle(typed, found.words);
        let (of, by) = (particle.meets(typed.cued(&[Cue::Of])), particle.meets(typed.cued(&[Cue::By])));
        // The earlier query stands where a word such as "they" does, if that is before a verb.
        let is_subject = typed.cued(&[Cue::Those]).start() < found.words.start() && !is_noun(typed, found);
        let child_follows =
            anchor.start() > found.words.start() && !(is_subject && self.placed(anchor).is_none());
        let charges = self.gap(found.words, child);
        if !is_noun(typed, found) {
            // "reports to" and "born in" follow the subject, though their properties are named by nouns.
            let directed = particle.places().any(|place| typed.serves(place, Function::Directed));
            let symmetric = symmetric || link.to == Kinds::LITERAL;
            let root_acts = to_subject == (found.of_subject || directed || is_stranded(typed, particle));
            return (charges.when(!symmetric && root_acts != (child_follows != by), Part::Against), false);
        }
        if symmetric || self.names_end(found, link) {
            let introduces =
                !of && child_follows && found.words.start() > self.content.start() && particle.is_empty();
            let charges = charges
                .and(&self.dependency(found.words, false, anchor))
                .when(introduces && !symmetric, Part::AgainstOrder);
            return (charges.when(of && !child_follows && !symmetric, Part::Against), true);
        }
        // The noun describes the child, as in "with author X".
        let leads = found.words.start() <= self.content.start() && !is_had(typed, found.words.start());
        let charges = charges
            .when(of && child_follows, Part::Against)
            .when(!of && (leads || !child_follows), Part::AgainstOrder);
        (charges, false)
    }

    /// Whether a noun names the end to which a link leads. A word for people can name the end where they are:
    /// "experts" are those who have an expertise.
    pub fn names_end(&self, found: &SchemaMatch, link: &Link) -> bool {
        let (from, to) = (link.from.meets(self.people), link.to.meets(self.people));
        let noun = &self.typed.words[found.words.end() - 1].folded;
        link.step().inverse == found.of_subject || to && !from && found.is_reworded() && is_person(noun)
    }
}
