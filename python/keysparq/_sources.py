"""Turns what `open` is given into paths.

Graphs in memory are written to one TriG file, and so get the same checks, repairs and prefixes as any other data.
"""

from __future__ import annotations

import json
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from io import IOBase
from tempfile import TemporaryDirectory
from typing import IO, TYPE_CHECKING, Any, TypeAlias

from ._errors import DataError

if TYPE_CHECKING:
    from pyoxigraph import Store
    from rdflib import Graph

Path: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = "Path | Graph | Store"

PREFIX = re.compile(r"([A-Za-z]([\w.-]*[\w-])?)?", re.ASCII)
PLAIN_NAME = re.compile(r"\w[\w-]*", re.ASCII)
NOT_IN_IRI = re.compile(r'[\x00-\x20<>"{}|^`\\]')


def is_a(source: object, module: str, name: str) -> bool:
    """Imports nothing: whoever has such an object has imported its module."""
    return isinstance(source, getattr(sys.modules.get(module), name, ()))


def divide(data: Iterable[Any]) -> tuple[list[Any], list[Path]]:
    """The graphs in memory, and the paths."""
    graphs, paths = [], []
    for given in data:
        sources = (
            list(given) if isinstance(given, list | tuple | Iterator) and not isinstance(given, IOBase) else [given]
        )
        if not sources:
            raise DataError("the list of data is empty")
        for source in sources:
            if is_a(source, "rdflib", "Graph") or is_a(source, "pyoxigraph", "Store"):
                graphs.append(source)
            elif isinstance(source, str | os.PathLike):
                paths.append(source)
            else:
                kind = type(source).__name__
                raise TypeError(f"data must be a path, an rdflib Graph or a pyoxigraph Store, not {kind}")
    return graphs, paths


@contextmanager
def written(graphs: list[Any]) -> Iterator[str]:
    """The path of a file that holds these graphs, in a folder that only this user can read."""
    with TemporaryDirectory(prefix="keysparq-", ignore_cleanup_errors=True) as folder:
        path = os.path.join(folder, "graph.trig")
        with open(path, "wb") as file:
            # Without a directive, the first lines could pass for N-Triples.
            file.write(b"@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .\n")
            for graph in graphs:
                (write_graph if is_a(graph, "rdflib", "Graph") else write_store)(graph, file)
        yield path


def own_name(blank: str) -> str:
    """The name that a blank node had in its graph, from the one that the engine gives it in the first file."""
    if blank.startswith("f0x"):
        return bytes.fromhex(blank.removeprefix("f0x")).decode()
    return blank.removeprefix("f0_")


def write_store(store: Store, file: IO[bytes]) -> None:
    from pyoxigraph import RdfFormat

    store.dump(file, RdfFormat.TRIG)


def write_graph(graph: Graph, file: IO[bytes]) -> None:
    """rdflib's own writers give up at the first faulty IRI, or rename blank nodes and rewrite numbers."""
    from rdflib import BNode, ConjunctiveGraph, Literal, URIRef

    def iri(text: str) -> str:
        return "<" + NOT_IN_IRI.sub(lambda found: f"\\u{ord(found[0]):04X}", text) + ">"

    def term(node: object) -> str:
        if isinstance(node, URIRef):
            return iri(node)
        if isinstance(node, BNode):
            return "_:" + (str(node) if PLAIN_NAME.fullmatch(node) else "x" + node.encode().hex())
        if isinstance(node, Literal):
            suffix = f"@{node.language}" if node.language else f"^^{iri(node.datatype)}" if node.datatype else ""
            return json.dumps(str(node), ensure_ascii=False) + suffix
        raise DataError(f"the graph holds {node!r}, which is not an RDF term")

    def write(line: str) -> None:
        file.write(f"{line} .\n".encode(errors="backslashreplace"))

    for prefix, namespace in graph.namespaces():
        if PREFIX.fullmatch(prefix):
            write(f"@prefix {prefix}: {iri(namespace)}")
    for statement in graph.quads((None, None, None)) if isinstance(graph, ConjunctiveGraph) else graph:
        write(" ".join(map(term, statement[:3])))
