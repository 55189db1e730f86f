"""Write the certificates that back an audit."""

from collections.abc import Sequence
from itertools import count
from pathlib import Path

from certify.results.certificate import Certificate


def save_certificates(certificates: Sequence[Certificate | None], output: Path) -> list[Path | None]:
    """One operator gets the file itself. Several get numbered files beside it, which replace no other file."""
    is_device = output.exists() and not output.is_file()
    names = (output.with_name(f"{output.stem}-{number}{output.suffix}") for number in count(1))
    paths: list[Path | None] = []
    for certificate in certificates:
        if certificate is None:
            paths.append(None)
            continue
        if len(certificates) == 1 or is_device:
            path = output
        else:
            path = next(name for name in names if _is_free(name, certificate))
        certificate.save(path)
        paths.append(path)
    return paths


def _is_free(path: Path, certificate: Certificate) -> bool:
    return not path.exists() or (path.is_file() and path.read_bytes() == certificate.data)
