"""The table of one eigenvector's coefficients, with a bound on its error."""

from collections.abc import Sequence
from itertools import zip_longest

from gmpy2 import isqrt, mpq, mpz

from certify.audit.digits import numeral, unit
from certify.audit.discs import Convention, ProvedDisc
from certify.errors import InputError
from certify.export.sheet import Column, Sheet
from certify.export.theorem import checksum, read_theorem
from certify.numbers import Json, Rational, decimal_exponent, rational, round_up, text
from certify.results import Certificate
from certify.tables.numerals import Printed

ROOT_TWO = mpq(1415, 1000)  # unit vectors at an angle θ ≤ π/2 are within √2·sin θ, for the best phase
SHOWN_DECIMALS = 12  # of the eigenvalue, which only names the vector


def eigenvector_sheet(certificate: Certificate, number: int, decimals: int | None) -> Sheet:
    claims = certificate.report.claims
    if not 1 <= number <= len(claims):
        raise InputError(f"--eigenvector {number}: the claims count from 1 to {len(claims)}")
    proved = claims[number - 1]
    if proved["kind"] != "eigenvalue" or proved["rule"] != "isolation":
        raise InputError(
            f"claim {number} bounds no single eigenvector: that needs a simple eigenvalue, with no assumptions"
        )
    statement, stored = certificate._document["operator"], certificate._document["claims"][number - 1]
    parts = (map(mpz, stored["right"]["vector"][name] or ()) for name in ("re", "im"))
    vector = list(zip_longest(*parts, fillvalue=mpz(0)))
    heading, labels, basis = _basis(statement, stored["basis"], len(vector))
    disc = ProvedDisc.from_claim(number, proved)
    eigenvalue = (
        f"the simple eigenvalue {disc.rounded(Convention(), SHOWN_DECIMALS)} (rounded; claim {number})"
    )
    if statement["family"] == "papkovich-fadle":  # its coefficients are not coordinates, so they stay exact
        places = max(abs(part) for entry in vector for part in entry).num_digits()
        claim = f"is at an angle with sine at most {proved['angle']} to the eigenvector"
    else:
        vector, places, error = _normalised(vector, rational(proved["angle"]), decimals)
        claim = f"is within {text(error)}, in norm, of a unit eigenvector"
    has_imaginary = any(im for _, im in vector)
    cells = [
        Printed(
            numeral(re * unit(places), places), numeral(im * unit(places), places) if has_imaginary else None
        )
        for re, im in vector
    ]
    labels, cells = map(
        list, zip(*sorted(zip(labels, cells, strict=True), key=lambda row: row[0]), strict=True)
    )
    theorem = (
        f"{read_theorem(certificate).setting} The vector with these coefficients, and 0 for all others, {claim} "
        f"of H for {eigenvalue}. {basis}"
    )
    return Sheet([Column(heading, labels), Column("coefficient", cells)], theorem, checksum(certificate))


def _normalised(
    vector: Sequence[tuple[Rational, Rational]], sine: Rational, decimals: int | None
) -> tuple[list[tuple[Rational, Rational]], int, Rational]:
    """The unit vector, cut to whole units of 10^−places; the places; and its distance from an eigenvector."""
    spread = isqrt(2 * len(vector)) + 1  # cutting moves each real number by less than one unit
    places = max(1, -decimal_exponent((sine or unit(40)) / spread)) + 1
    places = places if decimals is None else min(places, decimals)
    square, factor = sum(re * re + im * im for re, im in vector), mpz(100) ** places

    def scaled(part: Rational) -> Rational:
        return isqrt(part * part * factor // square) * (-1 if part < 0 else 1)

    error = round_up(ROOT_TWO * sine + spread * unit(places), 2)
    return [(scaled(re), scaled(im)) for re, im in vector], places, error


def _basis(statement: Json, basis: Json, length: int) -> tuple[str, list[int], str]:
    """The heading and the labels of the coefficients, and a sentence on what they multiply."""
    family, count = statement["family"], list(range(length))
    if family in ("potential", "inverted-quartic"):
        variable = "x" if family == "potential" else "s"
        argument = f"({variable} - ({basis['origin']}))/(sqrt(2)*{basis['scale']})"
        return (
            "k",
            count,
            f"Basis vector k is i^k times the Hermite function k of {argument}, scaled to norm 1.",
        )
    if family == "lattice":
        sites = count if statement["space"] == "N" else [(k + 1) // 2 * (-1) ** k for k in count]
        return "site", sites, "The coefficients are its values at the sites."
    if family == "matrix":
        return "row", count, "Rows count from 0."
    if family == "advection-diffusion":
        return "n", [k + 1 for k in count], "Basis vector n is exp(i*n*x), scaled to norm 1."
    data = "".join(f", {key} = {value}" for key, value in (basis or {}).items())
    return "k", count, f"The basis is that of the family {family} in SPEC.md{data}."
