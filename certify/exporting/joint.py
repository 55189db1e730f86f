"""One table of the eigenvalues of several certificates."""

from collections.abc import Mapping, Sequence
from typing import Literal

from certify.core.errors import InputError
from certify.core.numbers import decimal_exponent
from certify.core.options import option
from certify.exporting.eigenvalues import N, counting, refuse_to_count, remarks, usual_decimals, value_heading
from certify.exporting.numbering import numbering
from certify.exporting.series import Case, Series, parameter_heading
from certify.exporting.table import PAGE_LETTERS, Column, ExportTable, width
from certify.exporting.text import Text, formula, joined, sentence
from certify.exporting.theorem import H, checksum, quantity
from certify.readers.tables.numerals import Printed
from certify.results.discs import Convention, ProvedDisc, distinct_discs
from certify.results.typeset import eigenvalue_name

Layout = Literal["rows", "columns", "list"]
LAYOUTS: tuple[Layout, ...] = ("rows", "columns", "list")
SPARE_DECIMALS = 3

Levels = Mapping[int, Printed]  # a case's values, by their numbers


def joint_table(
    series: Series,
    layout: Layout | None,
    decimals: int | None,
    convention: Convention,
    count_from: int | None,
) -> ExportTable:
    """With no layout, each case gets a row if that fits on a page."""
    cases = series.cases
    if conditional := [case for case in cases if case.certificate.assumptions]:
        raise InputError(
            f"the certificate for {conditional[0].label} rests on assumptions: export it in a table of its own"
        )
    discs = [distinct_discs(case.certificate) for case in cases]
    everything = [disc for found in discs for disc in found]
    if not everything:
        raise InputError("these certificates hold no eigenvalue: export them one by one")
    most = _even_decimals(everything, convention, series.digits) if decimals is None else decimals
    numberings = [
        numbering(case.certificate.operator, found, case.indices)
        for case, found in zip(cases, discs, strict=True)
    ]
    is_numbered = None not in numberings
    if not is_numbered and count_from is not None:
        refuse_to_count()
    if not is_numbered and layout == "rows":
        raise InputError(
            f"{option('layout', 'rows')} needs the indices of the eigenvalues, which could not be estimated: "
            "choose columns or list"
        )
    first = 1 if count_from is None else count_from
    levels: list[Levels] = []
    for found, numbers in zip(discs, numberings, strict=True):
        values = [disc.rounded(convention, most) for disc in found for _ in range(disc.multiplicity)]
        places: Sequence[int] = range(len(values))
        if is_numbered and numbers:
            starts = zip(numbers.indices, found, strict=True)
            places = [index - 1 + first + k for index, disc in starts for k in range(disc.multiplicity)]
        levels.append(dict(zip(places, values, strict=True)))

    columns, name = _as_rows(cases, levels), eigenvalue_name(case.certificate for case in cases)
    if layout == "columns":
        columns = _as_columns(cases, levels, is_numbered)
    elif layout == "list" or (layout is None and not (is_numbered and width(columns) <= PAGE_LETTERS)):
        columns = _as_list(cases, levels, is_numbered, value_heading(convention, name))
    is_simple = all(disc.multiplicity == 1 for disc in everything)
    subject = joined(["a simple eigenvalue" if is_simple else "an eigenvalue", " of "])
    owner = "its operator" if "" in cases[0].values else H
    sentences: list[str | Text] = [
        series.setting,
        sentence(
            "Each entry is ",
            quantity(convention, name),
            subject,
            owner,
            ", correctly rounded to the digits shown",
        ),
        "Different entries give different eigenvalues"
        + ("" if is_simple else ", counted with multiplicity")
        + ", and an entry with no imaginary part is real.",
        counting(
            first,
            all(numbers and numbers.is_proved for numbers in numberings),
            [case.certificate for case in cases],
        )
        if is_numbered
        else "Other eigenvalues may come before or between these.",
    ]
    others = [
        remark
        for case, found in zip(cases, discs, strict=True)
        for remark in remarks(case.certificate, found, decimals, convention, f"for {case.label}")
    ]
    asked = series.digits if decimals is None else decimals
    for place, certificate in enumerate(series.critical, len(cases) + 1):
        others += remarks(certificate, (), asked, convention, f"of certificate {place}")
    used = [*(case.certificate for case in cases), *series.critical]
    return ExportTable(columns, joined(sentences, " "), checksum(*used), others, certificates=len(used))


def _even_decimals(discs: Sequence[ProvedDisc], convention: Convention, limit: int) -> int:
    """A few decimals are given up, so that the columns end evenly."""
    stretch = decimal_exponent(convention.stretch)
    usual = min(limit + max(0, -stretch), usual_decimals(discs, convention))
    for most in range(usual, max(0, usual - SPARE_DECIMALS) - 1, -1):
        if all(part.places == most for disc in discs for part in disc.rounded(convention, most).parts):
            return most
    return usual


def _parameters(cases: Sequence[Case]) -> list[Column]:
    return [Column(parameter_heading(name), [c.values[name] for c in cases]) for name in cases[0].values]


def _numbers(levels: Sequence[Levels]) -> list[int]:
    return sorted({number for values in levels for number in values})


def _as_rows(cases: Sequence[Case], levels: Sequence[Levels]) -> list[Column]:
    columns = [
        Column(formula(f"n = {n}"), [values.get(n, "") for values in levels]) for n in _numbers(levels)
    ]
    return [*_parameters(cases), *columns]


def _as_columns(cases: Sequence[Case], levels: Sequence[Levels], is_numbered: bool) -> list[Column]:
    numbers = _numbers(levels)
    columns = [
        Column(case.label, [values.get(n, "") for n in numbers])
        for case, values in zip(cases, levels, strict=True)
    ]
    return [Column(N, numbers), *columns] if is_numbered else columns


def _as_list(
    cases: Sequence[Case], levels: Sequence[Levels], is_numbered: bool, heading: str | Text
) -> list[Column]:
    rows = [(case, n, values[n]) for case, values in zip(cases, levels, strict=True) for n in sorted(values)]
    numbers = [Column(N, [n for _, n, _ in rows])] if is_numbered else []
    values = Column(heading, [value for _, _, value in rows], ("re", "im"))
    return [*_parameters([case for case, _, _ in rows]), *numbers, values]
