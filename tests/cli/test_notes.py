"""The notes on how a file was read take three lines, and `--verbose` has the rest."""

import pytest

import strongbridge as sb
from strongbridge.questions.words import in_brief, paragraph
from tests.support.command import EXAMPLES, run

ASKED = "--from", "amenity=fire_station", "--weights", "building=*", "--limit", "4min"


@pytest.fixture(autouse=True)
def in_examples(monkeypatch):
    monkeypatch.chdir(EXAMPLES)


def notes_of(text):
    return text.split("\n\n")[0].splitlines()[1:]


def test_a_summary_has_three_lines_and_says_where_the_rest_is():
    brief = notes_of(run("analyze", "millford.osm", *ASKED).stdout)
    whole = notes_of(run("analyze", "millford.osm", *ASKED, "--verbose").stdout)
    assert len(brief) == 3 < len(whole)
    assert brief[0].startswith("Read as OpenStreetMap.")
    assert all(option in " ".join(brief) for option in ("--from", "--weights"))
    assert "(--verbose has" in " ".join(brief)
    assert "No self-loops." in " ".join(whole)
    assert "--verbose" not in " ".join(whole)


def test_notes_that_fit_are_all_shown():
    brief = run("analyze", "valley.csv").stdout
    assert brief == run("analyze", "valley.csv", "--verbose").stdout


def test_other_commands_are_as_brief_but_not_beside_json():
    asked = "what-if", "millford.osm", "--close", "name=Mill Bridge", *ASKED
    line, of_the_closure = run(*asked).stderr.splitlines()
    assert len(line) <= 3 * 88
    assert "--close name=Mill Bridge" in of_the_closure
    whole = run(*asked, "--verbose").stderr
    assert whole == run(*asked, "--json").stderr
    assert len(whole.splitlines()) > 4


def test_the_library_keeps_every_note():
    fire = {"sources": "amenity=fire_station", "weights": "building=*", "limit": "4min"}
    answer = sb.Question("millford.osm", **fire).weak_spots()
    whole = " ".join(answer.to_text(verbose=True).split())
    assert all(note in whole for note in answer.notes)
    assert not all(note in " ".join(str(answer).split()) for note in answer.notes)


@pytest.mark.parametrize("count", [1, 9])
def test_warnings_come_first_and_are_never_hidden(count):
    warnings = [f"Warning: number {k} of the things that may be." for k in range(count)]
    others = [f"Fact {k} is of some interest, but no more." for k in range(9)]
    text = in_brief(
        ["No self-loops, as it happens, in all this file.", *others, *warnings]
    )
    assert text.startswith(" ".join(warnings))
    assert "self-loops" not in text
    assert (len([*paragraph(text)]) <= 3) == (count == 1)
