"""One entry of a matrix in a text file, as programs write real and complex numbers. It is in lower case."""

import re

from gmpy2 import mpq

from certify.core.errors import InputError
from certify.core.formula.parser import decimal
from certify.core.numbers import Gaussian, Rational

UNSIGNED = r"(?:[0-9]{1,4000}/[1-9][0-9]{0,4000}|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[ed][-+]?[0-9]+)?)"
UNIT = r"[* ]?(?:im|i|j)"
# Older versions of NumPy write a negative imaginary part as +-2j.
NUMBER = re.compile(
    rf"(?P<re>[-+]?{UNSIGNED}(?=[-+]|$))?(?:(?P<sign>\+-|[-+]?)(?P<im>{UNSIGNED})?(?P<unit>{UNIT}))?"
)
PAIR = re.compile(rf"\(\s*([-+]?{UNSIGNED})\s*,\s*([-+]?{UNSIGNED})\s*\)")  # of Fortran, C++ and Octave
RESPELLINGS = (
    (re.compile(r"(?<=[0-9.])``?[0-9.]*"), ""),  # Mathematica's mark of precision
    (re.compile(r"(?<=[0-9.])\*\^"), "e"),  # and its exponent
    (re.compile(r"\((-?[0-9]+)\*i\)/([0-9]+)(?![\w./*])"), r"\1/\2*i"),  # and its imaginary fractions
    (re.compile(r"(?<![\w./*])i/([0-9]+)(?![\w./*])"), r"1/\1*i"),
    (re.compile(r"(?<=[0-9])//(?=[0-9])"), "/"),  # Julia's fractions
)


def respelled(line: str) -> str:
    """With each number in the spelling that `entry_of` reads."""
    for pattern, replacement in RESPELLINGS:
        line = pattern.sub(replacement, line)
    return line


def read_entry(line: int, position: int, cell: str) -> Gaussian:
    entry = entry_of(cell)
    if entry is None:
        what = f"{cell[:40]!r} is not a finite number" if cell else "it is empty"
        advice = ": put # before a line that is no row" if re.fullmatch(r"(?!nan|inf)[a-z].*", cell) else ""
        raise InputError(f"line {line}, entry {position}: {what}{advice}")
    return entry


def entry_of(cell: str) -> Gaussian | None:
    if pair := PAIR.fullmatch(cell):
        return Gaussian(_real(pair[1]), _real(pair[2]))
    is_wrapped = cell.startswith("(") and cell.endswith("j)")  # a spreadsheet's (3) may mean −3
    plain = re.sub(r" *([-+]) *", r"\1", cell[1:-1] if is_wrapped else cell).strip()
    if not plain or (found := NUMBER.fullmatch(plain)) is None:
        return None
    imaginary = _real(found["im"] or "1") if found["unit"] else mpq(0)
    return Gaussian(_real(found["re"] or "0"), -imaginary if "-" in (found["sign"] or "") else imaginary)


def _real(written: str) -> Rational:
    numerator, slash, denominator = written.partition("/")
    return mpq(int(numerator), int(denominator)) if slash else decimal(written.replace("d", "e"))
