"""The rows of a query, and the same for pandas and rdflib."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import TYPE_CHECKING, Any

from ._html import block, remark, table, tag
from ._terms import Term

if TYPE_CHECKING:
    from pandas import DataFrame
    from rdflib.query import Result

# The rows that a notebook shows.
SHOWN_ROWS = 30


@dataclass(frozen=True, repr=False)
class Answers:
    """The rows of a SELECT, over which it iterates, or the verdict of an ASK. It is true if it has rows or says yes."""

    variables: list[str]
    rows: list[dict[str, Term | None]]
    """Each has all the variables, with `None` for one that is unbound."""
    boolean: bool | None = None
    """The verdict of an ASK, which has no rows."""

    def __iter__(self) -> Iterator[dict[str, Term | None]]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __bool__(self) -> bool:
        return bool(self.boolean or self.rows)

    def to_pandas(self, *, labels: bool = True) -> DataFrame:
        """A column for each variable, or one called `boolean`. Things go by their labels, or else by their IRIs."""
        import pandas

        def cell(term: Term | None) -> object:
            if term is None:
                return None
            if labels and term.type != "literal":
                return str(term)
            value = term.to_python()
            return datetime.combine(value, time()) if type(value) is date else value

        def column(cells: list[Any]) -> Any:
            # Unlike a Series, an array keeps whole numbers whole where there are gaps.
            try:
                return pandas.array(cells)
            except (OverflowError, TypeError, ValueError):
                return pandas.array(cells, dtype=object)

        if self.boolean is not None:
            return pandas.DataFrame({"boolean": [self.boolean]})
        return pandas.DataFrame({name: column([cell(row[name]) for row in self]) for name in self.variables})

    def to_rdflib(self) -> Result:
        """What `rdflib.Graph.query` would return."""
        from rdflib import Variable
        from rdflib.query import Result

        result = Result("SELECT" if self.boolean is None else "ASK")
        result.askAnswer = self.boolean
        result.vars = [Variable(name) for name in self.variables]
        result.bindings = [{Variable(name): term.to_rdflib() for name, term in row.items() if term} for row in self]
        return result

    def __repr__(self) -> str:
        if self.boolean is not None:
            return f"<Answers: {self.boolean}>"
        return f"<Answers: {len(self):,} × ({', '.join(self.variables)})>"

    def _repr_html_(self) -> str:
        if self.boolean is not None:
            return block(tag("p", "Yes" if self.boolean else "No"))
        rows = [map(shown, row.values()) for row in self.rows[:SHOWN_ROWS]]
        rest = [remark(f"The first {SHOWN_ROWS} of {len(self):,} rows")] if len(self) > SHOWN_ROWS else []
        return block(table(self.variables, rows), *rest)


def shown(term: Term | None) -> object:
    if term and term.type == "uri" and term.value.startswith(("http://", "https://")):
        return tag("a", term, href=term.value, rel="noreferrer")
    return term or ""
