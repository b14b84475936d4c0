"""Prepare the native modules, those that import `cython`, for the compiler.

Cython needs a .pxd file to call across modules at C speed. So that no signature
is written twice, each module is copied, line for line, beside a .pxd derived
from its annotations. Whatever has no exact translation stops the build.
"""

import ast
import gc
import re
from pathlib import Path

# Without a sentinel each call asks Python about errors, which takes the GIL.
# That of i64 is a name, since Cython can give a literal its suffix twice.
SENTINELS = {"i32": "except? -2147483647", "i64": "except? LLONG_MIN"}
SENTINELS |= {"bint": "except -1", "int": "except -1", "f64": "except? -1"}
RUNTIME = "strongbridge._kernels._cython"  # one copy of Cython's support code
MUTEX = "cython.pymutex"
DECORATORS = {"cfunc", "ccall", "nogil", "inline"}


def is_native(source: str) -> bool:
    return re.search(r"^import cython\b", source, re.MULTILINE) is not None


def decorators(node: ast.AST) -> set[str]:
    found = getattr(node, "decorator_list", [])
    return {ast.unparse(d).removeprefix("cython.") for d in found}


def is_c_function(node: ast.AST) -> bool:
    return bool(decorators(node) & {"cfunc", "ccall"})


def is_constant(node: ast.AST) -> bool:
    return isinstance(node, ast.AnnAssign) and (
        ast.unparse(node.annotation) == "Final[i32]"
    )


def c_names(tree: ast.Module) -> set[str]:
    """Return the names that a module offers to C."""
    names = {node.target.id for node in tree.body if is_constant(node)}
    kinds = {"cclass", "cfunc", "ccall"}
    return names | {node.name for node in tree.body if decorators(node) & kinds}


class Module:
    """One native module: `lines` become its copy and `pxd` its declarations."""

    def __init__(self, path: Path, offered: dict[str, set[str]]) -> None:
        self.path = path
        self.lines = path.read_text("utf-8").splitlines()
        self.pxd = ["cimport cython", "from libc.limits cimport LLONG_MIN"]
        tree = ast.parse("\n".join(self.lines))
        self.types = c_names(tree)
        for node in ast.walk(tree):  # Cython takes a local `bool` for a Python object
            if isinstance(node, ast.AnnAssign):
                line = self.lines[node.lineno - 1]
                self.lines[node.lineno - 1] = re.sub(r": bool\b", ": cython.bint", line)
        for node in tree.body:
            if isinstance(node, ast.ImportFrom) and node.module in offered:
                self.split_import(node, offered[node.module])
            elif is_constant(node):
                self.pxd.append(f"cpdef enum:\n    {node.target.id} = ")
                self.pxd[-1] += ast.unparse(node.value)
                self.replace(node, "")
            elif "cclass" in decorators(node):
                self.declare_class(node)
            elif is_c_function(node):
                self.declare_function(node, "")

    def refuse(self, node: ast.AST, reason: str) -> None:
        raise SystemExit(f"{self.path}:{node.lineno}: {reason}")

    def replace(self, node: ast.AST, text: str) -> None:
        """Put one line in place of a statement, keeping all line numbers."""
        blanks = [""] * (node.end_lineno - node.lineno)
        line = " " * node.col_offset + text
        self.lines[node.lineno - 1 : node.end_lineno] = [line, *blanks]

    def split_import(self, node: ast.ImportFrom, offered: set[str]) -> None:
        if any(alias.asname for alias in node.names):
            self.refuse(node, "names from a native module cannot be renamed")
        names = [alias.name for alias in node.names]
        self.types.update(offered.intersection(names))
        self.pxd += [f"from {node.module} cimport {n}" for n in names if n in offered]
        rest = ", ".join(name for name in names if name not in offered)
        self.replace(node, f"from {node.module} import {rest}" if rest else "")

    def c_type(self, owner: ast.AST, annotation: ast.expr | None) -> str:
        if annotation is None:
            self.refuse(owner, "a C declaration needs full annotations")
        name = ast.unparse(annotation).strip("'").removesuffix(" | None")
        if name in ("int", "float"):
            self.refuse(owner, f"say i32, i64, f64 or object instead of {name}")
        if name in self.types or name == MUTEX:
            return name
        builtins = {"bool": "bint", "None": "void", "list": "list", "dict": "dict"}
        return builtins.get(name.partition("[")[0], "object")

    def declare_class(self, node: ast.ClassDef) -> None:
        names = [ast.unparse(base).partition("[")[0] for base in node.bases]
        bases = ", ".join(name for name in names if name != "Generic")
        if node.bases:  # only type checkers need the type parameters
            if node.bases[-1].end_lineno != node.lineno:
                self.refuse(node, "a cclass names its base on its first line")
            self.lines[node.lineno - 1] = f"class {node.name}({bases}):"
        if bases and bases not in self.types:
            self.refuse(node, "a cclass can only extend one other cclass")
        if bases and "final" in decorators(node):
            self.refuse(node, "Cython lets no final subclass override a method")
        self.pxd += ["@cython.final"] * ("final" in decorators(node))
        self.pxd += [f"cdef class {node.name}{f'({bases})' if bases else ''}:"]
        self.pxd += ["    pass"]
        for item in node.body:
            if isinstance(item, ast.AnnAssign):
                if item.value:
                    self.refuse(item, "a C attribute cannot have a default")
                c_type = self.c_type(item, item.annotation)
                hidden = c_type == MUTEX or item.target.id == "__weakref__"
                access = "" if hidden else "readonly "
                self.pxd.append(f"    cdef {access}{c_type} {item.target.id}")
                self.replace(item, "pass")
            elif is_c_function(item):
                self.declare_function(item, "    ")

    def declare_function(self, node: ast.FunctionDef, indent: str) -> None:
        marks, args = decorators(node), node.args
        if args.defaults or args.kwonlyargs or args.posonlyargs or args.vararg:
            self.refuse(node, "a C function takes plain positional arguments only")
        if args.kwarg or marks - DECORATORS or {"ccall", "inline"} <= marks:
            self.refuse(node, "unsupported decorator or argument on a C function")
        result = self.c_type(node, node.returns)
        if result == "void" and "nogil" in marks:
            result = "int"  # room for the sentinel
            for inner in ast.walk(node):
                if isinstance(inner, ast.Return):
                    self.replace(inner, "return 0")
        if "nogil" in marks and result not in SENTINELS:
            self.refuse(node, "a nogil function returns None, bool, i32, i64 or f64")
        typed = ", ".join(
            a.arg if a.arg == "self" else f"{self.c_type(a, a.annotation)} {a.arg}"
            for a in args.args
        )
        kind = "cpdef" if "ccall" in marks else "cdef"
        self.pxd.append(
            f"{indent}{kind} {'inline ' * ('inline' in marks)}{result} {node.name}"
            f"({typed}) {SENTINELS.get(result, '')}{' nogil' * ('nogil' in marks)}"
        )
        first, body = node.decorator_list[0].lineno - 1, node.body[0].lineno - 1
        self.lines[first:body] = [""] * (body - first)
        if "inline" in marks:  # other modules can inline only what the .pxd holds
            self.pxd[-1] += ":"
            self.pxd += self.lines[body : node.end_lineno]
            self.replace(node, "")
        else:
            plain = ", ".join(a.arg for a in args.args)
            self.lines[node.lineno - 1] = f"{indent}def {node.name}({plain}):"


