"""Draw a precision and cut the series short. A disc that just misses a known eigenvalue must never be accepted."""

import json
import random
from fractions import Fraction

import pytest
from support import REFERENCE, ROOT, archived, edited, verify

PROBLEMS = json.loads((ROOT / "tests/data/problems.json").read_text())
KNOWN = {
    "determinant-potential": REFERENCE["cubic"]["1"][0],
    "determinant-advection-diffusion": PROBLEMS["advection.toml"]["1"][0],
}


def shortened(plan, share):
    """Each step is a list of its end, its number of terms and its scale."""
    match plan:
        case [str(end), int(terms), str(scale)]:
            return [end, round(terms * share), scale]
        case list():
            return [shortened(part, share) for part in plan]
        case dict():
            return {key: shortened(part, share) for key, part in plan.items()}
    return plan


@pytest.mark.parametrize("name", KNOWN)
def test_a_disc_is_accepted_only_if_it_holds_the_eigenvalue(name):
    document, draw = archived(name), random.Random(0)
    [claim] = document["claims"]
    value = Fraction(KNOWN[name])

    def is_accepted(offset, plan):
        centre = [str(value + offset * Fraction(claim["radius"])), "0"]
        edits = {"claims/0/centre": centre, "claims/0/disc/centre": centre, "claims/0/shooting": plan}
        return verify(edited(document, edits)).verdict == "verified"

    assert is_accepted(Fraction(1, 10), claim["shooting"])
    for attempt in range(6):
        plan = shortened(claim["shooting"], 1 - attempt / 10) | {"precision": draw.randint(53, 128)}
        assert not any(is_accepted(side * Fraction(1001, 1000), plan) for side in (1, -1))


def test_a_wronskian_never_loses_an_eigenvalue_just_inside_its_circle():
    """The first eigenvalue is listed, and the second is not."""
    document, draw = archived("count-wronskian"), random.Random(0)
    distance = Fraction(REFERENCE["cubic"]["2"][0]) - 1

    def condition(radius, **changes):
        changes |= {"disc/radius": str(radius), "parts": [], "squarings": 12}
        edits = {f"claims/-1/census/method/{key}": change for key, change in changes.items()}
        return verify(edited(document, edits)).condition

    assert condition(distance * Fraction(9, 10)) is None
    for attempt, degree in enumerate([1, 2, 3, 4, 8, 12, 18, 25]):
        terms = {f"{side}/terms": 229 - 8 * attempt for side in ("left", "right")}
        changes = {"precision": draw.randint(80, 128), "degree": degree, **terms}
        assert condition(distance * Fraction(1001, 1000), **changes) == "zeros.dominant"
