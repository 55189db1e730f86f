"""Serve the page that checks certificates in a browser."""

import os
from collections.abc import Callable
from pathlib import Path

from certify.browser.folder import DEFAULT_FOLDER
from certify.browser.server import DEFAULT_PORT, LOOPBACK, open_server


def serve(
    folder: str | os.PathLike[str] = DEFAULT_FOLDER,
    *,
    port: int = DEFAULT_PORT,
    ready: Callable[[str], object] = print,
) -> None:
    """Serve what `page` wrote to this machine alone, until it is interrupted. `ready` is given the address."""
    with open_server(Path(folder), port) as server:
        ready(f"http://{LOOPBACK}:{server.server_port}/")
        server.serve_forever()
