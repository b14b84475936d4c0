"""A full disk under standard error changes no exit status."""

from pathlib import Path

import pytest

from tests.support.command import process

FULL = Path("/dev/full")
pytestmark = pytest.mark.skipif(not FULL.exists(), reason="needs /dev/full")

SAFE = "% sym unweighted\n1 2\n2 3\n3 1\n"  # undirected, which gets a note
FRAGILE = "% sym unweighted\n1 2\n2 3\n"


@pytest.mark.parametrize(
    ("text", "arguments", "status"),
    [
        (SAFE, ["check", "out.net.konect"], 0),
        (FRAGILE, ["check", "out.net.konect"], 1),
        (SAFE, ["check", "missing"], 2),
        (SAFE, ["check", "--no-such-flag"], 2),
        (SAFE, [], 2),
    ],
)
def test_the_status_is_that_of_the_answer(text, arguments, status, tmp_path):
    (tmp_path / "out.net.konect").write_text(text)
    usual = process(*arguments, cwd=tmp_path)
    assert usual.stderr
    with FULL.open("w") as full:
        done = process(*arguments, cwd=tmp_path, stderr=full)
    assert (done.returncode, done.stdout) == (status, usual.stdout)


def test_an_answer_that_cannot_be_written_is_no_finding():
    with FULL.open("w") as full:
        done = process("check", "-", input="1 2\n2 1\n", stdout=full, stderr=full)
    assert done.returncode == 2
