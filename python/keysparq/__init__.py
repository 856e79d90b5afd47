"""Keyword search over RDF: words in, ranked SPARQL queries with their answers out.

>>> import keysparq
>>> engine = keysparq.open()  # the built-in demo
>>> engine.search("2006 cimiano aifb").suggestions[0].focus
'publication'
"""

from ._answers import Answers
from ._engine import Engine, open
from ._errors import ConfigError, DataError, DataWarning, EndpointError, Error, RequestError
from ._native import VERSION
from ._options import Count, Option, Options
from ._suggestions import Choice, Question, SearchReply, Suggestion, WordMatch
from ._terms import Term

__version__ = VERSION

__all__ = [
    "Answers",
    "Choice",
    "ConfigError",
    "Count",
    "DataError",
    "DataWarning",
    "EndpointError",
    "Engine",
    "Error",
    "Option",
    "Options",
    "Question",
    "RequestError",
    "SearchReply",
    "Suggestion",
    "Term",
    "WordMatch",
    "open",
]
