"""The compact containers behave as the plain ones do."""

import random

from proofs.formats import spool
from proofs.intmap import IntMap


def test_an_int_map_is_a_dict():
    rng, compact, plain = random.Random(1), IntMap(), {}
    keys = [rng.choice((k, k << 31, rng.getrandbits(62))) for k in range(2000)]
    for key in rng.choices(keys, k=4000):
        plain[key] = rng.randrange(-(2**31), 2**31)
        compact.set(key, plain[key])
    assert [compact.get(key) for key in keys] == [plain.get(key, 0) for key in keys]


def test_a_spool_is_a_list_in_memory_and_on_disk(monkeypatch):
    monkeypatch.setattr(spool, "RESIDENT_BYTES", 200)
    items, spooled = [(k, [-k] * (k % 7), "x" * (k % 3)) for k in range(100)], spool.Spool()
    for count, item in enumerate(items, 1):
        spooled.append(item)
        assert (len(spooled), spooled[count // 2]) == (count, items[count // 2])
    assert list(spooled) == items
