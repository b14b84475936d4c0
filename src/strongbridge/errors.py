"""The errors that strongbridge raises."""


class Error(Exception):
    """The base of every error that strongbridge raises.

    Each error also derives from the built-in one that fits. Its message names the
    vertex, the edge, or the file and line at fault. A bad argument that no other
    class covers raises an `Error` that is also a `TypeError` or a `ValueError`.

    Examples
    --------
    >>> import strongbridge as sb
    >>> try:
    ...     sb.Graph([(1, 2)]).successors(3)
    ... except sb.Error as error:
    ...     print(error)
    the graph has no vertex 3
    """


class UnknownVertexError(Error, KeyError):
    """The graph has no such vertex."""

    __str__ = Exception.__str__  # KeyError would quote the whole message


class UnknownEdgeError(Error, KeyError):
    """The graph has no such edge, or too few copies of it."""

    __str__ = Exception.__str__


class UnreachableError(Error, ValueError):
    """No root reaches the vertex, or it is not served."""


class NotConnectedError(Error, ValueError):
    """The call needs more connectivity than there is.

    Two vertices are apart before anything fails, or a graph that is to be made
    sparse is not 2-vertex-connected.
    """


class FormatError(Error, ValueError):
    """A file, an object or a pickle holds no graph.

    It is raised too when a format cannot hold the graph that is to be written.
    """


class CertificateError(Error, ValueError):
    """A dominator tree, a cure, or the certificate of either is wrong."""


class StaleResultError(Error, RuntimeError):
    """The graph has changed since the result was made.

    The numbers that a result holds stay valid. What it works out on demand, such as
    its vertices, its delay or its weak spots, needs the graph as it was.
    """


class TooLargeError(Error, MemoryError):
    """The input is past a stated limit."""


class ArgumentError(Error, ValueError):
    """An argument has a value that makes no sense."""


class ArgumentTypeError(Error, TypeError):
    """An argument is of the wrong kind, or is missing."""
