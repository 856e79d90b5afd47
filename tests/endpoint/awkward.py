"""A graph with what engines tend to get wrong: many subclasses, a deep hierarchy, untidy numbers and many scripts."""

import json
import random

NOTES = [
    "Satélite artificial", "SATÉLITE", "satélites", "Café noir", "caf noir", "Linnaeus’s name", "«Linnaeus»",
    "Linnaeusé", "Страны моря", "СТРАНЫ", "ΟΔΟΣ μεγάλη", "οδος", "İstanbul şehri", "Straße", "東京都の大学",
    "京都", "التعليم العالي", "والتعليم", "भारत देश", "भारतीय", "😀smile😀", "two\nlines", "",
]  # fmt: skip
SIZES = ["+3", "4.", ".5", "-2", "1e2", "2E-1", "007", "n/a", "3 / 4", "1-2", "Infinity", "5 m", ""]
ODD_IRIS = ["bébé", "猫", "😀", "a?b=1&c='2'", "%C3%A9", "a,b"]
WORDS = [
    "satélite", "café", "caf", "linnaeus", "страны", "οδος", "İstanbul", "straße", "京都", "التعليم", "भारत", "smile",
    "lines",
]  # fmt: skip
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
    "heaviest animal in Vale7 or Vale8",
    "heaviest animal that fears Beast7",
    "how many animals fear animals",
    "total weight of animals that fear animals",
]

# Values as files spell them, and as `keysparq export` does not.
SPELLED = """
@prefix : <http://example.org/shop#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
:acme a :Maker ; :name "Acme"^^xsd:string ; :motto "Made to last", "Made to last"^^xsd:string .
:orbit a :Maker ; :name "Órbita" ; :town "Colour Bay"@en-GB .
:zenith a :Maker ; :name "Zenith"^^xsd:string ; :town "Port Vell"@ca-ES-valencia .
:kettle a :Product ; :name "Blue Kettle"^^xsd:string ; :maker :acme ; :stock 40 ; :price 3.50 ; :sold true .
:lamp a :Product ; :name "Blue Lamp" ; :maker :orbit ; :stock "7"^^xsd:int ; :price 1.25e1 ; :sold false .
:mug a :Product ; :name "Mug"^^xsd:string ; :maker :zenith ; :stock "8"^^xsd:long ; :price "0.1"^^xsd:float .
:kettle :year "2020"^^xsd:gYear ; :released "2020-03-25+02:00"^^xsd:date ; :site "http://example.org/k"^^xsd:anyURI .
:lamp :year "2021"^^xsd:gYear ; :released "2021-11-02T10:00:00.500Z"^^xsd:dateTime ; :code "AB12"^^xsd:token .
:kettle :mass 1.23456789012e3 ; :sales "123456789" . :lamp :mass 1.23456789345e3 ; :sales "98765432" .
:mug :mass 9.87654321e-7 ; :sales "1234567" .
"""
SPELLED_QUERIES = [
    "acme products", "órbita products", "blue products", "products of acme or órbita", "products not by zenith",
    "products except mug", "how many products has acme", "makers colour bay", "makers port vell", "product stock 40",
    "product stock 7", "product price 3.5", "product price 12.5", "product price 0.1", "product year 2020",
    "products released 2020-03-25", "products released 2021", "product code AB12", "product sold true",
    "product site http://example.org/k", "product mass", "total sales of products", "average mass of products",
    "total sales per maker", "product with the largest mass",
]  # fmt: skip
# A store respells these values: 1.25e1 as 12.5, and the float 0.1 as 0.1000000014901161. The words then match other
# text than in the file, so only the first suggestion can be the same.
RESPELLED_QUERIES = {"product price 12.5", "product price 0.1"}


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
    # A relation that is stated both ways makes a union of each query that has it.
    lines.append(":fears <http://www.w3.org/2002/07/owl#inverseOf> :scares .")
    for n in range(200):
        lines.append(f":beast{n} :fears :beast{n % 9} ." if n % 3 else f":beast{n % 11} :scares :beast{n} .")
    lines += [f"<http://example.org/wild/{name}> a :Plant ; :eats :beast7 ; :habitat :vale3 ." for name in ODD_IRIS]
    return "\n".join(lines)
