"""Write a set of pairs as a few products: any of these parts with any of those."""

from collections import defaultdict
from itertools import product
from typing import TypeAlias

Product: TypeAlias = tuple[list[int], list[int]]


def disjoint_products(found: list[Product]) -> list[Product]:
    """Return sorted products that hold each pair of the given ones once.

    The result depends only on the pairs. Parts that are alike are handled together,
    so the pairs of two long chains are never listed.
    """
    places: dict[int, set[tuple[int, int]]] = defaultdict(set)
    for k, sides in enumerate(found):
        for side, parts in enumerate(sides):
            for part in parts:
                places[part].add((k, side))
    alike = _grouped({part: frozenset(held) for part, held in places.items()})
    partners: dict[int, set[int]] = defaultdict(set)  # among the leaders of `alike`
    for sides in found:
        for a, b in product(*(alike.keys() & parts for parts in sides)):
            partners[a].add(b)
            partners[b].add(a)
    matched = _grouped({a: frozenset(others) for a, others in partners.items()})
    products, done = [], set[int]()
    for a in sorted(matched, key=lambda a: (-len(partners[a] & matched.keys()), a)):
        if others := partners[a] - done:
            first, second = sorted(
                sorted(part for leader in leaders for part in alike[leader])
                for leaders in (matched[a], others)
            )
            products.append((first, second))
        done.update(matched[a])
    return sorted(products)


def _grouped(keys: dict[int, frozenset[object]]) -> dict[int, list[int]]:
    """Return the parts that share a key, under the least of them."""
    groups = defaultdict(list)
    for part in sorted(keys):
        groups[keys[part]].append(part)
    return {group[0]: group for group in groups.values()}
