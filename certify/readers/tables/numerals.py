"""Numbers as tables print them. The count of digits matters as much as the value."""

import re
import unicodedata
from functools import lru_cache

import attrs
from gmpy2 import mpq, mpz

from certify.core.numbers import Gaussian, Rational

LONGEST_CELL = 4000
THIN_SPACES = "\u2009\u200a\u202f\u2006"
DASHES = "−–—‐‑‒﹣－"
PLAIN_NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]{1,3})?")
_SIGNS = str.maketrans(dict.fromkeys(DASHES, "-") | dict.fromkeys("\u200b\u2060\ufeff\u200e\u200f"))
_ALREADY_TIDY = re.compile(r"(?:-?[0-9.()ij]+(?:e[-+]?[0-9]+)?(?: [-+±] (?=[0-9])|$))*")
_HAS_ERROR_BAR = re.compile(r"[0-9]\([0-9]")
_RAISED = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+|[ᵃᵇᶜᵈᵉᶠᵍʰⁱʲ]+")
_POWER = r"(?:\^|\*\*) ?(?:\(([-+]? ?[0-9]+)\)|([-+]? ?[0-9]+))"
_FLAT_POWER = r"(?: ?([-+][0-9]{1,3})|(0|[1-9][0-9]?))(?![0-9]|[.,][0-9])"  # as copied from a PDF
_SPELLINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\+/?-", "±"),
        (r"-/\+", "∓"),
        (r"(?<!-)--(?= ?\.?[0-9])", "-"),
        (rf" ?(?:[×xX*·⋅∙] ?10 ?|\*(?=\^)){_POWER}", r"e\1\2"),
        (rf"(?<=[0-9]) 10{_POWER}", r"e\1\2"),
        (rf"^([-+]?)10{_POWER}$", r"\g<1>1e\2\3"),
        (rf"(?:(?<=[0-9.)])|^) ?[×xX*] ?10{_FLAT_POWER}", r"e\1\2"),
        (rf"([.,·][0-9]+) ?[·⋅∙] ?10{_FLAT_POWER}", r"\1e\2\3"),
        (r"(?<=[0-9])[·⋅∙](?=[0-9])", "."),
    )
]
_UNSIGNED = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]{1,3})?"
_IMAGINARY = rf"(?:(?P<after>{_UNSIGNED})\*?[ij]|[ij]\*?(?P<before>{_UNSIGNED})|[ij])"
_COMPLEX = re.compile(rf"(?:(?P<re>[-+]?{_UNSIGNED})(?=[-+±∓]|$))?(?:(?P<sign>[-+±∓]?){_IMAGINARY})?")


@attrs.frozen
class Numeral:
    """A real decimal: `mantissa` as printed, with its sign and point, times 10^exponent."""

    mantissa: str
    exponent: int = 0

    @classmethod
    def read(cls, written: str) -> "Numeral":
        mantissa, _, exponent = written.partition("e")
        return cls(mantissa.lstrip("+").rstrip("."), int(exponent or 0))

    @property
    def places(self) -> int:
        """The last digit counts units of 10^−places."""
        return len(self.mantissa.partition(".")[2]) - self.exponent

    @property
    def value(self) -> Rational:
        return mpz(self.mantissa.replace(".", ""), 10) * mpq(10) ** -self.places

    def marked(self, places: int | None) -> str:
        """With brackets round the digit that follows this many decimals, or round the first for None."""
        spots = [k for k, character in enumerate(self.mantissa) if character.isdigit()]
        spot = spots[0 if places is None else max(0, len(spots) - self.places + places)]
        written = str(self)
        return f"{written[:spot]}[{written[spot]}]{written[spot + 1 :]}"

    def __str__(self) -> str:
        return f"{self.mantissa}e{self.exponent}" if self.exponent else self.mantissa


@attrs.frozen
class Printed:
    """A complex decimal. A part that is not printed is None."""

    re: Numeral | None
    im: Numeral | None = None

    @property
    def value(self) -> Gaussian:
        return Gaussian(*(part.value if part else 0 for part in (self.re, self.im)))

    @property
    def parts(self) -> tuple[Numeral, Numeral]:
        """A part that is absent, or a bare 0, says that it vanishes to the other part's decimals."""
        places = max(part.places for part in (self.re, self.im) if part)
        re, im = (part if part and str(part) != "0" else Numeral("0", -places) for part in (self.re, self.im))
        return re, im

    def __str__(self) -> str:
        return join_parts(str(self.re or ""), str(self.im or ""))


def join_parts(re: str, im: str) -> str:
    if not re or not im:
        return re or f"{im}i"
    return f"{re} {'-' if im[0] == '-' else '+'} {im.lstrip('-')}i"


@lru_cache(maxsize=2**16)
def tidy(cell: str) -> str:
    """One spelling for each sign, space, decimal point and power of ten."""
    if _ALREADY_TIDY.fullmatch(cell):
        return cell
    cell = _RAISED.sub(r"^\g<0>", cell)
    cell = " ".join(unicodedata.normalize("NFKC", cell).translate(_SIGNS).split())
    for pattern, replacement in _SPELLINGS:
        cell = pattern.sub(replacement, cell)
    return cell


def read_number(cell: str, decimal: str | None = None) -> list[Printed]:
    """The one value in a cell, the two of a ± b·i, or none if it is not a number."""
    if len(cell) > LONGEST_CELL:
        return []
    if decimal != "comma" and PLAIN_NUMBER.fullmatch(cell):
        return [Printed(Numeral.read(cell))]
    if _HAS_ERROR_BAR.search(cell):
        return []
    written = tidy(cell).lower().removeprefix("'")
    written = re.sub(r"(?<=[0-9.])( ?)[*·⋅]? ?(?:im|[ij])$", "i", written)
    if re.fullmatch(r"\(.*[ij]\)", written):  # as Python prints a complex number
        written = written[1:-1]
    written = re.sub(r" ?(?:\.{2,}|(?: \.){3}|⋯)(?![. ]*[0-9])", "", written)
    written = re.sub(r"(?<=[0-9.]) ?[dq](?= ?[-+]?[0-9])", "e", written)  # Fortran
    if re.search(r"e[-+ ]*[0-9]+ [0-9]", written):
        return []
    written = re.sub(r"e ?([-+]?) ?0*(?=[0-9])", r"e\1", written)
    written = re.sub(r"[0-9.,](?:[0-9.,' ]*[0-9.,])?", lambda run: _ungrouped(run[0], decimal), written)
    match = _COMPLEX.fullmatch(written.replace(" ", ""))
    if match is None or not re.search("[0-9]", written):
        return []
    real = Numeral.read(match["re"]) if match["re"] else None
    if match["sign"] is None:
        return [Printed(real)]
    size = match["after"] or match["before"] or "1"
    signs = ("-", "") if match["sign"] in ("±", "∓") else (match["sign"],)
    return [Printed(real, Numeral.read(sign + size)) for sign in signs]


def _ungrouped(run: str, decimal: str | None) -> str:
    """Digits with one decimal point and no group marks. Two numbers side by side give "?"."""
    mark = {"point": ".", "comma": ",", None: "," if run.rfind(",") > run.rfind(".") else "."}[decimal]
    whole, found, decimals = run.partition(mark)
    if not re.fullmatch(r"[0-9]*|[0-9]{1,3}(?:[ ,.'][0-9]{3})+", whole) or re.search("^ |[.,']", decimals):
        return "?"
    return re.sub("[ ,.']", "", whole) + "." * bool(found) + decimals.replace(" ", "")
