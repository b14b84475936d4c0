"""The machine that packages are installed on, in Node's words for its parts."""

import operator
import platform
import re
import sys
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from strongbridge._inputs.vertex_index import show
from strongbridge.errors import ArgumentError, ArgumentTypeError

_SPELLINGS = {
    "os": {
        "linux": "manylinux musllinux linuxmusl",
        "darwin": "macos macosx mac osx",
        "win32": "windows win",
        "sunos": "solaris",
    }
    | dict.fromkeys(["aix", "android", "freebsd", "netbsd", "openbsd"], "")
    | {"openharmony": "ohos"},
    "cpu": {
        "x64": "amd64 64",
        "arm64": "aarch64",
        "ia32": "x86 i386 i686 32",
        "arm": "armv7 armv7l armhf",
        "ppc64": "ppc64le powerpc64le",
        "riscv64": "riscv64gc",
        "loong64": "loongarch64",
        "mips64el": "mips64le",
        "s390x": "",
        "wasm32": "",
    },
    "libc": {"glibc": "gnu gnueabihf", "musl": "alpine musleabihf"},
}
_MEANINGS = {
    word: (part, name)
    for part, names in _SPELLINGS.items()
    for name, others in names.items()
    for word in (name, *others.split())
}
_FILLERS = ("unknown", "pc", "apple", "msvc")  # in targets as Rust and uv spell them
_PYTHON = re.compile(r"(?:py|python|cp)?(3)\.?(\d{1,2})(\.\d{1,2})?")
_NODE = re.compile(r"node(\d{1,3}(?:\.\d{1,3}){0,2})")
_CLAUSE = re.compile(r"([<>]=?|[~^]?)\s*+[v=]?(\d{1,9}(?:\.\d{1,9}){0,2})\S*+")
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, "": operator.eq}


class Platform(NamedTuple):
    """An operating system, a processor, on Linux a C library, and maybe a language."""

    os: str
    cpu: str
    libc: str = ""
    python: str = ""
    node: str = ""

    def __str__(self) -> str:
        languages = self.python and f"py{self.python}", self.node and f"node{self.node}"
        return "-".join(filter(None, [self.os, self.cpu, self.libc, *languages]))

    def allows(self, part: str, listed: Iterable[str]) -> bool:
        """Return whether a list such as npm's `"os": ["!win32"]` lets this one in."""
        own, listed = getattr(self, part), list(listed)
        wanted = [name for name in listed if not name.startswith("!")]
        return f"!{own}" not in listed and (wanted in ([], ["any"]) or own in wanted)

    def fits_name(self, package: str) -> bool:
        """Return whether a package may be for this platform, by its name alone.

        `@esbuild/win32-x64` is only for that one.
        """
        if package == "fsevents":
            return self.os == "darwin"
        words = _words(package.rpartition("/")[2])
        named = dict(_MEANINGS[word] for word in words if word in _MEANINGS)
        if "os" not in named:
            return named.get("cpu") != "wasm32"
        if "cpu" not in named and words[-1] not in (named["os"], "universal"):
            return True  # such as `is-windows`
        return (named["os"], named.get("cpu", self.cpu)) == (self.os, self.cpu)


def this_machine() -> Platform:
    """Return the platform that is running, without a language."""
    system, machine = re.sub(r"(?<=bsd)\d+", "", sys.platform), platform.machine()
    cpu = _MEANINGS.get(_words(machine)[0], ("cpu", machine))[1]
    if system != "linux":
        return Platform(system, cpu)
    return Platform(system, cpu, "glibc" if platform.libc_ver()[0] else "musl")


@cache
def installed_node() -> str:
    """Return the version of this machine's Node, or "" if it has none."""
    import shutil
    import subprocess

    if not (program := shutil.which("node")):
        return ""
    try:
        said = subprocess.run([program, "--version"], capture_output=True, timeout=5)
    except (OSError, subprocess.TimeoutExpired):
        return ""
    found = re.match(rb"v(\d+\.\d+\.\d+)", said.stdout)
    return found[1].decode() if found else ""


def in_range(version: str, ranges: str) -> bool:
    """Return whether a version of Node fits a text such as `^18.17 || >=20`.

    A version such as 20 stands for its latest release.
    """
    own = [*map(int, f"{version}.999.999".split("."))]

    def fits(sign: str, bound: str) -> bool:
        numbers = [*map(int, bound.split("."))]
        fixed = numbers[: {"^": 1, "~": 2}.get(sign, 0)]
        compare = _ORDERS.get(sign, operator.ge)
        return compare(own[: len(numbers)], numbers) and own[: len(fixed)] == fixed

    choices = re.sub(r"(?<![^\s|])(\S++) - ", r">=\1 <=", ranges).split("||")
    return any(all(fits(*clause) for clause in _CLAUSE.findall(c)) for c in choices)


def parse_platform(text: str | None) -> Platform:
    """Return the platform that a text such as "macos" or "linux-arm64-musl" names.

    What it leaves out is as on this machine, or for another system as is usual there.
    """
    here = this_machine()
    if text is None:
        return here
    if not isinstance(text, str):
        raise ArgumentTypeError(f"platform is text such as 'linux', not {show(text)}")
    given: dict[str, str] = {}
    for word in _words(text):
        if python := _PYTHON.fullmatch(word):
            part, name = "python", f"{python[1]}.{python[2]}{python[3] or ''}"
        elif node := _NODE.fullmatch(word):
            part, name = "node", node[1]
        elif word in _MEANINGS:
            part, name = _MEANINGS[word]
        elif word in _FILLERS:
            continue
        else:
            raise _unknown(text, f"{show(word)} is no system, processor or C library")
        if given.setdefault(part, name) != name:
            raise _unknown(text, f"it names both {given[part]} and {name}")
    if "musl" in text.lower():
        given["libc"] = "musl"
    system = given.get("os", "linux" if "libc" in given else here.os)
    if system != here.os:
        here = Platform(system, "arm64" if system == "darwin" else "x64", "glibc")
    found = here._replace(**given)
    return found if system == "linux" else found._replace(libc="")


def _words(text: str) -> list[str]:
    return re.split(r"[-_/, ]+", re.sub("x86[-_]64", "x64", text.lower().strip()))


def _unknown(text: str, cause: str) -> ArgumentError:
    return ArgumentError(
        f"the platform {show(text)} is unknown: {cause}. Give one such as linux-x64, "
        "linux-arm64-musl, macos-arm64 or windows-x64-py3.12"
    )
