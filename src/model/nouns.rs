//! What visitors call a kind, where its class does not say: the noun that its members' names or addresses share, or the
//! property that leads to them.

use super::shortcuts::is_annex;
use crate::graph::{Graph, Set, Step, TermId};
use crate::language::{
    Grammar, LABEL_WORDS, Language, ends_in, fold, is_person, last_word, singular, tokens, wordnet,
};
use crate::summary::{ClassId, Summary, columns, spell_out};
use itertools::{Either, Itertools};

const SAMPLE: usize = 200;
/// A smaller class shares words by chance.
const FEWEST: usize = 8;
/// The share of names that a noun of the dictionary must head, and that which makes any word the name of the kind.
const HEADED: (f32, f32) = (0.3, 0.6);
/// A noun that heads so many names, in a class whose label says nothing, may still be what they are.
const HINTED: f32 = 0.04;

/// Whether a class's label could be that of anything.
pub(super) fn is_vague(label: &str) -> bool {
    ends_in(label, &LABEL_WORDS.vague_kinds)
}

/// Gives each kind the nouns that the data has for it. The first takes the place of a vague label.
pub(super) fn infer(graph: &Graph, summary: &mut Summary) {
    let classes = summary.classes().filter(|(_, class)| class.term.is_some() && !class.schema);
    let found = Vec::from_iter(classes.map(|(id, _)| (id, of_class(graph, summary, id))));
    let claims = found
        .iter()
        .flat_map(|(id, (nouns, hints))| nouns.iter().chain(hints).map(|noun| (noun.clone(), *id)));
    let claims = claims.into_group_map();
    for (id, (nouns, hints)) in found {
        // A noun that heads the names of unlike things is that of none of their classes.
        let is_rival = |other: &ClassId| !summary.class(*other).kinds.meets(summary.class(id).kinds);
        let is_taken = |noun: &String| {
            claims[noun].iter().any(is_rival)
                || summary.classes().any(|(_, other)| other.term.is_some() && other.label == *noun)
        };
        let [nouns, hints] =
            [nouns, hints].map(|all| Vec::from_iter(all.into_iter().unique().filter(|noun| !is_taken(noun))));
        let class = summary.class_mut(id);
        if let Some(noun) =
            nouns.iter().find(|noun| LABEL_WORDS.vague_kinds.contains(&class.label) && is_english(noun))
        {
            class.words.push(std::mem::replace(&mut class.label, noun.clone()));
        }
        class.words.extend(nouns.into_iter().chain(hints).filter(|noun| *noun != class.label).collect_vec());
    }
}

fn is_english(noun: &str) -> bool {
    wordnet::parts_of_speech(last_word(noun)).noun
}

/// Nouns that are good enough to show, and those that are only good enough to find it by.
fn of_class(graph: &Graph, summary: &Summary, id: ClassId) -> (Vec<String>, Vec<String>) {
    let (class, extent) = (summary.class(id), summary.extent(id));
    let members: Set = extent.sample(SAMPLE).collect();
    let is_table = class.term.is_some_and(|term| columns::is_table(graph, term));
    let is_people = is_person(last_word(&class.label));
    if members.len() < FEWEST
        || is_table
        || is_people
        || members.iter().any(|&member| summary.middles.has(member))
    {
        return Default::default();
    }
    let (heads, is_vague) = (heads(graph, summary, &members), is_vague(&class.label));
    let is_shared =
        |(noun, share): &&(String, f32)| *share >= if is_english(noun) { HEADED.0 } else { HEADED.1 };
    let (mut nouns, mut hints): (Vec<_>, Vec<_>) =
        heads.iter().filter(is_shared).partition_map(|(noun, share)| {
            if *share >= HEADED.1 { Either::Left(noun.clone()) } else { Either::Right(noun.clone()) }
        });
    if is_vague {
        let leading = leading(graph, summary, id);
        let is_head = |noun: &String| heads.iter().any(|head| head.0 == *noun && head.1 >= HINTED);
        nouns.extend(leading.into_iter().filter(is_head).chain(folder(graph, &members)));
        hints.extend(
            heads.first().filter(|head| head.1 >= HINTED && is_english(&head.0)).map(|head| head.0.clone()),
        );
    }
    let is_telling = |noun: &String| {
        !ends_in(noun, &LABEL_WORDS.vague_nouns) && !ends_in(&class.label, std::slice::from_ref(noun))
    };
    [&mut nouns, &mut hints].into_iter().for_each(|all| all.retain(is_telling));
    (nouns, hints)
}

/// The words that open names, or close their first phrase, each with its share of the members, commonest first.
fn heads(graph: &Graph, summary: &Summary, members: &Set) -> Vec<(String, f32)> {
    let of_name = |name: TermId| {
        let (text, language) = (graph.terms.text(name), Language::tagged(graph.terms.language(name)));
        let phrase = text.split([',', '(', ':', ';']).next().unwrap_or_default();
        let words = tokens(phrase).map(|word| fold(&phrase[word])).skip_while(|word| language.is_stop(word));
        let words = Vec::from_iter(
            words.take_while(|word| !language.is_stop(word) && word.chars().all(char::is_alphabetic)),
        );
        let first = words.first().filter(|word| words.len() == 1 || !wordnet::is_word(word));
        let is_more = tokens(text).nth(1).is_some();
        Vec::from_iter(
            first
                .into_iter()
                .chain(words.last())
                .filter(|word| is_more && word.len() > 3)
                .map(|word| singular(word)),
        )
    };
    let of_member = |&member: &TermId| {
        let parts = graph
            .held_edges(member, false)
            .map(|(_, ends)| ends[0])
            .filter(|&end| is_annex(graph, summary, end));
        [member]
            .into_iter()
            .chain(parts)
            .flat_map(|node| summary.names(graph, node).take(4))
            .flat_map(of_name)
            .unique()
            .collect_vec()
    };
    let counts = members.iter().flat_map(of_member).counts().into_iter();
    let is_common = |word: &String| {
        !wordnet::is_word(word) || is_english(word) && !wordnet::is_a(word, &LABEL_WORDS.wordnet.city)
    };
    let shares = counts
        .filter(|(word, _)| is_common(word))
        .map(|(word, count)| (word, count as f32 / members.len() as f32));
    shares.sorted_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0))).collect()
}

/// The nouns of the properties that lead only to a class's members.
fn leading(graph: &Graph, summary: &Summary, id: ClassId) -> Vec<String> {
    let properties = summary
        .schema
        .properties
        .iter()
        .filter(|property| !property.schema && graph.predicates.has(property.term));
    let leads = |term| graph.sources(Step::backward(term)).sample(32).all(|end| summary.is_instance(end, id));
    let noun = |term| {
        if let Grammar::Noun(noun) = summary.grammar(graph, term) { Some(singular(noun)) } else { None }
    };
    properties.map(|property| property.term).filter(|&term| leads(term)).filter_map(noun).collect()
}

/// The last folder of the members' addresses, if all have the same and it is a noun: `/period/p17`.
fn folder(graph: &Graph, members: &Set) -> Option<String> {
    let folder = |&member: &TermId| {
        let path =
            Some(graph.terms.text(member)).filter(|_| graph.terms.is_iri(member))?.split_once("://")?.1;
        path.rsplit_once('/')?.0.split_once('/')?.1.rsplit('/').next()
    };
    let words =
        spell_out(members.iter().map(folder).all_equal_value().ok()??).replace('-', " ").to_lowercase();
    Some(singular(&words))
        .filter(|noun| noun.len() > 3 && noun.split(' ').all(wordnet::is_word) && is_english(noun))
}
