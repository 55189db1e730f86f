"""Exceptional points and thresholds, as mathematics."""

from certify.core.formula.latex import symbol
from certify.core.numbers import Gaussian, Rational, text
from certify.core.regions import Disc
from certify.exporting.text import Text, formula, joined, number, sentence
from certify.exporting.theorem import H
from certify.readers.tables.numerals import Printed, join_parts
from certify.results.claims import CriticalPoint, ExceptionalPoint, Threshold
from certify.results.digits import ExactInterval
from certify.results.discs import Convention, disc_intervals, rounded_box


def critical_sentence(
    claim: ExceptionalPoint | Threshold, decimals: int | None, convention: Convention
) -> Text:
    """Its numbers are rounded to at most these decimals. Without them, the proved enclosures are stated."""
    name = formula(claim.parameter, symbol(claim.parameter))
    opening: list[str | Text] = ["For some ", *_parameter(claim, name, decimals), ", ", H, " has "]
    value = _in_disc(claim.disc, claim.is_real, decimals)
    if convention != Convention() and decimals is not None:
        scaled = rounded_box(disc_intervals(claim.disc, claim.is_real, convention), decimals)
        value += [" (", number(scaled), " in the convention of the table)"]
    if isinstance(claim, Threshold):
        kind = "a simple real eigenvalue" if claim.is_real else "a simple eigenvalue"
        level: list[str | Text] = [f", whose {claim.part} part is exactly ", _exact(claim.level)]
        return joined([sentence(*opening, kind, *value, *level), *_of_others(claim, name)], " ")
    kind = "an exceptional point: " + ("a real eigenvalue" if claim.is_real else "an eigenvalue")
    if claim.multiplicity == 2:
        return sentence(*opening, kind, *value, ", with one ", formula("2 x 2", r"2\times2"), " Jordan block")
    return sentence(
        *opening,
        kind,
        *value,
        f", with one Jordan block, of size at least 2. It is one of a cluster of {claim.multiplicity} "
        "eigenvalues. It is not claimed that all of them coincide",
    )


def _of_others(claim: Threshold, name: Text) -> list[Text]:
    caveat: list[str | Text] = ["It is not claimed that this is the first such ", name]
    if claim.grow is None:
        return [sentence(*caveat, ", or the least stable mode")]
    others = (
        "every eigenvalue but this one and its conjugate" if claim.has_conjugate else "every other eigenvalue"
    )
    side = "smaller" if claim.grow == "above" else "greater"
    return [sentence("At that ", name, f", {others} has a {side} {claim.part} part"), sentence(*caveat)]


def _parameter(claim: CriticalPoint, name: Text, decimals: int | None) -> list[str | Text]:
    values = claim.values
    if isinstance(values, Disc):
        return ["complex ", name, *_in_disc(values, False, decimals)]
    if decimals is not None and (digits := ExactInterval(*values).rounded(decimals)).places >= min(
        1, decimals
    ):
        return [name, " that rounds to ", number(Printed(digits))]
    low, high = (_exact(end).latex.strip("$") for end in values)
    return [name, " in ", formula(str(values), f"[{low}, {high}]")]


def _in_disc(disc: Disc, is_real: bool, decimals: int | None) -> list[str | Text]:
    """A disc too wide for any decimal is stated as it is."""
    if decimals is not None:
        digits = rounded_box(disc_intervals(disc, is_real, Convention()), decimals)
        if all(part.places >= min(1, decimals) for part in digits.parts):
            return [" that rounds to ", number(digits)]
    return [" within ", _exact(disc.radius), " of ", _point(disc.centre)]


def _exact(value: Rational) -> Text:
    return number(text(value))


def _point(centre: Gaussian) -> Text:
    re, im = centre.to_json()
    imaginary = f"({im})" if "/" in im else im
    return number(join_parts(re, imaginary if centre.im else ""))
