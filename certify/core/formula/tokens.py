"""Split a formula into tokens that remember their place. All spellings of one thing give the same tokens."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from certify.core.formula.functions import FUNCTIONS, SYNONYMS
from certify.core.formula.names import NAME, PRIMED, plain_name, spellings, split_word
from certify.core.formula.place import Place
from certify.core.formula.scope import Role, Scope
from certify.core.formula.syntax import DERIVATIVE

LONGEST = 20_000
CONSTANTS = ("pi", "i", "j", "e")
INFINITIES = ("inf", "infinity", "infty", "oo")
PRIME, DAGGER, CONJUGATE, ROOT, FRACTION, MATRIX = "'", "†", "h.c.", "√", "\\frac", "[["
PRIMES = {"'": 1, "′": 1, "’": 1, "″": 2, '"': 2, "”": 2, "‴": 3, "⁗": 4}
SIGNS = {"**": "^", "\\cdot": "*", "\\times": "*", "\\sim": "~", "∼": "~", "÷": "/", "⁄": "/"}
SIGNS |= (
    dict.fromkeys("−–‐", "-")
    | dict.fromkeys("·⋅×∗⊗", "*")
    | dict.fromkeys("{[", "(")
    | dict.fromkeys("}]", ")")
)
SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺⁽⁾", "0123456789-+()")
PLAIN_NUMBER = str.maketrans("−–‐", "---", "_")
AXES = str.maketrans("+₊⁺-−₋⁻ₓˣʸᶻ", "pppmmmmxxyz")
PADDING = "\u200b"

DIGITS = "[0-9]+(?:_[0-9]+)*"
ORDER = r"\^[0-9]{1,2}|\^\{[0-9]{1,2}\}|\*\*[0-9]{1,2}|[²³⁴⁵⁶⁷⁸⁹]"
D = rf"(?:[d∂]|\\partial\s*){PADDING}*"
DAGGERS = r"(?:†|\\dagger|\\dag|dagger|dag)"
AXIS, RAISED_AXIS = "[-+−₊₋⁺⁻ₓˣʸᶻxyzpm]", "[⁺⁻₊₋ₓˣʸᶻxyz]"
SPIN = re.compile(
    rf"""(?:σ|\\?sigma)(?:
      _\{{(?:[1-6],?\s*{AXIS}|{AXIS},?\s*[1-6])\}}
    | (?:_?[1-6]|_\{{[1-6]\}}|[₁-₆])(?:[_^](?:{AXIS}|\{{{AXIS}\}})|{RAISED_AXIS})
    | [_^]?(?:{AXIS}|\{{{AXIS}\}})(?:_?[1-6]|_\{{[1-6]\}}|[₁-₆])?
    )""",
    re.VERBOSE,
)
DERIVATIVES = [
    re.compile(pattern)
    for pattern in (
        rf"{D}(?P<above>{ORDER})?\s*(?P<of>{NAME})?\s*/[\s{PADDING}]*{D}(?P<by>{NAME})(?P<below>{ORDER})?",
        rf"\\d?frac\{{{PADDING}*{D}(?P<above>{ORDER})?\s*(?P<of>{NAME})?\}}"
        rf"\{{{PADDING}*{D}\s*(?P<by>{NAME})(?P<below>{ORDER})?\}}",
        rf"(?:∂|\\partial)_?(?P<by>{NAME})(?P<above>(?P<below>{ORDER}))?(?P<of>(?!))?",
    )
]
PATTERN = re.compile(
    rf"""(?P<space>(?:[\s{PADDING}\ufeff]|\\(?:left|right|[Bb]igg?[lr]?|quad)(?![A-Za-z])|\\[,;! ])+)
    | (?P<number>(?:{DIGITS}(?:\.(?:{DIGITS})?)?|\.{DIGITS})(?:[eE][-+−–‐]?{DIGITS})?)
    | (?P<superscript>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+|⁽[⁰¹²³⁴⁵⁶⁷⁸⁹]+⁾)
    | (?P<fraction>[¼-¾⅐-⅞])
    | (?P<dagger>\^\s*[{{(]\s*{DAGGERS}\s*(?P<times>[0-9]*)\s*[}})]|\^\s*{DAGGERS}|†|\\dagger|\.dag\(\)
        |\^\s*(?:\{{\+\}}|\(\+\)|\+(?![0-9.]))|⁺)
    | (?P<conjugate>[hH]\.\s?[cC]\.?(?!\w))
    | (?P<frac>\\[dt]?frac)
    | (?P<matrix>\[(?=\s*\[[^\[\]]*\]\s*,))
    | (?P<sign>\*\*|\\cdot|\\times|\\sim(?![A-Za-z])|[-+*/^(){{}}\[\]−–‐·⋅×∗⊗÷⁄=~∼|,√])
    | (?P<name>{NAME}|∞)
    | (?P<prime>[{"".join(PRIMES)}])""",
    re.VERBOSE,
)
# Hats and upright letters change nothing. Padding takes their room, so that each sign keeps its column.
DECORATION = re.compile(
    r"\\(?:hat|mathrm|text|operatorname)\s*\{\s*(\\?[\w.]+)\s*\}|\\hat\s*(\\\w+|\w)|(\w)\u0302|([âĉŷẑ])"
)
# Each of these would be read as a product, which is seldom what was meant.
LOOKALIKES = {
    r"(?<![\w.])[0-9]+ ?[¼-¾⅐-⅞]": "this may be a mixed fraction or a product: write a + or a *",
    r"[0-9]*\.[0-9]+\([0-9]+\)": "this looks like an error bar: give an exact number, or write a * for a product",
    r"[0-9] +[eE][-+−–][0-9]": "remove the space before the exponent, or write a * for a product with e",
    r"[0-9][·⋅][0-9]": "this raised dot may be a decimal point or a product: write a . or a *",
    r"[)\]}][0-9]": "this may be a power or a product: write a ^ or a *",
    r"\\sqrt\s*\[": "write this root as a power, as in x^(1/3)",
    r"(?<![\w.])[0-9.]+[dD][-+][0-9]": "write the exponent of a number with e, or a * for a product with d",
}
ADVICE = {"±": "it may stand only in a condition", "_": "a subscript follows a name directly"}


class Token(NamedTuple):
    kind: str  # "number", "name", "end", or the sign itself
    text: str
    start: int
    is_spaced: bool = False  # a space comes before it
    typed_as: str = ""  # a name in the letter case that it had
    word: str = ""  # the run of letters, if several names share it


def tokenise(place: Place, scope: Scope, has_points: bool = False) -> list[Token]:
    """From the place on. Only a point may be infinite."""
    if len(place.source) > LONGEST:
        place.fail(f"the formula is longer than {LONGEST} characters")
    return list(_without_bars(_Lexer(place, scope, has_points).tokens()))


class _Lexer:
    def __init__(self, place: Place, scope: Scope, has_points: bool) -> None:
        self.place, self.scope = place, scope
        self.text = DECORATION.sub(_undecorated, place.source)
        built_in = {name: SYNONYMS.get(name, name) for name in (*FUNCTIONS, *CONSTANTS)}
        built_in |= dict.fromkeys(INFINITIES if has_points else (), "inf")
        self.known = built_in | _operator_spellings(scope) | spellings(scope.roles)

    def tokens(self) -> Iterator[Token]:
        for pattern, problem in LOOKALIKES.items():
            if lookalike := re.search(pattern, self.text):
                self.place.at(lookalike.end() - 1).fail(problem)
        position, is_spaced = self.place.position, False
        while position < len(self.text):
            found, end = self._spin(position) or self._derivative(position) or self._plain(position)
            for count, token in enumerate(found):
                yield token._replace(start=position, is_spaced=is_spaced and not count)
            is_spaced = not found and bool(self.text[position:end].strip(PADDING))
            position = end
        yield Token("end", "", len(self.text), is_spaced)

    def _spin(self, position: int) -> tuple[list[Token], int] | None:
        if not self.scope.named(Role.SPIN) or "sigma" in self.scope.roles:
            return None
        if not (match := SPIN.match(self.text, position)):
            return None
        scripts = re.sub(r"σ|\\?sigma|[\s_^{},]", "", match[0]).translate(AXES)
        name = "sigma_" + "".join(sorted(unicodedata.normalize("NFKC", scripts), key=str.isdigit))
        return [_name(name)], match.end()

    def _derivative(self, position: int) -> tuple[list[Token], int] | None:
        """d^2u/dx^2 becomes u'', and d^2/dx^2 becomes an operator with two primes."""
        matches = (pattern.match(self.text, position) for pattern in DERIVATIVES)
        match = next(filter(None, matches), None) if self.scope.has_derivatives else None
        if match is None or plain_name(match["by"]) != self.scope.variable:
            return None
        above, below = (
            int((match[part] or "1").translate(SUPERSCRIPTS).strip("^*{}")) for part in ("above", "below")
        )
        if above != below or not above:
            self.place.at(position).fail("the orders above and below the line must agree, and not be 0")
        first = _name(plain_name(match["of"])) if match["of"] else Token(DERIVATIVE, DERIVATIVE, 0)
        return [first, *[Token(PRIME, PRIME, 0)] * above], match.end()

    def _plain(self, position: int) -> tuple[list[Token], int]:
        match = PATTERN.match(self.text, position)
        if match is None:
            sign = self.text[position]
            advice = f" ({ADVICE[sign]})" if sign in ADVICE else ""
            self.place.at(position).fail(f"unexpected character {sign!a}{advice}")
        word, end = match[0], match.end()
        match match.lastgroup:
            case "number":
                return [Token("number", word.translate(PLAIN_NUMBER), 0)], end
            case "superscript":
                return _spelled_out(f"^{{{word.translate(SUPERSCRIPTS)}}}"), end
            case "fraction":
                return _spelled_out(f"({unicodedata.normalize('NFKC', word)})"), end
            case "dagger":
                return [Token(DAGGER, word, 0), *_spelled_out(match["times"] and f"^{match['times']}")], end
            case "conjugate" | "frac" | "matrix" as group:
                return [
                    Token({"conjugate": CONJUGATE, "frac": FRACTION, "matrix": MATRIX}[group], word, 0)
                ], end
            case "sign":
                return [Token(SIGNS.get(word, word), word, 0)], end
            case "prime":
                return [Token(PRIME, word, 0)] * PRIMES[word], end
            case "name":
                return self._word("inf" if word == "∞" else plain_name(word), end)
        return [], end

    def _word(self, word: str, end: int) -> tuple[list[Token], int]:
        has_prime = PRIMES.get(self.text[end : end + 1]) == 1
        if has_prime and (primed := split_word(word + PRIMED, self.known))[-1][0] in self.scope.roles:
            return self._names(primed, word), end + 1
        stem, _, subscript = word.rpartition("_")
        order = subscript.count(self.scope.variable) if self.scope.has_derivatives else 0
        if (
            order
            and subscript == self.scope.variable * order
            and stem in self.scope.roles
            and word not in self.known
        ):
            return [_name(stem), *[Token(PRIME, PRIME, 0)] * order], end
        return self._names(split_word(word, self.known), word), end

    def _names(self, names: list[tuple[str, str]], word: str) -> list[Token]:
        shared = word if len(names) > 1 else ""
        return [Token("name", name, 0, False, typed, shared) for name, typed in names]


def _name(name: str) -> Token:
    return Token("name", name, 0, typed_as=name)


def _undecorated(match: re.Match[str]) -> str:
    letters = unicodedata.normalize("NFD", match[match.lastindex or 0]).replace("\u0302", "")
    return letters.rjust(len(match[0]), PADDING)


def _operator_spellings(scope: Scope) -> dict[str, str]:
    """Such as p_x for px, and a_dagger for adag."""
    others = {}
    for name in scope.named(Role.OPERATOR, Role.SPIN):
        if len(name) > 1:
            others[f"{name[0]}_{name[1:]}"] = name
        if name.endswith("dag"):
            others |= {f"{name[0]}_dagger": name, f"{name}ger": name}
    return others


def _spelled_out(plain: str | None) -> list[Token]:
    """The tokens of digits and signs."""
    words = re.findall(r"[0-9]+|.", plain or "")
    return [Token("number" if word.isdigit() else SIGNS.get(word, word), word, 0) for word in words]


def _without_bars(tokens: Iterable[Token]) -> Iterator[Token]:
    """|x| becomes abs(x). A bar closes if one is open and a value comes just before it."""
    open_bars, follows_value = 0, False
    for token in tokens:
        if token.kind != "|":
            follows_value = token.kind in ("number", "name", ")", PRIME)
            yield token
        elif open_bars and follows_value:
            open_bars -= 1
            yield token._replace(kind=")")
        else:
            open_bars, follows_value = open_bars + 1, False
            yield token._replace(kind="name", text="abs", typed_as="abs")
            yield token._replace(kind="(", is_spaced=False)
