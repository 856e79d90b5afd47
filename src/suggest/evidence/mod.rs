//! What the ranking looks at: a query's charges, the words and how it uses them, and its answers. No feature names
//! a class, property or value of the graph.

mod shape;

use crate::cost::amounts::{CLEAR, FAIR};
use crate::cost::{Part, Weights};
use crate::keywords::{Element, MatchKind};
use crate::language::{Cue, Meaning, Vector, Words, folded_words, wordnet};
use crate::query::Output;
use crate::ranking::{Evidence, Features};
use crate::suggest::finish::Candidate;
use crate::suggest::{Space, Subject};
use shape::{Named, add, number};

impl Space<'_> {
    /// `weights` are those of the default cost, whichever cost the search goes by. `ties` rows widened its slice.
    pub(super) fn evidence(
        &self,
        candidate: &Candidate,
        answers: usize,
        ties: u32,
        weights: &Weights,
    ) -> Evidence {
        let mut features = Features::new();
        for (&part, amount) in
            Part::ALL.iter().zip(candidate.amounts()).filter(|(part, _)| **part < Part::Elements)
        {
            add(&mut features, format_args!("part.{}", part.name()), amount);
            add(&mut features, "cost", amount * weights.get(part));
        }
        let cost = features.get("cost").copied().unwrap_or(0.0);
        add(&mut features, "cost_per_word", f64::from(cost) / number(self.grammar.required.len().max(1)));
        add(&mut features, "answers", number(answers).ln_1p());
        add(&mut features, "answers.ties", ties);
        add(
            &mut features,
            "answers.no",
            matches!(candidate.query.output, Output::Ask) && candidate.query.node.is_empty(),
        );
        let named = self.shape(&candidate.query, &mut features);
        self.wording(candidate, &mut features);
        self.asking(candidate, &mut features);
        self.other_meanings(candidate, &mut features);
        self.likeness(candidate, &named, &mut features);
        Evidence { features, traits: self.traits(candidate, &named), score: 0.0 }
    }

    /// The words, and those that a query leaves unused.
    fn wording(&self, candidate: &Candidate, features: &mut Features) {
        let (typed, unmatched) = (self.typed, self.unmatched());
        let content = typed.all().without(typed.optional);
        add(features, "words", number(content.len()));
        add(features, "words.filler", number(typed.optional.len()));
        add(features, "words.schema", number(self.grammar.schema.len()));
        add(features, "words.numbers", number(typed.quantities.len()));
        add(features, "words.superlatives", number(self.grammar.superlatives.len()));
        for &(words, meaning) in &typed.meanings {
            let Meaning::Cue(cue) = meaning else { continue };
            let name = format!("{cue:?}").to_lowercase();
            add(features, format_args!("cue.{name}"), 1);
            add(
                features,
                format_args!("cue.{name}.unused"),
                *cue < Cue::Ask && !words.meets(candidate.words),
            );
        }
        let unused = content.without(candidate.words);
        add(features, "unused", number(unused.len()));
        add(features, "unused.share", number(unused.len()) / number(content.len()));
        for place in unused.places() {
            let word = &typed.words[place];
            let sort = match () {
                _ if self.operators.words.has(place) => "operator",
                _ if typed.quantities.iter().any(|quantity| quantity.words.has(place)) => "number",
                _ if !wordnet::is_word(&word.folded)
                    || place > 0 && typed.slice(Words::one(place)).starts_with(char::is_uppercase) =>
                {
                    "name"
                }
                _ if word.parts.noun && (word.plural || !word.parts.verb) => "noun",
                _ if word.parts.noun && !word.past => "noun_or_verb",
                _ if word.parts.verb => "verb",
                _ => "adjective",
            };
            add(
                features,
                format_args!("{}.{sort}", if unmatched.has(place) { "unmatched" } else { "unused" }),
                1,
            );
            add(features, "unused.first", place == content.start());
            add(features, "unused.last", place + 1 == content.end());
        }
    }

    /// Where the words for a query's focus stand, and whether it has as many columns as the words list.
    fn asking(&self, candidate: &Candidate, features: &mut Features) {
        let (typed, focus) = (self.typed, candidate.focus);
        let parted = |marks: &[char]| {
            Vec::from_iter(typed.all().places().filter(|&place| {
                place > 0 && typed.before(place).contains(marks) && !typed.words[place].glued
            }))
        };
        let (sentences, commas) = (parted(&['.', '?', ';']), parted(&[',']));
        let listed = commas.iter().filter(|&&place| !self.grammar.conjunctions.has(place)).count()
            + typed.cued(&[Cue::And]).without(candidate.words).len();
        let columns = match &candidate.query.output {
            Output::Layout(layout) => layout.columns.iter().filter(|column| !column.aside).count(),
            _ => 1,
        };
        add(features, "words.sentences", number(sentences.len()));
        add(features, "words.commas", number(commas.len()));
        add(features, "columns.beyond_list", number(columns) - number(listed + 1));
        if focus.is_empty() {
            return add(features, "focus.unnamed", 1);
        }
        let (content, sentence) = (self.grammar.content, sentences.last().copied().unwrap_or(0));
        add(features, "focus.place", number((content & Words::run(0..focus.start())).len()));
        add(features, "focus.from_end", number(content.without(Words::run(0..focus.end())).len()));
        add(
            features,
            "focus.leads_last_sentence",
            sentence > 0 && content.without(Words::run(0..sentence)).start() == focus.start(),
        );
        if let Some(owner) =
            candidate.query.node.edges().next().map(|edge| edge.node.mark).filter(|mark| !mark.is_empty())
        {
            add(features, "focus.owner_distance", 1.0 + self.grammar.distance(focus, owner));
        }
        add(
            features,
            "focus.before_class",
            self.grammar.next(focus).is_some_and(|place| self.grammar.schema.has(place)),
        );
        add(features, "focus.plural", self.is_plural(focus));
        add(features, "focus.length", number(focus.len()));
        add(features, "focus.wanted", focus.meets(self.grammar.wanted));
        add(features, "focus.modifies", content.has(focus.end()));
        add(features, "focus.before_of", typed.cued(&[Cue::Of]).has(focus.end()));
        let before = typed
            .cues(&[Cue::Which, Cue::Count, Cue::Of, Cue::Per, Cue::Each])
            .filter(|cue| cue.0.end() == focus.start());
        before.for_each(|(_, cue)| add(features, format!("focus.after_{cue:?}").to_lowercase(), 1));
    }

    /// What else its words could have meant, and what those that it leaves unused could.
    fn other_meanings(&self, candidate: &Candidate, features: &mut Features) {
        let schema = || {
            self.matches
                .schema
                .iter()
                .filter(|found| found.charges.prior() <= CLEAR)
                .map(|found| (found.words, matches!(found.element, Element::Class(_))))
        };
        let values = || {
            self.matches
                .values
                .iter()
                .filter(|found| found.kind == MatchKind::Whole && found.charges.prior() <= FAIR)
                .map(|found| found.words)
        };
        let (classes, names): (Words, Words) =
            (schema().filter(|found| found.1).map(|found| found.0).collect(), values().collect());
        let meanings = [
            ("class", classes),
            ("property", self.grammar.schema.without(classes)),
            ("value", names),
            ("operator", self.operators.words),
        ];
        let unused = self.grammar.required.without(candidate.words);
        let uses = candidate.notes().into_iter().map(|note| {
            let sort = match note.subject {
                Subject::Class(_) => "class",
                Subject::Property(_) => "property",
                Subject::Term(_) => "value",
                Subject::Text => "text",
                Subject::Operator(_) => "operator",
            };
            (sort, note.words)
        });
        for (sort, words) in uses.chain([("unused", unused)]) {
            for (other, theirs) in meanings.iter().filter(|meaning| meaning.0 != sort) {
                add(features, format_args!("{sort}.could_be.{other}"), number((words & *theirs).len()));
            }
            let is_longer = |other: Words| other != words && words.without(other).is_empty();
            add(
                features,
                format_args!("{sort}.within_longer"),
                !words.is_empty() && schema().map(|found| found.0).chain(values()).any(is_longer),
            );
            let is_verb =
                |place: &usize| self.typed.words[*place].past || !self.typed.words[*place].parts.noun;
            add(
                features,
                format_args!("{sort}.no_noun"),
                number(words.without(self.typed.stop).places().filter(is_verb).count()),
            );
            add(features, format_args!("{sort}.quoted"), !words.is_empty() && self.typed.is_marked(words));
            add(features, format_args!("{sort}.runs"), !words.is_empty());
        }
    }

    /// How like the words are to the labels that they were matched with, and unused words to any label of the query.
    fn likeness(&self, candidate: &Candidate, named: &Named, features: &mut Features) {
        let vectors =
            |label: &str| Vec::from_iter(folded_words(label).iter().filter_map(|word| Vector::of(word)));
        let nearest = |place: usize, others: &[Vector]| {
            let own = Vector::of(self.typed.english(place))?;
            others.iter().map(|&other| own.likeness(other)).max_by(f32::total_cmp)
        };
        let mut extremes = |name: &str, all: Vec<f32>| {
            add(
                features,
                format_args!("likeness.{name}.least"),
                all.iter().copied().min_by(f32::total_cmp).unwrap_or(1.0),
            );
            add(
                features,
                format_args!("likeness.{name}.most"),
                all.iter().copied().max_by(f32::total_cmp).unwrap_or(1.0),
            );
        };
        let matched = candidate.notes().into_iter().flat_map(|note| {
            let label = match note.subject {
                Subject::Class(class) => vectors(&self.summary.class(class).label),
                Subject::Property(property) => vectors(&self.summary.property(property).label),
                _ => Vec::new(),
            };
            note.words.without(self.typed.stop).places().filter_map(move |place| nearest(place, &label))
        });
        extremes("matched", matched.collect());
        let unused = self.typed.all().without(self.typed.optional | candidate.words);
        let labels = named
            .properties
            .iter()
            .map(|&p| &self.summary.property(p).label)
            .chain(named.classes.iter().map(|&class| &self.summary.class(class).label));
        let labels = Vec::from_iter(labels.filter(|_| !unused.is_empty()).flat_map(|label| vectors(label)));
        extremes("unused", unused.places().filter_map(|place| nearest(place, &labels)).collect());
    }

    /// What a portal's visitors may prefer: a meaning for some words, a property, or a sort of answer.
    fn traits(&self, candidate: &Candidate, named: &Named) -> Vec<String> {
        let (text, class) = (|term| self.graph.terms.text(term), |class| self.summary.class(class).term);
        let meanings = candidate.notes().into_iter().filter_map(|note| {
            let meaning = match note.subject {
                Subject::Class(id) => text(class(id)?),
                Subject::Property(term) | Subject::Term(term) => text(term),
                Subject::Text => "text",
                Subject::Operator(_) => return None,
            };
            let stems = Vec::from_iter(
                note.words.without(self.typed.stop).places().map(|place| &*self.typed.words[place].stem),
            );
            Some(format!("{} means {meaning}", stems.join(" ")))
        });
        let answer =
            candidate.query.node.members.first().and_then(|&member| class(self.summary.kind_id(member)?));
        let uses = named.properties.iter().map(|&property| format!("uses {}", text(property)));
        let mut traits =
            Vec::from_iter(meanings.chain(uses).chain(answer.map(|class| format!("gives {}", text(class)))));
        traits.sort();
        traits.dedup();
        traits
    }
}
