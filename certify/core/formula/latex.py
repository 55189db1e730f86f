"""Formulas in the part of LaTeX that needs no package, and that Matplotlib can draw too."""

import re
from collections.abc import Iterable, Mapping

from certify.core.formula.names import GREEK
from certify.core.formula.tree import ONE, Call, Power, Product, Quotient, Sum, Tree, power
from certify.core.numbers import Gaussian, Rational, text

CAPITALS = ("Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega")
LETTERS = {*GREEK, *CAPITALS, "pi", "hbar"} - {"omicron"}  # those that have a command
NAMED_FUNCTIONS = ("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "log", "arctan")
FRACTIONS = (2, 4, 8)  # denominators that read better than their decimals
MOST_PRIMES = 4

Names = Mapping[str, str]  # the LaTeX of the symbols that are not written as they are named


def symbol(name: str) -> str:
    """`gamma1` and `gamma_1` both give γ₁."""
    stem, subscript = name, ""
    if parts := re.fullmatch(r"([A-Za-z]+)(?:_([A-Za-z0-9]+)|([0-9]+))", name):
        stem, subscript = parts[1], f"_{{{parts[2] or parts[3]}}}"
    if stem in LETTERS:
        return f"\\{stem}{subscript}"
    word = re.sub(r"[^A-Za-z0-9_]", "?", stem).replace("_", r"\_")
    return (word if len(word) == 1 else rf"\mathit{{{word}}}") + subscript


def derivative(function: str, order: int) -> str:
    return function + "'" * order if order <= MOST_PRIMES else f"{function}^{{({order})}}"


def latex(tree: Tree, names: Names | None = None) -> str:
    """Factors keep their order, so they need not commute."""
    return _sum(_terms(tree, names or {}))


def _sum(terms: Iterable[str]) -> str:
    first, *others = terms
    return first + "".join(f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in others)


def _terms(tree: Tree, names: Names) -> list[str]:
    """They add up to the tree. One that starts with a minus sign is the negative of the rest of it."""
    match tree:
        case Gaussian():
            real = [_rational(tree.re)] if tree.re or not tree.im else []
            return [*real, _product([_rational(tree.im), "i"])] if tree.im else real
        case str():
            return [names.get(tree) or (r"(-1)^{n}" if tree == "(-1)^n" else symbol(tree))]
        case Sum(terms):
            return [written for term in terms for written in _terms(term, names)]
        case Product(factors):
            return [_product(_factor(factor, names) for factor in factors)]
        case Quotient(above, below):
            return [rf"\frac{{{latex(above, names)}}}{{{latex(below, names)}}}"]
        case Power(base, exponent):
            return [f"{_base(base, names)}^{{{exponent}}}"]
        case Call():
            return [_call(tree, names)]


def _call(tree: Call, names: Names) -> str:
    """A typed formula also has brackets, derivatives and values at a point, as calls."""
    first, last = tree.arguments[0], latex(tree.arguments[-1], names)
    match tree.name:
        case "pow":
            return f"{_base(first, names)}^{{{last}}}"
        case "sqrt":
            return rf"\sqrt{{{last}}}"
        case "abs":
            return f"|{last}|"
        case "delta":
            return rf"\delta{_bracketed(last)}"
        case "()":
            return _bracketed(last)
        case "at":
            return latex(first, names) + _bracketed(last)
        case "'":
            order = 1
            while isinstance(first, Call) and first.name == "'":
                first, order = first.arguments[0], order + 1
            return derivative(_base(first, names), order)
    function = f"\\{tree.name}" if tree.name in NAMED_FUNCTIONS else rf"\mathrm{{{tree.name}}}"
    return function + _bracketed(last)


def _rational(number: Rational) -> str:
    sign, decimal = "-" if number < 0 else "", text(abs(number))
    if "/" in decimal or (number.denominator in FRACTIONS and abs(number) < 2):
        return rf"{sign}\frac{{{abs(number.numerator)}}}{{{number.denominator}}}"
    mantissa, _, exponent = decimal.partition("e")
    return sign + (_product([mantissa, f"10^{{{exponent}}}"]) if exponent else mantissa)


def _product(factors: Iterable[str]) -> str:
    is_negative, written = False, ""
    for factor in factors:
        is_negative ^= factor[0] == "-"
        size = factor.removeprefix("-")
        if size != "1":
            # Side by side, two numbers would read as one, or as a mixed fraction.
            gap = r" \cdot " if re.match(r"[0-9]|\\frac", size) else " "
            written += gap + size if written else size
    return "-" * is_negative + (written or "1")


def _factor(tree: Tree, names: Names) -> str:
    terms = _terms(tree, names)
    return terms[0] if len(terms) == 1 else _bracketed(_sum(terms))


def _base(tree: Tree, names: Names) -> str:
    written = latex(tree, names)
    is_bare = (isinstance(tree, str) and not re.search("['^]", written)) or written.isdigit()
    return (
        written if is_bare or (isinstance(tree, Call) and tree.name in ("()", "abs")) else _bracketed(written)
    )


def _bracketed(written: str) -> str:
    """TeX breaks no line between brackets that stretch, so only a fraction gets them."""
    return rf"\left({written}\right)" if r"\frac" in written else f"({written})"


def monomial(coefficient: Tree, *powers: tuple[str, int]) -> Tree:
    """The coefficient times powers of symbols, as a tree for `latex`."""
    factors = [power(name, exponent) for name, exponent in powers if exponent]
    return Product((ONE, coefficient, *factors)) if factors else coefficient
