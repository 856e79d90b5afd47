//! All that a listed word can mean, in any language.

use serde::Deserialize;

/// What a function word signals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Cue {
    Count,
    Sum,
    Average,
    Median,
    Most,
    Least,
    Top,
    More,
    AtLeast,
    Less,
    AtMost,
    After,
    Before,
    Since,
    Until,
    Between,
    Not,
    Except,
    Or,
    Per,
    Sort,
    Ascending,
    Descending,
    Commonest,
    Rarest,
    Starting,
    Ending,
    // The cues from here on are hints: a query may ignore them at no cost.
    And,
    Both,
    Each,
    Difference,
    Ratio,
    Share,
    Year,
    Month,
    Current,
    Former,
    Alive,
    Decade,
    Century,
    During,
    Lasting,
    Lifespan,
    Inside,
    Position,
    Ancestors,
    Descendants,
    Grandparents,
    Grandchildren,
    Siblings,
    Next,
    Previous,
    Frequency,
    Letters,
    Ask,
    Than,
    How,
    Containing,
    Named,
    About,
    Kinds,
    All,
    Event,
    By,
    Of,
    Who,
    Where,
    When,
    Which,
    // These are cues only in a follow-up.
    Those,
    Only,
    Also,
    Instead,
    Others,
}

impl Cue {
    /// Whether it is an operator by itself, with no number, adjective or letters to go with it.
    pub fn stands_alone(self) -> bool {
        self < Self::Starting && !(Self::Most..=Self::Between).contains(&self)
    }
}

/// The part that a small word plays in a sentence. `ontologies/README.md` says what follows from each.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Function {
    Article,
    Determiner,
    Relative,
    Restrictive,
    Having,
    Copula,
    MainVerb,
    Auxiliary,
    Directed,
    Within,
    Towards,
    Again,
    Speaker,
    Existential,
    Possessive,
    InDate,
    Thousand,
    BeforeEra,
    InEra,
    InNumber,
    One,
    Plural,
    Percent,
    Directly,
    Vague,
}

/// The part that a word plays in a period or a time of day. It has no meaning anywhere else.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum TimeWord {
    Decade,
    DecadeOf,
    Century,
    Early,
    Middle,
    Late,
    FirstHalf,
    SecondHalf,
    Last,
    This,
    Next,
    Day,
    Week,
    Month,
    Year,
    Yesterday,
    Today,
    Tomorrow,
    Morning,
    Afternoon,
    Ago,
    AgoOf,
    Megayears,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Degree {
    Plain,
    Comparative,
    Superlative,
}

/// What a listed word or phrase means.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Meaning {
    Cue(Cue),
    /// `nouns` name, in English and best first, the attributes that it can measure.
    Adjective {
        nouns: Vec<String>,
        high: bool,
        degree: Degree,
    },
    Unit {
        nouns: Vec<String>,
    },
    Number(f64),
    Ordinal(u32),
    Month(u8),
    Language(String),
    Translation(Vec<String>),
    /// The place, in English, that an adjective is for.
    Demonym(String),
    /// A noun for women, with its masculine form.
    Feminine(String),
}

impl Meaning {
    pub(super) fn english(&self) -> Option<&[String]> {
        if let Self::Translation(english) = self { Some(english) } else { None }
    }
}
