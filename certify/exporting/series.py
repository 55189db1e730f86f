"""The certificates of a sweep, or several with labels, as the cases of one table."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from certify.core.errors import InputError
from certify.core.formula.latex import symbol
from certify.core.formula.names import plain_name
from certify.core.options import option
from certify.exporting.text import Text, formula, joined, sentence
from certify.exporting.theorem import H, operator, setting
from certify.prove.request import LARGEST_DIGITS
from certify.results import stored
from certify.results.certificate import Certificate, load
from certify.sweeping.folder import Folder
from certify.sweeping.grid import read_axis
from certify.sweeping.table import read_estimated_indices
from certify.sweeping.typeset import typeset_sweep

STATED_OPERATORS = 8  # a longer sweep states only its first


class Case(NamedTuple):
    values: Mapping[str, Text]  # by the names of the parameters
    certificate: Certificate
    indices: Mapping[tuple[str, ...], int] | None = None  # as a sweep estimated them, by the discs' centres

    @property
    def label(self) -> Text:
        return _label(self.values)


class Series(NamedTuple):
    cases: Sequence[Case]
    setting: Text  # says what H is in each case
    digits: int = LARGEST_DIGITS  # those that were asked for, since a disc may be far smaller
    critical: Sequence[Certificate] = ()  # of exceptional points and thresholds of the same family


def sweep_series(folder: Folder, critical: Sequence[Certificate]) -> Series:
    """Each certificate is verified again, and must be about the operator at its point."""
    folder.require_critical(critical)
    indices = read_estimated_indices(folder)
    grid, cases, missing = folder.plan.grid, [], []
    for point in range(len(grid)):
        values = {name: _value(value) for name, value in grid.values(point).items()}
        if not stored.exists(file := folder.certificate(point)):
            missing.append(_label(values))
            continue
        certificate = load(file)
        if not certificate.is_about(folder.plan.source.at(grid.values(point))):
            raise InputError(f"{file} is not about the operator at {grid.describe(point)}")
        cases.append(Case(values, certificate, indices.get(file.name)))
    if not cases:
        raise InputError(f"no point of {folder.path} is certified, so there is nothing to export")
    stated = _operators(cases if len(cases) <= STATED_OPERATORS else cases[:1])
    if len(cases) > STATED_OPERATORS:
        stated = joined([stated, "The other certificates state theirs."], " ")
    if critical:
        stated = joined([stated, sentence("In general, ", H, " is ", operator(critical[0]))], " ")
    if (general := typeset_sweep(folder.plan)) and general.is_general:
        stated = Text(stated.plain, f"Let $H$ be {general.phrase}.")
    gaps = [sentence("Nothing is certified at ", joined(missing, "; "))] if missing else []
    return Series(cases, joined([stated, *gaps], " "), folder.plan.digits, critical)


def labelled_series(certificates: Sequence[Certificate], labels: Sequence[str]) -> Series:
    """A label is NAME=A,B,C, with a value for each certificate. Without one they are numbered."""
    if not labels:
        cases = [Case({"": formula(f"H_{k}", f"H_{{{k}}}")}, c) for k, c in enumerate(certificates, 1)]
        return Series(cases, _operators(cases))
    columns: dict[str, list[Text]] = {}
    for label in labels:
        written, _, listed = label.partition("=")
        name = plain_name(written.strip())
        if not re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name) or name in columns or not listed.strip():
            raise InputError(f"{option('label', label[:40])}: write NAME=A,B,C, once for each name")
        try:
            columns[name] = [_value(v) for part in listed.split(",") for v in read_axis(f"v={part}").values]
        except InputError:
            raise InputError(f"{option('label', label[:40])}: each value must be a real number") from None
        if len(columns[name]) != len(certificates):
            raise InputError(
                f"{option('label', label[:40])}: give one value for each of the {len(certificates)} certificates"
            )
    cases = [Case({name: columns[name][k] for name in columns}, c) for k, c in enumerate(certificates)]
    if len({case.label for case in cases}) < len(cases):
        raise InputError(f"{option('label')} gives two certificates the same values")
    return Series(cases, _operators(cases) if len(cases) > 1 else setting(certificates[0]))


def parameter_heading(name: str) -> str | Text:
    return formula(name, symbol(name)) if name else "operator"


def _operators(cases: Sequence[Case]) -> Text:
    return joined(
        (
            sentence(c.label, " is ", operator(c.certificate))
            if "" in c.values
            else sentence("At ", c.label, ", ", H, " is ", operator(c.certificate))
            for c in cases
        ),
        " ",
    )


def _label(values: Mapping[str, Text]) -> Text:
    assignments = (
        formula(f"{name} = {value}", f"{symbol(name)} = {value.latex.strip('$')}") if name else value
        for name, value in values.items()
    )
    return joined(assignments, ", ")


def _value(written: str) -> Text:
    """On one line, as an audit reads it back."""
    if re.fullmatch(r"(?:[-+0-9./*() ]|pi)+", written):
        return formula(written, written.replace("pi", r"\pi "))
    if power := re.fullmatch(r"([-0-9.]+)e(-?[0-9]+)", written):
        return formula(written, rf"{power[1]}\times10^{{{power[2]}}}")
    return joined([written])
