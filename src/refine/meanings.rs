//! Other meanings for a word. Another meaning needs other joins, so the words are searched again, with an
//! IRI in the word's place.

use super::offer::Word;
use super::{Change, Edit, Pin, Refinement, Refinements};
use crate::dataset::Dataset;
use crate::error::Error;
use crate::graph::{Step, TermId};
use crate::keywords::{Element, MatchKind};
use crate::language::Words;
use crate::limits::{MOST_WORDS, NAMESAKE_KINDS, WORD_MEANINGS, check};
use crate::query::Namer;
use crate::rebuild::Refusal;
use crate::suggest::{SearchRequest, Suggestion};
use crate::summary::Role;
use std::time::Instant;

/// How poor a match it is, its label, its term, and whether the words are a value of that term.
type Sense = (f32, String, TermId, bool);

impl Dataset {
    pub(super) fn meanings(&self, word: &Word, namer: Namer) -> Result<Refinements, Error> {
        let (started, mut senses) = (Instant::now(), self.senses(word, namer)?);
        senses.sort_by(|a, b| a.0.total_cmp(&b.0));
        let kept = word.meanings.iter().filter(|pin| pin.end <= word.start || word.end <= pin.start);
        let (mut options, mut seen) = (Vec::new(), Vec::new());
        for (_, label, term, value) in senses.into_iter().take(WORD_MEANINGS) {
            // The searches share one deadline.
            let mut hurried = self.clone();
            hurried.limits.deadline_ms =
                self.limits.deadline_ms.saturating_sub(started.elapsed().as_millis() as u64);
            if hurried.limits.deadline_ms < self.limits.deadline_ms / WORD_MEANINGS as u64 {
                return Ok(Refinements { complete: false, options });
            }
            let pin =
                Pin { start: word.start, end: word.end, iri: self.graph.terms.text(term).into(), value };
            let meanings: Vec<_> = kept.clone().cloned().chain([pin]).collect();
            let Some(found) = hurried.search_meaning(&word.query, &meanings, namer)? else { continue };
            if !seen.contains(&found.sparql) {
                let edit = Edit(Change::Meaning { query: word.query.clone(), meanings });
                options.push(Refinement { group: "meaning", label, count: found.count, edit });
                seen.push(found.sparql);
            }
        }
        Ok(Refinements { complete: true, options })
    }

    fn senses(&self, word: &Word, namer: Namer) -> Result<Vec<Sense>, Error> {
        let (graph, summary, typed) = (&*self.graph, &self.summary, self.read(&word.query)?);
        let offset = |place: usize| typed.text[..typed.words[place].range.start].chars().count();
        let words: Words = typed
            .all()
            .places()
            .filter(|&p| (word.start..word.end).contains(&offset(p)))
            .map(Words::one)
            .collect();
        let matches = self.index.matches(graph, summary, &self.synonyms, &typed);
        let mut senses = Vec::new();
        for found in matches.schema.iter().filter(|found| found.words == words) {
            let (label, term) = match found.element {
                Element::Class(id) => {
                    (format!("{} (class)", summary.class(id).label), summary.class(id).term)
                }
                Element::Property(term) => {
                    (format!("{} (property)", summary.property(term).label), Some(term))
                }
            };
            senses.extend(term.map(|term| (found.charges.prior(), label, term, false)));
        }
        for found in matches.values.iter().filter(|found| found.words == words) {
            let (prior, property) = (found.charges.prior(), found.predicate.map(|p| summary.property(p)));
            if let Some(property) =
                property.filter(|p| found.kind == MatchKind::Contains || p.role > Role::NamePart)
            {
                senses.push((
                    prior + 1.0,
                    format!("“{}” as {}", typed.slice(words), property.label),
                    property.term,
                    true,
                ));
                continue;
            }
            let bearers = found
                .predicate
                .map_or(found.terms.clone(), |p| graph.follow(&found.terms, &Step::backward(p).into()));
            for &bearer in bearers.iter().filter(|&&bearer| graph.terms.is_iri(bearer)).take(NAMESAKE_KINDS) {
                let kind = summary.kind(bearer).map_or("thing", |kind| &kind.label);
                senses.push((prior, format!("{} ({kind})", namer.label(bearer)), bearer, false));
            }
        }
        Ok(senses)
    }

    /// The best query that honours some meanings, with its matches placed in the words as they were typed.
    pub(super) fn search_meaning(
        &self,
        query: &str,
        meanings: &[Pin],
        namer: Namer,
    ) -> Result<Option<Suggestion>, Error> {
        self.read(query)?;
        check("the number of meanings", meanings.len(), MOST_WORDS)?;
        let letters: Vec<char> = query.chars().collect();
        let fits = |pin: &Pin| {
            pin.start < pin.end && pin.end <= letters.len() && self.graph.terms.iri(&pin.iri).is_some()
        };
        if !meanings.iter().all(fits) {
            return Err(Refusal::Meanings.into());
        }
        // Each character of the new text, with the characters of the old one that it stands for.
        let mut spelled = Vec::new();
        for (place, &letter) in letters.iter().enumerate() {
            let pin = meanings.iter().find(|pin| (pin.start..pin.end).contains(&place));
            if let Some(pin) = pin.filter(|pin| pin.start == place) {
                spelled.extend(format!(" {} ", pin.iri).chars().map(|letter| (letter, pin.start, pin.end)));
            }
            spelled.extend(pin.is_none_or(|pin| pin.value).then_some((letter, place, place + 1)));
        }
        let text: String = spelled.iter().map(|entry| entry.0).collect();
        let request =
            SearchRequest { k: 3, rows: 0, lang: Some(namer.language.into()), ..SearchRequest::new(text) };
        let mut found = self.search(&request, &self.weights)?.suggestions;
        for suggestion in &mut found {
            for word in &mut suggestion.matches {
                (word.start, word.end) = (spelled[word.start].1, spelled[word.end - 1].2);
                word.text = letters[word.start..word.end.max(word.start)].iter().collect();
            }
        }
        let honours = |suggestion: &Suggestion| {
            let uses = |pin: &Pin| {
                suggestion.matches.iter().filter(|m| m.start < pin.end && pin.start < m.end).count()
            };
            meanings.iter().all(|pin| uses(pin) > usize::from(pin.value))
        };
        Ok(found.into_iter().find(honours).map(|mut suggestion| {
            suggestion.matches.dedup_by_key(|word| word.start);
            suggestion
        }))
    }
}
