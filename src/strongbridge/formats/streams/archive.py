"""Find the graph in a zip archive, which may be a workbook."""

import re
import shutil
import tempfile
import zipfile
from contextlib import ExitStack
from functools import partial
from pathlib import PurePosixPath
from typing import IO, Any

from strongbridge._inputs.vertex_index import show
from strongbridge.errors import Error
from strongbridge.formats.streams.growth import check_growth
from strongbridge.formats.streams.layers import choose_layer, refuse_project
from strongbridge.formats.streams.source import BLOCK, Source
from strongbridge.formats.streams.workbook import sheet_text

_CLUTTER = re.compile(r"^__MACOSX/|/$|(^|/)(\.DS_Store|Thumbs\.db|desktop\.ini)$")
_ABOUT = re.compile(
    r"(^|/)(read_?me|licen[cs]e|copying|changelog)[^/]*$"
    r"|(^|/)(about|info|description|notice|citation)(\.txt|\.cff)?$"
    r"|\.(md|rst|pdf|html?|rtf|docx?|bib|png|jpe?g)$",
    re.IGNORECASE,
)
_WITH_COMPANIONS = re.compile(r"\.shp$|(^|/)link\.csv$", re.IGNORECASE)
_SENTENCE = re.compile(rb"[A-Z][a-z]*+(?:,? [a-z]++){2,}+\.|\b(?:[a-z]++,? ){6}")
_SAVE_AS = "are not supported; save the sheet as .xlsx or CSV"
_UNSUPPORTED = {
    "content.xml": f"OpenDocument files {_SAVE_AS}",
    "xl/workbook.bin": f"binary Excel workbooks {_SAVE_AS}",
    "word/document.xml": "Word documents are not supported; save the table as CSV",
    "Project_xml": "Gephi projects are not supported; export the graph as GEXF",
    "indptr.npy": "SciPy's .npz files are not supported; use scipy.io.mmwrite",
}


def open_member(source: Source, packed: Any, stack: ExitStack) -> IO[bytes]:
    """Open the file of a zip archive that holds the graph, or a workbook's sheet."""
    # The directory is at the end, and the file may be a pipe.
    copy = stack.enter_context(tempfile.SpooledTemporaryFile(16 * BLOCK))  # noqa: SIM115
    shutil.copyfileobj(packed, copy)
    try:
        archive = stack.enter_context(zipfile.ZipFile(copy))
        names = [name for name in archive.namelist() if not _CLUTTER.search(name)]
        if "xl/workbook.xml" in names:
            size = sum(member.file_size for member in archive.infolist())
            check_growth(source, size, size // 4, "workbook")
            return sheet_text(source, copy)
        for name in _UNSUPPORTED.keys() & names:
            raise source.error(_UNSUPPORTED[name])
        source.member = name = _choose_member(source, archive, names)
        source.file_name = PurePosixPath(name).name.lower()
        source.neighbours = {
            PurePosixPath(other).name: partial(_whole, source, archive, other)
            for other in names
            if PurePosixPath(other).parent == PurePosixPath(name).parent
        }
        return stack.enter_context(archive.open(name))
    except Error:
        raise
    except (RuntimeError, ValueError) as error:  # a password, or a rare method
        raise source.error(f"cannot open the zip archive: {error}") from error


def _whole(source: Source, archive: zipfile.ZipFile, name: str) -> bytes:
    check_growth(source, archive.getinfo(name).file_size, 0, "zip data")
    try:
        return archive.read(name)
    except Exception as error:  # each method of compression has its own
        raise source.error(f"{show(name)} in it is damaged: {error}") from error


def _choose_member(source: Source, archive: zipfile.ZipFile, names: list[str]) -> str:
    if not names:
        raise source.error("the zip archive is empty")
    if len(names) == 1:
        return names[0]
    if source.layer is None:
        refuse_project(source, names)
    graphs = [name for name in names if not _is_about(archive, name)] or names
    graphs = [name for name in graphs if _WITH_COMPANIONS.search(name)] or graphs
    if len(graphs) == 1 and source.layer not in names:
        # A layer that was asked for is then looked for inside this file.
        name = graphs[0]
    else:
        listed = names if source.layer in names else graphs
        problem = f"the zip archive must hold one file, not {len(graphs)}"
        name = listed[choose_layer(source, listed, "file", problem)]
    source.notes.append(f"The archive's file is {show(name)}.")
    return name


def _is_about(archive: zipfile.ZipFile, name: str) -> bool:
    """Return whether a file is for people to read."""
    if PurePosixPath(name).suffix.lower() not in ("", ".txt") or _ABOUT.search(name):
        return bool(_ABOUT.search(name))
    with archive.open(name) as member:
        lines = member.read(2000).splitlines()
    lines = [line for line in lines if line.strip()[:1] not in b"#%"]
    is_prose = [bool(_SENTENCE.search(line)) for line in lines]
    return any(is_prose[:1]) or 5 * sum(is_prose) > len(lines)
