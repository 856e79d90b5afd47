//! The cost model: every part that a query can be charged for, with its weight.
//!
//! A cost is a sum of amounts times weights. Neither is ever negative, which keeps cheapest-first search
//! exact. The default weights are in `ontologies/weights.toml`, which `keysparq fit` writes; the figure
//! beside each part here is the prior from which a fit starts and towards which it is drawn.

pub(crate) mod amounts;

use crate::error::Error;
use smallvec::SmallVec;
use std::collections::BTreeMap;
use std::sync::LazyLock;

macro_rules! parts {
    ($($part:ident $name:literal $prior:literal $meaning:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Part { $($part),* }

        impl Part {
            pub const ALL: &[Self] = &[$(Self::$part),*];

            pub fn name(self) -> &'static str { match self { $(Self::$part => $name),* } }
            pub fn prior(self) -> f32 { match self { $(Self::$part => $prior),* } }
            pub fn meaning(self) -> &'static str { match self { $(Self::$part => $meaning),* } }
        }
    };
}

parts! {
    // How words match
    Inflected "inflected" 0.3 "a word in the plural where the value has the singular, or the reverse"
    Derived "derived" 0.7 "a word that shares only its stem with the match"
    Typo "typo" 1.2 "a misspelling, by its distance"
    Prefix "prefix" 1.5 "a word taken to be unfinished"
    Abbreviated "abbreviated" 0.9 "a label that shortens the word"
    Initials "initials" 0.9 "initials for several words, or the reverse"
    Clipped "clipped" 1.6 "a word with letters left out, or the reverse"
    Similar "similar" 1.3 "a word that is used much as the label's is, by their distance"
    Letters "letters" 1.0 "a test of the letters in a text"
    Respelled "respelled" 0.3 "words joined or split, or a number or date written another way"
    Synonym "synonym" 0.8 "a synonym from the thesaurus, the config or a vocabulary profile"
    Lexical "lexical" 1.5 "a WordNet relation, by its distance"
    Translated "translated" 0.5 "a word translated through the glossary"
    ValueSynonym "value_synonym" 0.8 "a value, not a label, reached through another word"
    Adjective "adjective" 0.6 "an attribute inferred from an adjective or a unit"
    Opposite "opposite" 0.3 "a yes-or-no property named by its opposite"
    // What they match
    ClassWord "class" 0.4 "words that name a class"
    PropertyWord "property" 0.5 "words that name a property"
    LabelUnsaid "label_unsaid" 1.3 "words of a label that the query lacks"
    LabelElsewhere "label_elsewhere" 0.4 "words of a label that stand elsewhere in the query"
    SchemaTerm "schema_term" 2.5 "a match in the ontology, not in the data"
    Behind "behind" 1.5 "something that the semantic model leaves behind its kinds and fields"
    KindGuess "kind_guess" 1.5 "a kind taken for a noun that names none"
    FieldGuess "field_guess" 1.5 "a field taken for a word that names none"
    Name "name" 0.5 "words that match a name"
    Alias "alias" 0.9 "words that match another name, a code or a part of a name"
    Value "value" 0.9 "words that match another value"
    Partial "partial" 0.7 "one name that has further words"
    ExtraWords "extra_words" 0.6 "those further words, by their logarithm"
    Rivals "rivals" 0.7 "other names with the same words, by the logarithm of their weight against it"
    Contains "contains" 3.0 "all values that contain the words"
    SharedWord "shared_word" 2.5 "all things whose names have the singular of the word"
    InDescription "in_description" 0.7 "words found in running text or in an IRI"
    InAttribute "in_attribute" 0.9 "words found in an attribute that neither names nor describes"
    NameElsewhere "name_elsewhere" 1.5 "a plain value where the words are also the name of a thing"
    OneField "one_field" 0.3 "words looked for in one property where others have them too"
    Uncued "uncued" 2.0 "a single value, though the query asks for text that contains the words"
    Scattered "scattered" 1.0 "words that the value has in another order, or apart"
    Shadowed "shadowed" 1.2 "a value where the word names a class or property, or the reverse"
    CommonWord "common_word" 0.8 "part of a value matched by a verb, an adjective or an operator"
    Obscure "obscure" 1.5 "an entity with few facts"
    Deprecated "deprecated" 2.0 "a deprecated entity"
    Namesakes "namesakes" 1.0 "namesakes of several classes taken together"
    // The shape of the query
    Hop "hop" 1.0 "an edge that no word names"
    RareHop "rare_hop" 0.2 "such an edge, by how few of its source's edges are like it"
    FanOut "fan_out" 0.1 "such an edge, by the logarithm of how much it multiplies the set"
    HubHop "hub_hop" 0.35 "an edge out of something that the previous edge converged on"
    LongWay "long_way" 0.3 "such edges in a row"
    Upward "upward" 0.5 "such an edge, up a hierarchy"
    LooseHead "loose_head" 2.8 "a noun taken to mean whatever such an edge leads to"
    Classify "classify" 0.3 "a category standing for its members"
    PartialLink "partial_link" 0.3 "one of several properties that state the same facts"
    Transitive "transitive" 0.6 "a hierarchy followed any number of steps"
    Backtrack "backtrack" 0.5 "going out and back along one property"
    Dangling "dangling" 0.6 "a named property whose other end is free"
    Join "join" 0.1 "two branches on one node"
    Redundant "redundant" 0.3 "a constraint on something that is already one named thing"
    Cycle "cycle" 1.5 "a cycle that no word suggests, or such a word with no cycle"
    Uncorrelated "uncorrelated" 3.5 "two parts that the words say of one event or statement, and the query of any two"
    // Word order
    Gap "gap" 0.6 "words that stand between two joined parts"
    Against "against" 2.0 "a relation that runs against the grammar"
    AgainstOrder "against_order" 0.8 "a relation that runs against the usual keyword order"
    Apposition "apposition" 0.1 "neighbouring words for one thing"
    DoubleHead "double_head" 1.5 "distant words for one thing"
    Inverted "inverted" 1.5 "a thing that depends on a later phrase"
    HeadFirst "head_first" 0.8 "a compound whose first word is its head"
    NameLast "name_last" 0.6 "a name that is qualified by the name before it"
    FarBranch "far_branch" 0.15 "words between a thing and a phrase that describes it"
    FarClause "far_clause" 1.2 "a relative clause that skips the noun before it"
    PluralName "plural_name" 1.0 "a plural class word beside one name"
    // Operators
    OperatorFar "operator_far" 1.0 "words between an operator and what it applies to"
    MeasureHop "measure_hop" 0.7 "a measure that lies one edge away"
    MeasureGuess "measure_guess" 1.8 "a measure that no word names"
    RankByCount "rank_by_count" 0.4 "a number of related things as the measure"
    RankOfOne "rank_of_one" 0.7 "a superlative over a single thing"
    SuperlativeIdle "superlative_idle" 3.0 "a superlative that is part of a label, and picks nothing out"
    IdleNegation "idle_negation" 2.0 "a negation that excludes nothing"
    AndAsOr "and_as_or" 3.0 "'and' read as 'or'"
    CountAsValue "count_as_value" 0.3 "'how many' answered by a stored number"
    CountOfValues "count_of_values" 3.0 "a count of literals, or of one named thing"
    Empty "empty" 2.0 "a count of nothing, or the answer no"
    Table "table" 1.0 "columns, groups or an order that the words lay out"
    TableUncued "table_uncued" 3.5 "several columns, where no comma or conjunction lists them"
    Gathered "gathered" 3.0 "a plain query whose parts were gathered with no regard to their order"
    ColumnOwner "column_owner" 1.5 "a value that is not that of the things named beside it"
    ColumnUnlisted "column_unlisted" 0.8 "a value that stands in no list of columns"
    ColumnIdle "column_idle" 0.6 "things that need only be there"
    ColumnRepeat "column_repeat" 0.5 "a column that is named twice"
    FigureDoubt "figure_doubt" 1.0 "a figure that the words do not plainly ask for"
    CountUnnamed "count_unnamed" 1.2 "a count of things that no word asks to count"
    OrderDoubt "order_doubt" 1.0 "an order by a column that does not stand beside the word for it"
    GroupUncued "group_uncued" 2.5 "groups, where nothing says 'for each'"
    GroupDoubt "group_doubt" 1.0 "groups by several columns, or by fewer than are named"
    // What is left out, and what is asked for
    SkipName "skip_name" 16.0 "a name or number left out"
    SkipSchema "skip_schema" 7.0 "a word left out that names a class or property"
    SkipNoun "skip_noun" 5.0 "another noun left out"
    SkipOther "skip_other" 1.6 "a verb, adjective or adverb left out"
    SkipRepeat "skip_repeat" 1.2 "a word left out that the query has used elsewhere"
    SkipOperator "skip_operator" 7.0 "an operator left out"
    FocusUnnamed "focus_unnamed" 0.8 "a focus that no word names"
    FocusEntity "focus_entity" 1.5 "a focus that was given by name, in a query with other parts"
    FocusMissed "focus_missed" 1.2 "a focus other than the class or property that leads the query"
    FocusNameless "focus_nameless" 0.4 "a focus on things that have no name, or that only hold a figure"
    FocusRole "focus_role" 1.2 "a focus on a role, and not on who holds it"
    FocusEcho "focus_echo" 1.5 "a focus that adds an edge to a complete query"
    FocusHub "focus_hub" 0.15 "an unnamed focus, by the logarithm of its number of facts"
    FocusMiddle "focus_middle" 2.5 "a focus on an event, a statement or the like, which no word asks for"
    FocusCategory "focus_category" 3.0 "a focus on a category, where the words ask for what is in it"
    HintMissed "hint_missed" 3.5 "a focus that does not fit who, where or when"
    PluralOne "plural_one" 0.8 "one answer to a word in the plural"
    // The costs of Tran et al., which the default model does not use
    Elements "elements" 0.0 "elements on the paths from the keywords"
    Rarity "rarity" 0.0 "the same, each less its share of the data"
    Mismatch "mismatch" 0.0 "what dividing a keyword element by its matching score adds"
}

/// Amounts of some parts.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Charges(SmallVec<[(Part, f32); 4]>);

impl Charges {
    pub fn of(part: Part, amount: f32) -> Self {
        Self::default().with(part, amount)
    }

    pub fn add(&mut self, part: Part, amount: f32) {
        if amount > 0.0 {
            self.0.push((part, amount));
        }
    }

    pub fn with(mut self, part: Part, amount: f32) -> Self {
        self.add(part, amount);
        self
    }

    /// Adds one of `part` if it applies.
    pub fn when(self, applies: bool, part: Part) -> Self {
        self.with(part, f32::from(applies))
    }

    pub fn and(mut self, other: &Self) -> Self {
        self.0.extend_from_slice(&other.0);
        self
    }

    pub fn iter(&self) -> impl Iterator<Item = (Part, f32)> {
        self.0.iter().copied()
    }

    /// The cost by the prior weights. It chooses which matches to keep, whatever the scoring.
    pub fn prior(&self) -> f32 {
        self.iter().map(|(part, amount)| part.prior() * amount).sum()
    }
}

impl FromIterator<(Part, f32)> for Charges {
    fn from_iter<I: IntoIterator<Item = (Part, f32)>>(amounts: I) -> Self {
        Self(amounts.into_iter().collect())
    }
}

/// Names that a config may still give a weight. The learned ranking does the work of their parts.
pub(crate) const RETIRED: [&str; 3] = ["few_have", "same_link", "singular_many"];

/// A weight for each [`Part`].
#[derive(Clone, Debug)]
pub(crate) struct Weights(pub Vec<f32>);

impl Weights {
    pub fn by(weight: impl Fn(Part) -> f32) -> Self {
        Self(Part::ALL.iter().copied().map(weight).collect())
    }

    /// The default weights, with some replaced.
    pub fn new(overrides: &BTreeMap<String, f32>) -> Result<Self, Error> {
        static FITTED: LazyLock<BTreeMap<String, f32>> = LazyLock::new(|| {
            let mut tables: BTreeMap<String, _> =
                toml::from_str(include_str!("../../ontologies/weights.toml")).expect("valid");
            tables.remove("weights").unwrap_or_default()
        });
        let mut weights = Self::by(Part::prior);
        for (name, &weight) in
            FITTED.iter().chain(overrides).filter(|(name, _)| !RETIRED.contains(&name.as_str()))
        {
            let Some(&part) = Part::ALL.iter().find(|part| part.name() == name) else {
                return Err(Error::Config(format!("there is no weight called `{name}`")));
            };
            if !(0.0..=1000.0).contains(&weight) {
                return Err(Error::Config(format!("the weight `{name}` must be between 0 and 1000")));
            }
            weights.0[part as usize] = weight;
        }
        Ok(weights)
    }

    pub fn get(&self, part: Part) -> f32 {
        self.0[part as usize]
    }

    pub fn cost(&self, charges: &Charges) -> f32 {
        charges.iter().map(|(part, amount)| self.get(part) * amount).sum()
    }
}
