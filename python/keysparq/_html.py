"""The pieces of what a notebook shows. All text is escaped here, and nothing else writes a tag."""

from collections.abc import Iterable, Sequence
from html import escape


class Html(str):
    """Text that is already HTML."""


def tag(name: str, *children: object, **attributes: str) -> Html:
    inside = "".join(child if isinstance(child, Html) else escape(str(child)) for child in children)
    written = "".join(f' {key}="{escape(value)}"' for key, value in attributes.items())
    return Html(f"<{name}{written}>{inside}</{name}>")


def block(*children: object) -> Html:
    # Without these classes, a notebook reads the text between two dollar signs as a formula.
    return tag("div", *children, **{"class": "tex2jax_ignore mathjax_ignore"})


def table(headings: Iterable[str], rows: Sequence[Iterable[object]]) -> Html:
    def line(cell: str, values: Iterable[object]) -> Html:
        return tag("tr", *(tag(cell, value, style="text-align: left") for value in values))

    return tag("table", tag("thead", line("th", headings)), tag("tbody", *(line("td", row) for row in rows)))


def remark(text: str) -> Html:
    return tag("p", tag("small", text))
