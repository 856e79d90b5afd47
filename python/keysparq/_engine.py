"""Opens data, and searches it."""

from __future__ import annotations

import json
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from . import _native
from ._answers import Answers
from ._errors import DataError, DataWarning
from ._session import Session
from ._sources import Path, Source, divide, own_name, written
from ._suggestions import SearchReply, Suggestion, search

# What messages call the temporary file of a graph in memory.
IN_MEMORY = "the graph in memory"


class Engine:
    """A graph that is ready to be searched, as `open` returns it. It never changes, and threads can share it."""

    def __init__(self, session: Session, warnings: list[str]) -> None:
        self._session = session
        self.warnings = warnings
        """What was repaired or skipped in the data."""

    @property
    def triple_count(self) -> int:
        """The number of distinct triples."""
        return self._session.native.triple_count()

    def search(
        self,
        words: str,
        *,
        k: int | None = None,
        rows: int | None = None,
        lang: str | None = None,
        context: Suggestion | Mapping[str, Any] | None = None,
    ) -> SearchReply:
        """Turns keywords or a question into up to `k` (10) ranked queries, each with its first `rows` (5) rows.

        `lang` is the language tag for labels and sentences. `context` is the suggestion that the words follow on
        from, or its `graph`.
        """
        graph = context.graph if isinstance(context, Suggestion) else context
        return search(self._session, words, k, rows, lang, graph)

    def sparql(self, query: str, *, lang: str | None = None) -> Answers:
        """All answers to a SELECT or ASK query, with labels in `lang`."""
        return self._session.sparql(query, lang)

    def examples(self) -> list[str]:
        """A few searches that work on this data."""
        return self._session.native.examples()

    def summary(self) -> dict[str, Any]:
        """The classes and the properties between them, as `/api/summary` gives them."""
        summary: dict[str, Any] = json.loads(self._session.native.summary())
        return summary

    def save(self, folder: Path) -> None:
        """Saves an index, which `open` and the command open at once."""
        self._session.native.save(folder)

    def __repr__(self) -> str:
        return f"<Engine: {self.triple_count:,} triples>"


def open(
    *data: Source | Sequence[Source] | Iterator[Source],
    model: Path | None = None,
    config: Path | None = None,
    base_iri: str | None = None,
    strict: bool = False,
) -> Engine:
    """Opens a saved index, or loads files, folders, rdflib Graphs and pyoxigraph Stores as one graph.

    With no data, it opens the built-in demo. `model` is the file of a semantic model, and `config` a TOML file of
    settings. `base_iri` is what relative IRIs resolve against. Faulty data is repaired or skipped with a
    `DataWarning` or, if it must be `strict`, refused with a `DataError`.
    """
    graphs, paths = divide(data)
    if graphs:
        with written(graphs) as path:
            try:
                native = _native.Engine([path, *paths], model, config, base_iri, strict)
            except DataError as error:
                raise DataError(str(error).replace(path, IN_MEMORY)) from None
        engine = Engine(Session(native, own_name), [text.replace(path, IN_MEMORY) for text in native.warnings()])
    else:
        native = _native.Engine(paths, model, config, base_iri, strict)
        engine = Engine(Session(native, str), native.warnings())
    for text in engine.warnings:
        warnings.warn(text, DataWarning, stacklevel=2)
    return engine
