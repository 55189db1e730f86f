"""Advice for a potential that is usually meant on a contour in the complex plane."""

from collections.abc import Sequence

from certify.core.numbers import Gaussian, Rational, text

LEAST_EPSILON_OFF_AXIS = 2  # from here on, the Stokes wedges of x²(ix)^ε do not hold the real line


def wedge_note(epsilon: str) -> str:
    return (
        f"Note: this is the problem on the real line. By x^2*(i*x)^{epsilon} the literature on PT symmetry "
        "usually means the problem in Bender and Boettcher's Stokes wedges, which has other eigenvalues. "
        f"For that one, use the name bender-boettcher with the parameter epsilon={epsilon}"
    )


def contour_advice(kinetic: Rational, coefficients: Sequence[Gaussian]) -> str:
    """An equation file for a potential whose leading term is negative on a half-axis."""
    degree = len(coefficients) - 1
    if degree % 2 == 0 and degree > 2:
        meaning = "For its PT-symmetric levels, in two Stokes wedges below the real line"
        left, right = f"i*pi/{degree + 2}", f"-i*pi/{degree + 2}"
    else:
        meaning = "For its resonances, on a line that is turned into the complex plane"
        left = right = f"i*pi/{2 * degree + 4}"
    terms = [_term(amount, _monomial(power)) for power, amount in enumerate(coefficients) if amount]
    potential = " + ".join(terms).replace("+ -", "- ")
    second = _term(Gaussian(-kinetic), "u''")
    return (
        f"{meaning}, put these lines in a .toml file:\n"
        f'  equation = "{second} + ({potential})*u = lambda*u"\n'
        f'  domain = ["-inf*exp({left})", 0, "inf*exp({right})"]'
    )


def _monomial(power: int) -> str:
    return "" if power == 0 else "x" if power == 1 else f"x^{power}"


def _term(amount: Gaussian, factor: str) -> str:
    number = text(amount.re)
    if amount.im:
        number = f"({number} + {text(amount.im)}*i)" if amount.re else f"{text(amount.im)}*i"
    if factor and number in ("1", "-1"):
        return number.removesuffix("1") + factor
    return f"{number}*{factor}" if factor else number
