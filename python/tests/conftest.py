"""The tests run against the installed package: see `python/check`."""

import pytest

import keysparq

BOOKS = """
@prefix shop: <http://example.org/shop/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
shop:dune a shop:Book ; rdfs:label "Dune"@en, "Der Wüstenplanet"@de ; shop:author shop:herbert ; shop:price 9 .
shop:emma a shop:Book ; rdfs:label "Emma"@en ; shop:author shop:austen ; shop:price 7 .
shop:persuasion a shop:Book ; rdfs:label "Persuasion"@en ; shop:author shop:austen .
shop:herbert a shop:Writer ; rdfs:label "Frank Herbert" ; shop:phone "classified" .
shop:austen a shop:Writer ; rdfs:label "Jane Austen" .
[] a shop:Pamphlet ; rdfs:label "Common Sense" .
""" + "".join(f"shop:shelf{n} a shop:Shelf ; shop:holds {n} .\n" for n in range(1200))
# A debug build on a busy machine must not meet a deadline.
PATIENT = "limits.deadline_ms = 600000\nsparql.time_ms = 600000\n"


@pytest.fixture(scope="session")
def write(tmp_path_factory):
    def write(name, text):
        path = tmp_path_factory.mktemp("files") / name
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture(scope="session")
def books(write):
    return write("books.ttl", BOOKS)


@pytest.fixture(scope="session")
def load(write):
    """`keysparq.open`, with no deadline and with `settings` as its config."""
    return lambda *data, settings="", **more: keysparq.open(
        *data, config=write("config.toml", PATIENT + settings), **more
    )


@pytest.fixture(scope="session")
def engine(load, books):
    return load(books)


@pytest.fixture(scope="session")
def demo(load):
    return load()


def best(engine, words, **more):
    return engine.search(words, **more).suggestions[0]


def names(found):
    return sorted(str(row[found.focus]) for row in found.answers())
