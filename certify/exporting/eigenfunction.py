"""The table of an eigenfunction's values along its path."""

import math

import numpy as np
from gmpy2 import mpq

from certify.core.display import Values
from certify.core.numbers import midpoint, round_up, text
from certify.exporting.table import Column, ExportTable
from certify.exporting.text import joined
from certify.exporting.theorem import checksum, setting
from certify.readers.tables.numerals import Printed
from certify.results.certificate import Certificate
from certify.results.digits import numeral
from certify.results.path_eigenfunction import PathEigenfunction

ROWS = 201
PLACES = 12  # the values are doubles


def eigenfunction_table(
    certificate: Certificate, function: PathEigenfunction, eigenvalue: str, decimals: int | None
) -> ExportTable:
    """`eigenvalue` names the claim in words."""
    display, (low, high) = function.display, function.default_range
    position_places = PLACES + max(0, -math.floor(math.log10(high - low)))
    positions = np.linspace(low, high, ROWS).round(position_places)
    values = np.atleast_2d(function(positions))
    is_finite = np.isfinite(values).all(axis=0)  # at a singular end there may be no value
    positions, values = positions[is_finite], values[:, is_finite]
    columns = [] if function.is_on_real_axis else [_column("s", positions.astype(complex), position_places)]
    columns.append(_column(display.variable, function.path(positions), position_places))
    places = PLACES if decimals is None else min(PLACES, decimals)
    columns += [_column(name, row, places) for name, row in zip(display.unknowns, values, strict=True)]
    if function.error.is_finite():
        status = (
            f"The function is within {text(round_up(midpoint(function.error), 2))}, in the L^2 norm, of a unit "
            "eigenfunction. That bound comes from the producer's ball arithmetic, and is not part of the "
            "certificate. The digits of single values are not proved."
        )
    else:
        status = "The function is computed only: no bound on its error is proved."
    remarks = [f"Here {remark}." for remark in function.remarks]
    subject = f"The rows are rounded values of an approximate eigenfunction for {eigenvalue}."
    theorem = joined([setting(certificate), subject, status, *remarks], " ")
    return ExportTable(columns, theorem, checksum(certificate), is_checked=False)


def _column(name: str, values: Values, places: int) -> Column:
    def rounded(part: float) -> mpq:
        return mpq(round(part * 10**places), 10**places)

    parts = [(rounded(z.real), rounded(z.imag)) for z in values.tolist()]
    is_complex = any(im for _, im in parts)
    cells = [Printed(numeral(re, places), numeral(im, places) if is_complex else None) for re, im in parts]
    return Column(name, cells, (f"re_{name}", f"im_{name}") if is_complex else ())
