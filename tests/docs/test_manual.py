"""The manual and the docstrings tell the truth: examples, pictures, links and paths."""

import doctest
import importlib
import pkgutil
import re
import runpy
import shlex
import shutil

import pytest

import strongbridge as sb
from strongbridge.cli import program
from tests.support.command import EXAMPLES, ROOT, run

DOCS, PACKAGE = ROOT / "docs", ROOT / "src" / "strongbridge"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
PAGES += [ROOT / "CHANGELOG.md", ROOT / "benchmarks" / "README.md"]
WRITTEN = [page for page in PAGES if page.parent.name != "reference"]  # not generated
DOCSTRINGS = [
    docstring
    for module in pkgutil.walk_packages(sb.__path__, "strongbridge.")
    if not module.name.endswith("__main__")
    for docstring in doctest.DocTestFinder().find(importlib.import_module(module.name))
    if docstring.examples
]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)(?:\$ echo \$\?\n(\d+)\n)?", re.M)


def path_of(page):
    return page.relative_to(ROOT).as_posix()


every_page = pytest.mark.parametrize("page", PAGES, ids=path_of)


def run_doctest(examples):
    runner = doctest.DocTestRunner(verbose=False)
    failed, attempted = runner.run(examples, clear_globs=False)
    assert attempted
    assert not failed


def run_session(text):
    """Compare standard output. The exit status is 0 unless `echo $?` shows another."""
    assert not COMMAND.sub("", text)
    for line, output, status in COMMAND.findall(text):
        program, *arguments = shlex.split(line, comments=True)
        assert program == "strongbridge"
        assert run(*arguments, status=int(status or 0)).stdout == output


def prose(page):
    return BLOCK.sub("", page.read_text("utf-8"))


@pytest.mark.parametrize("docstring", DOCSTRINGS, ids=lambda docstring: docstring.name)
def test_docstring(docstring):
    run_doctest(docstring)


@pytest.mark.parametrize("page", WRITTEN, ids=path_of)
def test_examples(page, tmp_path, monkeypatch, no_serving):
    """The blocks of a page run in order, and share their variables and files."""
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text("utf-8"), {"__name__": "__main__"}
    assert "```" not in prose(page)
    for block in BLOCK.finditer(text):
        language, code = block.groups()
        if language == "pycon":
            line = text.count("\n", 0, block.start(2))
            examples = doctest.DocTestParser().get_doctest(
                code, {}, "", str(page), line
            )
            examples.globs = names
            run_doctest(examples)
        elif language == "python":
            exec(code, names)
        elif language == "console":
            run_session(code)
        else:
            assert not re.search(r"(?m)^(>>>|\$) ", code), "this block is never run"
            for line in re.findall(r"(?m)^strongbridge (.*)", code):
                run(*shlex.split(line, comments=True))


@every_page
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            titles = re.findall(r"(?m)^#+ (.*)", prose(target).lower())
            assert anchor in [
                re.sub(r"[^\w -]", "", t).replace(" ", "-") for t in titles
            ]


@every_page
def test_paths_exist(page):
    folders = ROOT, PACKAGE, PACKAGE / "_kernels", ROOT / "tests"
    for path in re.findall(r"`(\w[\w/]*(?:/|\.py))`", prose(page)):
        is_made = path.startswith(("build/", "dist/"))
        assert is_made or any((folder / path).exists() for folder in folders), path


def test_nothing_is_left_out():
    for page in PAGES[1:]:
        assert f"]({path_of(page)})" in prose(PAGES[0])
    for package in (PACKAGE / "_kernels").glob("*/__init__.py"):
        row = f"| `{package.parent.name}/` |"
        assert row in prose(DOCS / "internals" / "architecture.md")
    names = set(sb.__all__)
    for kind in (getattr(sb, name) for name in sb.__all__):
        if isinstance(kind, type) and not issubclass(kind, sb.Error):
            names |= {name for name in dir(kind) if name[0] != "_"} - {"count", "index"}
    options = [option for c in program.commands.values() for option in c.params]
    flags = {flag for option in options for flag in option.opts if flag[:2] == "--"}
    for offered, page in (names, "library.md"), (flags, "commands.md"):
        text = (DOCS / "reference" / page).read_text("utf-8")
        assert not offered - set(re.findall(r"[\w-]+", text))


def test_programs_from_the_first_manual_still_work():
    text = (ROOT / "tests" / "stored" / "first-manual.txt").read_text("utf-8")
    run_doctest(doctest.DocTestParser().get_doctest(text, {}, "", None, 0))


def test_pictures_show_what_the_library_answers():
    pictures = runpy.run_path(str(DOCS / "pictures" / "draw.py"))["pictures"]()
    shown = re.findall(r"\]\((pictures/.*?)\)", prose(DOCS / "concepts.md"))
    assert {DOCS / name for name in shown} == set(pictures)
    for path, text in pictures.items():
        assert path.read_text("utf-8") == text, "run docs/pictures/draw.py"
