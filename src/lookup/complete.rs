//! Completes the last words of a query to a name, preferring what lies near the answers to the earlier ones.

use crate::dataset::Dataset;
use crate::error::Error;
use crate::graph::{Set, Step, TermId, common};
use crate::language::{Typed, folded_words};
use crate::limits::{LINK_SAMPLE, check};
use crate::summary::{ClassId, Kinds, Role, ungarbled};
use serde::Serialize;
use std::cmp::Reverse;
use std::collections::HashSet;
use utoipa::ToSchema;

/// A way to finish a query.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Completion {
    /// The whole completed query.
    pub text: String,
    /// The name that ends it.
    pub label: String,
    /// `class`, `property`, `entity` or `value`.
    pub kind: &'static str,
    /// An entity's class, or a value's property.
    pub detail: Option<String>,
}

/// The words at the end of a query that one name may take in.
const LONGEST_FRAGMENT: usize = 6;
const LONGEST_LABEL: usize = 120;

/// What each [`Engine::distance`] from the earlier words takes from a completion's merit.
const REMOTENESS: [f32; 4] = [0.0, 2.0, 2.5, 4.0];
/// What a kind or field loses for being wholly behind in the semantic model.
const BEHIND: f32 = 4.0;

struct Draft {
    completion: Completion,
    /// The first of the things that it stands for.
    things: Set,
    /// Higher for short and well-known names that begin with the words.
    merit: f32,
}

/// Some answers to the earlier words, and the things one edge from them.
struct Context {
    things: Set,
    kinds: Kinds,
    neighbours: Set,
}

impl Dataset {
    pub fn complete(&self, query: &str, k: usize) -> Result<Vec<Completion>, Error> {
        check("k", k, self.limits.k)?;
        let (typed, mut completions) = (self.read(query)?, Vec::<Completion>::new());
        // A name that takes in more of the words is the likelier, unless those are words such as "in the".
        let mut starts: Vec<_> =
            (typed.words.len().saturating_sub(LONGEST_FRAGMENT)..typed.words.len()).collect();
        starts.sort_by_key(|&start| typed.stop.has(start) && start + 1 < typed.words.len());
        let mut seen = HashSet::new();
        for start in starts {
            let mut drafts = self.drafts(&typed, start);
            let head = &query[..typed.words[start].range.start];
            if completions.len() >= k || drafts.is_empty() {
                continue;
            }
            let context = self.context(head)?;
            let merit = |draft: &Draft| draft.merit - REMOTENESS[self.distance(&context, &draft.things)];
            drafts.sort_by_cached_key(|draft| Reverse((merit(draft) * 100.0) as i32));
            for Draft { mut completion, .. } in drafts {
                completion.text = format!("{head}{}", completion.label);
                let is_typed = completion.text.to_lowercase() == query.trim_end().to_lowercase();
                let is_new = seen.insert(completion.label.to_lowercase());
                if completions.len() < k && is_new && !is_typed {
                    completions.push(completion);
                }
            }
        }
        Ok(completions)
    }

