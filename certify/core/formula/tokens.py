"""Split a formula into tokens that remember their place. All spellings of one thing give the same tokens."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache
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
STAR = "^*"  # a complex conjugate
PRIMES = {"'": 1, "′": 1, "’": 1, "″": 2, '"': 2, "”": 2, "‴": 3, "⁗": 4}
SIGNS = {
    "**": "^",
    "\\cdot": "*",
    "\\times": "*",
    "\\otimes": "*",
    "\\sim": "~",
    "∼": "~",
    "÷": "/",
    "⁄": "/",
}
SIGNS |= (
    dict.fromkeys("−–‐", "-")
    | dict.fromkeys("·⋅×∗⊗", "*")
    | dict.fromkeys("{[", "(")
    | dict.fromkeys("}]", ")")
)
SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺⁽⁾", "0123456789-+()")
PLAIN_NUMBER = str.maketrans("−–‐", "---", "_")
AXES = str.maketrans("+₊⁺-−₋⁻ₓˣʸᶻ", "pppmmmmxxyz")
LOWERED = str.maketrans("ₓᵣₜₛ", "xrts")
PADDING = "\u200b"
ROMAN = {"ii": 2, "iii": 3, "iv": 4, "v": 5, "vi": 6, "vii": 7, "viii": 8}

DIGITS = "[0-9]+(?:_[0-9]+)*"
ORDER = r"\^[0-9]{1,2}|\^\{[0-9]{1,2}\}|\*\*[0-9]{1,2}|[²³⁴⁵⁶⁷⁸⁹]"
D = rf"(?:[d∂]|\\partial\s*){PADDING}*"
DAGGERS = r"(?:†|\\dagger|\\dag|dagger|dag)"
AXIS, RAISED_AXIS = "[-+−₊₋⁺⁻ₓˣʸᶻxyzpm]", "[⁺⁻₊₋ₓˣʸᶻxyz]"
# These patterns are slow to compile, and most formulas never need them.
SPIN = rf"""(?x)(?:σ|\\?sigma)(?:
      _\{{(?:[1-6],?\s*{AXIS}|{AXIS},?\s*[1-6])\}}
    | (?:_?[1-6]|_\{{[1-6]\}}|[₁-₆])(?:[_^](?:{AXIS}|\{{{AXIS}\}})|{RAISED_AXIS})
    | [_^]?(?:{AXIS}|\{{{AXIS}\}})(?:_?[1-6]|_\{{[1-6]\}}|[₁-₆])?
    )"""
DERIVATIVES = [
    rf"{D}(?P<above>{ORDER})?\s*(?P<of>{NAME})?\s*/[\s{PADDING}]*{D}(?P<by>{NAME})(?P<below>{ORDER})?",
    rf"\\d?frac\{{{PADDING}*{D}(?P<above>{ORDER})?\s*(?P<of>{NAME})?\}}"
    rf"\{{{PADDING}*{D}\s*(?P<by>{NAME})(?P<below>{ORDER})?\}}",
    rf"(?:∂|\\partial)_?(?P<by>{NAME}|\{{{NAME}\}}|[ₓᵣₜₛ])(?P<above>(?P<below>{ORDER}))?(?P<of>(?!))?",
]
ASTERISK = r"(?:[*∗]|\\ast|\\star)"
# After an unknown, the order of a derivative may stand in roman numerals, or as letters after a comma.
ROMAN_ORDER = re.compile(r"\^(?:\{\([iv]+\)\}|\{[iv]+\}|\([iv]+\)|[iv]+\b)", re.IGNORECASE)
COMMA_ORDER = re.compile(r"_\{,(\w+)\}")
PATTERN = re.compile(
    rf"""(?P<space>(?:[\s{PADDING}\ufeff]|\\(?:left|right|[Bb]igg?[lr]?|quad)(?![A-Za-z])|\\[,;! ])+)
    | (?P<factorial>[0-9]{{1,2}}!(?!!))
    | (?P<number>(?:{DIGITS}(?:\.(?:{DIGITS})?)?|\.{DIGITS})(?:[eE][-+−–‐]?{DIGITS})?)
    | (?P<superscript>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+|⁽[⁰¹²³⁴⁵⁶⁷⁸⁹]+⁾)
    | (?P<fraction>[¼-¾⅐-⅞])
    | (?P<dagger>\^\s*[{{(]\s*{DAGGERS}\s*(?P<times>[0-9]*)\s*[}})]|\^\s*{DAGGERS}|†|\\dagger|\.dag\(\)
        |\^\s*(?:\{{\+\}}|\(\+\)|\+(?![0-9.]))|⁺)
    | (?P<star>\^\s*(?:{ASTERISK}|\{{{ASTERISK}\}}|\({ASTERISK}\)))
    | (?P<barred>\\(?:bar|overline)\s*(?:\{{\s*(?P<braced>{NAME})\s*\}}|(?<![a-z](?=[A-Za-z]))(?P<bare>{NAME}))
        |conj(?:ugate)?\(\s*(?P<argument>{NAME})\s*\))
    | (?P<alternating>\(\s*[-−–]\s*\)(?=\s*(?:\^|\*\*)))
    | (?P<conjugate>[hH]\.\s?[cC]\.?(?!\w))
    | (?P<frac>\\[dt]?frac(?:\s*(?P<digits>[0-9](?:[0-9](?![0-9.])|(?=\{{))))?)
    | (?P<matrix>\[(?=\s*\[[^\[\]]*\]\s*,))
    | (?P<kronecker>(?:δ|\\?delta)_(?=\{{[^{{}}]*,))
    | (?P<sign>\*\*|\\cdot|\\o?times|\\sim(?![A-Za-z])|[-+*/^(){{}}\[\]−–‐·⋅×∗⊗÷⁄=~∼|,√])
    | (?P<name>{NAME}|∞)
    | (?P<prime>[{"".join(PRIMES)}])""",
    re.VERBOSE,
)
# Hats and upright letters change nothing. Padding takes their room, so that each sign keeps its column.
DECORATION = re.compile(
    r"\\(?:hat|mathrm|text|operatorname)\s*\{\s*(\\?[\w.]+)\s*\}|\\hat\s*(\\\w+|\w)|(\w)\u0302|([âĉŷẑ])"
)
IN_DOLLARS = re.compile(r"^(\s*\$+)([^$]*?)[,.]?\s?\$+[,.]?\s*$")
# Each of these would be read as a product, which is seldom what was meant.
LOOKALIKES = {
    r"(?<![\w.])[0-9]+ ?[¼-¾⅐-⅞]": "this may be a mixed fraction or a product: write a + or a *",
    r"[0-9]*\.[0-9]+\([0-9]+\)": "this looks like an error bar: give an exact number, or write a * for a product",
    r"[0-9] +[eE][-+−–][0-9]": "remove the space before the exponent, or write a * for a product with e",
    r"[0-9][·⋅][0-9]": "this raised dot may be a decimal point or a product: write a . or a *",
    r"(?:[)\]}]|\^[*∗])[0-9]": "this may be a power or a product: write a ^ or a *",
    r"\\sqrt\s*\[": "write this root as a power, as in x^(1/3)",
    r"(?<![\w.])[0-9.]+[dD][-+][0-9]": "write the exponent of a number with e, or a * for a product with d",
}
LOOKALIKE = re.compile("|".join(f"({pattern})" for pattern in LOOKALIKES))
BAR = "write the conjugate of a parameter g as g^*, and give a mean a name of its own"
ADVICE = {
    "±": "it may stand only in a condition",
    "_": "a subscript follows a name directly",
    "!": "a factorial follows a whole number below 100",
    **dict.fromkeys("<>≤≥", "write a range with step(...), and a projector as a matrix"),
    "&": "write a matrix as [[1, 2], [3, 4]]",
    ";": "write a matrix as [[1, 2], [3, 4]]",
    "%": "in a lattice, write a period as (-1)^n or cos(2*pi*n/3)",
    "∇": "write a derivative as d/dx",
    "∂": "write a derivative as d/dx",
    "\u0304": BAR,
    "\u0305": BAR,
}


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
    tokens = _Lexer(place, scope, has_points).tokens()
    return list(_without_bars(tokens) if "|" in place.source else tokens)


@lru_cache(maxsize=16)
def _known(names: tuple[str, ...], operators: tuple[str, ...], has_points: bool) -> dict[str, str]:
    """Each name by its spellings. All the entries of a matrix share this table."""
    built_in = {name: SYNONYMS.get(name, name) for name in (*FUNCTIONS, *CONSTANTS)}
    built_in |= dict.fromkeys(INFINITIES if has_points else (), "inf")
    return built_in | _operator_spellings(operators) | spellings(names)


class _Lexer:
    def __init__(self, place: Place, scope: Scope, has_points: bool) -> None:
        self.place, self.scope = place, scope
        bare = IN_DOLLARS.sub(lambda math: " " * len(math[1]) + math[2], place.source)
        self.text = DECORATION.sub(_undecorated, bare).replace("ı", "i")
        self.known = _known(tuple(scope.roles), tuple(scope.named(Role.OPERATOR, Role.SPIN)), has_points)
        self.has_spins = bool(scope.named(Role.SPIN)) and "sigma" not in scope.roles
        self.has_derivatives = scope.has_derivatives

    def tokens(self) -> Iterator[Token]:
        if lookalike := LOOKALIKE.search(self.text):
            self.place.at(lookalike.end() - 1).fail([*LOOKALIKES.values()][(lookalike.lastindex or 0) - 1])
        position, is_spaced = self.place.position, False
        while position < len(self.text):
            found, end = (
                (self.has_spins and self._spin(position))
                or (self.has_derivatives and self._derivative(position))
                or self._plain(position)
            )
            for kind, text, _, _, typed_as, word in found:
                yield Token(kind, text, position, is_spaced, typed_as, word)
                is_spaced = False
            is_spaced = not found and bool(self.text[position:end].strip(PADDING))
            position = end
        yield Token("end", "", len(self.text), is_spaced)

    def _spin(self, position: int) -> tuple[list[Token], int] | None:
        if not (match := re.compile(SPIN).match(self.text, position)):
            return None
        if re.match(r"(?:_\{?)?[0-9₀-₉]", self.text[match.end() :]):
            self.place.at(match.end()).fail("a spin has one number, from 1 to 6: for a product, write a *")
        scripts = re.sub(r"σ|\\?sigma|[\s_^{},]", "", match[0]).translate(AXES)
        name = "sigma_" + "".join(sorted(unicodedata.normalize("NFKC", scripts), key=str.isdigit))
        return [_name(name)], match.end()

    def _derivative(self, position: int) -> tuple[list[Token], int] | None:
        """d^2u/dx^2 becomes u'', and d^2/dx^2 becomes an operator with two primes."""
        patterns = DERIVATIVES if self.text[position] in "d∂\\" else []
        matches = (re.compile(pattern).match(self.text, position) for pattern in patterns)
        match = next(filter(None, matches), None)
        if match is None or plain_name(match["by"].strip("{}").translate(LOWERED)) != self.scope.variable:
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
            advice = ADVICE.get(unicodedata.normalize("NFD", sign)[-1])
            code = "" if sign.isascii() else f", U+{ord(sign):04X}"
            self.place.at(position).fail(
                f"unexpected character {sign!r}{code}" + f" ({advice})" * bool(advice)
            )
        word, end = match[0], match.end()
        match match.lastgroup:
            case "space":
                return [], end
            case "number" | "sign" as group:
                return _single(group, word), end
            case "factorial":
                return _spelled_out(str(math.factorial(int(word[:-1])))), end
            case "alternating":
                return _spelled_out("(-1)"), end
            case "kronecker":
                return [_name("kronecker")], end
            case "star":
                return [Token(STAR, word, 0)], end
            case "barred":
                name = plain_name(match["braced"] or match["bare"] or match["argument"])
                return [_name(self.known.get(name, name)), Token(STAR, word, 0)], end
            case "frac":
                braced = "".join(f"{{{digit}}}" for digit in match["digits"] or "")
                return [Token(FRACTION, word, 0), *_spelled_out(braced)], end
            case "superscript":
                return _spelled_out(f"^{{{word.translate(SUPERSCRIPTS)}}}"), end
            case "fraction":
                return _spelled_out(f"({unicodedata.normalize('NFKC', word)})"), end
            case "dagger":
                return [Token(DAGGER, word, 0), *_spelled_out(match["times"] and f"^{match['times']}")], end
            case "conjugate" | "matrix" as group:
                return [Token(MATRIX if group == "matrix" else CONJUGATE, word, 0)], end
            case "prime":
                return [Token(PRIME, word, 0)] * PRIMES[word], end
            case "name" if re.match("i[0-9]", word) and plain_name(word) not in self.known:
                return [_name("i")], position + 1  # as in e^{i2πn/3}
            case _:
                return self._word("inf" if word == "∞" else plain_name(word), end)

    def _word(self, word: str, end: int) -> tuple[list[Token], int]:
        has_prime = PRIMES.get(self.text[end : end + 1]) == 1
        if has_prime and (primed := split_word(word + PRIMED, self.known))[-1][0] in self.scope.roles:
            return self._names(primed, word), end + 1
        if self.scope.has_sites and (function := self._function_of_site(word)):
            return [_name(function)], end + self.text.startswith("_{", end)
        stem, _, subscript = word.rpartition("_")
        order = subscript.count(self.scope.variable) if self.has_derivatives else 0
        if (
            order
            and subscript == self.scope.variable * order
            and stem in self.scope.roles
            and word not in self.known
        ):
            return [_name(stem), *[Token(PRIME, PRIME, 0)] * order], end
        names = self._names(split_word(word, self.known), word)
        if self.scope.roles.get(names[-1].text) is Role.UNKNOWN:
            order, end = self._marked_order(end)
            names += [Token(PRIME, PRIME, 0)] * order
        return names, end

    def _function_of_site(self, word: str) -> str | None:
        """A parameter t that depends on the site may be written t_n and t_{n-1}, and may have been set as t_n."""
        names = (word,) if word in self.scope.roles else (f"{word}_n", word.removesuffix("_n"))
        return next((name for name in names if self.scope.roles.get(name) is Role.FUNCTION), None)

    def _marked_order(self, position: int) -> tuple[int, int]:
        """That of u^{iv} or u_{,xx}, and where the mark ends."""
        roman, comma = (pattern.match(self.text, position) for pattern in (ROMAN_ORDER, COMMA_ORDER))
        if roman and (order := ROMAN.get(roman[0].strip("^{}()").lower())):
            return order, roman.end()
        if comma and not comma[1].replace(self.scope.variable, ""):
            return comma[1].count(self.scope.variable), comma.end()
        return 0, position

    def _names(self, names: list[tuple[str, str]], word: str) -> list[Token]:
        shared = word if len(names) > 1 else ""
        return [Token("name", name, 0, False, typed, shared) for name, typed in names]


@lru_cache(maxsize=4096)
def _single(group: str, word: str) -> list[Token]:
    is_number = group == "number"
    return [
        Token(group, word.translate(PLAIN_NUMBER), 0) if is_number else Token(SIGNS.get(word, word), word, 0)
    ]


def _name(name: str) -> Token:
    return Token("name", name, 0, typed_as=name)


def _undecorated(match: re.Match[str]) -> str:
    letters = unicodedata.normalize("NFD", match[match.lastindex or 0]).replace("\u0302", "")
    return letters.rjust(len(match[0]), PADDING)


def _operator_spellings(operators: Iterable[str]) -> dict[str, str]:
    """Such as p_x for px, and a_dagger for adag."""
    others = {}
    for name in operators:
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
