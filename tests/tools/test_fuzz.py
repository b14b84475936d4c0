"""A few seconds of the fuzzer, and what longer runs have found."""

import lzma
import math
import sys

import pytest

import strongbridge as sb
from strongbridge.formats import FORMATS
from tests.support.reading import arcs, refused

if sys.platform != "linux":
    pytest.skip("the fuzzer's caps need Linux", allow_module_level=True)

from tools import fuzz
from tools.fuzz_samples import GRAPHS, SAMPLES


@pytest.mark.parametrize("kind", SAMPLES)
def test_the_samples_are_sound(kind):
    options = {"format": kind} if kind in GRAPHS else {"graph": fuzz.KNOWN[1]}
    for data, pack in SAMPLES[kind]:
        assert fuzz.is_read(kind, pack(data), options), data


def test_every_format_has_a_sample():
    assert GRAPHS.keys() == FORMATS.keys()


def test_damaged_files_are_read_or_refused(tmp_path):
    read, refusals, faults = fuzz.fuzz(range(3600), math.inf, tmp_path)
    assert (read + refusals, faults) == (3600, 0)
    assert min(read, refusals) > 500


@pytest.mark.parametrize("pack", [lzma.compress, fuzz.zipped])
def test_a_dictionary_that_does_not_fit_in_memory(pack, monkeypatch):
    def no_room(*arguments, **options):
        raise MemoryError

    data = pack(b"1 2")  # of a length that `zipped` gives to LZMA
    monkeypatch.setattr(lzma, "LZMADecompressor", no_room)
    refused(data, "needs more memory", sb.TooLargeError)


def test_a_comment_that_names_fewer_columns_than_the_edges_have():
    assert arcs("# from to\n4 2\n5 0 6\n7 0 8\n", columns=(0, 2)) == "56 78"
    refused("# from to\n1 9\n5 0 6\n7 0 8\n", "line 2", columns=(0, 2))
