"""Judges a query's answers by the table that a case's SQL gives."""

import itertools
import re
import sqlite3
import urllib.parse
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from sources import Case, Unusable

Row = tuple[str, ...]
Cell = str | list[str] | None
"""A literal's text, or an entity's id and label."""

SPARE_COLUMNS = 3
"""How many columns an answer may have beyond those of the expected table."""
MOST_PAIRINGS = 200
TRUTHS = {"false": "0", "true": "1"}
TIME_MARK = re.compile(r"(?<=^\d{4}-\d\d-\d\d)t(?=\d\d:)")


@lru_cache(maxsize=1 << 16)
def spelling(text: str) -> str:
    """The same for a value in SQLite and for the literal that it becomes."""
    text = text.strip().casefold()
    try:
        return format(float(TRUTHS.get(text, text)), ".7g")
    except ValueError:
        return TIME_MARK.sub(" ", text).removesuffix(".0")


def readings(column: list[Cell]) -> list[list[str]]:
    """A column of entities may stand for their labels, or for the keys at the end of their IRIs."""
    labels = [cell[1] if isinstance(cell, list) else cell for cell in column]
    keys = [urllib.parse.unquote(cell[0].rpartition("=")[2]) if isinstance(cell, list) else cell for cell in column]
    return [[spelling(text or "") for text in texts] for texts in ([labels] if labels == keys else [labels, keys])]


@dataclass
class Table:
    places: dict[Row, list[int]]
    """Where each distinct row may stand, in rising order. Rows that tie, or have no order, share a place."""
    columns: list[set[str]]

    @staticmethod
    def of(case: Case, database: sqlite3.Connection) -> "Table":
        try:
            result = database.execute(case["sql"])
            width = len(result.description)
            rows = list(database.execute(case["sql_with_sort_keys"]) if "sql_with_sort_keys" in case else result)
        except sqlite3.Error as fault:
            raise Unusable(f"case {case['id']}: {fault}") from fault
        places: dict[Row, list[int]] = {}
        place = 0
        for before, row in zip(rows[:1] + rows, rows):
            place += before[width:] != row[width:]
            spelled = tuple(spelling("" if value is None else str(value)) for value in row[:width])
            places.setdefault(spelled, []).append(place)
        return Table(places, [set(column) for column in zip(*places, strict=True)])

    def is_given_by(self, columns: list[list[Cell]]) -> bool:
        """One expected column must be the focus, which comes first. Several may be any of the columns."""
        if len(self.columns) == 1:
            columns = columns[:1]
        if not 0 < len(self.columns) <= len(columns) <= len(self.columns) + SPARE_COLUMNS:
            return False
        offered = [reading for column in columns for reading in readings(column)]
        fitting = ([reading for reading in offered if set(reading) == wanted] for wanted in self.columns)
        pairings = itertools.islice(itertools.product(*fitting), MOST_PAIRINGS)
        return any(self.has_just(list(dict.fromkeys(zip(*pairing, strict=True)))) for pairing in pairings)

    def has_just(self, rows: list[Row]) -> bool:
        """Whether these are its distinct rows, in an order that it allows."""
        if self.places.keys() != set(rows):
            return False
        reached = 0
        for row in rows:
            if self.places[row][-1] < reached:
                return False
            reached = next(place for place in self.places[row] if place >= reached)
        return True


def open_database(path: Path) -> sqlite3.Connection:
    database = sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True)
    database.text_factory = lambda stored: str(stored, "utf-8", "replace")
    return database
