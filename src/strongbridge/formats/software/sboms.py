"""Read software bills of materials (SBOMs) in JSON: CycloneDX 1 and SPDX 2."""

import posixpath
from collections.abc import Hashable
from typing import Any

from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.wording import count
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.software.packages import Packages
from strongbridge.formats.streams.json import parse_json
from strongbridge.formats.streams.source import Source

_FORWARD = ("DEPENDS_ON", "HAS_PREREQUISITE", "STATIC_LINK", "DYNAMIC_LINK")
_BACKWARD = ("DEPENDENCY_OF", "PREREQUISITE_FOR")  # the first also after DEV_ and so on
_NOTHING = ("NONE", "NOASSERTION")
_WRAPPERS = ("application", "file")  # if they have no version; and any operating system
# Trivy puts the project's own package under these files, as Syft does under a folder.
# Under uv.lock it comes among the packages of other forks.
_WITH_OWN_PACKAGE = ("go.mod", "pom.xml", "Cargo.lock", "uv.lock", "yarn.lock")
_FOR_DEVELOPMENT = {"name": "cdx:npm:package:development", "value": "true"}


def is_cyclonedx(top: Any) -> bool:
    """Return whether parsed JSON is CycloneDX."""
    return isinstance(top, dict) and top.get("bomFormat") == "CycloneDX"


def is_spdx(top: Any) -> bool:
    """Return whether parsed JSON is SPDX, of any version."""
    return isinstance(top, dict) and (
        "spdxVersion" in top or "spdx.org/rdf/3" in str(top.get("@context"))
    )


def read_cyclonedx(source: Source, options: Options) -> Parsed:
    """Read the components of CycloneDX. The product and its parts are the roots."""
    top, bill = parse_json(source), _Bill(source, options, "urn:cdx:")
    if not (version := bill.text(top, "specVersion")).startswith("1."):
        raise source.error(f"CycloneDX {show(version)} is unknown; version 1 is read")
    product = bill.table(top, "metadata", "component")
    outer = _parts(bill, top)
    listed: list[tuple[Any, Any]] = [(None, product)] if product else []
    listed += [(None, component) for component in outer]
    roots: list[Hashable] = []
    modules, development = set[Hashable](), bill.for_development
    for whole, component in listed:  # the list grows, since components nest
        key = bill.field(component, "bom-ref", "") or len(bill.names)
        name, group = bill.text(component, "name"), bill.field(component, "group", "")
        version, kind = (bill.field(component, k, "") for k in ("version", "type"))
        if key not in roots:  # some tools list the product again
            bill.add_component(key, f"{group}/{name}" if group else name, version, kind)
        if component is product:
            roots.append(key)
        elif outer and whole is not None and (whole in modules or whole in roots):
            modules.add(key)
        if whole is not None:
            bill.contents.setdefault(whole, []).append(key)
        listed += [(key, part) for part in _parts(bill, component)]
        properties = bill.field(component, "properties", [])
        if component.get("scope") == "excluded" or _FOR_DEVELOPMENT in properties:
            development.add(key)
    for entry in bill.field(top, "dependencies", []):
        for ref in bill.texts(entry, "dependsOn"):
            owner = bill.text(entry, "ref")
            bill.link(owner, ref, ref in development and owner not in development)
    return bill.finish("cyclonedx", roots, [k for k in bill.index if k in modules])


def _parts(bill: Packages, whole: Any) -> list[Any]:
    return bill.field(whole, "components", []) + bill.field(whole, "services", [])


def read_spdx(source: Source, options: Options) -> Parsed:
    """Read the packages of SPDX. Those that the document describes are the roots."""
    top, bill = parse_json(source), _Bill(source, options, "DocumentRef-")
    version = bill.field(top, "spdxVersion", "SPDX-3")
    if not version.startswith("SPDX-2."):
        problem = f"{show(version)} is not supported"
        raise source.error(f"{problem}; write SPDX 2 or CycloneDX")
    for package in bill.field(top, "packages", []):
        version = bill.field(package, "versionInfo", "")
        bill.add_component(
            bill.text(package, "SPDXID"),
            bill.text(package, "name"),
            "" if version in _NOTHING else version,
            bill.field(package, "primaryPackagePurpose", "").lower().replace("_", "-"),
        )
    document = bill.field(top, "SPDXID", "SPDXRef-DOCUMENT")
    others = {document, *_NOTHING}
    for part in bill.field(top, "files", []) + bill.field(top, "snippets", []):
        others.add(bill.text(part, "SPDXID"))
    described = [*bill.texts(top, "documentDescribes")]
    for entry in bill.field(top, "relationships", []):
        kind = bill.text(entry, "relationshipType")
        u, v = (bill.text(entry, k) for k in ("spdxElementId", "relatedSpdxElement"))
        if kind.endswith(_BACKWARD) or kind in ("DESCRIBED_BY", "CONTAINED_BY"):
            u, v = v, u
        if u == document and kind in ("DESCRIBES", "DESCRIBED_BY"):
            described.append(v)
        elif kind in ("CONTAINS", "CONTAINED_BY") and u in bill and v in bill:
            bill.contents.setdefault(u, []).append(v)
        elif (kind in _FORWARD or kind.endswith(_BACKWARD)) and not others & {u, v}:
            bill.link(u, v, kind.startswith(("DEV_", "TEST_")))
    return bill.finish("spdx", [k for k in dict.fromkeys(described) if k in bill], [])


