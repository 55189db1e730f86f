"""Build the page that checks certificates in a browser."""

import os
from pathlib import Path

from certify.browser.folder import DEFAULT_FOLDER, write_page


def page(*, output: str | os.PathLike[str] = DEFAULT_FOLDER) -> Path:
    """Write a static folder that holds the page and all that it needs. This needs npm, pip and a network."""
    write_page(Path(output))
    return Path(output)
