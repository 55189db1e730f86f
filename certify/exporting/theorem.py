"""The checker's theorem, in pieces that a table can quote."""

import hashlib
from collections.abc import Iterable

from certify.core.abilities import with_free_parameter
from certify.core.formula.latex import latex, symbol
from certify.core.formula.tree import Product, Sum
from certify.core.numbers import Gaussian, text
from certify.exporting.text import Text, as_text, formula, joined, sentence
from certify.results.certificate import Certificate
from certify.results.claims import ExceptionalPoint, Threshold
from certify.results.discs import Convention
from certify.results.typeset import typeset_operator

H = formula("H")


def operator(certificate: Certificate) -> Text:
    """The checker's words, and in LaTeX the same as mathematics if the family can write it."""
    words = as_text(certificate.report.description or "")
    if (printed := typeset_operator(certificate)) is None:
        return words
    phrase, varying = printed.phrase, with_free_parameter(certificate.operator)
    if varying and (free := varying.parameter):
        low, high = (latex(Gaussian(end)) for end in (free.low, free.high))
        name = symbol(free.name)
        is_for_all = not any(isinstance(claim, Threshold | ExceptionalPoint) for claim in certificate.claims)
        phrase += (
            f", for any ${name}$ from ${low}$ to ${high}$"
            if free.has_range and is_for_all
            else f", as a function of ${name}$"
        )
    return Text(words.plain, phrase)


def setting(certificate: Certificate) -> Text:
    return sentence(Text("Let H = ", "Let $H$ be "), operator(certificate))


def quantity(convention: Convention, name: str) -> Text:
    """What a table prints of an eigenvalue, as the start of "… a simple eigenvalue"."""
    if convention == Convention():
        return as_text("")
    shift = [convention.shift] if convention.shift else []
    plain = " + ".join([f"{_constant(convention.scale)}*{name}", *map(_constant, shift)])
    printed = latex(Sum((Product((convention.scale, "lambda")), *shift)), {"lambda": symbol(name)})
    return joined([formula(plain, printed), ", where ", formula(name, symbol(name)), " is "])


def _constant(number: Gaussian) -> str:
    if number.im:
        return f"({text(number.re)} {'-' if number.im < 0 else '+'} {text(abs(number.im))}*i)"
    return text(number.re) if number.re > 0 else f"({text(number.re)})"


def one_line(lines: Iterable[str]) -> str:
    """Quoting the checker's own sentences serves every kind of claim."""
    return " ".join(word for line in lines for word in line.split())


def checksum(*certificates: Certificate) -> str:
    """Of their files, one after another."""
    return hashlib.sha256(b"".join(certificate.data for certificate in certificates)).hexdigest()
