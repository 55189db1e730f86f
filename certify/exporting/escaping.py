"""Keep text as text, wherever it is written."""

import re
import unicodedata

from certify.core.formula.latex import LETTERS
from certify.core.formula.names import plain_name

_LATEX = {character: f"\\{character}" for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # or it could pass for the option of the command before it
    "]": "{]}",
}
# pdflatex knows few characters beyond ASCII, so each is written as a command.
_MATHS = dict(
    pair.split(":")
    for pair in r"""
    ε:\varepsilon φ:\varphi ϑ:\vartheta ϱ:\varrho ς:\varsigma ℓ:\ell ∂:\partial ∇:\nabla ∞:\infty √:\surd
    −:- ±:\pm ∓:\mp ×:\times ÷:\div ·:\cdot ⋅:\cdot ≤:\leq ≥:\geq ≠:\neq ≈:\approx ∼:\sim ≡:\equiv ≪:\ll ≫:\gg
    ∝:\propto ∈:\in ⊂:\subset ∪:\cup ∩:\cap ⊗:\otimes ⊕:\oplus →:\to ←:\leftarrow ↦:\mapsto ∑:\sum ∏:\prod
    ∫:\int ‖:\| ⟨:\langle ⟩:\rangle †:\dagger ‡:\ddagger ′:{}' ″:{}'' °:{}^{\circ} ℜ:\Re ℑ:\Im
    ℝ:\mathbf{R} ℂ:\mathbf{C} ℤ:\mathbf{Z} ℕ:\mathbf{N} ℚ:\mathbf{Q}
    """.split()  # noqa: SIM905
)
_WORDS = dict(
    pair.split(":")
    for pair in r"""
    –:-- —:--- ‐:- ‘:` ’:' “:`` ”:'' …:\ldots{} §:\S{} ß:\ss{} ø:\o{} Ø:\O{} ł:\l{} Ł:\L{} æ:\ae{} Æ:\AE{}
    œ:\oe{} Œ:\OE{} ı:\i{} ⁄:/
    """.split()  # noqa: SIM905
)
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
_SCRIPTS = {"<super>": "^", "<sub>": "_"}


def printable(text: str) -> str:
    """On one line, and with nothing that a terminal would obey."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def latex(text: str) -> str:
    spaced = re.sub(r"[\u00a0\u2002-\u200a\u202f]", " ", text)
    return latex_letters("".join(_LATEX.get(character, character) for character in printable(spaced)))


def latex_letters(source: str) -> str:
    """The same LaTeX in ASCII. A character that pdflatex has no glyph for is shown by its code."""
    return "".join(map(_letter, unicodedata.normalize("NFC", source)))


def _letter(character: str) -> str:
    if character.isascii():
        return character
    if character in _WORDS:
        return _WORDS[character]
    if character in _MATHS:
        return rf"\ensuremath{{{_MATHS[character]}}}"
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    plain = unicodedata.normalize("NFKC", character)
    if script := _SCRIPTS.get(unicodedata.decomposition(character).partition(" ")[0]):
        return rf"\ensuremath{{{{}}{script}{{{latex_letters(plain)}}}}}"
    if re.fullmatch("[α-ωΑ-Ωħ]", plain) and (name := plain_name(plain)) in LETTERS:
        return rf"\ensuremath{{\{name}}}"
    return latex(plain) if plain != character else f"{{[}}U+{ord(character):04X}{{]}}"


def markdown(text: str) -> str:
    inline = re.sub(r"[\\`*_\[\]<>|&~$#]", r"\\\g<0>", printable(text).strip())
    return re.sub(r"^([0-9]*)([-+=]|(?<=[0-9])[.)](?= |$))", r"\1\\\2", inline)  # nor may it open a list


def spreadsheet(text: str) -> str:
    """A cell that would be run as a formula gets an apostrophe. So does a part that `;` may split off."""
    return re.sub(r"(^|;)( *\"*)(?=[-=+@])", r"\1'\2", printable(text))


def spreadsheet_value(value: str) -> str:
    """A spreadsheet would run -pi/4 or -1 + 2i. In brackets it is text there, and the same value to an audit."""
    is_number = re.fullmatch(r"-?[0-9.]+(e[-+]?[0-9]+)?", value)
    return f"({value})" if value.startswith(("-", "+", "=", "@")) and not is_number else value
