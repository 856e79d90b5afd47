"""Promises: a conversion has every row with its proper type, and a notebook shows the data's text as text."""

from datetime import UTC, datetime
from html.parser import HTMLParser

import pandas
import pytest
import rdflib
from conftest import best

import keysparq

VALUES = """PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
SELECT ?whole ?real ?flag ?day ?moment ?faulty { VALUES (?whole ?real ?flag ?day ?moment ?faulty) {
  (9007199254740993 1.5 false "1815-12-23"^^xsd:date "2020-03-01T12:00:00Z"^^xsd:dateTime "many"^^xsd:integer)
  (UNDEF UNDEF UNDEF UNDEF UNDEF "0"^^xsd:date)
} }"""


class Page(HTMLParser):
    def __init__(self, shown):
        super().__init__()
        self.text, self.tags, self.attributes = "", set(), []
        self.feed(shown._repr_html_())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes += attrs

    def handle_data(self, data):
        self.text += data


def test_a_conversion_has_all_rows_and_not_only_the_first(engine):
    shelves = best(engine, "shelves")
    assert (len(shelves.preview), len(shelves.to_pandas()), len(shelves.to_rdflib())) == (5, 1200, 1200)


def test_answers_past_a_limit_are_refused_and_not_cut(load, books):
    with pytest.raises(keysparq.RequestError, match="memory_mb"):
        load(books, settings="sparql.memory_mb = 1").sparql("SELECT * { ?a ?b ?c . ?d ?e ?f }")


def test_a_frame_has_labels_or_iris(engine):
    found = best(engine, "books by herbert")
    assert list(found.to_pandas()[found.focus]) == ["Dune"]
    assert list(found.to_pandas(labels=False)[found.focus]) == ["http://example.org/shop/dune"]


def test_a_frame_has_numbers_dates_and_gaps(engine):
    frame = engine.sparql(VALUES).to_pandas()
    assert [dtype.kind for dtype in frame.dtypes[:5]] == list("ifbMM")
    moment = datetime(2020, 3, 1, 12, tzinfo=UTC)
    assert list(frame.iloc[0]) == [9007199254740993, 1.5, False, pandas.Timestamp("1815-12-23"), moment, "many"]
    assert list(frame.iloc[1].isna()) == [True] * 5 + [False]
    assert list(engine.sparql("SELECT ?none { ?none ?none ?none }").to_pandas().columns) == ["none"]


def test_a_column_that_fits_no_type_keeps_its_values(engine):
    moments = " ".join(f'"2020-03-01T12:00:00{zone}"^^<{rdflib.XSD.dateTime}>' for zone in ("Z", "+02:00", ""))
    for values in [f"{10**30} 1", f"{2**63} -1", "1 'one' true", moments]:
        answers = engine.sparql(f"SELECT ?x {{ VALUES ?x {{ {values} }} }}")
        assert list(answers.to_pandas()["x"]) == [row["x"].to_python() for row in answers]


def test_rdflib_gets_what_its_own_engine_would_give(engine, books):
    graph = rdflib.Graph().parse(books)
    for words in ["books by austen", "price of books", "how many books", "is Emma a book?"]:
        found = best(engine, words)
        ours, theirs = found.to_rdflib(), graph.query(found.sparql)
        assert (ours.type, set(ours)) == (theirs.type, set(theirs))


def test_a_verdict_is_true_or_false(engine):
    yes, no = engine.sparql("ASK { ?s ?p 7 }"), engine.sparql("ASK { ?s ?p -7 }")
    assert (bool(yes), bool(no), Page(yes).text, Page(no).text) == (True, False, "Yes", "No")
    assert no.to_pandas().to_dict("list") == {"boolean": [False]}


def test_a_triple_term_has_its_parts(load, write):
    answers = load(write("said.ttl", "<a:s> <a:said> <<( <a:x> <a:y> 'z'@ar--rtl )>> .")).sparql("SELECT ?o {?s ?p ?o}")
    assert answers.rows[0]["o"].parts[2] == keysparq.Term("literal", "z", language="ar", direction="rtl")
    assert answers.to_pandas()["o"][0] == "a:x a:y z"
    with pytest.raises(keysparq.Error, match="triple terms"):
        answers.to_rdflib()


def test_a_notebook_shows_the_sentence_the_rows_and_what_is_left_out(engine):
    reply = engine.search("books by austen qqqzzz", rows=1)
    for part in [reply.suggestions[0].description, "% sure", "Rows: 1 of", "matches: qqqzzz", "SELECT"]:
        assert part in Page(reply).text
    assert "Nothing found" in Page(engine.search("qqqzzz")).text
    assert "first 30 of 1,200" in Page(best(engine, "shelves").answers()).text


def test_a_notebook_shows_markup_as_text(load, write):
    markup = "<img src=x onerror=alert(1)>"
    data = f"""@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . <a:Trap> rdfs:label "trap {markup}" .
        <javascript:alert(1)> a <a:Trap> ; rdfs:label "{markup}" ; <a:bait> "{markup}" . <a:bait> rdfs:label "{markup}" .
        <http://example.org/'onclick='x> a <a:Trap> ; rdfs:label "other" ."""
    reply = load(write("traps.ttl", data)).search(f"traps {markup}")
    found = load(write("traps.ttl", data)).search("traps").suggestions[0]
    for shown in (reply, found, found.answers(), found.options()):
        page = Page(shown)
        assert markup in page.text
        assert "img" not in page.tags
        assert {name for name, _ in page.attributes} <= {"class", "style", "href", "rel", "open"}
        assert all(value.startswith("http://") for name, value in page.attributes if name == "href")
