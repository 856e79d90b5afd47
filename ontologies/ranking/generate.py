"""Makes searches with known answers from a graph, and graphs that lack what some searches need."""

import json
import random
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import Any

Case = dict[str, Any]
Triple = tuple[str, str, str]

TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
TEXT = re.compile(r'"([^"\\]{2,40})"(@en|@mul)?$')
WHOLE_NAME = re.compile(r"(preferred |pref )?(name|label|title)$")
LABEL = re.compile(r"[a-z]{3,}( [a-z]+){0,2}$")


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


class Graph:
    def __init__(self, triples: list[Triple], summary: dict[str, Any]) -> None:
        self.edges: dict[str, list[tuple[str, str]]] = defaultdict(list)
        for subject, predicate, value in triples:
            self.edges[predicate].append((subject, value))
        self.summary = summary
        self.naming = {f"<{found['property']}>" for found in summary["attributes"] if found["values"] == "name"}
        whole = {f"<{found['property']}>" for found in summary["attributes"] if WHOLE_NAME.match(found["label"])}
        named = {
            (thing, m[1]) for p in self.naming & whole for thing, value in self.edges[p] if (m := TEXT.match(value))
        }
        bearers = Counter(name.lower() for _, name in named)
        self.names = {thing: name for thing, name in sorted(named) if bearers[name.lower()] == 1 and thing[0] == "<"}
        self.classes = {found["id"]: found["label"] for found in summary["classes"] if LABEL.match(found["label"])}
        self.types = set(self.edges[TYPE])

    def search(self, rng: random.Random) -> Case | None:
        """A search about one fact, with the things that it needs."""
        kinds = self.summary["relations"] + self.summary["attributes"]
        [kind] = rng.choices(kinds, [found["count"] ** 0.5 for found in kinds])
        predicate, label, source = f"<{kind['property']}>", kind["label"], f"<{kind['source']}>"
        if not LABEL.match(label) or "same" in label or not self.edges[predicate]:
            return None
        thing, value = rng.choice(self.edges[predicate])
        if rng.random() < 0.55 and thing in self.names:
            name = mistyped(self.names[thing], rng)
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
        things, other = plural(self.classes[kind["source"]]), mistyped(other, rng)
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

    def searches(self, count: int, rng: random.Random) -> list[Case]:
        made = (self.search(rng) for _ in range(50 * count))
        return list({found["query"]: found for found in made if found}.values())[:count]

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


def without(triples: list[Triple], is_gone: Callable[[str], bool]) -> str:
    """N-Triples that lack some terms, and some facts, each given as its subject and predicate."""
    kept = (triple for triple in triples if not any(map(is_gone, (*triple, f"{triple[0]} {triple[1]}"))))
    return "".join(f"{' '.join(triple)} .\n" for triple in kept)
