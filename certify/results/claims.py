"""Each kind of claim that the checker proves, with exact numbers."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import attrs
from flint import acb, arb, ctx, fmpq
from gmpy2 import mpq

from certify.core.errors import InputError
from certify.core.numbers import Gaussian, Rational, round_up, text
from certify.core.regions import Disc, Region
from certify.core.threads import exclusive
from certify.results.document import Document

if TYPE_CHECKING:
    from certify.results.eigenfunction import Eigenfunction

SHOWN_PLACES = 45
MOST_PLACES = 100_000  # only a disc of radius 0 proves so many
ROOT_TWO = mpq(1415, 1000)  # unit vectors at an angle θ ≤ π/2 are within √2·sin θ, for the best phase


class Bounds(NamedTuple):
    low: Rational
    high: Rational

    def __str__(self) -> str:
        return f"[{text(self.low)}, {text(self.high)}]"


@attrs.frozen(kw_only=True, repr=False, slots=False)
class Claim(ABC):
    """It is proved if its `assumptions` hold."""

    kind: ClassVar[str]

    number: int  # its place in the certificate, from 1
    assumptions: tuple[str, ...]
    sentences: tuple[str, ...]  # the checker's own words, line by line

    @property
    def verdict(self) -> str:
        return "conditional" if self.assumptions else "verified"

    @abstractmethod
    def _facts(self) -> list[str]: ...

    def cells(self) -> list[str]:
        """What is proved, as one row of a table."""
        return [*self._facts(), *(["CONDITIONAL"] if self.assumptions else [])]

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {'; '.join(self.cells())}>"


@attrs.frozen(kw_only=True, repr=False, slots=False)
class Enclosure(Claim):
    """A claim that puts eigenvalues in a disc."""

    disc: Disc
    multiplicity: int
    is_real: bool  # whether that is proved

    @property
    @exclusive
    def ball(self) -> acb:
        """A python-flint ball that holds it."""
        with ctx.workprec(self._bits):
            re, im, radius = map(_ball, self._parts)
            return acb(re + arb(0, radius), 0 if self.is_real else im + arb(0, radius))

    @property
    @exclusive
    def value(self) -> Any:
        """The centre, as an mpmath `mpf` if it is proved real, and else as an `mpc`, with all its digits."""
        import mpmath

        with mpmath.workprec(self._bits):
            re, im = (mpmath.mpf(int(part.numerator)) / int(part.denominator) for part in self._parts[:2])
            return re if self.is_real else mpmath.mpc(re, im)

    @property
    def real(self) -> Any:
        """The real part of `value`. Whether the eigenvalue is proved real is told by `is_real`."""
        return self.value.real

    @property
    def imag(self) -> Any:
        """The imaginary part of `value`."""
        return self.value.imag

    @property
    @exclusive
    def radius(self) -> arb:
        """An upper bound on its distance from the centre."""
        return _ball(self.disc.radius).upper()

    def digits(self, most: int = MOST_PLACES) -> str:
        """The eigenvalue, correctly rounded to as many places as are proved, and to at most `most`."""
        box = self.disc.box
        return (
            _proved_digits(Bounds(box.left, box.right), most)
            if self.is_real
            else _complex_digits(self.disc, most)
        )

    def _disc_cells(self) -> list[str]:
        """The radius is measured from the centre, and so would be false beside the rounded digits."""
        re, im = map(_shortened, self.disc.centre.to_json())
        centre = re if im == "0" else f"{re} {'-' if im[0] == '-' else '+'} {im.lstrip('-')}i"
        return [centre, f"radius {text(self.disc.radius)}"]

    @property
    def _parts(self) -> tuple[Rational, Rational, Rational]:
        return self.disc.centre.re, self.disc.centre.im, self.disc.radius

    @property
    def _bits(self) -> int:
        sizes = (max(part.numerator.bit_length(), part.denominator.bit_length()) for part in self._parts)
        return 64 + sum(sizes)

    def __complex__(self) -> complex:
        return complex(self.disc.centre)


class LtpBound(NamedTuple):
    """In the disc K, dist(z, spectrum) ≤ constant·‖(H − z)⁻¹‖^(−1/order), and there is no other eigenvalue."""

    constant: Rational
    order: int
    disc: Disc


@attrs.frozen(kw_only=True, repr=False, slots=False)
class Eigenvalue(Enclosure):
    """A disc that holds exactly `multiplicity` eigenvalues. Whatever its rule does not prove is None."""

    kind = "eigenvalue"

    index: int | None  # its place in the operator's order
    places: tuple[int, int] | None = None  # the least and greatest index that it can have, if that is all
    ltp: LtpBound | None
    strip_constant: Rational | None  # the paper's, for a conditional claim
    condition_bounds: Bounds | None  # of κ
    sine: Rational | None  # bounds the sine of the angle between the stored vectors and the eigenspace
    _document: Document = attrs.field(eq=False)

    @property
    @exclusive
    def condition(self) -> arb | None:
        """A ball that holds the condition number κ, where it is proved."""
        if self.condition_bounds is None:
            return None
        with ctx.workprec(128):
            low, high = map(_ball, self.condition_bounds)
            return low.union(high)

    @property
    @exclusive
    def ltp_constant(self) -> arb | None:
        """An upper bound on the LTP constant C_K, where it is proved."""
        return None if self.ltp is None else _ball(self.ltp.constant).upper()

    @property
    @exclusive
    def eigenfunction(self) -> "Eigenfunction":
        from certify.results.eigenfunction import Eigenfunction

        if self.multiplicity > 1 or self.assumptions:
            raise InputError(
                "only a simple eigenvalue that is proved without assumptions has a proved eigenfunction"
            )
        display, stored = self._document.problem.display, self._document.stored(self.number)
        if stored["rule"] in ("determinant", "subspaces"):
            from certify.results.path_eigenfunction import path_eigenfunction

            return path_eigenfunction(self._document, self.number, self.disc)
        if self.sine is None or not display.has_eigenvector(stored):
            raise InputError(f"claim {self.number} proves a simple eigenvalue, but bounds no eigenvector")
        return Eigenfunction(_ball(round_up(ROOT_TWO * self.sine)).upper(), display, stored)

    @property
    def name(self) -> str:
        """What its problem calls the eigenvalue."""
        return self._document.eigenvalue_name

    @property
    def properties(self) -> list[str]:
        """What is proved besides the disc, in words."""
        known = [f"index {self.index}"] if self.index else []
        known += [f"index between {self.places[0]} and {self.places[1]}"] if self.places else []
        known += ["real"] if self.is_real else []
        return [*known, "simple" if self.multiplicity == 1 else f"multiplicity {self.multiplicity}"]

    def _facts(self) -> list[str]:
        return [*self._disc_cells(), ", ".join(self.properties)]

    def __repr__(self) -> str:
        unproved = [] if self.index or self.places else ["no index is proved"]
        return f"<Eigenvalue {'; '.join([*self.cells(), *unproved])}>"


@attrs.frozen(kw_only=True, repr=False, slots=False)
class CriticalPoint(Enclosure):
    """A claim about some one value of a parameter."""

    parameter: str
    values: Bounds | Disc  # they hold that value

    @property
    def parameter_centre(self) -> Gaussian:
        return self.values.centre if isinstance(self.values, Disc) else Gaussian(sum(self.values) / mpq(2))

    @property
    @abstractmethod
    def _event(self) -> str: ...

    def _facts(self) -> list[str]:
        if isinstance(self.values, Disc):
            value = _complex_digits(self.values, SHOWN_PLACES)
        else:
            value = _proved_digits(self.values, SHOWN_PLACES)
        return [*self._disc_cells(), f"{self._event} at some {self.parameter} that rounds to {value}"]


@attrs.frozen(kw_only=True, repr=False, slots=False)
class ExceptionalPoint(CriticalPoint):
    """For some value of the parameter, the disc holds an eigenvalue with a Jordan block."""

    kind = "exceptional-point"

    @property
    def interval(self) -> Bounds | None:
        """None where the parameter is not proved real."""
        return self.values if isinstance(self.values, Bounds) else None

    @property
    def parameter_disc(self) -> Disc | None:
        """None where the parameter is proved real."""
        return self.values if isinstance(self.values, Disc) else None

    @property
    def _event(self) -> str:
        return "exceptional point"


@attrs.frozen(kw_only=True, repr=False, slots=False)
class Threshold(CriticalPoint):
    """For some value of the parameter in the interval, that part of the disc's one eigenvalue is the level."""

    kind = "threshold"

    values: Bounds
    part: str  # "real" or "imaginary"
    level: Rational
    grow: str | None = (
        None  # "above" or "below", if no other eigenvalue lies on that side of the level, or on it
    )
    has_conjugate: bool = False  # whether its complex conjugate is an exception to that

    @property
    def interval(self) -> Bounds:
        return self.values

    @property
    def _event(self) -> str:
        others = f", and all others {'below' if self.grow == 'above' else 'above'}" if self.grow else ""
        return f"{self.part} part {text(self.level)}{' with its conjugate' * self.has_conjugate}{others}"


