"""Names in formulas: their spellings, and how a run of letters falls into names."""

import re
import unicodedata
from collections.abc import Collection

GREEK = (
    *("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu"),
    *("nu", "xi", "omicron", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega"),
)
KNOWN_FUNCTIONS = (
    *("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch", "sinc"),
    *("asin", "acos", "atan", "arcsin", "arccos", "arctan", "asinh", "acosh", "atanh", "erf", "erfc"),
    *("exp", "log", "ln", "sqrt", "cbrt", "abs", "sign", "sgn", "floor", "ceil", "mod", "min", "max", "conj"),
)
# These are never read as products of shorter names: tan is not t·a·n, and ξ is not x·i.
WHOLE_WORDS = (*GREEK, *map(str.capitalize, GREEK), *KNOWN_FUNCTIONS, "eps", "hbar", "inf", "nan")
NAME = r"[A-Za-z_][A-Za-z0-9_]*|[α-ωΑ-Ωϵϕϑϱµ\u2126\u2206ħℏ√]"
IRREGULAR = {"√": "sqrt", "ħ": "hbar", "ℏ": "hbar", "\u2206": "Delta", "λ": "lambda", "Λ": "Lambda"}


def plain_name(name: str) -> str:
    """`alpha` for `α` and `Omega` for `Ω`, so that either spelling names the same parameter."""
    if len(name) != 1 or name.isascii():
        return name
    letter = unicodedata.normalize("NFKC", name)[0]
    spelled = unicodedata.name(letter, name).split()[-1].lower()
    return IRREGULAR.get(name, spelled.capitalize() if letter.isupper() else spelled)


def split_word(word: str, known: Collection[str]) -> list[tuple[str, str]]:
    """Read `igx` as i·g·x, if those are the names that exist. Each name comes with its spelling.

    A capital may stand for a small letter, as in `X` and `Sin`.
    """
    names, rest = [], word
    while rest:
        fitting = [name for name in known if rest.startswith(name)]
        fitting += [name for name in known if rest.lower().startswith(name)]
        fitting += [name for name in WHOLE_WORDS if rest.startswith(name)]
        if not fitting:
            return [(word, word)]
        name = max(fitting, key=len)
        names.append((name, rest[: len(name)]))
        rest = rest[len(name) :]
    return names


def names_in(text: str) -> set[str]:
    """The names that a formula may hold. Which they are depends on which have a value: `igx` may hold g."""
    words = set(map(plain_name, re.findall(NAME, re.sub(r"(?<=[0-9.])[eE][-+]?[0-9]", "", text))))
    glued = words.difference(WHOLE_WORDS)
    return (words | {re.sub(r"^[ixpn]+|[ixpn]+$", "", word) for word in glued}) - {""}
