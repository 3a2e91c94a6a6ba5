"""For each side condition, a trace whose last step depends on it.

Every case runs with all signs flipped too. A tautology that opens a trace makes the checker
propagate the formula's units before the step in question.
"""

import re

import pytest

from tests.proofs.support import claim, qbf, refusal

LONG = " ".join(map(str, range(10, 90)))
CROWD = "|".join(f"1 {k}" for k in range(10, 90))

VALID = {
    "a conflict among the units implies anything": ("a 2|e 1", "1|-1", "2 0"),
    "a long watch list is visited": ("a 1", CROWD + "|-10 -89", "1 0"),
    "each resolvent keeps the clause, and takes the pivot's own block": (
        "e 1 2 3 4 5|a 6|e 7",
        "-1 3|-1 5|2 3 4|2 3 -4|2 5 4|2 5 -4|6 7",
        "1 2 0",
    ),
    "a deleted clause is no partner": ("e 1 2", "-1 2", "d 2 -1 0|1 0"),
    "a retracted literal is derived again": (
        "a 8|e 1 3 4 5 9",
        "1|3|-3 4|-4 5|-5 1|-1 8 9|-1 8 -9",
        "7 -7 0|d 1 0|8 6 0",
    ),
    "nothing counts after the empty clause": ("e 1", "1|-1", "0|u 1 0|d 7 0"),
    "a long partner blocks": ("e 1 2", f"-1 {LONG} -2", "1 2 0"),
    "a universal may go if the rest is implied": ("a 1|e 2 3", "1 2|2 3|2 -3|-1 -2", "u 1 2 0"),
    "a path does not leave by its entry": ("a 1|e 2 3", "1 2|-2 3|2 -1", "u 1 2 0"),
    "a path takes no universal": ("a 1|e 2|a 3|e 4", "1 2 3|-3 -1 4", "u 1 2 3 0"),
    "a path takes no outer existential": ("e 2|a 1|e 3 4", "1 3|-3 2 4|-2 -1", "u 1 3 0"),
}

VALID_WITH_PLUS = {
    "each resolvent may be QAT": ("e 1 2 3|a 4", "-1 2|-1 3|2 4|3 4", "1 0"),
    "a new unit makes a clause reducible": (
        "e 1 2 3 5 6 7|a 4",
        "5 2 4|-5 7|-5 -7|1 -2 3|1 -2 -3|-1 6",
        "-5 0|1 0",
    ),
}

