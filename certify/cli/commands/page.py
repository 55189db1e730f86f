"""certify page"""

import argparse
import shlex

from certify.api.page import page
from certify.browser.folder import DEFAULT_FOLDER


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", default=DEFAULT_FOLDER, metavar="FOLDER", help="default: %(default)s"
    )


def run(options: argparse.Namespace) -> int:
    folder = page(output=options.output)
    print(f"Wrote {folder}. To use it, run: certify serve {shlex.quote(str(folder))}")
    return 0
