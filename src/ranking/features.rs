//! The numbers that describe a query to the ranker, with the names that they have in its file.
//!
//! `suggest/evidence` works them out. A new one needs a line here, and counts once the ranker is trained again.

use super::names::{Named, named};
use crate::cost::Part;
use crate::language::Cue;
use crate::query::Aggregate;
use crate::summary::Role;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::sync::LazyLock;

named! {
    enum Feature {
        // The cost
        Cost "cost"
        CostPerWord "cost_per_word"
        Part(part: Part) "part.{part}"
        // The words
        Words "words"
        Filler "words.filler"
        SchemaWords "words.schema"
        Numbers "words.numbers"
        Superlatives "words.superlatives"
        Sentences "words.sentences"
        Commas "words.commas"
        Cue(cue: Cue) "cue.{cue}"
        // Those that the query leaves out
        Unused "unused"
        UnusedShare "unused.share"
        UnusedFirst "unused.first"
        UnusedLast "unused.last"
        UnusedCue(cue: Cue) "cue.{cue}.unused"
        UnusedWord(sort: WordSort) "unused.{sort}"
        UnmatchedWord(sort: WordSort) "unmatched.{sort}"
        // What it takes them for
        Runs(used: Usage) "{used}.runs"
        CouldBe(used: Usage, other: Usage) "{used}.could_be.{other}"
        WithinLonger(used: Usage) "{used}.within_longer"
        NoNoun(used: Usage) "{used}.no_noun"
        Quoted(used: Usage) "{used}.quoted"
        MatchedLikeness(end: Extreme) "likeness.matched.{end}"
        UnusedLikeness(end: Extreme) "likeness.unused.{end}"
        AnswerLikeness(end: Extreme) "likeness.answer.{end}"
        LeadLikeness "likeness.answer.first"
        FillerInValues "value.filler"
        ValueWords "value.words"
        ValueAfter(cue: Cue) "value.after_{cue}"
        // The words for its focus
        FocusUnnamed "focus.unnamed"
        FocusPlace "focus.place"
        FocusFromEnd "focus.from_end"
        FocusLeadsLastSentence "focus.leads_last_sentence"
        FocusOwnerDistance "focus.owner_distance"
        FocusBeforeClass "focus.before_class"
        FocusBeforeOf "focus.before_of"
        FocusAfter(cue: Cue) "focus.after_{cue}"
        FocusPlural "focus.plural"
        FocusLength "focus.length"
        FocusWanted "focus.wanted"
        FocusModifies "focus.modifies"
        // Its shape
        Form(form: Form) "form.{form}"
        Has(sort: ConstraintSort) "has.{sort}"
        NegatedParts "has.negated_parts"
        Depth "depth"
        Slice "slice"
        // The properties that it uses
        LabelLength "property.label_length"
        Coverage(end: Extreme) "property.coverage.{end}"
        BackwardEdges "property.backward"
        Starts "property.start"
        Ends "property.end"
        UnnamedProperties "property.unnamed"
        UnnamedLikeness(end: Extreme) "likeness.unnamed.{end}"
        // Its columns
        Columns(job: ColumnJob) "column.{job}"
        ColumnsOf(job: ColumnJob, sort: ColumnSort) "column.{job}.{sort}"
        KeyColumns(job: ColumnJob) "column.{job}.key"
        ColumnHops(job: ColumnJob) "column.{job}.hops"
        CountedValues "column.counted_value"
        NamePartColumns "column.name_parts"
        NameColumns "column.names"
        CalculatedColumns "column.calculated"
        ColumnsBeyondList "columns.beyond_list"
        // Its answers, and the things at its root
        Answers "answers"
        Ties "answers.ties"
        AnswersNo "answers.no"
        RootEmpty "root.empty"
        RootSize "root.size"
        RootBranches "root.branches"
        RootKey "root.key"
        RootFigure "root.figure"
        RootRole(role: Role) "root.{role}"
        RootShare "root.share"
        RootNamed "root.named"
        RootPeople "root.people"
        RootProminence "root.prominence"
        RootBehind "root.behind"
        RootClassed "root.classed"
        RootMixed "root.mixed"
        RootMiddle "root.middle"
        RootBare "root.bare"
        RootDegree "root.degree"
        RootPlace "root.place"
        RootAgent "root.agent"
        RootTime "root.time"
        RootCategory "root.category"
        RootCited "root.cited"
        RootLength "root.length"
        // In a follow-up, beside the earlier query
        FollowUp "follow_up"
        Follows "follow_up.follows"
        EarlierForm(form: Form) "follow_up.after.{form}"
        SameForm "follow_up.same_form"
        SameKind "follow_up.same_kind"
        SameFocus "follow_up.same_focus"
        Unchanged "follow_up.unchanged"
        Narrowing "follow_up.narrowing"
        Changed(change: Change, aspect: Aspect) "follow_up.{change}.{aspect}"
        // Beside the other queries of its search
        ExtraCost "rivals.cost"
        ExtraUnused "rivals.unused"
        CheaperRivals "rivals.cheaper"
        Twins "rivals.twins"
        Support(end: Extreme) "rivals.support.{end}"
        // Of the best query only, for its confidence
        ShareOfOdds "rivals.share"
        Lead "rivals.lead"
        Queries "rivals.count"
    }

    enum WordSort {
        Operator "operator"
        Number "number"
        Name "name"
        Noun "noun"
        NounOrVerb "noun_or_verb"
        Verb "verb"
        Adjective "adjective"
    }

    /// What a query takes a run of words for.
    enum Usage {
        Class "class"
        Property "property"
        Value "value"
        Text "text"
        Operator "operator"
        Unused "unused"
    }

    enum Change {
        Kept "kept"
        Dropped "dropped"
        Added "added"
    }

    /// What a follow-up may keep of the earlier query.
    enum Aspect {
        Condition "condition"
        Link "link"
        Column "column"
        Figure "figure"
        Order "order"
        Test "test"
    }

    enum Extreme {
        Least "least"
        Most "most"
    }

    /// What a query gives.
    enum Form {
        List "list"
        Verdict "verdict"
        Count "count"
        Total "total"
        Table "table"
        Layout "layout"
    }

    enum ConstraintSort {
        Class "class"
        Choice "choice"
        Constant "constant"
        Text "text"
        Comparison "comparison"
        FreeEdge "free_edge"
        Topic "topic"
        Shortcut "shortcut"
        Edge "edge"
        Negation "negation"
        Union "union"
        Measure "measure"
        Rank "rank"
        Other "other"
    }

    /// What a column is there for. One may have several jobs.
    enum ColumnJob {
        Asked "asked"
        Aside "aside"
        First "first"
        Sorted "sorted"
        Tested "tested"
    }

    /// What a column holds.
    enum ColumnSort {
        Figure(aggregate: Aggregate) "{aggregate}"
        Value "value"
        Thing "thing"
        GroupValue "group_value"
        GroupThing "group_thing"
    }
}

