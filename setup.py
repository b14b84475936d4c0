"""Compile the native modules; docs/architecture.md explains the build modes."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

sys.path.insert(0, str(Path(__file__).parent / "tools"))
from stage import stage_package
from stubs import write_stubs

SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
FLAGS = {
    "release": ["-O2", "-g0"],
    "checked": ["-O0", "-g0"],
    # Python's own flags hold -fwrapv, which would hide signed overflow.
    "sanitized": ["-O0", "-g1", "-fno-wrapv", "-fstrict-overflow", *SANITIZERS],
    "uncompiled": [],
}
MODE = os.environ.get("STRONGBRIDGE_BUILD", "release")
if MODE not in FLAGS:
    sys.exit(f"STRONGBRIDGE_BUILD is {MODE!r}; choose from {', '.join(FLAGS)}")
BUILD = Path("build", MODE)
JOBS = os.cpu_count() or 1


def extensions() -> list[Extension]:
    staged = BUILD / "staged"
    sources = stage_package(Path("src"), staged)
    runtime = "strongbridge._kernels._cython"  # one copy of Cython's support code
    sources[runtime] = staged / "strongbridge/_kernels/_cython.c"
    flags = [] if os.name == "nt" else FLAGS[MODE]
    link = SANITIZERS if MODE == "sanitized" else []
    # Not nonecheck: with it Cython rejects `self.size += 1` in nogil code.
    checks = ["boundscheck", "initializedcheck", "overflowcheck"]
    return cythonize(
        [
            Extension(name, [str(path)], extra_compile_args=flags, extra_link_args=link)
            for name, path in sources.items()
        ],
        shared_utility_qualified_name=runtime,
        include_path=[str(staged)],
        nthreads=JOBS,
        compiler_directives={
            **dict.fromkeys(checks, MODE == "checked"),
            "auto_pickle": False,
            "infer_types": True,
            "wraparound": False,
        },
    )


class BuildWithStubs(build_py):
    def run(self) -> None:
        super().run()
        if MODE != "uncompiled" and not self.editable_mode:
            write_stubs(Path("src"), Path(self.build_lib))


class IncrementalBuild(build_ext):
    """Keep an editable install from recompiling everything in a temporary folder."""

    def run(self) -> None:
        if self.editable_mode:
            self.build_lib = str(BUILD / "editable")
        super().run()

    def build_extensions(self) -> None:
        # Threads would race: setuptools notes a folder as made before it makes it.
        for extension in self.extensions:
            objects = Path(self.build_temp, extension.sources[0]).parent
            library = Path(self.get_ext_fullpath(extension.name))
            for folder in (objects, library.parent):
                folder.mkdir(parents=True, exist_ok=True)
        super().build_extensions()

    def copy_extensions_to_source(self) -> None:
        self.force = True  # else a newer library of another mode stays in place
        super().copy_extensions_to_source()


if __name__ == "__main__":  # cythonize's worker processes may import this file
    setup(
        ext_modules=[] if MODE == "uncompiled" else extensions(),
        cmdclass={"build_ext": IncrementalBuild, "build_py": BuildWithStubs},
        options={"build": {"build_base": str(BUILD)}, "build_ext": {"parallel": JOBS}},
    )
