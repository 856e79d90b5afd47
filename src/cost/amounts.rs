//! How much of a part some cases are charged, where the plain case is charged 1, each with its reason.
//!
//! They are judgements, and not fitted.

// Bars on the prior cost of a match
pub const REMOTE: f32 = 4.0; // Any dearer match is noise
pub const RIVAL_WINDOW: f32 = 2.2; // So is one this much dearer than the best for its words

// How words match
pub const PREFIX_OF_WORD: f32 = 1.5; // A word of the dictionary is seldom unfinished
pub const FIRST_LETTER: f32 = 0.4; // People seldom mistype the first letter
pub const ANY_TYPO: f32 = 0.5; // No typo is free, however long the word
pub const TYPO_SHARE: f32 = 3.0; // For the share of letters that differ
pub const OTHER_ENDING: f32 = 1.8; // No stemmer vouches for it
pub const LATER_TRANSLATION: f32 = 0.2; // Glossaries list the likeliest first
pub const LIKE: f32 = 0.5; // Of pairs of unrelated words, about one in 500 is this alike
pub const LATER_NOUN: f32 = 0.5; // So do scales
pub const BROAD_CLASS: f32 = 1.1; // "Poet" for a person: between a synonym and a hypernym
pub const RARER_SENSE: f32 = 0.15; // For each place down WordNet's list of the word's senses
pub const RARER_BACK: f32 = 0.1; // The same for the related word
pub const UNSAID_MODIFIER: f32 = 0.6; // A label with its head noun is mostly said
pub const REORDERED_NAME: f32 = 0.5; // "Lovelace, Ada" is still the name
pub const EXTRA_STOP_WORD: f32 = 0.3; // "The" is less than a word
pub const RENOWN: f32 = 0.2; // What the logarithm of its facts takes off a partial name
pub const CUED_TEXT: f32 = 0.3; // "Containing" asks for a text filter
pub const TOPIC_TEXT: f32 = 0.6; // "About", or a catalogue, makes one likely
pub const RARE_VALUE: f32 = 0.5; // A rare value is less suspect than an unknown thing
pub const NAMES_ONLY: f32 = 0.5; // Descriptions have the words too
pub const FAMOUS: f32 = 8.0; // The logarithm of the facts of a thing that is not obscure at all
pub const MINOR_KIND: f32 = 0.02; // A kind with less prominence is never guessed
pub const FAINT: f32 = 0.15; // A field whose words are less like a word is never guessed for it
pub const KNOWN_WORD: f32 = 1.5; // A word that the data has more likely means what it does there
pub const ONE_OF_TOPIC: f32 = 6.0; // One field, where a topic is sought in several
pub const ONLY_SUBJECT: f32 = 10.0; // The same for subjects, whose whole values would otherwise be the cheaper match

// The shape of the query
pub const ROUND_TRIP: f32 = 4.0; // Things that merely share a value with others, where no word says so
pub const FREE_ATTRIBUTE: f32 = 2.5; // Having some value says less than having some neighbour
pub const ASKED_VALUE: f32 = 0.5; // "When" or a language half names the edge
pub const FITTING_NOUN: f32 = 0.5; // The things that a loose noun leads to bear it in their names
pub const UNSEEN_EDGES: f32 = 0.5; // What a sample that has none stands for
pub const POOLED: f32 = 0.3; // "Lakes and rivers" seldom means both at once

// Operators
pub const BEFORE_SUPERLATIVE: f32 = 1.5; // A superlative is about the noun after it
pub const CUBE_MEASURE: f32 = 0.2; // A cube has one figure to compare
pub const SOME_DATE: f32 = 0.7; // Things have fewer dates than numbers
pub const SOME_YEAR: f32 = 0.5; // And fewer years still
pub const SOME_NAME: f32 = 0.5; // Letters are mostly those of a name
pub const NOTHING_TO_RANK: f32 = 2.0; // One named thing
pub const CLAIMED: f32 = 2.0; // The operator has a noun of its own after it
pub const NAMED_SUBJECT: f32 = 3.0; // A yes or no that opens with a name is about its bearer
pub const ANSWER_NO: f32 = 0.6; // People ask what may be false more often than they count what is not there
pub const INNER_SUBJECT: f32 = 0.5; // A main verb reaches back to the query's first noun
pub const REACH_BACK: f32 = 0.4; // For the root of the words that an operator reaches back over

// Tables
pub const LISTED_APART: f32 = 0.4; // Neighbours in a list are mostly about one thing
pub const OTHER_FIGURE: f32 = 0.7; // "Number of" and "total" each stand in for the other
pub const PICKS_ROW: f32 = 2.0; // A superlative after its noun picks one of them
pub const UNASKED_SUM: f32 = 1.5; // "Most points" may add them up, though no word says so
pub const UNCOUNTED_NOUN: f32 = 1.5; // The noun beside an operator is what it counts
pub const LOOSE_GROUP: f32 = 0.5; // Only enough to put the fuller reading first
pub const LISTED_FIGURE: f32 = 0.3; // "Name and number of pets" groups as "for each" would

// What is left out, and what is asked for
pub const IN_IDIOM: f32 = 0.5; // Half of an unknown phrase
pub const IN_LABEL: f32 = 0.7; // Only part of a label, or a verb
pub const IN_NAME: f32 = 0.8; // Only part of a name
pub const COMMON_TEXT: f32 = 0.05; // A word in this share of a property's texts tells little
pub const KEYWORD: f32 = 2.0; // Keywords have no idle words, as sentences do
pub const PAPER_SKIP: f32 = 12.0; // Under the paper's costs, more than any sensible path

/// Numbers that may be years.
pub const YEARS: std::ops::Range<f64> = 1000.0..2200.0;
/// A follow-up read as a new search: without and with words that point back, and in each case without and with a class word.
pub const NEW_SUBJECT: [[f32; 2]; 2] = [[1.2, 0.3], [4.0, 1.5]];
/// A change to the earlier query that the words call for, beside one that they only allow.
pub const ASKED_CHANGE: f32 = 0.2;
/// A plain list in place of the earlier query's columns or figure, which is dearer than a table that keeps them.
pub const DROPPED_COLUMNS: f32 = 2.6;
