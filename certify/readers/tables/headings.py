"""What a heading says about its column: a role, the value of a parameter, or a level's number."""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache

from certify.readers.tables.numerals import PLAIN_NUMBER, Numeral, read_number, tidy

Assignments = tuple[tuple[str, str], ...]

_ROLES = {  # the first pattern that a heading contains gives its role
    "other": r"\brel(?:ative)?\b|\brelerr|%|\bresid|(?<!finite )\bdiff(?:erence)?\b|\bdeviation|\bkappa|\bcond"
    r"|\bltp|digits|decimals|time\b|size\b|\bclaim|\bangle|\btol|\bbasis\b|\biter|^steps|^dim|^order$|^terms"
    r"|parity|^gap|spacing|^ratio|\bnorm\b|^\|.*\||^abs(?! ?err)|modulus|^refs?$|^notes?$|^n (?:max|basis|grid)",
    "error": r"\b(?:abs|std)?err(?:ors?)?\b|\buncert|radius|^±|^pm$|^sigma\b|^std|^accuracy",
    "multiplicity": r"^mult(?:iplicity|iplicities)?$|degeneracy|^deg$",
    "lower": r"\blow(?:er)?(?:bound)?\b|^(?:e ?|lambda ?)?(?:lo|lb|min|inf|left)$|^e l$",
    "upper": r"\bup(?:per)?(?:bound)?\b|^(?:e ?|lambda ?)?(?:hi|high|ub|max|sup|right)$|^e u$",
    "exponent": r"^(?:exp|exponent|power of (?:ten|10))$",
    "index": r"^(?:[nkjim#]|no|nr|idx|id|index|number|level|state|mode|quantum number)(?: [nkj])?$",
    "value": r"eigen|lambda|energ|value|omega|exact|^e(?:\b|[nkj]$|[0-9]+$)",
}
_PARTS = {
    "im": r"\bim(?:ag(?:inary)?)?(?:\b|e\b|lambda)|^(?:e|lambda|omega) i$",
    "re": r"\bre(?:al)?(?:\b|e\b|lambda)|^(?:e|lambda|omega) r$",
}
_LABEL = re.compile(
    r"(?:[^\W\d]{1,7} ?=? ?)?[(\[]?([0-9]{1,6})(?:\.0*|[)\]]?:?|-[0-9]{1,6}|st|nd|rd|th)(?: ?\^?[*†‡]| ?\^[a-z])?"
)
_LEVEL = re.compile(
    r"(?:\b(?:E|e|lambda|omega|epsilon) ?[_(\[]?|\b(?:[nk]|level|state) ?=? ?)([0-9]{1,6})(?![.,0-9])"
)
_VALUE = r"[-+]?(?:[0-9]*[.,])?[0-9]+(?:[eE][-+]?[0-9]+)?(?:/[0-9]+)?i?|[-+]?10\^[-+]?[0-9]+"
_FACTOR = r"(?:[0-9]+(?:\.[0-9]+)?|pi|(?:sqrt)?\((?:[-+0-9./*^ ]|pi|sqrt\([0-9./]+\))+\))"
_CONSTANT = rf"(?=[-+0-9./*^() ]*(?:pi|sqrt))(?>[-+]?{_FACTOR}(?:(?: ?[-+*/^] ?| ?(?=pi|sqrt)){_FACTOR})*)"
_ASSIGNMENT = re.compile(
    rf"(?<![\w^/*])([^\W\d]\w*) ?= ?({_CONSTANT}|{_VALUE})(?![\w/^*]|\.[0-9]| ?(?:pi\b|sqrt))"
)
_SYMBOL = r"(?:E|lambda|omega|epsilon)(?:_?[nkj0-9])?(?![^\W\d])"
_ARITHMETIC = re.compile(
    rf"^(?:-|[0-9.]+ ?[*/]?|i ?\*?|sqrt ?\(?|√\(?) ?{_SYMBOL}|\b{_SYMBOL} ?(?:[-+*/] ?[0-9]|\^[0-9]|²)"
)


@lru_cache(maxsize=2**12)
def spelled(heading: str) -> str:
    """With Greek letters by their names, and without LaTeX's backslashes or footnote marks."""
    text = tidy(heading.replace("ℜ", "Re ").replace("ℑ", "Im "))
    text = re.sub("[α-ωΑ-Ω]", lambda letter: _greek_name(letter[0]), text)
    return re.sub(r"\\(?:var)?|\^?[†‡]|\^[a-d]$", "", text).strip()


def _greek_name(letter: str) -> str:
    name = unicodedata.name(letter, "?").split()[-1].lower().replace("lamda", "lambda")
    return name.capitalize() if letter.isupper() else name


def name_key(name: str) -> str:
    """The same for `γ_1`, `\\gamma_{1}` and `gamma1`."""
    return re.sub(r"[_{}$\s]", "", spelled(name))


def _words(heading: str) -> str:
    return " ".join(re.sub(r"[-_.:,(){}\[\]]", " ", spelled(heading).lower()).split())


def role_of(heading: str) -> str | None:
    if re.match(r"delta ?_?(?:E|lambda)|dE\b", spelled(heading)):
        return "error"
    if re.match(r"Delta ?_?(?:E|lambda|$)", spelled(heading)):  # as often a spacing as an error
        return "other"
    words = _words(heading)
    role = next((role for role, pattern in _ROLES.items() if re.search(pattern, words)), None)
    return role or ("value" if part_of(heading) else None)


def part_of(heading: str) -> str | None:
    words = _words(heading)
    return next((part for part, pattern in _PARTS.items() if re.search(pattern, words)), None)


def has_arithmetic(heading: str) -> bool:
    """Whether it names a function of the eigenvalue, as `-E`, `2E` and `E/2` do."""
    return bool(_ARITHMETIC.search(spelled(heading)))


def parameter_named(text: str, parameters: Collection[str]) -> str | None:
    key = name_key(text)
    return next((name for name in parameters if name_key(name) == key), None)


def parameter_value(text: str, decimal: str | None = None) -> str | None:
    """As the value of a parameter is written."""
    if values := read_number(text, decimal):
        return str(values[0]).replace(" ", "") if len(values) == 1 else None
    formula = spelled(text)
    return (
        formula
        if re.fullmatch(r"(?:[-+0-9./*^() ]|pi|sqrt)+", formula) and re.search(r"\w", formula)
        else None
    )


def assignments(text: str, parameters: Collection[str]) -> Assignments:
    """The parameters to which a text such as `E (g = 0.1)` gives a value."""
    if not parameters or "=" not in text:
        return ()
    found = (
        (parameter_named(name, parameters), parameter_value(value))
        for name, value in _ASSIGNMENT.findall(spelled(text))
    )
    return tuple((name, value) for name, value in found if name and value)


def is_only_assignments(text: str) -> bool:
    return not re.search(r"\w", _ASSIGNMENT.sub("", spelled(text)))


def read_label(cell: str) -> int | None:
    """The 3 of `3`, `3.`, `(3)`, `E_3`, `3-4` or `3.0e+00`."""
    text = tidy(cell).replace("\\", "")
    if match := _LABEL.fullmatch(text):
        return int(match[1])
    if len(text) < 40 and PLAIN_NUMBER.fullmatch(text.lower()):
        value = Numeral.read(text.lower()).value
        return int(value) if value.denominator == 1 and 0 <= value < 10**6 else None
    return None


def level_in(heading: str) -> int | None:
    """The 2 of a heading such as `E_2` or `n = 2`."""
    match = _LEVEL.search(spelled(heading))
    return int(match[1]) if match else None
