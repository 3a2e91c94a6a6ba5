"""The quick, seeded version of the fuzzer: valid inputs with a few words changed."""

import random
import re
from collections import Counter

import pytest

from tests.fuzz.targets import TARGETS, is_accepted

WORDS = [
    *b"0 1 2 3 4 5 6 7 -1 -2 -3 -4 -5 -0 +1 1_0 - a c d e p r s u v x \0 \xff \x1b".split(),
    *(b"%d" % number for number in (2**31 - 1, 2**31, -(2**31), 2**40, 2**63, -(2**64))),
    *(b"9" * 2000, b"9" * 5000, b"", b" ", b"\t", b"\n", b"\r", b"\xef\xbb\xbf"),
]


def damaged(rng, seed):
    words = re.split(rb"(\s)", seed)
    for _ in range(rng.randint(1, 3)):
        at, source = rng.randrange(len(words) + 1), rng.randrange(len(words) + 1)
        new = rng.choice([[rng.choice(WORDS)], words[source : source + rng.randrange(12)]])
        words[at : at + rng.choice((0, 1, 1, 2))] = new
    return b"".join(words)


@pytest.mark.parametrize("name", TARGETS)
def test_damaged_input_gives_a_sound_result_or_a_clear_error(name):
    rng, (target, seeds) = random.Random(0), TARGETS[name]
    assert all(is_accepted(target, seed) for seed in seeds)
    outcomes = Counter(is_accepted(target, damaged(rng, rng.choice(seeds))) for _ in range(2000))
    assert min(outcomes[True], outcomes[False]) > 50