@attrs.frozen(kw_only=True, repr=False, slots=False)
class Count(Claim):
    """The region holds exactly `count` eigenvalues, with multiplicity."""

    kind = "count"

    region: Region
    count: int
    claims: tuple[int, ...]  # the numbers of the claims whose eigenvalues are among them

    def _facts(self) -> list[str]:
        return [f"exactly {self.count} eigenvalue{'s' * (self.count != 1)}", f"in the {self.region}"]


@attrs.frozen(kw_only=True, repr=False, slots=False)
class Angle(Claim):
    """Bounds on the sine of the angle between the eigenvectors of two claims."""

    kind = "angle"

    claims: tuple[int, ...]
    sine: Bounds

    def _facts(self) -> list[str]:
        pair = " and ".join(map(str, self.claims))
        sine = _proved_digits(self.sine, SHOWN_PLACES)
        return [sine, f"sine of the angle between eigenvectors {pair}, rounded"]


@attrs.frozen(kw_only=True, repr=False, slots=False)
class ResolventBound(Claim):
    """Bounds on 1/‖(H − z)⁻¹‖ at one point z."""

    kind = "resolvent"

    point: Gaussian
    lower: Rational
    upper: Rational

    def _facts(self) -> list[str]:
        re, im = map(_shortened, self.point.to_json())
        point = f"z = {re}{'' if im[0] == '-' else '+'}{im}{'*' * ('/' in im)}i"
        return [point, f"{text(self.lower)} <= 1/||(H - z)^-1|| <= {text(self.upper)}"]


