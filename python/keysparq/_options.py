"""The edits on offer for a suggestion."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ._html import block, remark, table


@dataclass(frozen=True)
class Count:
    """A number of answers. Unless it is `exact`, it is a lower bound."""

    value: int
    exact: bool

    def __str__(self) -> str:
        return f"{self.value:,}" if self.exact else f"at least {self.value:,}"


@dataclass(frozen=True)
class Option:
    """An edit that leaves answers. Pass it to `Suggestion.refine`."""

    group: str
    label: str
    count: Count
    edit: dict[str, Any] = field(repr=False)


class Options(list[Option]):
    """A list of options. `complete` is false if the deadline passed before all were tried."""

    complete: bool = True

    def _repr_html_(self) -> str:
        rows = [(place, option.group, option.label, option.count) for place, option in enumerate(self)]
        late = [] if self.complete else [remark("The time ran out before all options were tried.")]
        return block(table(["", "group", "label", "count"], rows), *late)


def read_options(reply: Mapping[str, Any]) -> Options:
    options = Options(Option(it["group"], it["label"], Count(**it["count"]), it["edit"]) for it in reply["options"])
    options.complete = reply["complete"]
    return options
