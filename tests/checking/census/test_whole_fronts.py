"""A census by low rank, by the norm or by the degree misses no eigenvalue of its domain (SPEC 7.2, 10.6, 10.7)."""

import numpy as np
import pytest
from equations import typed_statement
from finite import KEYS
from flint import fmpq
from planted import UNIT, integers
from statements import array, matrix, pair, pencil, problem
from support import condition_of
from tails import bounded

from checker.census.census import Known
from checker.census.degree import Degree
from checker.census.low_rank import LowRank
from checker.census.norm import NormCover
from checker.core.disc import Disc
from checker.core.exact import Complex
from checker.core.findings import Enclosure
from checker.core.order import Front
from checker.core.regions import PLANE, Box, Span
from checker.core.schema import Node

A, B = "1+2*i, 3, 0; i, -2, 1-i; 0, 2, 3-i", "2, 0, i; 1, 1, 0; 0, 0, 1"


def known(centre, multiplicity=1, radius="1/1000"):
    point = Complex(*map(fmpq, pair(complex(centre))))
    return Known(Enclosure(point, fmpq(radius), multiplicity), Disc(point, fmpq(radius)))


def low_rank(order, level, form, logarithms=None):
    """Its X is this Hermitian matrix, which has as many negative eigenvalues as `minus` has vectors."""
    weights, vectors = np.linalg.eigh(form / np.abs(np.linalg.eigvalsh(form)).min() * 2)
    columns = (vectors * np.sqrt(np.abs(weights - 1))).T
    plus, minus = ([integers(u) for u in columns[sign * weights > 0]] for sign in (1, -1))
    fields = {"order": order, "level": f"{level:.12f}", "logarithms": logarithms, "unit": f"1/{UNIT}"}
    return Node(fields | {"plus": plus, "minus": minus, "margin": "1e-12", "precision": 128}).read(LowRank)


@pytest.mark.parametrize("order", KEYS)
@pytest.mark.parametrize("has_mass", [False, True])
@pytest.mark.parametrize("logarithms", [None, ["0", "1", "-0.5"]])
def test_a_form_of_low_rank_counts_a_front_up_to_the_next_eigenvalue(order, has_mass, logarithms):
    operator = problem(pencil(A, B) if has_mass else matrix(A))
    scales = np.exp(np.array(logarithms or [0] * 3, float))
    a, b = (m * scales / scales[:, None] for m in (array(A), array(B) if has_mass else np.eye(3)))
    values, vectors = np.linalg.eig(a @ np.linalg.inv(b))
    first, second, _ = ranks = np.argsort(KEYS[order](values))
    dual = np.linalg.inv(vectors)[ranks]
    form = dual.conj().T @ np.diag([-1, 1, 1]) @ dual  # it serves every level between the first two keys

    def condition(place, offset, enclosed):
        level = (KEYS[order](values[place]) + offset) * (-1 if order == "falling modulus" else 1)
        method = low_rank(order, level, form, logarithms)
        return condition_of(method.prove, operator, [known(values[enclosed], radius="1/10000000")])

    assert condition(first, 1e-4, first) is condition(second, -1e-4, first) is None
    assert condition(second, 1e-4, first) == condition(first, -1e-4, first) == "low-rank.positive"
    assert condition(second, -1e-4, second) == "low-rank.count"


def test_a_front_by_modulus_needs_only_a_positive_level():
    small, large = (low_rank("modulus", level, np.eye(3)) for level in (0.001, 0))
    assert small.prove(problem(matrix(A)), []).domain == Front("modulus", fmpq(1, 1000))
    assert condition_of(large.prove, problem(matrix(A)), []) == "low-rank.radius"


def domain(statement, re, im):
    """Of a cover of one cell, which lies in the disc of a known eigenvalue."""
    cover = Node({"box": {"re": re.split(), "im": im.split()}, "cells": [1]}).read(NormCover)
    return cover.prove(problem(statement), [known(0, radius="100")]).domain


@pytest.mark.parametrize("statement", [matrix("1, 0; -2, 3*i"), bounded("Z", {0: "3*i", 1: "-2"})])
def test_a_side_is_infinite_only_past_the_norm(statement):
    near = fmpq(4999, 1000)
    assert domain(statement, "-4.999 4.999", "-4.999 4.999") == Box(Span(-near, near), Span(-near, near))
    assert domain(statement, "-5.001 5.001", "-5.001 5.001") == PLANE
    assert domain(statement, "-6 1", "-6 6") == Front("real part", fmpq(1))
    assert domain(statement, "1 6", "-6 6") == Box(Span(low=fmpq(1)), Span())
    assert domain(statement, "-6 1", "-6 2") == Box(Span(high=fmpq(1)), Span(high=fmpq(2)))


def test_a_half_plane_is_a_front_of_a_falling_order_too():
    statement = matrix("1, 0; -2, 3*i", order="falling real part")
    assert domain(statement, "1 6", "-6 6") == Front("falling real part", fmpq(-1))


def test_the_degree_says_nothing_if_a_pivot_holds_the_eigenvalue():
    """What is left has no w, but at w = 0 any v is a solution."""
    statement = typed_statement(
        "u'' = u; w*v = u", "left(u) = 0; right(u') = w*right(u)", reductions=[[1, 1, 0]]
    )
    assert condition_of(Degree().prove, problem(statement), [known(1)]) == "degree.polynomial"


@pytest.mark.parametrize(
    ("conditions", "degree"),
    [
        ("left(u) = right(u) = 0", 1),
        ("left(u) = 0; right(u') = w*right(u)", 1),
        ("left(u') = w*left(u); right(u') = w^2*right(u) + w*left(u)", 3),
    ],
)
def test_the_enclosures_must_hold_as_many_eigenvalues_as_the_degree_and_at_least_one(conditions, degree):
    operator = problem(typed_statement("u'' = u", conditions))
    assert Degree().prove(operator, [known(0, degree)]).domain == PLANE
    assert condition_of(Degree().prove, operator, [known(k) for k in range(degree - 1)]) == "degree.total"
