"""The exceptions, which the native module raises too."""


class Error(Exception):
    """Any failure of keysparq."""


class DataError(Error):
    """The data cannot be read, or an index cannot be saved. The message names the file, the place and the cause."""


class ConfigError(Error):
    """The config or the semantic model is wrong."""


class RequestError(Error, ValueError):
    """A search, an edit or a SPARQL query is malformed, does not fit the data, or is past a limit."""


class EndpointError(Error):
    """The SPARQL endpoint behind an index failed."""


class DataWarning(UserWarning):
    """Something in the data was repaired or skipped."""
