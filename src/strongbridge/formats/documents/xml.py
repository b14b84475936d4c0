"""What GraphML and GEXF share: the parser, and the types of values."""

import re
from typing import Any
from xml.parsers import expat

import cython

from strongbridge._kernels.base.ctype import i64
from strongbridge._kernels.text.tokens import Tokens
from strongbridge.formats.documents.described import Described
from strongbridge.formats.documents.document import MAX_NESTING, Document
from strongbridge.formats.reader import Options
from strongbridge.formats.streams.source import Source
from strongbridge.formats.streams.text import read_text

BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
TYPES = {
    "int": int,
    "integer": int,
    "long": int,
    "float": float,
    "double": float,
    "boolean": lambda text: BOOLEANS[text.strip().lower()],
}
_CUT_OFF = {
    expat.errors.XML_ERROR_NO_ELEMENTS,
    expat.errors.XML_ERROR_UNCLOSED_TOKEN,
    expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
}


@cython.cclass
class XmlReader:
    """Reads a graph in XML with Expat. A subclass says what `start` and `end` do."""

    document: Document
    defaults: dict[str, dict[str, Any]]
    parser: Any
    _tokens: Tokens
    _open: list[Any]  # each open element, and what it stands for
    _blanks: i64

    def __init__(self, source: Source, options: Options) -> None:
        self._tokens = Tokens(read_text(source, marks=b"<"), b"")  # says where we are
        self.document = Document(source, options, self._tokens)
        self.defaults = {"node": {}, "edge": {}}
        self.parser = expat.ParserCreate("utf-8")
        self._open = [("", None)]
        # Expat takes nothing before the declaration.
        self._blanks = len(source.head) - len(source.head.lstrip())

    @cython.ccall
    def start(self, tag: str, given: dict[str, str], parent: str, owner: Any) -> Any:
        """Return what an element stands for, as `owner` does for its parent.

        False skips it. A `KeyError` means that an attribute is not among those `given`.
        """
        raise NotImplementedError

    @cython.ccall
    def end(self, tag: str, meaning: Any) -> None:
        """Finish an element. Its `meaning` is what `start` returned for it."""
        raise NotImplementedError

    def read(self) -> Described:
        """Parse the file, and return its only graph or the one that was chosen."""
        parser, document = self.parser, self.document
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.EntityDeclHandler = parser.AttlistDeclHandler = self._refuse_definition
        # With a foreign DTD, which is never fetched, Expat would drop unknown entities.
        parser.NotStandaloneHandler = self._refuse_entities
        try:
            parser.Parse(self._tokens.raw.removesuffix(b"\0")[self._blanks :], True)
        except expat.ExpatError as error:
            reason = expat.errors.messages[error.code]
            if reason == expat.errors.XML_ERROR_NO_MEMORY:
                raise MemoryError from None
            problem = (
                "the file is cut off" if reason in _CUT_OFF else f"bad XML: {reason}"
            )
            at = self._blanks + parser.ErrorByteIndex
            raise document.error(problem, at=at) from None
        found = document.chosen()
        document.fill_in(found, self.defaults["node"], self.defaults["edge"])
        return found

    def _refuse_definition(self, *_: Any) -> None:
        raise self.document.error(
            "the DOCTYPE holds definitions, and entities are never expanded; remove it",
            at=self._blanks + self.parser.CurrentByteIndex,
        )

    def _refuse_entities(self) -> int:
        text = re.sub(rb"(?s)<!\[CDATA\[.*?(?:\]\]>|\Z)", b"", self._tokens.raw)
        if re.search(rb"&(?!(?:amp|lt|gt|quot|apos);)\w++;", text):
            self._refuse_definition()
        return 1

    def _start(self, tag: str, given: dict[str, str]) -> None:
        self._tokens.move_to(self._blanks + self.parser.CurrentByteIndex)
        if len(self._open) > MAX_NESTING:
            raise self.document.too_deep()
        parent, owner = self._open[len(self._open) - 1]
        tag = tag.rpartition(":")[2] if ":" in tag else tag
        try:
            meaning = owner is not False and self.start(tag, given, parent, owner)
        except KeyError as error:
            raise self.document.error(f"this {tag} has no {error.args[0]}") from None
        self._open.append((tag, meaning))

    def _end(self, _: str) -> None:
        tag, meaning = self._open.pop()
        if meaning is not False:
            self.end(tag, meaning)


def converted(text: str, convert: Any) -> Any:
    """Return the value, or the text if it is not of its declared type."""
    try:
        return convert(text) if convert else text
    except (ValueError, KeyError):
        return text
