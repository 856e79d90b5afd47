//! Example searches, made from the data's best-known things and kept only if the first suggestion is right.

use crate::dataset::Dataset;
use crate::graph::{Path, Repeat, Set, Step, TermId};
use crate::language::{Grammar, LABEL_WORDS, Phrasebook, ends_in, plural, singular};
use crate::sparql::Answers;
use crate::suggest::SearchRequest;
use crate::summary::{Class, ClassId, Property, Purpose, Role, Unit};
use std::cmp::Reverse;

/// The classes from which examples are drawn.
const CLASSES: usize = 8;
const EXAMPLES: usize = 6;
/// The drafts of one sort that are searched for.
const TRIES: usize = 4;

/// A search, and what its first suggestion must give.
struct Example {
    text: String,
    expected: Expected,
}

enum Expected {
    Answers(Set),
    /// Words of its sentence.
    Sentence(String),
}

/// A well-known member of a class.
#[derive(Clone, Copy)]
struct Subject {
    class: ClassId,
    thing: TermId,
    /// The language in which to ask about it.
    phrases: Phrasebook,
}

impl Dataset {
    pub fn examples(&self, lang: Option<&str>) -> Vec<String> {
        let sorts: [fn(&Self, Subject) -> Vec<Example>; 8] = [
            Self::kinds_of,
            Self::things_with,
            Self::fact_of,
            Self::highest,
            Self::earlier,
            Self::description_of,
            Self::how_many,
            Self::name_alone,
        ];
        let (subjects, mut examples) = (self.subjects(self.namer(lang).phrases), Vec::new());
        for (place, sort) in sorts.into_iter().enumerate() {
            let turn = subjects.iter().cycle().skip(usize::from(place % 4 == 3)).take(subjects.len());
            let drafts = turn.flat_map(|&subject| sort(self, subject).into_iter().take(2));
            examples
                .extend(drafts.take(TRIES).find(|draft| self.answers_rightly(draft)).map(|draft| draft.text));
            if examples.len() == EXAMPLES {
                break;
            }
        }
        examples
    }

    fn subjects(&self, phrases: Phrasebook) -> Vec<Subject> {
        let (graph, summary) = (&*self.graph, &self.summary);
        let prominence = |(id, class): (ClassId, &Class)| {
            let members = summary.extent(id);
            let links = members.sample(100).map(|member| graph.degree(member)).sum::<usize>()
                / members.sample(100).count().max(1);
            // A class that is mostly one of its subclasses is the vaguer name for the same things.
            let mut children = summary.classes().filter(|(_, other)| other.parents.contains(&id));
            let is_vague = children.any(|(child, _)| 2 * summary.extent(child).len() > members.len());
            let is_fit = !class.schema
                && !class.hidden
                && !members.sample(4).all(|member| summary.middles.has(member));
            let standing =
                (summary.schema.main != Some(id), class.behind >= 0.5, class.term.is_none() || is_vague);
            is_fit.then_some((standing, Reverse(links * members.len().isqrt()), id))
        };
        let mut classes: Vec<_> = summary.classes().take(100 * CLASSES).filter_map(prominence).collect();
        classes.sort();
        let best_known = |&(.., class): &(_, _, ClassId)| {
            let mut members = Vec::from_iter(summary.extent(class).sample(2000));
            members.sort_by_cached_key(|&member| {
                Reverse(graph.fan(member, false).count().min(12) * graph.degree(member).isqrt())
            });
            let named = members.iter().take(200).filter(|&&member| self.short_name(member).is_some());
            let things = Vec::from_iter(named.take(2).chain(members.first()).take(2));
            things.into_iter().map(|&thing| Subject { class, thing, phrases }).collect::<Vec<_>>()
        };
        classes.iter().take(CLASSES).flat_map(best_known).collect()
    }

    /// The class of a subject, if it has a name that people would type.
    fn noun(&self, subject: Subject) -> Option<String> {
        let class = self.summary.class(subject.class);
        class.term.filter(|_| is_plain(&class.label)).map(|_| singular(&class.label))
    }

