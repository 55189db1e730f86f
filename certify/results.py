"""Certificates and their eigenvalues as Python objects. Every figure here comes from the checker's report."""

import html
import os
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import attrs
import numpy as np
import orjson
from flint import acb, arb, ctx, fmpq
from gmpy2 import mpfr, mpq, mpz
from numpy.typing import ArrayLike, NDArray

import checker
from certify.errors import InputError, NotCertifiedError
from certify.files import dump_json, write_atomically
from certify.numbers import Json, Rational, rational, round_up
from certify.operators import from_statement

SHOWN_DIGITS = 45


@attrs.frozen(eq=False, repr=False)
class Eigenfunction:
    """A unit vector within `error`, in norm, of a unit eigenvector."""

    error: arb
    _statement: Json
    _claim: Json

    def __call__(self, points: ArrayLike) -> NDArray[np.complex128]:
        """Its values at points, sites or rows, in doubles, whose rounding `error` does not include."""
        stored = self._claim["right"]["vector"]
        parts = [list(map(mpz, stored[name] or ())) for name in ("re", "im")]
        largest = max(abs(entry) for part in parts for entry in part)
        coefficients = np.zeros(max(map(len, parts)), complex)
        for unit, part in zip((1, 1j), parts, strict=True):
            coefficients[: len(part)] += unit * np.array([float(mpfr(entry) / largest) for entry in part])
        return from_statement(self._statement).evaluate(
            self._claim["basis"], coefficients, np.asarray(points, float)
        )

    def __repr__(self) -> str:
        return f"<Eigenfunction with error at most {self.error.str(2, radius=False)}>"


@attrs.frozen(eq=False, repr=False)
class Eigenvalue:
    """A disc that holds exactly `multiplicity` eigenvalues, if the `assumptions` hold."""

    _proved: Mapping[str, Any]
    _certificate: "Certificate"
    _position: int

    @property
    def multiplicity(self) -> int:
        return int(self._proved["multiplicity"])

    @property
    def is_real(self) -> bool:
        """Whether it is proved to be real."""
        return bool(self._proved["real"])

    @property
    def index(self) -> int | None:
        """Its place in the operator's order, where that is proved."""
        return self._proved["index"]  # type: ignore[no-any-return]

    @property
    def assumptions(self) -> tuple[str, ...]:
        return tuple(self._proved["assumptions"])

    @property
    def ball(self) -> acb:
        """A python-flint ball that holds it."""
        with ctx.workprec(self._bits):
            re, im, radius = (_ball(rational(self._proved[name])) for name in ("re", "im", "radius"))
            return acb(re + arb(0, radius), 0 if self.is_real else im + arb(0, radius))

    @property
    def value(self) -> Any:
        """The centre, as an mpmath `mpf` if it is proved real, and else as an `mpc`, with all its digits."""
        import mpmath

        with mpmath.workprec(self._bits):
            re, im = (rational(self._proved[name]) for name in ("re", "im"))
            re, im = (mpmath.mpf(int(part.numerator)) / int(part.denominator) for part in (re, im))
            return re if self.is_real else mpmath.mpc(re, im)

    @property
    def radius(self) -> arb:
        """An upper bound on its distance from the centre."""
        return _ball(rational(self._proved["radius"])).upper()

    @property
    def condition(self) -> arb | None:
        """A ball that holds the condition number κ. A cluster or a conditional claim has none."""
        if "condition" not in self._proved:
            return None
        with ctx.workprec(128):
            low, high = (_ball(rational(end)) for end in self._proved["condition"])
            return low.union(high)

    @property
    def ltp_constant(self) -> arb | None:
        """An upper bound on the LTP constant C_K, where it is proved."""
        constant = self._proved["ltp"].get("constant")
        return None if constant is None else _ball(rational(constant)).upper()

    @property
    def eigenfunction(self) -> Eigenfunction:
        if self._proved["rule"] != "isolation":
            raise InputError(
                "only a simple eigenvalue that is proved without assumptions has a proved eigenfunction"
            )
        document = self._certificate._document
        # Unit vectors at an angle θ ≤ π/2 are within √2·sin θ of each other, for the best phase.
        error = _ball(round_up(mpq(1415, 1000) * rational(self._proved["angle"]))).upper()
        return Eigenfunction(error, document["operator"], document["claims"][self._position])

    @property
    def _bits(self) -> int:
        parts = (rational(self._proved[name]) for name in ("re", "im", "radius"))
        return 64 + sum(max(part.numerator.bit_length(), part.denominator.bit_length()) for part in parts)

    def __complex__(self) -> complex:
        return complex(rational(self._proved["re"]), rational(self._proved["im"]))

    def __repr__(self) -> str:
        return f"<Eigenvalue {'; '.join(filter(None, self._cells()))}>"

    def _cells(self) -> list[str]:
        """The centre, cut short if it is long, and what is known about it."""
        re, im = (_shortened(self._proved[name]) for name in ("re", "im"))
        centre = re if im == "0" else f"{re} {'-' if im[0] == '-' else '+'} {im.lstrip('-')}i"
        notes = [f"index {self.index}" if self.index else "", "real" if self.is_real else ""]
        notes.append("simple" if self.multiplicity == 1 else f"multiplicity {self.multiplicity}")
        notes.append("CONDITIONAL" if self.assumptions else "")
        return [centre, f"radius {self._proved['radius']}", ", ".join(filter(None, notes))]


