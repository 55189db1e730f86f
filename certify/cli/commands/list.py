"""certify list"""

import argparse

from certify.api.operators import operators


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name", nargs="?", metavar="NAME", help="show this operator alone, as a file if it has one"
    )


def run(options: argparse.Namespace) -> int:
    if options.name is None:
        print(*operators(), sep="\n")
    else:
        [chosen] = operators(options.name)
        print(chosen.toml or f"{chosen}\n", end="")
    return 0
