"""certify serve"""

import argparse
from contextlib import suppress

from certify.api.serve import serve
from certify.browser.folder import DEFAULT_FOLDER
from certify.browser.server import DEFAULT_PORT


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", nargs="?", default=DEFAULT_FOLDER, metavar="FOLDER", help="default: %(default)s"
    )
    parser.add_argument(
        "--port", type=int, default=DEFAULT_PORT, help="default: %(default)s; 0 takes a free one"
    )


def run(options: argparse.Namespace) -> int:
    with suppress(KeyboardInterrupt):  # the usual way to end it
        serve(options.folder, port=options.port, ready=_announce)
    return 0


def _announce(address: str) -> None:
    print(f"Open {address} in a browser. Press Ctrl-C to stop.", flush=True)
