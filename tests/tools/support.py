"""What many tests share: reference values, the archive, and ways to spoil a certificate."""

import copy
import json
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import pytest

import checker
from checker.core.errors import RejectedError
from checker.core.problem import Problem
from checker.registry import FAMILIES

ROOT = Path(__file__).parents[2]
ARCHIVE = ROOT / "certificates"
EXAMPLES = ROOT / "docs/examples"
SMALL = sorted(path.stem for path in ARCHIVE.glob("*.json") if path.stat().st_size < 20_000)

# From power series, determinant recurrences and characteristic equations: none is this project's method.
REFERENCE = json.loads((ROOT / "tests/data/eigenvalues.json").read_text())
REFERENCE_ERROR = Fraction(1, 10**34)


@cache
def _archived(name):
    return json.loads((ARCHIVE / f"{name}.json").read_bytes())


def archived(name):
    """A fresh copy of the document certificates/NAME.json."""
    return copy.deepcopy(_archived(name))


def verify(document):
    return checker.verify(json.dumps(document).encode())


def sampled(cases, usual):
    """Parameters of a test, of which those that are not `usual` run only with --repeats."""
    return [case if case in usual else pytest.param(case, marks=pytest.mark.repeat) for case in cases]


def read_problem(node):
    return node.select("family", FAMILIES, Problem)


def edited(document, edits):
    """Set each path, such as "claims/0/radius", to a value, or to a function of its old value."""
    document = copy.deepcopy(document)
    for path, change in edits.items():
        *parents, last = (int(key) if key.lstrip("-").isdigit() else key for key in path.split("/"))
        holder = document
        for key in parents:
            holder = holder[key]
        holder[last] = change(holder[last]) if callable(change) else change
    return document


def scaled(factor):
    """An edit that multiplies an exact number."""
    return lambda number: str(Fraction(number) * Fraction(factor))


def encloses(claim, re, im=0, error=REFERENCE_ERROR):
    """Whether the disc of a claim in the checker's report holds a value that is known to within `error`."""
    across, up = Fraction(claim["re"]) - Fraction(re), Fraction(claim["im"]) - Fraction(im)
    return across**2 + up**2 <= (Fraction(claim["radius"]) + error) ** 2


class Broken(NamedTuple):
    """A small archived certificate, with edits that make the checker reject it at this inequality."""

    inequality: str
    base: str
    edits: dict[str, Any]
    variant: str = ""  # tells apart several cases for one inequality

    @property
    def name(self):
        return f"{self.inequality}.{self.variant}".rstrip(".")

    def document(self):
        return edited(archived(self.base), self.edits)


def condition_of(prove, *arguments):
    """The condition at which a step of a proof is rejected, or None."""
    try:
        prove(*arguments)
    except RejectedError as error:
        return error.condition
    return None
