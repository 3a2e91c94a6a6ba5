"""Lists that share one array."""

import random

from librt.vecs import vec
from mypy_extensions import i32

from qbfpre.core.lists import Lists


def test_lists_that_outgrow_their_room_do_not_touch_their_neighbours():
    rng, plain = random.Random(1), [[] for _ in range(8)]
    lists = Lists(vec[i32]([0, 1, 2, 30]))
    lists.grow(len(plain))
    for value in range(2000):
        key = rng.randrange(len(plain))
        if rng.random() < 0.05:
            del plain[key][len(plain[key]) // 2 :]
            lists.cut(key, lists.start(key) + len(plain[key]))
        else:
            plain[key].append(value)
            lists.push(key, value)
        assert [list(lists.copy(k)) for k in range(len(plain))] == plain
