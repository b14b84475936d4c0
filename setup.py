"""Compile the native modules; docs/internals/architecture.md explains how."""

import os
import shutil
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

sys.path.insert(0, str(Path(__file__).parent / "tools"))
from stage import RUNTIME, stage_package, translate
from stubs import write_stubs

SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
FLAGS = {
    "release": ["-O2", "-g0", "-w"],
    "checked": ["-O0", "-g0"],
    # Python's own flags hold -fwrapv, which would hide signed overflow.
    "sanitized": ["-O0", "-g1", "-fno-wrapv", "-fstrict-overflow", *SANITIZERS],
    "uncompiled": [],
}
LIGHTLY = ["-O1", "-fstrict-aliasing"]
MODE = os.environ.get("STRONGBRIDGE_BUILD", "release")
if MODE not in FLAGS:
    sys.exit(f"STRONGBRIDGE_BUILD is {MODE!r}; choose from {', '.join(FLAGS)}")
BUILD = Path("build", MODE)
JOBS = os.cpu_count() or 1


def flags_for(source: Path) -> list[str]:
    """Return the compiler's flags. Optimising is most of a build, so it is rationed.

    The hot loops run without the GIL. Other modules mostly call Python, and the code
    that sets a module up runs once.
    """
    if os.name == "nt":
        return []
    if MODE != "release":
        return FLAGS[MODE]
    texts = (p.read_text("utf-8") for p in source.parent.glob(f"{source.stem}.p*"))
    is_hot = any("nogil" in text for text in texts)
    unoptimised_setup = '-DCYTHON_SMALL_CODE=__attribute__((optimize("O0")))'
    return [*FLAGS[MODE], unoptimised_setup, *([] if is_hot else LIGHTLY)]


def extensions() -> list[Extension]:
    staged = BUILD / "staged"
    # Neither Cython nor setuptools notices new options, and modules must agree on them.
    options = b"".join(Path(f).read_bytes() for f in ("setup.py", "tools/stage.py"))
    record = staged / "options.txt"
    if not record.exists() or record.read_bytes() != options:
        shutil.rmtree(staged, ignore_errors=True)
    sources = stage_package(Path("src"), staged)
    record.write_bytes(options)
    sources[RUNTIME] = staged / "strongbridge/_kernels/_cython.c"
    link = SANITIZERS if MODE == "sanitized" else []
    found = [
        Extension(name, [str(p)], extra_compile_args=flags_for(p), extra_link_args=link)
        for name, p in sources.items()
    ]
    batches = [found[i :: 4 * JOBS] for i in range(min(4 * JOBS, len(found)))]
    with ProcessPoolExecutor(min(JOBS, 32)) as pool:
        done = pool.map(partial(translate, staged, MODE == "checked"), batches)
        found = [extension for batch in done for extension in batch]
    # The largest first, so that no core waits at the end.
    return sorted(found, key=lambda e: -Path(e.sources[0]).stat().st_size)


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


if __name__ == "__main__":  # the worker processes may import this file
    setup(
        ext_modules=[] if MODE == "uncompiled" else extensions(),
        cmdclass={"build_ext": IncrementalBuild, "build_py": BuildWithStubs},
        options={"build": {"build_base": str(BUILD)}, "build_ext": {"parallel": JOBS}},
    )
