"""One value of an answer, and the same as a plain Python value or an rdflib term."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import TYPE_CHECKING, Any, Literal

from ._errors import Error

if TYPE_CHECKING:
    from rdflib.term import Identifier

XSD = "http://www.w3.org/2001/XMLSchema#"
INTEGERS = (
    *("integer", "long", "int", "short", "byte", "gYear"),
    *("positiveInteger", "negativeInteger", "nonPositiveInteger", "nonNegativeInteger"),
    *("unsignedLong", "unsignedInt", "unsignedShort", "unsignedByte"),
)
READERS: dict[str, Callable[[str], object]] = {
    **{XSD + name: int for name in INTEGERS},
    **{XSD + name: float for name in ("decimal", "double", "float")},
    **{XSD + name: datetime.fromisoformat for name in ("dateTime", "dateTimeStamp")},
    XSD + "date": date.fromisoformat,
    XSD + "boolean": {"true": True, "1": True, "false": False, "0": False}.__getitem__,
}


@dataclass(frozen=True, slots=True)
class Term:
    """An RDF term. `str(term)` is its label or, for a literal, its text."""

    type: Literal["uri", "bnode", "literal", "triple"]
    value: str
    """The IRI, the blank node's name, or the literal's text. For a triple term, those of its three parts."""
    label: str | None = field(default=None, compare=False)
    """The name of an IRI or blank node."""
    datatype: str | None = None
    language: str | None = None
    direction: str | None = None
    parts: tuple[Term, ...] = ()
    """The subject, predicate and object of a triple term."""

    def __str__(self) -> str:
        return " ".join(map(str, self.parts)) or self.label or self.value

    def to_python(self) -> Any:
        """A number, boolean, date or datetime, if it is a literal that reads as one, and otherwise its `value`."""
        try:
            return READERS.get(self.datatype or "", str)(self.value)
        except (ValueError, KeyError):
            return self.value

    def to_rdflib(self) -> Identifier:
        """A `URIRef`, a `BNode`, or a `Literal` with the text as the data writes it."""
        import rdflib

        match self.type:
            case "uri":
                return rdflib.URIRef(self.value)
            case "bnode":
                return rdflib.BNode(self.value)
            case "literal":
                return rdflib.Literal(self.value, self.language, self.datatype, normalize=False)
            case "triple":
                raise Error(f"rdflib has no triple terms, such as: {self.value}")
