"""Derive a .pyi stub for each native module outside the kernels.

An editor that finds a compiled module does not read the source beside it, and the
compiled one has no types. A stub keeps the public signatures and their docstrings.
"""

import ast
from pathlib import Path

from stage import decorators, is_native, write


def is_public(name: str) -> bool:
    return not name.startswith("_") or name.endswith("__")


def docstring(node: ast.Module | ast.ClassDef | ast.FunctionDef) -> list[ast.stmt]:
    """Return it as a statement, without the signature of a compiled class."""
    text = ast.get_docstring(node, clean=False)
    if text is None:
        return []
    return [ast.Expr(ast.Constant(text.rpartition("\n--\n\n")[2].lstrip()))]


def declarations(body: list[ast.stmt]) -> list[ast.stmt]:
    """Return what Python callers can see of a module's or a class's statements."""
    kept: list[ast.stmt] = []
    for node in body:
        if isinstance(node, ast.ClassDef | ast.FunctionDef):
            if is_public(node.name) and "cfunc" not in decorators(node):
                inner = declarations(node.body) if type(node) is ast.ClassDef else []
                node.body = docstring(node) + inner or [ast.Expr(ast.Constant(...))]
                node.decorator_list = [
                    mark
                    for mark in node.decorator_list
                    if not ast.unparse(mark).startswith("cython.")
                ]
                kept.append(node)
        elif isinstance(node, ast.AnnAssign) and is_public(ast.unparse(node.target)):
            if ast.unparse(node.annotation) not in ("Final", "TypeAlias"):
                node.value = None
            kept.append(node)
        elif isinstance(node, ast.Assign) and is_public(ast.unparse(node.targets[0])):
            kept.append(node)
    return kept


def stub_of(source: str) -> str:
    module = ast.parse(source)
    kept = declarations(module.body)
    names = (n for node in kept for n in ast.walk(node) if isinstance(n, ast.Name))
    used = {name.id for name in names}
    imports = [n for n in module.body if isinstance(n, ast.Import | ast.ImportFrom)]
    for node in imports:  # `name as name` exports it
        node.names = [
            alias
            for alias in node.names
            if (alias.asname or alias.name) in used or alias.asname == alias.name
        ]
    module.body = docstring(module) + [node for node in imports if node.names] + kept
    return ast.unparse(module) + "\n"


def write_stubs(source: Path, target: Path) -> None:
    """Put each stub where its module's copy is under `target`."""
    for path in source.rglob("*.py"):
        text, place = path.read_text("utf-8"), path.relative_to(source)
        if is_native(text) and "_kernels" not in place.parts:
            write(target / place.with_suffix(".pyi"), stub_of(text))