    /// A thing's properties that a noun of plain words names, each with that noun, commonest first.
    fn facts(&self, thing: TermId) -> Vec<(&Property, &str)> {
        let (graph, summary) = (&*self.graph, &self.summary);
        let steps = graph.steps(thing).map(|(step, _)| step).filter(|step| !step.inverse);
        let fact = |step: Step| {
            let (property, ends) = (summary.property(step.predicate), graph.sources(step.reversed()));
            let Grammar::Noun(noun) = summary.grammar(graph, step.predicate) else { return None };
            let is_fact = property.purpose == Purpose::Fact
                && !property.schema
                && !summary.schema.typing.contains(&step.predicate);
            let is_telling = ends.len() > 1
                && !summary.middles.has(ends[0])
                && !ends_in(&noun.to_lowercase(), &LABEL_WORDS.codes);
            (is_fact && is_telling && is_plain(noun)).then_some((property, noun))
        };
        let mut facts: Vec<_> = steps.filter_map(fact).collect();
        facts.sort_by_key(|(property, noun)| {
            (
                !LABEL_WORDS.participles.contains_key(*noun),
                Reverse(graph.sources(Step::forward(property.term)).len()),
            )
        });
        facts
    }

    fn ends(&self, thing: TermId, property: &Property) -> Set {
        self.graph.neighbour_set(thing, Step::forward(property.term))
    }

    fn kinds_of(&self, subject: Subject) -> Vec<Example> {
        let taxonomies = self
            .summary
            .links()
            .filter(|(_, link)| link.hierarchy.is_some_and(|way| way.of_kinds && way.downward));
        let down =
            taxonomies.map(|(_, link)| link).find(|link| self.graph.count(subject.thing, link.step()) > 0);
        let example = |path: &Path| {
            let below =
                self.graph.follow(&[subject.thing], &Path { repeat: Repeat::OnceOrMore, ..path.clone() });
            Some(Example {
                text: subject.phrases.say("kinds of {0}", &[&self.short_name(subject.thing)?]),
                expected: Expected::Answers(below),
            })
        };
        Vec::from_iter(down.and_then(|link| example(&link.path)))
    }

    fn things_with(&self, subject: Subject) -> Vec<Example> {
        let example = |(property, noun): (&Property, &str)| {
            let other = *self.ends(subject.thing, property).first()?;
            let (things, name) = (plural(&self.noun(subject)?), self.short_name(other)?);
            let sharing = self.graph.neighbour_set(other, Step::backward(property.term));
            let text = match LABEL_WORDS.participles.get(noun).filter(|_| subject.phrases.is_english()) {
                Some(words) => format!("{things} {words} {name}"),
                None => subject.phrases.say("{0} with {1} {2}", &[&things, noun, &name]),
            };
            Some(Example {
                text,
                expected: Expected::Answers(sharing.intersection(&self.summary.extent(subject.class))),
            })
        };
        self.facts(subject.thing)
            .into_iter()
            .filter(|fact| !self.summary.schema.subclass.contains(&fact.0.term))
            .filter_map(example)
            .collect()
    }

    /// The values of those properties of a subject that pass a test.
    fn values_of(&self, subject: Subject, keep: impl Fn(&Property, TermId) -> bool) -> Vec<Example> {
        let example = |(property, noun): (&Property, &str)| {
            let values = self.ends(subject.thing, property);
            let text = subject.phrases.say("{0} of {1}", &[noun, &self.short_name(subject.thing)?]);
            keep(property, *values.first()?).then_some(Example { text, expected: Expected::Answers(values) })
        };
        self.facts(subject.thing).into_iter().filter_map(example).collect()
    }

    fn fact_of(&self, subject: Subject) -> Vec<Example> {
        let is_readable =
            |property: &Property, value| property.scale.is_some() || self.short_name(value).is_some();
        self.values_of(subject, |property, value| {
            property.role == Role::Plain && is_readable(property, value)
        })
    }

