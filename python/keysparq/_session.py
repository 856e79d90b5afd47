"""Calls the native engine, and reads the answers in its JSON."""

import json
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, SupportsIndex

from . import _native
from ._answers import Answers
from ._terms import Term


def call(method: Callable[[str], str], **request: object) -> Any:
    return json.loads(method(json.dumps(request, default=plain)))


def plain(value: object) -> object:
    """What `json` cannot write by itself: NumPy's integers, and mappings that are no dict."""
    if isinstance(value, SupportsIndex):
        return operator.index(value)
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"no argument can be of type {type(value).__name__}")


def public_id(term: Mapping[str, Any]) -> str | None:
    return f"_:{term['value']}" if term["type"] == "bnode" else term["value"] if term["type"] == "uri" else None


@dataclass(frozen=True)
class Session:
    native: _native.Engine
    blank_name: Callable[[str], str]
    """What the caller knows a blank node as."""

    def sparql(self, query: str, lang: str | None) -> Answers:
        results = json.loads(self.native.sparql(query))
        ids = {public_id(term) for row in results.get("results", {}).get("bindings", []) for term in row.values()}
        return self.answers(results, json.loads(self.native.labels(list(filter(None, ids)), lang)))

    def answers(self, results: Mapping[str, Any], labels: Mapping[str, str]) -> Answers:
        def read(term: Mapping[str, Any]) -> Term:
            kind, value = term["type"], term["value"]
            if kind == "triple":
                parts = tuple(read(value[part]) for part in ("subject", "predicate", "object"))
                return Term(kind, " ".join(part.value for part in parts), parts=parts)
            if kind == "literal":
                return Term(kind, value, None, term.get("datatype"), term.get("xml:lang"), term.get("its:dir"))
            return Term(kind, self.blank_name(value) if kind == "bnode" else value, labels.get(public_id(term) or ""))

        if "boolean" in results:
            return Answers([], [], results["boolean"])
        names, rows = results["head"]["vars"], results["results"]["bindings"]
        return Answers(names, [{name: read(row[name]) if name in row else None for name in names} for row in rows])
