"""The command line. It parses arguments and prints results."""

from certify.cli.entry import main

__all__ = ["main"]