impl Serialize for Feature {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        static NAMES: LazyLock<FxHashMap<Feature, String>> =
            LazyLock::new(|| Feature::all().into_iter().map(|feature| (feature, feature.name())).collect());
        serializer.serialize_str(&NAMES[self])
    }
}

impl<'de> Deserialize<'de> for Feature {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        static BY_NAME: LazyLock<FxHashMap<String, Feature>> =
            LazyLock::new(|| Feature::all().into_iter().map(|feature| (feature.name(), feature)).collect());
        let name = String::deserialize(deserializer)?;
        let unknown =
            || de::Error::custom(format_args!("this version of keysparq has no feature called {name:?}"));
        BY_NAME.get(&name).copied().ok_or_else(unknown)
    }
}

/// The features of one query. One that is missing is zero.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Features(pub(super) FxHashMap<Feature, f32>);

impl Features {
    pub fn add(&mut self, feature: Feature, amount: impl Into<f64>) {
        let amount = amount.into() as f32;
        if amount != 0.0 && amount.is_finite() {
            *self.0.entry(feature).or_default() += amount;
        }
    }

    /// The least and the most of some shares, which are 1 if there are none.
    pub fn add_extremes(&mut self, feature: fn(Extreme) -> Feature, shares: impl IntoIterator<Item = f32>) {
        let (least, most) = shares.into_iter().minmax_by(f32::total_cmp).into_option().unwrap_or((1.0, 1.0));
        self.add(feature(Extreme::Least), least);
        self.add(feature(Extreme::Most), most);
    }

    pub fn get(&self, feature: Feature) -> f32 {
        self.0.get(&feature).copied().unwrap_or(0.0)
    }
}

#[test]
fn each_feature_has_a_name_of_its_own() {
    for feature in Feature::all() {
        let name = serde_json::to_value(feature).unwrap();
        assert_eq!(serde_json::from_value::<Feature>(name).unwrap(), feature);
    }
    let column = Feature::ColumnsOf(ColumnJob::Asked, ColumnSort::Figure(Aggregate::Share));
    let names =
        [Feature::UnusedCue(Cue::AtLeast), Feature::RootRole(Role::NamePart), column].map(Named::name);
    assert_eq!(names, ["cue.atleast.unused", "root.namepart", "column.asked.share"]);
}
