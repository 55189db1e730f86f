"""Keep text as text, wherever it is written."""

import re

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


def printable(text: str) -> str:
    """On one line, and with nothing that a terminal would obey."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in printable(text))


def markdown(text: str) -> str:
    inline = re.sub(r"[\\`*_\[\]<>|&~$#]", r"\\\g<0>", printable(text).strip())
    return re.sub(r"^([0-9]*)([-+=]|(?<=[0-9])[.)](?= |$))", r"\1\\\2", inline)  # nor may it open a list


def spreadsheet(text: str) -> str:
    """A cell that would be run as a formula gets an apostrophe. So does a part that `;` may split off."""
    return re.sub(r"(^|;)( *\"*)(?=[-=+@])", r"\1'\2", printable(text))
