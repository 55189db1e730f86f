"""What the commands print about a certificate."""

from certify.core.numbers import text
from certify.results.certificate import Certificate
from certify.results.claims import Eigenvalue

SHOWN_DIGITS = 45


def eigenvalue_lines(certificate: Certificate) -> str:
    """The heading, the disc of each eigenvalue, and the notes."""
    return "\n".join([certificate.heading, *map(_line, certificate.eigenvalues), *certificate.notes])


def last_theorem(certificate: Certificate) -> str:
    """The eigenvalues, and the checker's own words for the last claim."""
    return "\n".join([eigenvalue_lines(certificate), *certificate.claims[-1].sentences])


def _line(value: Eigenvalue) -> str:
    re, im = map(_shortened, value.disc.centre.to_json())
    centre = re if im == "0" else f"{re} {'-' if im[0] == '-' else '+'} {im.lstrip('-')}i"
    properties = [*value.properties, *(["CONDITIONAL"] if value.assumptions else [])]
    return f"  {centre}   radius {text(value.disc.radius)}   {', '.join(properties)}"


def _shortened(number: str) -> str:
    mantissa, mark, exponent = number.partition("e")
    if len(mantissa) <= SHOWN_DIGITS or "/" in number:
        return number
    return f"{mantissa[:SHOWN_DIGITS]}...{mark}{exponent}"
