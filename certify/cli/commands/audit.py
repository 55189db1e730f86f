"""certify audit"""

import argparse
import json
from pathlib import Path

from certify.api.audit import audit
from certify.cli.commands import options as shared
from certify.cli.commands.table_options import add_table_options, layout


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, metavar="TABLE", help="CSV, plain columns, JSON, Markdown, LaTeX, HTML or .xlsx"
    )
    truth = parser.add_mutually_exclusive_group(required=True)
    truth.add_argument("--operator", help="prove this operator's eigenvalues, as finely as the table needs")
    truth.add_argument(
        "--certificate", type=Path, metavar="PATH", help="judge by this certificate, sweep or bundle alone"
    )
    shared.add_parameters(parser)
    parser.add_argument("--scale", default="1", metavar="S", help="the table prints S*eigenvalue + T")
    parser.add_argument("--shift", default="0", metavar="T", help="see --scale")
    parser.add_argument("--count-from", type=int, choices=(0, 1), help="the number of the first eigenvalue")
    parser.add_argument("--complete", action="store_true", help="prove the indices, and that none is missing")
    parser.add_argument("--json", action="store_true", help="print the report as JSON")
    shared.add_parallel(parser)
    shared.add_output(parser)
    add_table_options(parser)


def run(options: argparse.Namespace) -> int:
    result = audit(
        options.file,
        options.operator,
        certificate=options.certificate,
        scale=options.scale,
        shift=options.shift,
        count_from=options.count_from,
        complete=options.complete,
        output=options.output,
        **shared.parallel(options),
        **shared.stated(options),
        **layout(options),
    )
    print(json.dumps(result.to_json(), indent=1) if options.json else result.to_text())
    return result.exit_code