    fn description_of(&self, subject: Subject) -> Vec<Example> {
        self.values_of(subject, |property, _| property.role == Role::Description)
    }

    fn highest(&self, subject: Subject) -> Vec<Example> {
        let example = |(property, noun): (&Property, &str)| {
            property.scale.filter(|scale| scale.unit == Unit::Number && property.flag.is_none())?;
            // The highest serial number or ISBN interests nobody.
            (!noun.ends_with(&LABEL_WORDS.serial) && !noun.contains(char::is_uppercase)).then_some(())?;
            let words = format!("with the highest {noun}");
            Some(Example {
                text: subject.phrases.say("{0} with the highest {1}", &[&self.noun(subject)?, noun]),
                expected: Expected::Sentence(words),
            })
        };
        self.facts(subject.thing).into_iter().filter_map(example).collect()
    }

    fn earlier(&self, subject: Subject) -> Vec<Example> {
        let example = |(property, noun): (&Property, &str)| {
            property.scale.filter(|scale| scale.unit != Unit::Number)?;
            let dates = self.graph.sources(Step::backward(property.term));
            let year = self.graph.terms.text(dates[dates.len() / 2]).get(..4)?;
            let participle = LABEL_WORDS.participles.get(noun);
            let said = participle.map_or_else(|| format!("{noun} is"), String::clone);
            let things = plural(&self.noun(subject)?);
            let text = match participle.filter(|_| subject.phrases.is_english()) {
                Some(words) => format!("{things} {words} before {year}"),
                None => subject.phrases.say("{0} with {1} before {2}", &[&things, noun, year]),
            };
            Some(Example { text, expected: Expected::Sentence(format!("{said} before {year}")) })
        };
        self.facts(subject.thing).into_iter().filter_map(example).collect()
    }

    fn how_many(&self, subject: Subject) -> Vec<Example> {
        let example = |things: String| Example {
            text: subject.phrases.say("how many {0}", &[&things]),
            expected: Expected::Sentence(format!("number of {things}")),
        };
        Vec::from_iter(self.noun(subject).map(|noun| example(plural(&noun))))
    }

    fn name_alone(&self, subject: Subject) -> Vec<Example> {
        let (text, expected) =
            (self.namer(None).label(subject.thing), Expected::Answers(Set::of([subject.thing])));
        Vec::from_iter((text.len() < 60).then_some(Example { text, expected }))
    }

    fn short_name(&self, thing: TermId) -> Option<String> {
        self.summary.names(&self.graph, thing).next().filter(|_| !self.graph.terms.is_literal(thing))?;
        let is_plain = |letter: char| letter.is_alphanumeric() || " .-'".contains(letter);
        Some(self.namer(None).label(thing))
            .filter(|name| (3..=32).contains(&name.len()) && name.chars().all(is_plain))
    }

    fn answers_rightly(&self, example: &Example) -> bool {
        let reply = self.search(&SearchRequest { k: 1, ..SearchRequest::new(&example.text) }, &self.weights);
        let Some(best) =
            reply.ok().filter(|reply| reply.complete).and_then(|reply| reply.suggestions.into_iter().next())
        else {
            return false;
        };
        best.ignored.is_empty()
            && match (&example.expected, &best.answers) {
                (Expected::Sentence(words), _) => best.description.contains(words),
                (Expected::Answers(expected), Answers::Rows { rows, .. }) => {
                    let mut found = rows.iter().map(|row| self.graph.terms.find(row[0].as_ref()?.as_ref()));
                    found.all(|term| term.is_some_and(|term| expected.has(term)))
                        && (best.count.value == expected.len() || !best.count.exact)
                }
                (Expected::Answers(_), Answers::Boolean(_)) => false,
            }
    }
}

/// Whether a label is a few words, and no code.
fn is_plain(label: &str) -> bool {
    label.len() < 24 && label.chars().all(|letter| letter.is_alphabetic() || " -".contains(letter))
}
