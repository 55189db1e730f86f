"""Names in formulas: their spellings, and how a run of letters falls into names."""

import re
import unicodedata
from collections.abc import Collection, Mapping

GREEK = (
    *("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu"),
    *("nu", "xi", "omicron", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega"),
)
KNOWN_FUNCTIONS = (
    *("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch", "sinc"),
    *("asin", "acos", "atan", "arcsin", "arccos", "arctan", "asinh", "acosh", "atanh", "erf", "erfc"),
    *("exp", "log", "ln", "sqrt", "cbrt", "abs", "sign", "sgn", "floor", "ceil", "mod", "min", "max", "conj"),
    "kronecker",
)
# These are never read as products of shorter names: tan is not t·a·n, and ξ is not x·i.
WHOLE_WORDS = (*GREEK, *map(str.capitalize, GREEK), *KNOWN_FUNCTIONS, "eps", "hbar", "inf", "nan")
IRREGULAR = {"ħ": "hbar", "ℏ": "hbar", "\u2206": "Delta", "λ": "lambda", "Λ": "Lambda", "ℓ": "l"}
IRREGULAR |= {f"var{letter}": letter for letter in ("epsilon", "phi", "theta", "rho")}
LETTER = r"[α-ωΑ-Ωϵϕϑϱµ\u2126\u2206ħℏℓ]"
SUBSCRIPT = r"[₀-₉ₐₑₒₓₕ-ₜᵢᵣᵤᵥⱼ]+|_\{[A-Za-z0-9]+\}"
# A Greek letter or a command of LaTeX ends where its subscript does, so that ωx is a product, and ω0 is not.
NAME = (
    rf"(?:[A-Za-z_](?:[A-Za-z0-9]|_(?!\{{))*(?:{SUBSCRIPT})?"
    rf"|(?:{LETTER}|\\[A-Za-z]+)(?:{SUBSCRIPT}|_[A-Za-z0-9]+|[0-9]+)?)"
)
PRIMED = "_prime"  # the name k' is k_prime


def plain_name(name: str) -> str:
    """`alpha` for `α`, `Omega` for `Ω` and `V_0` for `V₀`, so that either spelling names the same parameter."""
    if name.isascii() and name.isidentifier():
        return name
    if name.endswith(("'", "′", "’")):
        return plain_name(name[:-1]) + PRIMED
    name = re.sub(SUBSCRIPT, lambda m: "_" + unicodedata.normalize("NFKC", m[0]).strip("_{}"), name)
    return re.sub(rf"^(?:\\([A-Za-z]+)|({LETTER}))", lambda m: _spelled(m[1] or m[2]), name)


def _spelled(letter: str) -> str:
    if letter.isascii() or letter in IRREGULAR:
        return IRREGULAR.get(letter, letter)
    letter = unicodedata.normalize("NFKC", letter)[0]
    spelled = unicodedata.name(letter).split()[-1].lower()
    return spelled.capitalize() if letter.isupper() else spelled


def spellings(names: Collection[str]) -> dict[str, str]:
    """Each name by itself. `V_0` also stands for `V0`, and the reverse, unless both are names."""
    others = {}
    for name in names:
        if match := re.fullmatch(r"([A-Za-z]\w*?)(_?)([0-9]+)", name):
            others[match[1] + ("" if match[2] else "_") + match[3]] = name
    return others | {name: name for name in names}


def split_word(word: str, known: Mapping[str, str]) -> list[tuple[str, str]]:
    """Read `igx` as i·g·x, if those are the names that exist. `known` has each name by its spellings.

    A capital may stand for a small letter, as in `X` and `Sin`. So each name comes with the case that was typed.
    """
    if word in known:
        return [(known[word], known[word])]
    names, rest = [], word
    while rest:
        fitting = [(name, name, len(each)) for each, name in known.items() if rest.startswith(each)]
        fitting += [(n, rest[: len(s)], len(s)) for s, n in known.items() if rest.lower().startswith(s)]
        fitting += [(name, name, len(name)) for name in WHOLE_WORDS if rest.startswith(name)]
        if not fitting:
            return [(word, word)]
        name, typed, length = max(fitting, key=lambda fit: fit[2])
        names.append((name, typed))
        rest = rest[length:]
    return names


def names_in(text: str) -> set[str]:
    """The names that a formula may hold. Which they are depends on which have a value: `igx` may hold g."""
    words = set(map(plain_name, re.findall(NAME, re.sub(r"(?<=[0-9.])[eE][-+]?[0-9]", "", text))))
    glued = words.difference(WHOLE_WORDS)
    return (words | {re.sub(r"^[ixpn]+|[ixpn]+$", "", word) for word in glued}) - {""}
