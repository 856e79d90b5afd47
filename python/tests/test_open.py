"""Promises: every sort of data gives the same answers, and nothing is repaired, skipped or refused in silence."""

import io
import tempfile

import pyoxigraph
import pytest
import rdflib
from conftest import best, names
from rdflib import RDFS, BNode, Literal, URIRef
from rdflib.graph import ReadOnlyGraphAggregate

import keysparq

SHOP = rdflib.Namespace("http://example.org/shop/")


def store_of(path):
    store = pyoxigraph.Store()
    store.load(path=path, to_graph=pyoxigraph.NamedNode("urn:named"))
    return store


def dataset_of(path):
    dataset = rdflib.Dataset()
    dataset.graph(URIRef("urn:named")).parse(path)
    return dataset


@pytest.mark.parametrize(
    "source",
    [
        str,
        lambda path: path.parent,
        lambda path: [path],
        lambda path: path.parent.glob("*.ttl"),
        lambda path: ReadOnlyGraphAggregate([rdflib.Graph().parse(path)]),
        lambda path: rdflib.Graph().parse(path),
        dataset_of,
        store_of,
    ],
)
def test_each_sort_of_data_gives_the_same_answers(load, books, engine, source):
    opened = load(source(books))
    assert (opened.triple_count, opened.warnings) == (engine.triple_count, [])
    assert names(best(opened, "books by austen")) == ["Emma", "Persuasion"]


def test_a_saved_index_opens_again(load, engine, tmp_path):
    engine.save(tmp_path / "index")
    assert best(load(tmp_path / "index"), "books by austen") == best(engine, "books by austen")


def test_a_graph_keeps_its_prefixes_and_joins_files(load, books, write):
    more = write("more.ttl", f"<{SHOP.sanditon}> a <{SHOP.Book}> ; <{SHOP.author}> <{SHOP.austen}> .")
    found = best(load(more, rdflib.Graph().parse(books)), "books by austen")
    assert found.count.value == 3
    assert "shop:author" in found.sparql


def test_the_terms_of_answers_are_those_of_the_graph(load):
    graph = rdflib.Graph()
    texts = ['a "quoted"\\ line\r\n\t\x00\x7f\u2028 日本 😀', ""]
    values = [
        *map(Literal, texts),
        Literal("colour", lang="en-GB"),
        Literal("007", datatype=rdflib.XSD.int, normalize=False),
    ]
    for value in [*values, BNode(), BNode("own-name"), BNode("00ff"), SHOP["bücher"]]:
        graph.add((BNode(), SHOP.has, value))
    assert {tuple(row) for row in load(graph).sparql("SELECT ?s ?p ?o { ?s ?p ?o }").to_rdflib()} == set(graph)


def test_the_blank_nodes_of_answers_are_those_of_the_store(load):
    store, blanks = pyoxigraph.Store(), [pyoxigraph.BlankNode(), pyoxigraph.BlankNode("a.é")]
    store.extend(pyoxigraph.Quad(blank, pyoxigraph.NamedNode(RDFS.label), pyoxigraph.Literal("x")) for blank in blanks)
    found = {row["s"].value for row in load(store).sparql("SELECT ?s { ?s ?p ?o }")}
    assert found == {blank.value for blank in blanks}


def test_faults_in_a_graph_are_reported_and_no_file_is_left(load, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    graph = rdflib.Graph()
    graph.add((SHOP["two words> ."], RDFS.label, Literal("kept")))
    graph.add((BNode("two words"), RDFS.label, Literal("kept too")))
    graph.add((SHOP.broken, RDFS.label, Literal("half a pair \ud800")))
    with pytest.warns(keysparq.DataWarning, match="the graph in memory") as caught:
        engine = load(graph)
    assert [str(warning.message) for warning in caught] == engine.warnings
    assert len(engine.warnings) == 2
    assert {str(row["o"]) for row in engine.sparql("SELECT ?o { ?s ?p ?o }")} >= {"kept", "kept too"}
    with pytest.raises(keysparq.DataError, match="the graph in memory"):
        load(graph, strict=True)
    assert not list(tmp_path.iterdir())


def test_the_model_the_config_and_the_base_apply(load, books, write):
    model = write("model.toml", "keep_rest = true\n[[kind]]\nname = 'bargain'\nwhere = '?x shop:price 7'")
    engine = load(rdflib.Graph().parse(books), model=model, settings="properties.hidden = ['shop:phone']\nlimits.k = 1")
    assert names(best(engine, "bargains")) == ["Emma"]
    assert not engine.sparql("ASK { ?s ?p 'classified' }")
    relative = load(write("relative.ttl", "<a> <b> <c> ."), base_iri="http://example.org/own/")
    assert relative.sparql("ASK { <http://example.org/own/a> ?p ?o }")


def test_what_cannot_be_opened_raises_its_cause(books, write, engine):
    variables = rdflib.Graph().add((rdflib.Variable("x"), RDFS.label, Literal("x")))
    for error, cause, attempt in [
        (keysparq.DataError, "absent.ttl", lambda: keysparq.open("absent.ttl")),
        (keysparq.DataError, "empty", lambda: keysparq.open([])),
        (keysparq.DataError, "no triples", lambda: keysparq.open(rdflib.Graph())),
        (keysparq.DataError, "not an RDF term", lambda: keysparq.open(variables)),
        (keysparq.DataError, "index", lambda: engine.save(books.parent)),
        (keysparq.ConfigError, "limtis", lambda: keysparq.open(books, config=write("c.toml", "limtis.k = 1"))),
        (keysparq.ConfigError, "line 1", lambda: keysparq.open(books, model=write("m.toml", "main = "))),
        (TypeError, "not NoneType", lambda: keysparq.open(None)),
        (TypeError, "not StringIO", lambda: keysparq.open(io.StringIO("<a> <b> <c> ."))),
        (TypeError, "not bytes", lambda: keysparq.open(b"<a> <b> <c> .")),
    ]:
        with pytest.raises(error, match=cause):
            attempt()
