"""A graph with what engines tend to get wrong: many subclasses, a deep hierarchy, untidy numbers and many scripts."""

import json
import random

NOTES = [
    "Satélite artificial", "SATÉLITE", "satélites", "Café noir", "caf noir", "Linnaeus’s name", "«Linnaeus»",
    "Linnaeusé", "Страны моря", "СТРАНЫ", "ΟΔΟΣ μεγάλη", "οδος", "İstanbul şehri", "Straße", "東京都の大学",
    "京都", "التعليم العالي", "والتعليم", "भारत देश", "भारतीय", "😀smile😀", "two\nlines", "",
]  # fmt: skip
SIZES = ["+3", "4.", ".5", "-2", "1e2", "2E-1", "007", "n/a", "3 / 4", "1-2", "Infinity", "5 m", ""]
ODD_IRIS = ["bébé", "猫", "😀", "a?b=1&c='2'", "%C3%A9"]
WORDS = "satélite café caf linnaeus страны οδος İstanbul straße 京都 التعليم भारत smile lines".split()
QUERIES = [
    *(f"{attribute} {word}" for word in WORDS for attribute in ("note", "remark")),
    "animals",
    "animals that eat animals",
    "animals habitat Vale3",
    "animals that eat no animals",
    "how many animals eat Beast7",
    "place with most animals",
    "heaviest animal in Vale1",
    "all places part of Vale1",
    "animals in Vale1 or Vale2",
    "places not part of Vale2",
    "all part of",
    "plants that eat Beast7",
    "animals size over 2.5",
    "plant size between 0.1 and 5",
    "plant with the largest size",
    "average size of animals",
]


def turtle() -> str:
    rng = random.Random(1)
    lines = [
        "@prefix : <http://example.org/wild#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .",
        ":Kind0 rdfs:label 'animal' . :partOf a <http://www.w3.org/2002/07/owl#TransitiveProperty> .",
    ]
    lines += [f":Kind{n} rdfs:subClassOf :Kind{rng.randrange(n)} ." for n in range(1, 160)]
    lines += [f":vale{n} a :Place ; rdfs:label 'Vale{n}' ." for n in range(60)]
    lines += [f":vale{n} :partOf :vale{rng.randrange(n // 3, n)} ." for n in range(1, 60)]
    for n in range(500):
        kind = f":Kind{rng.randrange(160)}" if n % 5 else ":Plant"
        size = rng.choice(SIZES) if n % 3 == 0 else rng.randrange(50)
        text = json.dumps(f"{rng.choice(NOTES)} {rng.choice(NOTES)}".strip(), ensure_ascii=False)
        lines.append(
            f":beast{n} a {kind} ; rdfs:label 'Beast{n}' ; :weight {rng.randrange(900)} ; :size '{size}' ; "
            f":habitat :vale{rng.randrange(60)} ; :eats :beast{rng.randrange(500)}, :beast{rng.randrange(20)} ; "
            + (f":note {text}{rng.choice(['', '@fr'])} ." if n % 2 else f":remark {text}^^:Markup .")
        )
    lines += [f"<http://example.org/wild/{name}> a :Plant ; :eats :beast7 ; :habitat :vale3 ." for name in ODD_IRIS]
    return "\n".join(lines)
