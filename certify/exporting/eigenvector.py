"""The table of one eigenvector's coefficients, with a bound on its error."""

from collections.abc import Sequence

from gmpy2 import isqrt, mpq, mpz

from certify.core.errors import InputError
from certify.core.numbers import Rational, decimal_exponent, round_up, text
from certify.core.options import option
from certify.exporting.eigenfunction import eigenfunction_table
from certify.exporting.table import Column, ExportTable
from certify.exporting.text import joined
from certify.exporting.theorem import H, checksum, setting
from certify.readers.tables.numerals import Printed
from certify.results.certificate import Certificate
from certify.results.claims import ROOT_TWO, Eigenvalue
from certify.results.digits import numeral, unit
from certify.results.discs import Convention, ProvedDisc
from certify.results.path_eigenfunction import PathEigenfunction

SHOWN_DECIMALS = 12  # of the eigenvalue, which only names the vector


def eigenvector_table(certificate: Certificate, number: int, decimals: int | None) -> ExportTable:
    claims = certificate.claims
    if not 1 <= number <= len(claims):
        raise InputError(f"{option('eigenvector', number)}: the claims count from 1 to {len(claims)}")
    proved = claims[number - 1]
    if not isinstance(proved, Eigenvalue) or proved.multiplicity > 1 or proved.assumptions:
        raise InputError(
            f"claim {number} bounds no single eigenvector: that needs a simple eigenvalue, with no assumptions"
        )
    function, disc = proved.eigenfunction, ProvedDisc(proved)
    eigenvalue = (
        f"the simple eigenvalue {disc.rounded(Convention(), SHOWN_DECIMALS)} (rounded; claim {number})"
    )
    if isinstance(function, PathEigenfunction):
        return eigenfunction_table(certificate, function, eigenvalue, decimals)
    assert proved.sine is not None  # a stored eigenfunction has its error from this bound
    stored = function.coefficients
    vector = [(entry.re, entry.im) for entry in stored.entries]
    heading, numbers, basis, further = stored.labels
    if not stored.are_orthonormal:
        # Rounding them would move the vector by an unknown amount, so they stay exact.
        places = max(abs(part) for entry in vector for part in entry).numerator.num_digits()
        claim = f"is at an angle with sine at most {text(proved.sine)} to the eigenvector"
    else:
        vector, places, error = _normalised(vector, proved.sine, decimals)
        claim = f"is within {text(error)}, in norm, of a unit eigenvector"
    has_imaginary = any(im for _, im in vector)
    cells = [
        Printed(
            numeral(re * unit(places), places), numeral(im * unit(places), places) if has_imaginary else None
        )
        for re, im in vector
    ]
    labels = dict([(heading, numbers), *further])
    order = sorted(range(len(cells)), key=lambda k: [column[k] for column in labels.values()])
    columns = [Column(name, [column[k] for k in order]) for name, column in labels.items()]
    columns.append(Column("coefficient", [cells[k] for k in order], ("re", "im")))
    subject = f" The vector with these coefficients, and 0 for all others, {claim} of "
    theorem = joined([setting(certificate), subject, H, f" for {eigenvalue}. {basis}"])
    return ExportTable(columns, theorem, checksum(certificate))


def _normalised(
    vector: Sequence[tuple[Rational, Rational]], sine: Rational, decimals: int | None
) -> tuple[list[tuple[Rational, Rational]], int, Rational]:
    """The unit vector, cut to whole units of 10^−places; the places; and its distance from an eigenvector."""
    spread = isqrt(2 * len(vector)) + 1  # cutting moves each real number by less than one unit
    places = max(1, -decimal_exponent((sine or unit(40)) / spread)) + 1
    places = places if decimals is None else min(places, decimals)
    square, factor = sum(re * re + im * im for re, im in vector), mpz(100) ** places

    def scaled(part: Rational) -> Rational:
        return mpq(isqrt(part * part * factor // square) * (-1 if part < 0 else 1))

    error = round_up(ROOT_TWO * sine + spread * unit(places), 2)
    return [(scaled(re), scaled(im)) for re, im in vector], places, error
