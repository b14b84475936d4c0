"""The reference pages are what the docstrings and the help say now."""

from tools.reference import pages


def test_the_pages_are_current():
    for path, text in pages().items():
        assert path.read_text("utf-8") == text, "run `python3 dev.py reference`"
