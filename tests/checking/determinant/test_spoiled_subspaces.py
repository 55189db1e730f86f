"""Spoil the steps of a witness, and move its disc. Whatever still verifies agrees with collocation."""

import random
from cmath import rect
from collections import Counter
from fractions import Fraction

import pytest
from flint import ctx
from oracle import falsehoods
from support import SMALL, archived, edited, read_problem, sampled, scaled, verify

from checker.core.disc import Disc
from checker.core.errors import RejectedError
from checker.core.schema import Node
from checker.determinant.rule import Zeros

NAMES = [name for name in SMALL if name.startswith("subspaces-") and "ltp" not in name]
TERMS, REACH, CELLS, DEGREE, WIDE, SCALE, PRECISION, CHARTED = range(1, 9)
FACTORS = ["1/2", "9/10", "11/10", "2"]


def spoil_step(step, place, share, draw):
    """One entry of the step. The counts shrink to this share."""
    if place in (TERMS, PRECISION):
        step[place] = max(2, round(step[place] * share / 2))
    elif place in (REACH, WIDE):
        step[place] = scaled(draw.choice(FACTORS))(step[place])
    elif place == SCALE:
        step[place] = [scaled(draw.choice(FACTORS))(unit) for unit in step[place]]
    else:
        step[place] = draw.choice({CELLS: [1, 2, 3], DEGREE: [1, 1, 2, 4], CHARTED: [False, True]}[place])


def spoil_end(end, share, draw):
    if end["kind"] == "frobenius":
        end["step"][TERMS] = max(1, round(end["step"][TERMS] * share / 3))
    elif end["kind"] == "smallest":
        dropped = draw.randrange(len(end["steps"]) - 1)
        end["origin"], end["steps"] = end["steps"][dropped][0], end["steps"][dropped + 1 :]
        end["cover"]["cells"] = draw.choice([8, 64])
        if end["slope"] is not None:
            end["slope"] = draw.choice([None, list(map(scaled(draw.choice(FACTORS)), end["slope"]))])


def spoil(sides, draw):
    places, share = draw.sample(range(1, 9), draw.randint(0, 3)), draw.uniform(0.2, 1)
    for side in filter(None, (sides["left"], sides["right"])):
        if draw.random() < 0.5:
            spoil_end(side["end"], share, draw)
        for place in places:
            for step in side["steps"] + ([] if place == CHARTED else side["end"].get("steps", [])):
                spoil_step(step, place, share, draw)
    sides["precision"] = draw.choice([128, 128, draw.randint(16, 64)])


def moved(centre, distance, draw, is_real):
    shift = draw.choice([-distance, distance]) if is_real else rect(distance, draw.uniform(0, 7))
    return [
        str(Fraction(part) + Fraction(change))
        for part, change in zip(centre, (shift.real, shift.imag), strict=True)
    ]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("seed", sampled(range(12), usual=[0]))
def test_a_spoiled_witness_is_rejected_or_true(name, seed):
    draw, verdicts = random.Random(f"{name} {seed}"), Counter()
    for attempt in range(6):
        document = archived(name)
        [claim] = document["claims"]
        if attempt:
            spoil(claim["sides"], draw)
        claim["sides"]["degree"] = draw.randint(claim["multiplicity"], 4)
        digits = 6 // claim["multiplicity"]
        radius = Fraction(1, 10 ** (draw.randint(1, digits) if attempt else digits))
        is_real = claim["sides"].get("mirror") == "conjugate"
        for share in (draw.uniform(0, 0.3), 1.002):  # only the first holds the eigenvalue
            centre = moved(claim["centre"], share * float(radius), draw, is_real)
            report = verify(edited(document, {"claims/0/centre": centre, "claims/0/radius": str(radius)}))
            assert report.verdict == "rejected" or (share < 1 and falsehoods(report) == []), (
                claim,
                centre,
                radius,
            )
            verdicts[report.verdict] += 1
    assert verdicts["verified"] > 0


def believed_shift(document):
    """From the centre to the zero of the midpoints of the determinant, or 0 if there is no determinant."""
    [claim] = document["claims"]
    rule = Node({key: part for key, part in claim.items() if key != "rule"}).read(Zeros)
    boundary = read_problem(Node(document["operator"])).boundary_problem()
    try:
        with ctx.workprec(128):
            model = rule.sides.determinant(boundary, Disc(rule.centre, rule.radius))
            shift = -model[0].mid() / model[1].mid() * rule.radius
    except RejectedError:
        return 0
    return complex(shift) if shift.is_finite() else 0


@pytest.mark.parametrize("name", [name for name in NAMES if name != "subspaces-cluster"])
@pytest.mark.parametrize("seed", sampled(range(12), usual=[0]))
def test_no_disc_is_accepted_about_the_false_zero_of_a_spoiled_witness(name, seed):
    """Only the bounds on the errors stand against it. The archived centres are right to 1e-10."""
    draw, tried = random.Random(f"{name} {seed}"), 0
    for _ in range(200):
        document = archived(name)
        [claim] = document["claims"]
        spoil(claim["sides"], draw)
        shift = believed_shift(document)
        if 1e-8 < abs(shift) < 0.1:
            parts = zip(claim["centre"], (shift.real, shift.imag), strict=True)
            claim["centre"] = [str(Fraction(part) + Fraction(f"{change:.14f}")) for part, change in parts]
            claim["radius"] = f"{0.9 * abs(shift):.14f}"
            assert verify(document).verdict == "rejected", claim
            if (tried := tried + 1) == 3:
                break
    assert tried == 3


@pytest.mark.parametrize("seed", sampled(range(12), usual=[0]))
def test_a_spoiled_count_never_loses_an_eigenvalue_just_inside_its_circle(seed):
    """The census lists only the real eigenvalue, and its disc just holds the pair that comes next."""
    draw, document = random.Random(seed), archived("count-subspaces")
    pair, real, count = document["claims"]
    distance = abs(complex(*map(float, pair["centre"])) + 2)
    count |= {"count": 1, "region": {"shape": "disc", "centre": ["-2", "0"], "radius": "2"}}
    count["census"]["claims"], [method] = [1], count["census"]["method"]["discs"]
    count["census"]["method"]["domain"] = count["region"]
    document["claims"], method["squarings"] = [real, count], 8

    def condition(share, sides):
        disc = {"centre": ["-2", "0"], "radius": f"{share * distance:.6f}"}
        return verify(
            edited(document, {"claims/1/census/method/discs/0": method | {"disc": disc, "sides": sides}})
        ).condition

    assert condition(0.6, method["sides"]) is None
    for _ in range(8):
        sides = edited(method["sides"], {"degree": draw.randint(1, 50)})
        spoil(sides, draw)
        assert condition(1.001, sides) is not None
