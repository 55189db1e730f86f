"""The witness for a count of the determinant's zeros in a disc (SPEC 8.10)."""

import itertools
import math
from collections.abc import Iterator
from functools import reduce

import numpy as np
from flint import acb, arb, ctx
from gmpy2 import mpq

from certify.core.errors import NotCertifiedError, TooLargeError
from certify.core.log import log_step
from certify.core.numbers import Json, dyadic, round_up, text
from certify.core.order import FALLING_IMAGINARY_PART, FALLING_REAL_PART, MODULUS, REAL_PART, Order
from certify.core.regions import Disc
from certify.determinant.ability import Determinant
from certify.determinant.balls import ball_value, modulus_bits, radius_bits
from certify.determinant.green import is_real_interval
from certify.determinant.jets import DivisorError
from certify.determinant.layout import Layout, bearable_error, circle
from certify.determinant.newton import LARGEST_BITS
from certify.determinant.path import Path
from certify.determinant.shooting import Plan, Shot, shoot

SPARE_BITS = (48, 192, 768)  # the margins to try
RIM_SAMPLES, PART_SAMPLES = 16, 2
SAMPLE_BITS = 10  # to which a sample must be known
LARGEST_DEGREE = 4096
STRETCHES = (
    mpq(9, 8),
    mpq(3, 2),
    *(mpq(2) ** k for k in (1, 2, 3, 4, 6, 8, 12, 20)),
)  # of the disc, for Cauchy's bound
POTENTIAL_CELLS = 256
TURNS = {REAL_PART: 1, FALLING_REAL_PART: -1, FALLING_IMAGINARY_PART: 1j}  # the key is Re(turn·λ)
NO_ORDER = (
    "no bound shows which eigenvalues come first. There is one for the order `modulus`, and for -u'' + Vu = "
    "lambda*u on a real interval with Dirichlet, Neumann or quasi-periodic conditions. `certify count` proves "
    "that none is missing in a region"
)


def front_disc(path: Path, order: Order, last: float) -> tuple[complex, float, Json]:
    """The centre and radius of a disc that holds each eigenvalue whose key is at most `last`, and the level."""
    level = {"key": text(round_up(last, 15)), "cells": POTENTIAL_CELLS}
    if order == MODULUS:
        return 0, last, level
    equations = [piece[0] for piece in path.problem.pieces]
    shapes = {tuple(sorted(term[1:3] for term in equation if term[1:3] != (0, 0))) for equation in equations}
    if (
        order not in TURNS
        or path.problem.orders != (2,)
        or shapes != {((0, 1), (2, 0))}
        or not is_real_interval(path)
    ):
        raise NotCertifiedError(NO_ORDER)
    with ctx.workprec(128):
        box = reduce(acb.union, _potential_values(path)) * acb(TURNS[order])
    if not box.is_finite():
        raise NotCertifiedError(NO_ORDER)
    low = min(float(box.real.lower()), last)
    centre = complex((low + last) / 2, float(box.imag.mid()))
    return centre / TURNS[order], 1.01 * math.hypot((last - low) / 2, float(box.imag.rad())), level


def _potential_values(path: Path) -> Iterator[acb]:
    for span, k in itertools.product(path.spans, range(POTENTIAL_CELLS)):
        start, length = path.line(span, span + mpq(k, POTENTIAL_CELLS), span + mpq(k + 1, POTENTIAL_CELLS))
        values = {**path.constants(), "x": start + length * arb(0).union(arb(1))}
        terms = {term[1:3]: ball_value(term.coefficient, values) for term in path.equations(span)[0]}
        yield -terms.get((0, 0), acb(0)) / terms[0, 1]


def counting_methods(determinant: Determinant, layout: Layout, level: Json | None) -> Iterator[Json]:
    """With ever wider margins."""
    path, disc = determinant.path, layout.disc
    needed = _needed_bits(path, layout)
    for spare in SPARE_BITS:
        plan = _plan(path, disc, needed + spare)
        degree = model_degree(plan, spare)
        log_step("counting zeros with models of degree %d at %d bits", degree, plan.bits)
        shooting = _rough_shot(plan, degree).to_json(determinant.contour, disc, degree)
        yield {"name": "determinant", **layout.to_json(), "shooting": shooting, "level": level}


def _plan(path: Path, disc: Disc, bits: float) -> Plan:
    if bits > LARGEST_BITS:
        raise NotCertifiedError(f"the count needs more than {LARGEST_BITS} bits")
    return Plan(path, disc, 32 * math.ceil(bits / 32), bits)


def _needed_bits(path: Path, layout: Layout) -> float:
    """From samples on each circle: the precision at which rounding stays below what root squaring can bear."""
    rims = [circle(layout.disc, RIM_SAMPLES)]
    rims += [
        circle(part.disc, RIM_SAMPLES if part.multiplicity > 4 else PART_SAMPLES) for part in layout.parts
    ]
    bits = 96 + _plan(path, layout.disc, 128).growth() / 2
    while True:
        plan, unit = _plan(path, layout.disc, bits), float(layout.disc.radius) / 2**30
        try:
            samples = [
                [shoot(plan, 0, Disc(dyadic(z, unit), mpq(0))).determinant[0] for z in rim] for rim in rims
            ]
        except DivisorError:
            raise _resonance() from None
        if all(radius_bits(value) < modulus_bits(value) - SAMPLE_BITS for rim in samples for value in rim):
            break
        bits *= 2
    bearable = min(bearable_error(np.array(list(map(modulus_bits, rim)))) for rim in samples)
    noise = max(radius_bits(value) for value in samples[0])
    # A model's radii grow as if each term were at its worst point of the disc.
    return max(64, plan.bits + noise - bearable + (plan.growth() - plan.growth(mpq(0))) / 2)


def model_degree(plan: Plan, spare: int) -> int:
    """By Cauchy's bound on a larger disc, the terms past this degree are below the rounding."""
    base = plan.growth()
    costs = ((plan.bits + (plan.growth(plan.disc.radius * r) - base)) / math.log2(r) for r in STRETCHES)
    degree = min(costs)
    if any(
        end.exponents for end in plan.path.ends
    ):  # a Frobenius series has poles in λ, which no growth shows
        degree *= 1 + spare / SPARE_BITS[1]
    if degree > LARGEST_DEGREE:
        raise TooLargeError(
            "the region is too large, or too near a singularity of the equation in the eigenvalue"
        )
    return math.ceil(degree) + 2


def _rough_shot(plan: Plan, degree: int) -> Shot:
    """Jets of a low degree have radii that bound the terms of any higher one, so they show how many are needed."""
    rough = 1
    while True:
        try:
            return shoot(plan, rough)
        except DivisorError:
            if rough >= degree:
                raise _resonance() from None
            rough *= 4


def _resonance() -> NotCertifiedError:
    return NotCertifiedError(
        "in or near the region, two exponents at a singular end differ by a whole number: choose a smaller region"
    )