    /// The classes, properties, names and values that go on from the words from `start`.
    fn drafts(&self, typed: &Typed, start: usize) -> Vec<Draft> {
        let (graph, summary) = (&*self.graph, &self.summary);
        let namer = self.namer_for(None, typed);
        let mut words: Vec<_> = typed.words[start..].iter().map(|word| word.folded.clone()).collect();
        words.extend((!typed.is_open()).then(String::new));
        let mut drafts = Vec::new();
        let mut add = |label: &str, kind, detail: Option<&String>, things: Set, size: usize, bonus: f32| {
            let label = label.split_whitespace().collect::<Vec<_>>().join(" ");
            let merit = 0.6 * (size as f32).ln_1p() + bonus - 0.05 * label.chars().count() as f32;
            if label.len() <= LONGEST_LABEL {
                let completion = Completion { text: String::new(), label, kind, detail: detail.cloned() };
                drafts.push(Draft { completion, things, merit });
            }
        };
        let fragment = words.join(" ");
        let begins = |label: &str| folded_words(label).join(" ").starts_with(&fragment);
        for (class, id) in summary.schema.classes.iter().zip(0..) {
            if class.term.is_some() && !class.schema && !class.hidden && begins(&class.label) {
                let members = summary.extent(ClassId(id));
                add(&class.label, "class", None, members.clone(), members.len(), 3.5 - BEHIND * class.behind);
            }
        }
        for property in summary
            .schema
            .properties
            .iter()
            .filter(|property| !property.schema && !property.hidden && begins(&property.label))
        {
            add(
                &property.label,
                "property",
                None,
                graph.sources(Step::backward(property.term)),
                graph.size(property.term),
                3.0 - BEHIND * property.behind,
            );
        }
        // Words such as "of the" stand inside too many names to point to any.
        let is_vague = typed.stop.has(start);
        for found in self.index.continuing(graph, summary, &words) {
            let property = found.predicate.map(|predicate| summary.property(predicate));
            let bearers = found.predicate.map_or(std::slice::from_ref(&found.term), |p| {
                graph.neighbours(found.term, Step::backward(p))
            });
            let best =
                bearers.iter().take(LINK_SAMPLE).copied().max_by_key(|&bearer| summary.renown(graph, bearer));
            let Some((best, kind)) = best.and_then(|best| Some((best, summary.kind(best)?))) else {
                continue;
            };
            let text = graph.terms.text(found.term);
            let label =
                property.map_or_else(|| namer.label(best), |_| ungarbled(text).unwrap_or(text.into()));
            let role = property.map_or(Role::Name, |property| property.role);
            let is_named_within = role == Role::Name && property.is_some() && !is_vague;
            let is_hidden = kind.hidden || property.is_some_and(|property| property.hidden);
            if kind.schema || is_hidden || !found.leading && !is_named_within {
                continue;
            }
            let is_foreign =
                graph.terms.language(found.term).is_some_and(|tag| !tag.starts_with(namer.language));
            let bonus = 3.0 * f32::from(found.leading)
                - 1.5 * f32::from(role != Role::Name)
                - 2.0 * f32::from(is_foreign);
            match property.filter(|_| role > Role::NamePart) {
                Some(property) => {
                    add(&label, "value", Some(&property.label), Set::of([found.term]), bearers.len(), bonus)
                }
                None => {
                    let things = Set::of(bearers.iter().take(LINK_SAMPLE).copied());
                    // Authority alone would discount a hub such as a country, which is what people type.
                    let weight = graph.degree(best) + (10.0 * summary.authority[best.index()]) as usize;
                    add(&label, "entity", Some(&kind.label), things, weight, bonus);
                }
            }
        }
        drafts
    }

    /// From a short search, since it runs at each keystroke.
    fn context(&self, head: &str) -> Result<Context, Error> {
        let things = self.first_things(head)?;
        let neighbours = Set::of(things.iter().flat_map(|&thing| self.around(thing)).flatten().copied());
        Ok(Context {
            kinds: things.iter().map(|&thing| self.summary.bit(thing)).collect(),
            things,
            neighbours,
        })
    }

    /// The ends of a term's edges, less those of typing edges, which join everything.
    fn around(&self, term: TermId) -> impl Iterator<Item = &[TermId]> {
        let edges = self.graph.edges(term, false).chain(self.graph.edges(term, true));
        let edges = edges.filter(|(predicate, _)| !self.summary.schema.typing.contains(predicate));
        edges.map(|(_, ends)| &ends[..ends.len().min(100 * LINK_SAMPLE)])
    }

    /// 0 for things next to the context, 1 for those next to things of its classes, 2 for two edges away, or 3.
    fn distance(&self, context: &Context, things: &Set) -> usize {
        let nearby = || things.sample(4).flat_map(|thing| self.around(thing));
        if context.things.is_empty() || common(things, &context.neighbours).next().is_some() {
            0
        } else if nearby().any(|ends| context.kinds.meets(self.summary.bit(ends[0]))) {
            1
        } else {
            3 - usize::from(nearby().any(|ends| common(ends, &context.neighbours).next().is_some()))
        }
    }
}