@attrs.frozen(kw_only=True, repr=False, slots=False)
class SpectrumDisc(Claim):
    """Every point z of the disc is in the spectrum, since H − z has this Fredholm index, which is not 0."""

    kind = "spectrum-disc"

    disc: Disc
    fredholm_index: int  # if it is positive, each of those points is an eigenvalue

    def _facts(self) -> list[str]:
        what = "eigenvalues" if self.fredholm_index > 0 else "spectrum"
        return [f"the {self.disc} is all {what}", f"Fredholm index {self.fredholm_index}"]


def _shortened(number: str) -> str:
    mantissa, mark, exponent = number.partition("e")
    if len(mantissa) <= SHOWN_PLACES or "/" in number:
        return number
    return f"{mantissa[:SHOWN_PLACES]}...{mark}{exponent}"


def _complex_digits(disc: Disc, most: int) -> str:
    box = disc.box
    re, im = (_proved_digits(Bounds(*ends), most) for ends in ((box.left, box.right), (box.bottom, box.top)))
    return f"{re} {'-' if im.startswith('-') else '+'} {im.lstrip('-')}i"


def _proved_digits(bounds: Bounds, most: int) -> str:
    # Loaded late, since a run that prints no proved digits has no use for the readers of tables.
    from certify.results.digits import ExactInterval

    return str(ExactInterval(*bounds).rounded(most))


def _ball(number: Rational) -> arb:
    return arb(fmpq(int(number.numerator), int(number.denominator)))
