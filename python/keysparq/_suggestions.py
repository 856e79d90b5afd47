"""What a search returns, and the ways on from a suggestion."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, TypeVar

from ._answers import Answers
from ._html import Html, block, remark, tag
from ._options import Count, Option, Options, read_options
from ._session import Session, call

if TYPE_CHECKING:
    from pandas import DataFrame
    from rdflib.query import Result

T = TypeVar("T")

# Below this confidence, a suggestion is a guess.
GUESS = 0.5


@dataclass(frozen=True)
class WordMatch:
    """What the characters from `start` to `end` of a search were taken to mean."""

    text: str
    start: int
    end: int
    kind: str
    label: str


@dataclass(frozen=True)
class Choice:
    """An answer to a question, with the `rank` of the suggestion that takes the words so."""

    label: str
    rank: int


@dataclass(frozen=True)
class Question:
    """What would settle the meaning of some `words`."""

    text: str
    words: str
    choices: list[Choice]


@dataclass(frozen=True, repr=False)
class Suggestion:
    """One reading of the words, as a query that has answers."""

    id: str
    """The same for the same query, whatever the words, the language or the run."""
    rank: int
    confidence: float
    """The chance, from 0 to 1, that this is what was meant."""
    description: str
    sparql: str
    focus: str
    """The variable that the words ask for."""
    count: Count
    """The number of distinct values of the focus."""
    total: Count
    """The number of rows."""
    preview: Answers
    """The first rows. `answers()` has them all."""
    headings: dict[str, str]
    matches: list[WordMatch]
    ignored: list[str]
    doubtful: list[str]
    notes: list[str]
    follows: bool
    """It builds on the suggestion that the words followed up."""
    graph: dict[str, Any]
    """The query as JSON data, as in the HTTP API."""
    _session: Session = field(compare=False)
    _lang: str | None = field(compare=False)

    def answers(self) -> Answers:
        """All rows. Raises `RequestError` if they pass a limit on SPARQL, and never returns a part."""
        if self.preview.boolean is not None or self.total == Count(len(self.preview), exact=True):
            return self.preview
        return self._session.sparql(self.sparql, self._lang)

    def to_pandas(self, *, labels: bool = True) -> DataFrame:
        """All rows, as `Answers.to_pandas` gives them."""
        return self.answers().to_pandas(labels=labels)

    def to_rdflib(self) -> Result:
        """All rows, as `Answers.to_rdflib` gives them."""
        return self.answers().to_rdflib()

    def follow_up(self, words: str, *, k: int | None = None, rows: int | None = None) -> SearchReply:
        """Searches for words that follow on from this query, such as "only those after 2006"."""
        return search(self._session, words, k, rows, self._lang, self.graph)

    def options(
        self,
        filter: str = "",
        *,
        at: Sequence[int] = (),
        path: Mapping[str, Any] | None = None,
        word: Mapping[str, Any] | None = None,
    ) -> Options:
        """The edits that leave answers. `filter` keeps the relations, classes and values that have these words.

        `at`, `path` and `word` ask about another node, one property or some words, as in the HTTP API.
        """
        about = {"at": list(at), "path": path, "word": word}
        return read_options(
            call(self._session.native.options, graph=self.graph, filter=filter, lang=self._lang, **about)
        )

    def refine(self, edit: Option | Mapping[str, Any], *, rows: int | None = None) -> Suggestion:
        """The query after an edit: one of its `options()`, or one that is written as in the HTTP API."""
        change = edit.edit if isinstance(edit, Option) else edit
        refined = call(self._session.native.refine, graph=self.graph, edit=change, rows=rows, lang=self._lang)
        return read_suggestion(refined, self._session, self._lang)

    def __repr__(self) -> str:
        return f"<Suggestion {self.rank}: {self.description!r}, {self.confidence:.0%} sure>"

    def _repr_html_(self) -> str:
        return block(tag("p", heading(self)), details(self))


@dataclass(frozen=True)
class SearchReply:
    """Ranked queries for some words."""

    query: str
    suggestions: list[Suggestion]
    """Best first. A search that finds nothing has none."""
    complete: bool
    """False if a limit cut the search short."""
    unmatched: list[str]
    """Words that match nothing in the data."""
    unconnected: list[str]
    """Words that match something, and that no suggestion connects to the others."""
    question: Question | None

    def _repr_html_(self) -> str:
        remarks = [
            "" if self.suggestions else "Nothing found.",
            "" if self.complete else "A limit cut the search short, so a better query may exist.",
            listed("Nothing in the data matches", self.unmatched),
            listed("Not connected to the other words", self.unconnected),
            self.question.text if self.question else "",
        ]
        folded = (
            tag("details", tag("summary", f"{found.rank}. ", heading(found)), details(found), **first(found))
            for found in self.suggestions
        )
        return block(*map(remark, filter(None, remarks)), *folded)


def first(found: Suggestion) -> dict[str, str]:
    return {"open": ""} if found.rank == 1 else {}


def listed(title: str, words: list[str]) -> str:
    return f"{title}: {', '.join(words)}" if words else ""


def heading(found: Suggestion) -> Html:
    doubt = "a guess, " if found.confidence < GUESS else ""
    return tag("span", tag("strong", found.description), f" ({doubt}{found.confidence:.0%} sure)")


def details(found: Suggestion) -> Html:
    rows = "" if found.preview.boolean is not None else f"Rows: {len(found.preview):,} of {found.total}"
    remarks = map(remark, filter(None, [rows, listed("Left out", found.ignored), *found.notes]))
    sparql = tag("details", tag("summary", "SPARQL"), tag("pre", found.sparql))
    return tag("div", Html(found.preview._repr_html_()), *remarks, sparql, style="margin: 0 0 1em 1em")


def build(kind: type[T], reply: Mapping[str, Any], **read: object) -> T:
    """A dataclass from the fields of a reply, apart from those that are already `read`."""
    names = (it.name for it in fields(kind))  # type: ignore[arg-type]
    return kind(**{name: read[name] if name in read else reply[name] for name in names})


def read_suggestion(found: Mapping[str, Any], session: Session, lang: str | None) -> Suggestion:
    return build(
        Suggestion,
        found,
        count=Count(**found["count"]),
        total=Count(**found["total"]),
        preview=session.answers(found["answers"], found["labels"]),
        matches=[build(WordMatch, match) for match in found["matches"]],
        follows=found.get("follows", False),
        _session=session,
        _lang=lang,
    )


def search(
    session: Session, words: str, k: int | None, rows: int | None, lang: str | None, context: Mapping[str, Any] | None
) -> SearchReply:
    reply = call(session.native.search, q=words, k=k, rows=rows, lang=lang, context=context)
    question = reply.get("question")
    return build(
        SearchReply,
        reply,
        suggestions=[read_suggestion(found, session, lang) for found in reply["suggestions"]],
        question=question and build(Question, question, choices=[build(Choice, it) for it in question["choices"]]),
    )
