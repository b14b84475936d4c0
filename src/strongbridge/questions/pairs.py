"""`pairs`: the places that two failures strand together."""

from collections.abc import Iterator
from functools import cache, partial
from itertools import islice

from strongbridge._inputs.wording import count
from strongbridge.questions.caller import report
from strongbridge.questions.described_setting import in_doubt
from strongbridge.questions.findings import (
    NOUNS,
    Column,
    Findings,
    Layers,
    Record,
    Row,
    Table,
)
from strongbridge.questions.model import Model, Parts, joined
from strongbridge.questions.names import MOST_NAMED
from strongbridge.questions.searches import PairSearch, Stranded
from strongbridge.questions.words import (
    INDENT,
    Aside,
    Heading,
    amount,
    listing,
    page_width,
    paragraph,
)

_MOST_PRODUCTS = 4  # in the text of one spot
_SHEET = (
    *("spot", "stranded", "product", "side"),
    *("kind", "vertex", "source", "target", "name", "id"),
)


def pairs_table(model: Model, of: str) -> Table:
    """Return the table of spots. The search waits until a row is read."""

    @cache
    def spots() -> PairSearch:
        return PairSearch(model, of, partial(report, "Trying each first failure"))

    def rows() -> Iterator[Row]:
        for number, spot in enumerate(spots(), 1):
            report(f"Listing spot {number:,}")
            yield _row(model, of, number, spot)

    what = "the vertices" if model.weights is None else "the total weight"
    columns = [
        Column("pairs", "Pairs", "the pairs of failures that strand just this"),
        Column(
            "stranded", "Stranded", f"{what} cut off if both fail, and by neither alone"
        ),
        *model.marks,
    ]
    parts = ("", "pairs") if of == "vertices" else ("pairs", "")
    layers = Layers(*parts, "stranded", "stranded_vertices")
    return Table(
        "spots",
        "",
        columns,
        rows,
        by="stranded",
        sheet=_SHEET,
        layers=layers,
        tab="pairs",
    )


def _row(model: Model, of: str, number: int, spot: Stranded) -> Row:
    """Return a spot as its first pair. Its `parts` are those of all its pairs."""
    products: list[list[list[Parts]]] = spot.products
    names = model.names
    first = joined([parts[0] for parts in products[0]])
    failure = cache(partial(model.without, *first, "pair"))
    values: Record = {"spot": number, "stranded": spot.weight}
    values["pairs"] = sum(len(these) * len(those) for these, those in products)
    for column in model.marks:
        values[column.key] = partial(lambda key: failure().get(key), column.key)
    row = Row(names, "pair", *first, values, region=spot.vertices.copy)

    def parts() -> Iterator[Row]:
        shared = {key: row.get(key) for key in values}
        for product, sides in enumerate(products, 1):
            for side, found in enumerate(sides, 1):
                place = shared | {"product": product, "side": side}
                yield from (Row(names, NOUNS[of], *part, place) for part in found)

    def part_record(part: Row) -> Record:
        return part.record() | (
            {"both_ways": len(part.ways) > 1} if part.kind == "street" else {}
        )

    def details() -> Record:
        return {
            "stranded_vertices": row.affected,
            "products": [
                {
                    "these": [*map(part_record, these)],
                    "those": [*map(part_record, those)],
                }
                for these, those in products_of(row)
            ],
            "first_pair": {c.key: failure().get(c.key) for c in model.columns()},
        }

    row.parts, row.details = parts, details
    return row


def products_of(row: Row) -> list[tuple[list[Row], list[Row]]]:
    """Return a spot's parts as products: any of these with any of those."""
    found: dict[int, tuple[list[Row], list[Row]]] = {}
    for part in row.drawn():
        found.setdefault(part.product, ([], []))[part.side - 1].append(part)
    return list(found.values())


def pairs(model: Model, of: str) -> Findings:
    """Rank the places that two "edges", "streets" or "vertices" strand."""
    model.refuse_limit("pairs")
    table = pairs_table(model, of)

    def has_more(top: int | None) -> bool:
        return any(islice(table.rows(), table.top if top is None else top, None))

    def story(top: int | None) -> Iterator[str]:
        said = f"No two {of} cut off anything that neither does alone."
        if has_more(0):
            said = (
                f"Two {of} strand what is cut off when both fail, and by neither "
                "alone. Each place is listed once, with the pairs that strand all "
                "of it."
            )
        yield from (model.headline(), f"{model.in_words()} {said}".strip())
        for row in table.first(top):
            yield from ("", *_spot_lines(model, row))
        if has_more(top):
            yield from ("", Aside("There are more spots (--top all lists them)."))

    def totals(top: int | None) -> Record:
        return {"of": of, "access": model.is_access, "more": has_more(top)}

    return Findings(model, [table], story, totals)


def _spot_lines(model: Model, row: Row) -> Iterator[str]:
    vertices, products = row.region(), products_of(row)
    weight = "" if model.weights is None else f" of weight {amount(row.stranded)}"
    what = count(len(vertices), "vertex") if len(vertices) else "Places"
    start = f"{row.spot}. {what}{weight}: "
    yield Heading(start + model.names.which(vertices, page_width() - len(start)))
    for k, (these, those) in enumerate(products[:_MOST_PRODUCTS]):
        yield from _side_lines("or" if k else "by", "these", these)
        yield from _side_lines("with", "those", those)
    if rest := sum(len(a) * len(b) for a, b in products[_MOST_PRODUCTS:]):
        yield Aside(f"{INDENT}and by {count(rest, 'other pair')} (--csv lists them)")
    if row.get("border"):
        yield from map(Aside, paragraph(in_doubt(row.at_most), INDENT))


def _side_lines(word: str, which: str, parts: list[Row]) -> Iterator[str]:
    texts = [
        p.names.spelled(p.part, both_ways=len(p.ways) > 1) for p in parts[:MOST_NAMED]
    ]
    if rest := parts[MOST_NAMED:]:
        texts.append(f"and {len(rest):,} more")
    if len(parts) > 1:
        texts[0] = f"any of {which} {len(parts):,}: {texts[0]}"
    return listing(texts, f"{INDENT}{word:>4} ")