EUR = "e 8|a 1|e 2 3 4 5 6 7", "1 2 6|1 2 7|-2 3|-4 -1"
INVALID = {
    "the empty clause has no pivot": ("e 1 2", "1 2", "1 0|0"),
    "every partner counts": ("e 1 2 3", "-1 -2|-1 3", "1 2 0"),
    "a resolvent leaves no value behind": ("e 1 2 3 4", "-1 3|3 2 4|3 2 -4|-1 4", "1 2 0"),
    "nor the opposite value": ("e 1 2 3 4", "-1 3|3 2 4|3 2 -4|-1 -4", "1 2 0"),
    "the clause's own levels part blocks": ("e 1|a 2|e 3", "1 2 3|-1 -3", "d 1 2 3 0"),
    "a long partner must clash": ("e 1 2 3", f"-1 {LONG}|-2 3", "1 2 0"),
    "and on an outer literal": ("e 1|a 2|e 3", f"-1 {LONG} 2 -3", "1 3 0"),
    "QRATU does not assume its pivot": ("a 1|e 2 3", "1 2|1 3|1 -3|-1 -2", "u 1 2 0"),
    "a copy does not excuse a reduction": ("a 1|e 2", "1 2|1 2|-1 -2", "u 1 2 0"),
    "a path starts at any literal": ("a 1|e 2 3", "1 2 3|-3 -1", "u 1 2 3 0"),
    "a path enters any clause": ("a 1|e 2 3", "1 2|-2 3|-2 -1", "u 1 2 0"),
    "a path takes any deeper level": ("a 1|e 2|a 3|e 4", "1 4|-4 -1|2 3", "u 1 4 0"),
    "a new clause leads out of the safe literals": (*EUR, "u 1 2 6 0|5 -3 4 0|u 1 2 7 0"),
    "a new clause holds the opposite pivot": (*EUR, "u 1 2 6 0|8 -3 -1 0|u 1 2 7 0"),
    "what is safe for one pivot is not for another": (
        "a 1 2|e 3 4 5 6",
        "1 3 5|2 3 6|-2 -3|-1 4",
        "u 1 3 5 0|u 2 3 6 0",
    ),
    "a failed search makes nothing safe": (
        "a 1 2|e 3 4 7 8",
        "1 7 8|1 2 3|1 3 4|-1 -2 -3",
        "u 1 7 8 0|u 1 2 3 0|u 1 3 4 0",
    ),
    "QAT keeps a universal left of the clause": ("a 1 3|e 2", "2 3|-2 -3", "1 2 0"),
    "and one in the block of a universal pivot": ("e 2|a 1 3|e 4|a 5", "2 3", "1 2 0"),
    "and one left of the resolvent": ("e 1|a 2|e 3", "-1 3|3 2|-3 -2", "1 3 0"),
    "and one left of an assumed pivot": ("e 3|a 1|e 2|a 4|e 5", "2 1|-2 3 4 5", "2 0"),
    "one resolvent that is QAT is not enough": ("e 1 2 3|a 4", "-1 2|-1 3|2 4", "1 0"),
    "a deleted clause is not reduced": ("e 1 2|a 4", "2 4|-1 2", "7 -7 0|d 2 4 0|1 0"),
    "a tautology is no reason": ("e 1 3", "1|1 -1|-1 3", "7 -7 0|d 1 0"),
    "a deleted clause must be there": ("e 1 2", "1 2", "d 1 0"),
}

#: Units and universal reduction reach no conflict in these.
UNREFUTED = {
    "a tautology": ("a 1", "1 -1"),
    "a satisfied clause": ("e 1|a 2", "1|1 2"),
    "two existentials": ("e 1 2 3 6|a 4", "1 4|-1 2 3 4|-2 6|-2 -6|-3 6|-3 -6"),
    "an outer universal": ("e 3|a 1|e 2|a 4", "3 4|-3 1 2 4|-3 -1 -2 4"),
}


def flipped(text):
    return re.sub(r"-?[1-9]\d*", lambda literal: str(-int(literal[0])), text)


def refusals(case, plus):
    prefix, clauses, trace = case
    return [refusal(prefix, signs(clauses), signs(trace), plus) for signs in (str, flipped)]


def assert_last_line_fails(case, plus):
    last = case[2].count("|") + 1
    assert [str(reason).split(":")[0] for reason in refusals(case, plus)] == [f"line {last}"] * 2


@pytest.mark.parametrize("name", VALID)
def test_valid(name):
    assert refusals(VALID[name], False) == refusals(VALID[name], True) == [None, None]


@pytest.mark.parametrize("name", VALID_WITH_PLUS)
def test_valid_only_with_plus(name):
    assert refusals(VALID_WITH_PLUS[name], True) == [None, None]
    assert_last_line_fails(VALID_WITH_PLUS[name], False)


@pytest.mark.parametrize("name", INVALID)
def test_invalid(name):
    assert_last_line_fails(INVALID[name], False)
    assert_last_line_fails(INVALID[name], True)


@pytest.mark.parametrize("name", UNREFUTED)
def test_the_final_conflict_does_not_reduce(name):
    assert claim(qbf(*UNREFUTED[name]), "") is None


def test_the_final_conflict_follows_the_units_that_reduction_gives():
    assert claim(qbf("e 1 2|a 3", "1 3|-1 2 3|-1 -2 3"), "") == "FALSE"
