"""Promises: a suggestion leads on to follow-ups and edits, and a faulty request raises its cause."""

import json
from types import MappingProxyType

import numpy
import pytest
from conftest import best, names

import keysparq


def test_a_reply_says_what_the_words_meant_and_what_they_missed(engine):
    reply = engine.search("books by austen qqqzzz", k=numpy.int64(1), rows=1)
    (found,) = reply.suggestions
    assert (reply.complete, reply.unmatched, found.ignored) == (True, ["qqqzzz"], ["qqqzzz"])
    assert (found.count, len(found.preview)) == (keysparq.Count(2, exact=True), 1)
    assert found.matches[0] == keysparq.WordMatch("books", 0, 5, "class", "book")
    assert "Jane Austen" in found.description
    assert engine.search("qqqzzz").suggestions == []


def test_a_question_names_the_suggestions_that_answer_it(load, write):
    data = """@prefix : <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
        :a a :Town ; rdfs:label "Sule" . :b a :River ; rdfs:label "Sule" .
        :c a :Town ; rdfs:label "Orm" . :d a :River ; rdfs:label "Tarn" ."""
    reply = load(write("sule.ttl", data)).search("Sule")
    assert {choice.label for choice in reply.question.choices} == {"the town", "the river"}
    assert reply.question.text in reply._repr_html_()


def test_words_follow_on_from_a_suggestion_or_its_graph(engine):
    books = best(engine, "books")
    followed = books.follow_up("only those by austen").suggestions[0]
    assert (followed.follows, books.follows, names(followed)) == (True, False, ["Emma", "Persuasion"])
    for context in (books, MappingProxyType(json.loads(json.dumps(books.graph)))):
        assert best(engine, "only those by austen", context=context) == followed


def test_an_option_or_a_written_edit_refines_a_suggestion(engine):
    books = best(engine, "books")
    options = books.options("price")
    priced = next(option for option in options if option.group == "follow")
    assert (options.complete, priced.count.value) == (True, 2)
    assert names(books.refine(priced)) == ["Dune", "Emma"]
    values = books.options(path=priced.edit["constraints"][0]["path"])
    assert names(books.refine(next(option for option in values if option.label.endswith("7")))) == ["Emma"]
    assert books.refine({"op": "output", "output": "ask"}).answers().boolean is True


def test_the_language_holds_for_all_that_follows(engine):
    books = best(engine, "books", lang="de", rows=0)
    priced = books.refine(next(option for option in books.options("price") if option.group == "follow"))
    for found in (books, priced, books.follow_up("only those by herbert").suggestions[0]):
        assert "Der Wüstenplanet" in names(found)


def test_the_summary_and_the_examples_come_from_the_data(demo):
    assert "researcher" in [kind["label"] for kind in demo.summary()["classes"]]
    assert demo.search(demo.examples()[0]).suggestions


def test_a_faulty_request_raises_its_cause(engine, demo):
    for cause, attempt in [
        ("limit", lambda: engine.search("books", k=1000)),
        ("-1", lambda: engine.search("books", rows=-1)),
        ("expected a string", lambda: engine.search(None)),
        ("not as expected", lambda: engine.search("\ud800")),
        ("pattern", lambda: engine.search("how many?", context={})),
        ("Publication", lambda: engine.search("how many?", context=best(demo, "publications"))),
        ("juggle", lambda: best(engine, "books").refine({"op": "juggle"})),
        ("line 1", lambda: engine.sparql("SELECT")),
        ("read-only", lambda: engine.sparql("CLEAR ALL")),
    ]:
        with pytest.raises(keysparq.RequestError, match=cause):
            attempt()
    with pytest.raises(TypeError, match="type SearchReply"):
        engine.search("how many?", context=engine.search("books"))
