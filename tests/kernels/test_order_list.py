"""The list with O(1) comparisons, against a plain list."""

import random

import numpy as np
import pytest

from strongbridge._kernels.base.order import OrderList


def check(order, expected):
    assert list(order.members()) == expected
    tags = np.asarray(order.tag)
    assert np.all(np.diff(tags[expected]) > 0)
    assert np.flatnonzero(tags >= 0).tolist() == sorted(expected)


@pytest.mark.parametrize("crowding", [0, 0.9, 1])
def test_random_changes(crowding):
    rng, order, expected, at = random.Random(0), OrderList(0), [], 0
    for v in range(1500):
        order.reserve(v + 1)
        if rng.random() >= crowding:
            at = rng.randint(0, len(expected))
        at = min(at + rng.randint(0, 1), len(expected))
        if rng.random() < 0.5:
            order.insert_after(expected[at - 1] if at else -1, v)
        else:
            order.insert_before(expected[at] if at < len(expected) else -1, v)
        expected.insert(at, v)
        if rng.random() < 0.2:
            order.remove(expected.pop(rng.randrange(len(expected))))
        check(order, expected)


@pytest.mark.parametrize("forwards", [False, True])
def test_insertions_at_one_spot_change_few_tags(forwards):
    n, retagged = 3000, 0
    order = OrderList(n)
    order.append(0)
    order.append(1)
    for v in range(2, n):
        before = np.array(order.tag)
        order.insert_before(1, v) if forwards else order.insert_after(0, v)
        retagged += np.count_nonzero(before != order.tag)
    check(order, [0, *sorted(range(2, n), reverse=not forwards), 1])
    assert n < retagged < 20 * n
