"""A server for the page's folder, which only this machine can reach."""

from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from certify.browser.folder import INDEX, is_page
from certify.core.errors import InputError
from certify.core.options import command, option

LOOPBACK = "127.0.0.1"
DEFAULT_PORT = 8642
PORTS = range(2**16)

# A browser runs a module only if its type is right, and some systems' own tables have these wrong.
TYPES = {".js": "text/javascript", ".mjs": "text/javascript", ".wasm": "application/wasm", ".css": "text/css"}


class Handler(SimpleHTTPRequestHandler):
    extensions_map = TYPES

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")  # a new build must not run an old checker
        self.send_header("X-Content-Type-Options", "nosniff")
        super().end_headers()

    def log_message(self, format: str, *args: object) -> None:
        """Requests are not logged."""


def open_server(folder: Path, port: int) -> ThreadingHTTPServer:
    if not is_page(folder) or not (folder / INDEX).is_file():
        raise InputError(f"{folder} holds no page: build one first, with {command('page')}")
    if port not in PORTS:
        raise InputError(f"{option('port')} must be from 0 to {PORTS[-1]}")
    try:
        return ThreadingHTTPServer((LOOPBACK, port), partial(Handler, directory=str(folder.resolve())))
    except OSError as error:
        raise InputError(f"cannot use port {port}: {error.strerror}. Give {option('port')}") from None