class _Bill(Packages):
    """The components of an SBOM. Ids that start with `external` are of another SBOM."""

    def __init__(self, source: Source, options: Options, external: str) -> None:
        super().__init__(source, options)
        self._external, self._wrappers = external, dict[Hashable, str]()  # their kinds
        self._needs: dict[Hashable, dict[Hashable, None]] = {}
        self.contents: dict[Hashable, list[Hashable]] = {}
        self.for_development: set[Any] = set()

    def add_component(self, key: Hashable, name: str, version: str, kind: str) -> None:
        """Add a component, unless the same is listed already, as after a merge."""
        v = self.index.get(key)
        if v is None or (self.labels[v], self.versions[v]) != (name, version):
            ref = key if isinstance(key, str) else ""
            self.add(key, name, version, ref, id=ref or None)
        if kind == "operating-system" or (kind in _WRAPPERS and not version):
            self._wrappers[key] = kind

    def link(self, owner: Any, key: Any, development: bool = False) -> None:
        for ref in owner, key:
            if ref not in self.index and ref.startswith(self._external):
                self.add(ref, ref, id=ref)
        self.need(owner, key, development)
        self._needs.setdefault(owner, {})[key] = None

    def finish(self, format: str, products: list[Any], modules: list[Any]) -> Parsed:
        """Return the graph. `modules` are the product's own parts."""
        if not self._needs and self.contents.keys().isdisjoint(products):
            raise self.source.error("the SBOM does not say what depends on what")
        self._add_contents({*products, *modules, *self._wrappers})
        if len(products) == 1 and self._needs.keys().isdisjoint(products + modules):
            self._guess_direct(products[0])
        roots = self._through_wrappers(products + modules)
        is_flat = self._needs.keys() <= set(roots)
        if is_flat and not modules and len(self.names) > len(roots) + 1:
            for key in roots:
                self.mark(key, flat=True)
            self.source.notes.append(
                "Warning: the SBOM is flat. No package depends on another, so there "
                "are no savings to show. Give the lock file instead."
            )
        if not self.options.production:
            return self.parsed(format, roots, self.index)
        if not self.development:
            raise self.source.error("the SBOM marks no dependency as for development")
        return self.parsed(format, roots, () if roots else self.index)

    def _guess_direct(self, product: Hashable) -> None:
        direct = [k for k in self.unneeded() if k != product and not self._is_file(k)]
        for key in direct:
            self.link(product, key, key in self.for_development)
        self.source.notes.append(
            "The file does not say what the product itself depends on, so that is "
            f"taken to be the {count(len(direct), 'package')} that nothing else needs."
        )

    def _is_file(self, key: Hashable) -> bool:
        return self._wrappers.get(key) == "file" and key not in self._needs

    def _through_wrappers(self, roots: list[Any]) -> list[Any]:
        """Add what stands between the product and its packages, such as a lock file."""
        needs, seen = self._needs, set(roots)
        for root in roots:  # the list grows
            below = [*needs.get(root, ())]
            inner = [key for key in below if key in self._wrappers]
            name = posixpath.basename(self.labels[self.index[root]])
            has_own = name in _WITH_OWN_PACKAGE or self._wrappers.get(root) == "file"
            if below and has_own and (len(below) == 1 or name == "uv.lock"):
                inner.append(max(below, key=lambda key: len(needs.get(key, ()))))
            for key in inner:
                if key in needs and key not in seen:
                    seen.add(key)
                    roots.append(key)
        return roots

    def _add_contents(self, roots: set[Any]) -> None:
        """Let each whole need its parts.

        A root that contains all that its parts need is an inventory, which does not
        tell the direct ones. Those are then the parts that nothing else needs.
        """
        inventories = {}
        for whole, parts in self.contents.items():
            inside = set(parts)
            if whole in roots and all(
                inside.issuperset(self._needs.get(part, ())) for part in parts
            ):
                inventories[whole] = parts
            else:
                for part in parts:
                    self.link(whole, part)
        unneeded = set(self.unneeded())
        for whole, parts in inventories.items():
            for part in filter(unneeded.__contains__, parts):
                self.link(whole, part, part in self.for_development)
