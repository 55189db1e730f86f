"""certify audit"""

import argparse
import json
from pathlib import Path

from certify.api import load, operator
from certify.audit.discs import Convention
from certify.audit.report import to_json, to_text
from certify.audit.run import Audit, audit_by_certificate, audit_by_operator
from certify.commands import options as shared
from certify.errors import InputError
from certify.export.escaping import printable
from certify.files import check_output, read_text
from certify.readers.source import as_path
from certify.runners import Runner
from certify.selection import read_points
from certify.tables.delimited import DELIMITERS
from certify.tables.reader import Table, read_table
from certify.tables.rows import Hints


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, metavar="TABLE", help="CSV, TSV, plain columns, JSON, Markdown or LaTeX"
    )
    truth = parser.add_mutually_exclusive_group(required=True)
    truth.add_argument("--operator", help="prove this operator's eigenvalues, as finely as the table needs")
    truth.add_argument("--certificate", type=Path, metavar="FILE", help="judge by this certificate alone")
    shared.add_parameters(parser)
    parser.add_argument("--scale", default="1", metavar="S", help="the table prints S*eigenvalue + T")
    parser.add_argument("--shift", default="0", metavar="T", help="see --scale")
    parser.add_argument("--complete", action="store_true", help="prove the indices, and that none is missing")
    parser.add_argument("--json", action="store_true", help="print the report as JSON")
    shared.add_parallel(parser)
    shared.add_output(parser)
    layout = parser.add_argument_group("for an ambiguous table (a column is a heading, or a number from 1)")
    layout.add_argument("--column", metavar="COLUMN", help="the eigenvalues, or their real parts")
    layout.add_argument("--imaginary-column", metavar="COLUMN", help="their imaginary parts")
    layout.add_argument("--index-column", metavar="COLUMN", help="their numbering, or `none` to ignore it")
    layout.add_argument("--count-from", type=int, choices=(0, 1), help="the number of the first eigenvalue")
    layout.add_argument("--table", type=int, metavar="K", help="which of the file's tables, from 1")
    layout.add_argument("--decimal", choices=("point", "comma"), help="the decimal mark")
    layout.add_argument(
        "--delimiter", choices=DELIMITERS, help="`grouped` is `space`, except between groups of digits"
    )


def run(options: argparse.Namespace) -> int:
    audit = _audit(options, _read(options), Convention(*read_points([options.scale, options.shift])))
    saved = options.output if audit.certificate else None
    if audit.certificate and saved:
        audit.certificate.save(saved)
    if options.json:
        print(json.dumps(to_json(audit), indent=1))
    else:
        print(to_text(audit))
        if options.output:
            print(printable(f"Wrote {saved}.") if saved else "Nothing was proved, so nothing was written.")
    return 0 if audit.is_right and (audit.numbering.is_proved or not options.complete) else 1


def _read(options: argparse.Namespace) -> Table:
    content = read_text(options.file)
    hints = Hints(
        options.table,
        options.delimiter,
        options.decimal,
        options.column,
        options.imaginary_column,
        options.index_column,
    )
    try:
        return read_table(content, hints)
    except InputError as error:
        raise InputError(f"{options.file}: {error}") from None


def _audit(options: argparse.Namespace, table: Table, convention: Convention) -> Audit:
    if options.certificate:
        if options.param or options.complete or options.output:
            raise InputError("--param, --complete and -o need --operator: a certificate is taken as it is")
        return audit_by_certificate(table, load(options.certificate), convention, options.count_from)
    if options.output:
        check_output(options.output, [options.file, as_path(options.operator)])
    stated = operator(options.operator, shared.parameters(options))
    with Runner(options.jobs, options.scheduler, progress=True) as runner:
        return audit_by_operator(table, stated, convention, options.count_from, options.complete, runner)
