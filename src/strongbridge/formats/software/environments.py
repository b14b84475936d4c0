"""The Python to install for: which markers hold, and which wheels fit."""

import re
import sys
from collections.abc import Iterable
from functools import cached_property
from itertools import product

from packaging import tags
from packaging.markers import Marker
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

from strongbridge._inputs.vertex_index import show
from strongbridge.formats.software.fields import manifest_beside, plain_text
from strongbridge.formats.software.platforms import Platform, this_machine
from strongbridge.formats.streams.source import Source

_LATE_PATCH = 99  # where only 3.12 is said, since people install its latest release
_MACHINES = {
    "win32": {"x64": "AMD64", "arm64": "ARM64", "ia32": "x86"},
    "darwin": {"x64": "x86_64"},
}
_UNIX_MACHINES = {
    "x64": "x86_64",
    "arm64": "aarch64",
    "ia32": "i686",
    "arm": "armv7l",
    "ppc64": "ppc64le",
    "loong64": "loongarch64",
}
_SYSTEMS = {"win32": "Windows", "freebsd": "FreeBSD", "openbsd": "OpenBSD"}
# What is taken for a machine other than this one.
_RELEASES = {"linux": "6.8.0", "darwin": "24.0.0"}
_MACOS, _GLIBC = (15, 0), 39
_OLD_MANYLINUX = {17: "manylinux2014", 12: "manylinux2010", 5: "manylinux1"}
_EXTRA = re.compile(r"""\bextra *(==|!=) *['"]([^'"]*)['"]""")
_CLAUSE = re.compile(r"(\^|~=?|[<>!=]=?=?)?\s*+(\d[^\s,]*+)")


class Environment:
    """CPython on a platform, in a version that the lock file supports.

    That is the platform's own, or that of `.python-version`, or the one that is
    running, or else the oldest.
    """

    def __init__(self, source: Source, platform: Platform, supported: str) -> None:
        self._source, self._known = source, dict[str, bool]()
        self._is_here = platform._replace(python="", node="") == this_machine()
        for python in self._pythons(platform, supported):
            self.version = python + f".{_LATE_PATCH}" * (python.count(".") == 1)
            if self.allows(supported):
                self.platform = platform._replace(python=python)
                return
        raise source.error(
            f"the file is for Python {show(supported)}, "
            f"and not {platform.python or 'any that is known'}"
        )

    def _pythons(self, platform: Platform, supported: str) -> list[str]:
        if platform.python:
            return [platform.python]
        pinned = manifest_beside(self._source, ".python-version", plain_text)
        version = r"\b3\.\d{1,2}(?:\.\d{1,2})?"
        return [
            *re.findall(rf"(?m)^[^#\n]*?({version})", pinned.top if pinned else "")[:1],
            ".".join(map(str, sys.version_info[:3])),
            *(f"3.{minor}" for minor in range(7, 30)),
            *re.findall(version, supported),
        ]

    def allows(self, pythons: str) -> bool:
        """Return whether this Python fits a constraint, or there is none."""
        return not pythons or self.satisfies(self.version, pythons)

    def satisfies(self, version: str, constraint: str) -> bool:
        """Return whether a version fits PEP 440's specifiers, or Poetry's."""
        try:
            return any(
                SpecifierSet(
                    ",".join(_specifier(*clause) for clause in _CLAUSE.findall(choice))
                ).contains(version, prereleases=True)
                for choice in re.split(r"\|\|?", constraint)
            )
        except ValueError:
            problem = f"{show(version)} cannot be compared with {show(constraint)}"
            raise self._source.error(problem) from None

    def holds(self, marker: str, extras: Iterable[str] = ()) -> bool:
        """Evaluate a marker, with all of these extras turned on."""
        if marker in ("", "<empty>"):  # the second is Poetry's for "never"
            return not marker

        def settled(test: re.Match[str]) -> str:
            is_true = (canonicalize_name(test[2]) in extras) == (test[1] == "==")
            return f"os_name {'!=' if is_true else '=='} ''"

        text = _EXTRA.sub(settled, marker)
        if text not in self._known:
            try:
                self._known[text] = Marker(text).evaluate(self._variables)
            except (ValueError, KeyError):
                raise self._source.error(f"{show(marker)} is no marker") from None
        return self._known[text]

    def rank(self, wheel: str) -> int | None:
        """Return how well a wheel's file name fits, from 0, or None if it does not."""
        ending = "-".join(wheel.removesuffix(".whl").rsplit("-", 3)[1:])
        if ending not in self._ranks:
            parts = [part.split(".")[:9] for part in ending.split("-")]
            ranks = [self._ranks.get("-".join(tag)) for tag in product(*parts)]
            self._ranks[ending] = min((r for r in ranks if r is not None), default=None)
        return self._ranks[ending]

    @cached_property
    def _variables(self) -> dict[str, str]:
        system = self.platform.os
        return {
            "implementation_name": "cpython",
            "implementation_version": self.version,
            "os_name": "nt" if system == "win32" else "posix",
            "platform_machine": self._machine,
            "platform_python_implementation": "CPython",
            "platform_release": _RELEASES.get(system, "10"),
            "platform_system": _SYSTEMS.get(system, system.capitalize()),
            "platform_version": "",
            "python_full_version": self.version,
            "python_version": self.version.rpartition(".")[0],
            "sys_platform": system,
        }

    @property
    def _machine(self) -> str:
        system, cpu = self.platform[:2]
        return _MACHINES.get(system, _UNIX_MACHINES).get(cpu, cpu)

    @cached_property
    def _ranks(self) -> dict[str, int | None]:
        python = [*map(int, self.version.split(".")[:2])]
        name, systems = f"cp{python[0]}{python[1]}", self._wheel_platforms()
        ordered = [
            *tags.cpython_tags(python, [name], systems),
            *tags.compatible_tags(python, name, systems),
        ]
        return {str(tag): k for k, tag in reversed(list(enumerate(ordered)))}

    def _wheel_platforms(self) -> list[str]:
        system, machine = self.platform.os, self._machine
        if self._is_here:
            return list(tags.platform_tags())
        if system == "darwin":
            return list(tags.mac_platforms(_MACOS, machine))
        if system == "win32":
            return ["win32" if machine == "x86" else f"win_{machine.lower()}"]
        names = ["musllinux_1_2", "musllinux_1_1"] * (self.platform.libc == "musl")
        for minor in range(_GLIBC, 4, -1) if self.platform.libc == "glibc" else ():
            names += filter(None, [f"manylinux_2_{minor}", _OLD_MANYLINUX.get(minor)])
        return [f"{name}_{machine}" for name in (*names, system)]


def _specifier(operator: str, version: str) -> str:
    """Return a clause in PEP 440's words. Poetry also has `^1.2`, `~1.2` and `1.2`."""
    if operator not in ("^", "~"):
        return f"{'==' if operator in ('', '=') else operator}{version}"
    numbers = re.findall(r"\d+", re.split(r"[^\d.]", version)[0])
    zeros = next((k for k, number in enumerate(numbers) if int(number)), len(numbers))
    return f">={version},=={'.'.join(numbers[: zeros + 1 if operator == '^' else 2])}.*"
