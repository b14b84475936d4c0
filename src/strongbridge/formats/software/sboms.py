"""Software bills of materials in JSON: CycloneDX 1 and SPDX 2."""

from typing import Any

from strongbridge._inputs.roster import show
from strongbridge._inputs.wording import count
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.software.packages import Packages
from strongbridge.formats.streams.json import parse_json
from strongbridge.formats.streams.source import Source

_FORWARD = ("DEPENDS_ON", "HAS_PREREQUISITE", "STATIC_LINK", "DYNAMIC_LINK")
_BACKWARD = ("DEPENDENCY_OF", "PREREQUISITE_FOR")  # the first also after DEV_ and so on
_NOTHING = ("NONE", "NOASSERTION")


def is_cyclonedx(top: Any) -> bool:
    return isinstance(top, dict) and top.get("bomFormat") == "CycloneDX"


def is_spdx(top: Any) -> bool:
    return isinstance(top, dict) and (
        "spdxVersion" in top or "spdx.org/rdf/3" in str(top.get("@context"))
    )


def read_cyclonedx(source: Source, options: Options) -> Parsed:
    top, packages = parse_json(source), Packages(source)
    if not (version := packages.text(top, "specVersion")).startswith("1."):
        raise source.error(f"CycloneDX {show(version)} is unknown; version 1 is read")
    product = packages.field(packages.field(top, "metadata", {}), "component", {})
    listed = [product] * bool(product) + _parts(packages, top)
    keys: list[str | int] = []
    for component in listed:  # the list grows, since components nest
        listed += _parts(packages, component)
        ref = packages.field(component, "bom-ref", "")
        if keys and product and ref == keys[0]:  # some tools list the product again
            continue
        keys.append(ref or len(keys))
        name, group = (
            packages.text(component, "name"),
            packages.field(component, "group", ""),
        )
        version = packages.field(component, "version", "")
        name = f"{group}/{name}" if group else name
        packages.add(keys[-1], name, version, ref, id=ref or None)
    for entry in packages.field(top, "dependencies", []):
        for ref in packages.texts(entry, "dependsOn"):
            _link(packages, packages.text(entry, "ref"), ref, "urn:cdx:")
    return _finish(packages, "cyclonedx", options, keys, keys[:1] if product else [])


def _parts(packages: Packages, whole: Any) -> list[Any]:
    return packages.field(whole, "components", []) + packages.field(
        whole, "services", []
    )


def read_spdx(source: Source, options: Options) -> Parsed:
    top, packages = parse_json(source), Packages(source)
    version = packages.field(top, "spdxVersion", "SPDX-3")
    if not version.startswith("SPDX-2."):
        raise source.error(
            f"{show(version)} is not supported; write SPDX 2 or CycloneDX"
        )
    keys = []
    for package in packages.field(top, "packages", []):
        keys.append(ref := packages.text(package, "SPDXID"))
        version = packages.field(package, "versionInfo", "")
        version = "" if version in _NOTHING else version
        packages.add(ref, packages.text(package, "name"), version, ref, id=ref)
    document = packages.field(top, "SPDXID", "SPDXRef-DOCUMENT")
    others = {document, *_NOTHING}
    for part in packages.field(top, "files", []) + packages.field(top, "snippets", []):
        others.add(packages.text(part, "SPDXID"))
    described = packages.texts(top, "documentDescribes")
    for entry in packages.field(top, "relationships", []):
        kind = packages.text(entry, "relationshipType")
        u, v = (
            packages.text(entry, k) for k in ("spdxElementId", "relatedSpdxElement")
        )
        if kind.endswith(_BACKWARD) or kind == "DESCRIBED_BY":
            u, v = v, u
        if u == document and kind in ("DESCRIBES", "DESCRIBED_BY"):
            described.append(v)
        elif (kind in _FORWARD or kind.endswith(_BACKWARD)) and others.isdisjoint(
            (u, v)
        ):
            _link(packages, u, v, "DocumentRef-")
    roots = [key for key in dict.fromkeys(described) if key in packages]
    return _finish(packages, "spdx", options, keys, roots)


def _link(packages: Packages, owner: str, key: str, foreign: str) -> None:
    """Add an edge. An id that starts with `foreign` is declared in another file."""
    for ref in owner, key:
        if ref.startswith(foreign) and ref not in packages:
            packages.add(ref, ref, id=ref)
    packages.need(owner, key)


def _finish(
    packages: Packages, format: str, options: Options, keys: list[Any], roots: list[Any]
) -> Parsed:
    source = packages.source
    if packages.needs_nothing(keys):
        raise source.error("the SBOM does not say what depends on what")
    if len(roots) == 1 and packages.needs_nothing(roots):
        direct = [key for key in packages.unneeded() if key != roots[0]]
        for key in direct:
            packages.need(roots[0], key)
        source.notes.append(
            "The file does not say what the product itself depends on, so that is "
            f"taken to be the {count(len(direct), 'package')} that nothing else needs."
        )
    return packages.parsed(format, options, roots)
