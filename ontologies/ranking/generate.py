"""Makes searches with known answers from a graph, and graphs that lack what some searches need."""

import json
import random
import re
import tomllib
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from sources import Case

Triple = tuple[str, str, str]

TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
TEXT = re.compile(r'"([^"\\]{2,40})"(@en|@mul)?$')
WHOLE_NAME = re.compile(r"(preferred |pref )?(name|label|title)$")
NUMBER = re.compile(r'"([0-9.]{1,9})"\^\^<.*#(integer|int|decimal|double|float)>$')
GENERAL = re.compile("name|label|title|type|class|descri|defin|comment|note|same|ident|part|relat|broader|narrower")
"""Labels for which any graph may have another word."""
PARTS = ("attributes", "relations", "classes")
TABLE_ROWS = range(4, 3000)
LABEL = re.compile(r"[a-z]{3,}( [a-z]+){0,2}$")
ENGLISH = Path(__file__).parent.parent / "lexicon" / "en.toml"
IDLE_CUES = ("ask", "all", "of", "which", "who")
"""Operators in that file whose words people leave out of keywords."""


def read_triples(text: str) -> list[Triple]:
    """The terms of each line of N-Triples, as they are written."""
    parts = (line.removesuffix(" .").split(" ", 2) for line in text.split("\n") if line)
    return [(subject, predicate, value) for subject, predicate, value in parts]


def plural(noun: str) -> str:
    if noun.endswith("s"):
        return noun
    return noun[:-1] + "ies" if re.search("[^aeiou]y$", noun) else noun + "s"


def mistyped(name: str, rng: random.Random) -> str:
    """A name as a hurried person types it: mostly in lower case, and now and then with a letter missing."""
    name = name.lower() if rng.random() < 0.8 else name
    place = rng.randrange(len(name))
    return name[:place] + name[place + 1 :] if rng.random() < 0.1 and place > 1 and len(name) > 7 else name


@cache
def terseness() -> tuple[re.Pattern[str], set[str]]:
    """A pattern for the next operator or word of a question, and the words that are filler outside an operator."""
    english = tomllib.loads(ENGLISH.read_text(encoding="utf-8"))
    cues = [phrase for cue, phrases in english["operators"].items() if cue not in IDLE_CUES for phrase in phrases]
    phrases = sorted((phrase for phrase in cues if " " in phrase and not phrase.startswith("the ")), key=len)
    pattern = re.compile(rf"(?:{'|'.join(map(re.escape, reversed(phrases)))})(?!\S)|\S+")
    return pattern, set(english["stop"]) - {*cues, "with"}


def as_keywords(question: str) -> str:
    """A question in lower case, without its punctuation and its filler."""
    pattern, filler = terseness()
    bare = re.sub(r"""(?<!\S)["']+|["'.,:;!?]+(?!\S)""", "", question.lower())
    return " ".join(piece for piece in pattern.findall(bare) if piece not in filler)


@dataclass
class Vocabulary:
    """The words of a graph: the names of its things, and the labels of its classes, its properties and both."""

    names: list[str]
    classes: list[str]
    properties: list[str]
    labels: set[str]

    def foreign(self, other: "Vocabulary", rng: random.Random) -> Case | None:
        """A search that joins a thing or class of this graph with a property or thing that only another has."""
        if not (self.names and self.classes and other.names):
            return None
        name, things = rng.choice(self.names), plural(rng.choice(self.classes))
        label, stranger = rng.choice(other.properties), rng.choice(other.names)
        if rng.random() < 0.25:
            words = rng.choice([f"{things} {stranger}", f"{stranger} {things}", f"{things} of {stranger}"])
            return None if stranger in self.names else {"query": words.lower(), "rows": 0}
        if not LABEL.match(label) or GENERAL.search(label) or any(label in known for known in self.labels):
            return None
        forms = [f"{name} {label}", f"{label} of {name}", f"{things} with the highest {label}", f"{things} by {label}"]
        return {"query": rng.choices(forms, [4, 2, 1, 1])[0].lower(), "rows": 0}


