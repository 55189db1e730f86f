"""The command `certify`. Each subcommand is a module of `certify.cli.commands`, loaded only when it is called."""

import argparse
import atexit
import gc
import io
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from certify import __version__
from certify.cli.stopping import Stopping
from certify.cli.verbose import add_verbose, showing_steps
from certify.cli.watching import watching_command
from certify.core.errors import InputError, NotCertifiedError
from certify.core.options import wording_for

INTERRUPTED = 130
COMMANDS = {
    "produce": "compute eigenvalues, and write a certificate",
    "list": "show the operators that have names",
    "count": "prove how many eigenvalues lie in a rectangle or a disc",
    "pseudospectrum": "prove two-sided bounds on 1/||(H - z)^-1||",
    "threshold": "prove that a part of an eigenvalue passes a level",
    "exceptional-point": "prove that two eigenvalues collide in a Jordan block",
    "angle": "prove bounds on the angle between two eigenvectors",
    "sweep": "certify over a grid of parameters",
    "audit": "judge the digits of a published table",
    "compare": "tell whether a certificate is about a given matrix or operator",
    "export": "write proved digits as LaTeX, Markdown or CSV",
    "plot": "draw spectra, pseudospectra, eigenfunctions and more",
    "bundle": "archive certificates with the checker that verifies them",
    "formal": "write the eigenvalues as theorems that Coq checks",
    "page": "build a page that checks certificates in a browser",
    "serve": "serve that page to this machine alone",
}


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(message)


def main(arguments: Sequence[str] | None = None) -> int:
    stopping = Stopping() if arguments is None else None  # only the real command owns its process
    try:
        status = _status(arguments, stopping)
        if stopping is not None:
            stopping.finish(status)
    except KeyboardInterrupt as stop:
        if stopping is not None:
            stopping.finish(INTERRUPTED)
        return _fail("interrupted", INTERRUPTED, stop)
    return status


def _status(arguments: Sequence[str] | None, stopping: Stopping | None) -> int:
    # The matrices are small, and one thread gives the same bits whatever the number of jobs.
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    if sys.stdout is None:
        return _fail("the standard output is closed", 2)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    if arguments is None:
        # A tenth of a short run would go on collecting modules and matrices that are all still in use.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    try:
        name = "".join(sys.argv[1:2]) if arguments is None else ""  # only the real command has a display
        with wording_for(in_shell=True), watching_command(name):
            status = _run(sys.argv[1:] if arguments is None else arguments)
        sys.stdout.flush()
    except InputError as error:
        return _fail(str(error), 2, error)
    except NotCertifiedError as error:
        return _fail(f"not certified: {error}", 1, error)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python tries again as it exits
        return 141
    except OSError as error:
        return _fail(f"{error.filename or 'output'}: {error.strerror or error}", 2)
    except MemoryError as error:
        return _fail("not certified: out of memory", 1, error)
    except Exception:
        if stopping is None or not stopping.was_asked:
            raise
        raise KeyboardInterrupt from None  # a library that was being imported turned it into another error
    return status


def _run(arguments: Sequence[str]) -> int:
    parser = Parser(prog="certify", description="Prove eigenvalues of non-Hermitian operators.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    # Only the help and the message for a wrong command list them all, and each parser takes time to build.
    for name in [name for name in COMMANDS if name in arguments[:1]] or COMMANDS:
        summary = COMMANDS[name]
        command = commands.add_parser(
            name, help=summary, description=summary.capitalize() + ".", allow_abbrev=False
        )
        if name in arguments[:1]:
            module = import_module(f"certify.cli.commands.{name.replace('-', '_')}")
            module.configure(command)
            add_verbose(command)
            command.set_defaults(run=module.run)
    # argparse takes -1+2i and -x^2+p^2 for options, unless they begin with a space.
    padded = {word: f" {word}" for word in arguments if re.match(r"-(?![-oh])", word)}
    options = parser.parse_args([padded.get(word, word) for word in arguments])
    if (output := getattr(options, "output", None)) and output in map(type(output), padded.values()):
        options.output = type(output)(str(output)[1:])  # the space is no part of its name
    with showing_steps(options):
        return int(options.run(options))


def _fail(message: str, status: int, cause: BaseException | None = None) -> int:
    message = "\n".join([message, *getattr(cause, "__notes__", ())])
    printable = "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in message)
    if sys.stderr is not None:  # or `print` would take the standard output
        print(f"certify: {printable}", file=sys.stderr)
    return status