def write(path: Path, text: str) -> None:
    """Write only on change, so that unchanged modules are not compiled again."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists() or path.read_text("utf-8") != text:
        path.write_text(text, "utf-8")


def stage_package(source: Path, target: Path) -> dict[str, Path]:
    """Stage every native module under `source`; return their copies by name."""
    offered, native, staged = {}, {}, {}
    for path in sorted([*source.rglob("*.py"), *source.rglob("*.pxd")]):
        text, place = path.read_text("utf-8"), path.relative_to(source)
        name = ".".join(place.with_suffix("").parts)
        if path.suffix == ".pxd":  # written by hand; the .py beside it lists the names
            python = path.with_suffix(".py").read_text("utf-8")
            offered[name] = set(re.findall(r"\w+", text)) & set(
                re.findall(r"^ *(?:def )?(\w+)[:(]", python, re.MULTILINE)
            )
            write(target / place, text)
        elif path.name == "__init__.py":
            write(target / place, "")
        elif is_native(text):
            offered[name], native[name] = c_names(ast.parse(text)), place
    for name, place in native.items():
        module = Module(source / place, offered)
        staged[name] = target / place
        write(staged[name], "\n".join(module.lines) + "\n")
        write(staged[name].with_suffix(".pxd"), "\n".join(module.pxd) + "\n")
    return staged


def translate(staged: Path, checked: bool, extensions: list) -> list:
    """Turn staged modules into C. Call this in a process that does nothing else."""
    from Cython.Compiler import Options

    Options.buffer_max_dims = 2  # the least; it makes each view a third of the size
    gc.set_threshold(200_000)  # Cython makes many objects, and keeps most
    from Cython.Build import cythonize

    # Not nonecheck: with it Cython rejects `self.size += 1` in nogil code.
    checks = ["boundscheck", "initializedcheck", "overflowcheck"]
    return cythonize(
        extensions,
        shared_utility_qualified_name=RUNTIME,
        include_path=[str(staged)],
        compiler_directives={
            **dict.fromkeys(checks, checked),
            "auto_pickle": False,
            "emit_code_comments": False,
            "infer_types": True,
            "wraparound": False,
        },
    )