class Graph:
    def __init__(self, triples: list[Triple], summary: dict[str, Any]) -> None:
        self.edges: dict[str, list[tuple[str, str]]] = defaultdict(list)
        for subject, predicate, value in triples:
            self.edges[predicate].append((subject, value))
        self.triples, self.summary = triples, summary
        self.naming = {f"<{found['property']}>" for found in summary["attributes"] if found["values"] == "name"}
        whole = {f"<{found['property']}>" for found in summary["attributes"] if WHOLE_NAME.match(found["label"])}
        named = {
            (thing, m[1]) for p in self.naming & whole for thing, value in self.edges[p] if (m := TEXT.match(value))
        }
        bearers = Counter(name.lower() for _, name in named)
        self.names = {thing: name for thing, name in sorted(named) if bearers[name.lower()] == 1 and thing[0] == "<"}
        self.classes = {found["id"]: found["label"] for found in summary["classes"] if LABEL.match(found["label"])}
        self.types = set(self.edges[TYPE])
        self.bearers: dict[str, set[str]] = defaultdict(set)
        for thing, name in named:
            for word in re.findall(r"\w{4,}", name.lower()):
                self.bearers[word].add(thing)
        broader = {parent for found in summary["classes"] for parent in found["superclasses"]}
        sizes = {found["id"]: found["count"] for found in summary["classes"] if found["id"] not in broader}
        self.columns: dict[str, list[dict[str, Any]]] = defaultdict(list)
        for found in summary["attributes"] + summary["relations"]:
            is_plain = LABEL.match(found["label"]) and f"<{found['property']}>" not in self.naming
            if is_plain and found["source"] in self.classes and sizes.get(found["source"], 0) in TABLE_ROWS:
                self.columns[found["source"]].append(found)

    def typed(self, thing: str, rng: random.Random) -> str:
        """Its name or, now and then, a word of it that no other name has."""
        words = [word for word in self.names[thing].lower().split() if self.bearers.get(word) == {thing}]
        return words[-1] if words and rng.random() < 0.25 else mistyped(self.names[thing], rng)

    def topic(self, rng: random.Random) -> Case | None:
        """A search for a common word that several names have, which means all that mention it."""
        if not self.names:
            return None
        thing = rng.choice(list(self.names))
        labels = " ".join(found["label"] for part in PARTS for found in self.summary[part])
        words = [word for word in self.names[thing].split()[1:] if word[:5] not in labels]
        words = [
            word
            for word in words
            if re.fullmatch("[a-z]{6,}", word) and len(self.bearers.get(word, ())) in range(3, 60)
        ]
        kinds = [label for kind, label in self.classes.items() if (thing, f"<{kind}>") in self.types]
        if not words or not kinds or words[0] in map(str.lower, self.names.values()):
            return None
        word, things = words[0], plural(kinds[0])
        query = rng.choice([word, word, f"{word} {things}", f"{things} about {word}"])
        says = rf"(?i)^[\w -]+ whose [\w, ]*(name|title|label)[\w, ]* contains “{re.escape(word[:5])}[^“]*$"
        return case(query, f"VALUES ?x {{ {thing} }}", []) | {"says": says, "by_sentence": True}

    def search(self, rng: random.Random) -> Case | None:
        """A search about one fact, with the things that it needs."""
        kinds = self.summary["relations"] + self.summary["attributes"]
        if not kinds:
            return None
        [kind] = rng.choices(kinds, [found["count"] ** 0.5 for found in kinds])
        predicate, label, source = f"<{kind['property']}>", kind["label"], f"<{kind['source']}>"
        if not LABEL.match(label) or "same" in label or not self.edges[predicate]:
            return None
        thing, value = rng.choice(self.edges[predicate])
        if rng.random() < 0.55 and thing in self.names:
            name = self.typed(thing, rng)
            if predicate in self.naming:
                return case(name, f"VALUES ?x {{ {thing} }}", [thing])
            words = rng.choice([f"{name} {label}", f"{label} of {name}", f"{label} {name}"])
            return case(words, f"{thing} {predicate} ?x", [thing, predicate, f"{thing} {predicate}"])
        text = TEXT.match(value)
        other = self.names.get(value) or (text and text[1])
        if (
            not other
            or predicate in self.naming
            or kind["source"] not in self.classes
            or (thing, source) not in self.types
        ):
            return None
        things = plural(self.classes[kind["source"]])
        other = self.typed(value, rng) if value in self.names else mistyped(other, rng)
        forms = [
            f"{things} {label} {other}",
            f"{things} with {label} {other}",
            f"{other} {things}",
            f"{things} {other}",
        ]
        words, pattern = rng.choice(forms), f"?x a {source} ; {predicate} {value}"
        if rng.random() < 0.15:
            return case(f"how many {words}", pattern, [], "(COUNT(DISTINCT ?x) AS ?n)")
        return case(words, pattern, [value, predicate] if label in words else [value])

    def table(self, rng: random.Random) -> Case | None:
        """A search with an operator, two columns or two steps. `says` is a pattern that a right sentence has."""
        if not self.columns:
            return None
        source, kinds = rng.choice(sorted(self.columns.items()))
        one, other = rng.choices(kinds, [found["count"] ** 0.5 for found in kinds], k=2)
        noun, things, member = self.classes[source], plural(self.classes[source]), f"?x a <{source}> ."
        label, predicate, link = one["label"], f"<{one['property']}>", f"<{other['property']}>"
        facts = [fact for fact in self.edges[link] if (fact[0], f"<{source}>") in self.types]
        if not facts or "same" in label + other["label"]:
            return None
        thing, value = rng.choice(facts)
        found = [
            case(f"{things} without {label}", f"{member} FILTER NOT EXISTS {{ ?x {predicate} [] }}", [predicate])
        ] * (rng.random() < 0.3)
        if predicate != link and "values" in one and value in self.names:
            tie = rng.choice(["in", "of", f"with {other['label']}"])
            name = mistyped(self.names[value], rng)
            words = rng.choice([f"{label} of {things} {tie} {name}", f"{name} {things} {label}"])
            found += [case(words, f"{member} ?x {link} {value} ; {predicate} ?y", [predicate, value], "?y")] * 3
        if predicate != link and "values" in one and "values" in other and thing in self.names:
            name, pattern = mistyped(self.names[thing], rng), f"{thing} {predicate} ?x ; {link} ?y"
            words = rng.choice([f"{label} and {other['label']} of {name}", f"{name} {label} and {other['label']}"])
            found.append(case(words, pattern, [predicate, link], "?x ?y") | {"match": "columns"})
        if number := NUMBER.match(value):
            label, measured = other["label"], f"{member} ?x {link} ?n"
            way, figure = rng.choice([("highest", "MAX"), ("lowest", "MIN")])
            best = f"{{ SELECT ({figure}(?n) AS ?best) {{ {measured} }} }} {measured} FILTER(?n = ?best)"
            test, sign = rng.choice([("over", ">"), ("under", "<"), ("of at least", ">=")])
            order = rng.choice(["sorted by {}", "ordered by {} descending", "by {}, descending", "in order of {}"])
            found += [
                case(f"{noun} with the {way} {label}", best, [link]),
                case(f"{things} with {label} {test} {number[1]}", f"{measured} FILTER(?n {sign} {number[1]})", [link]),
                case(f"{things} {order.format(label)}", member, [link]) | {"says": f"by {label}"},
            ]
        return rng.choice(found) if found else None

    def searches(self, counts: tuple[int, int, int], rng: random.Random) -> list[Case]:
        """So many about one fact, for tables, and on a topic."""
        found: list[Case] = []
        for make, count in zip((self.search, self.table, self.topic), counts, strict=True):
            made = (make(rng) for _ in range(50 * count))
            found += list({one["query"]: one for one in made if one}.values())[:count]
        return found

    def vocabulary(self) -> Vocabulary:
        properties = [found["label"] for found in self.summary["attributes"] + self.summary["relations"]]
        labels = {found["label"] for part in PARTS for found in self.summary[part]}
        return Vocabulary(list(self.names.values()), list(self.classes.values()), properties, labels)

    def needs(self, gold: str) -> Iterator[str]:
        """The properties, things and values that a query names, other than classes and the properties of names."""
        prefixes = dict(re.findall(r"(?i)PREFIX (\w*): *<([^>]*)>", gold))
        body = re.sub(r"(?i)PREFIX \w*: *<[^>]*>", "", gold)
        for whole, prefix, local in re.findall(r'(<[^> ]+>|"[^"]+"(?:@[\w-]+)?)|(\w*):([\w-]+)', body):
            term = whole or f"<{prefixes.get(prefix, '')}{local}>"
            if term not in self.naming and term != TYPE and term[1:-1] not in self.classes:
                yield term


def case(words: str, pattern: str, needs: list[str], column: str = "?x") -> Case:
    gold = f"SELECT {column} WHERE {{ {pattern} }}"
    return {"id": json.dumps(words), "query": words, "gold": gold, "match": "focus", "needs": needs}


def without(triples: list[Triple], gone: set[str]) -> str:
    """N-Triples that lack some terms, and some facts, each given as its subject and predicate."""
    return "".join(f"{s} {p} {o} .\n" for s, p, o in triples if gone.isdisjoint((s, p, o, f"{s} {p}")))