@attrs.frozen(eq=False, repr=False, slots=False)
class Certificate:
    """The bytes of a certificate, and the checker's report on them."""

    data: bytes
    report: checker.Report
    notes: tuple[str, ...] = ()  # what the producer has to say about the request; they are not in the file

    @property
    def verdict(self) -> str:
        return self.report.verdict

    @cached_property
    def eigenvalues(self) -> tuple[Eigenvalue, ...]:
        claims = enumerate(self.report.claims)
        return tuple(
            Eigenvalue(claim, self, position) for position, claim in claims if claim["kind"] == "eigenvalue"
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the file whole, or leave an existing one as it was."""
        write_atomically(Path(path), self.data)

    def _noting(self, *notes: str) -> "Certificate":
        return attrs.evolve(self, notes=(*self.notes, *notes))

    def verify(self) -> checker.Report:
        """Run the checker again."""
        return checker.verify(self.data)

    @cached_property
    def _document(self) -> Json:
        import json

        return dict(orjson.loads(self.data.decode(json.detect_encoding(self.data))))

    def __repr__(self) -> str:
        table = "\n  ".join([self._heading(), *("   ".join(value._cells()) for value in self.eigenvalues)])
        return "\n".join([table, *self.notes])

    def _repr_html_(self) -> str:
        rows = (
            "".join(f"<td>{html.escape(cell)}</td>" for cell in value._cells()) for value in self.eigenvalues
        )
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        notes = "".join(f"<p>{html.escape(note)}</p>" for note in self.notes)
        return f"<table><caption>{html.escape(self._heading())}</caption>{body}</table>{notes}"

    def _heading(self) -> str:
        count = len(self.report.claims)
        return f"{self.verdict}: {count} claim{'s' * (count != 1)} about {self.report.problem}"


def assemble(statement: Json, claims: Sequence[Json], order: Json | None = None) -> Certificate:
    """Write the claims out, and run the checker on them. Its verdict may be a refusal."""
    document = {"format": "spectral-certificate", "version": 1, "operator": statement, "claims": list(claims)}
    data = dump_json(document | {"order": order})
    return Certificate(data, checker.verify(data))


def accepted(certificate: Certificate) -> Certificate:
    if certificate.report.reason:
        raise NotCertifiedError(f"the checker's verdict is {certificate.report}")
    return certificate


def _ball(number: Rational) -> arb:
    return arb(fmpq(int(number.numerator), int(number.denominator)))


def _shortened(number: str) -> str:
    mantissa, mark, exponent = number.partition("e")
    return (
        number
        if len(mantissa) <= SHOWN_DIGITS or "/" in number
        else f"{mantissa[:SHOWN_DIGITS]}...{mark}{exponent}"
    )
