"""certify bundle"""

import argparse
import hashlib
from pathlib import Path

from certify.core.errors import InputError
from certify.core.files import check_output, write_atomically
from certify.export.bundle import Citation, contents, packer
from certify.export.escaping import printable
from certify.results.certificate import load
from certify.sweep.folder import PLAN, TABLE


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "certificates", nargs="+", type=Path, metavar="CERTIFICATE", help="files, or folders of them"
    )
    parser.add_argument("--title", default="Spectral certificates", metavar="TEXT", help="for the citation")
    parser.add_argument(
        "--author", action="append", default=[], metavar="NAME", help='"Family, Given" or a group; repeat it'
    )
    parser.add_argument("--doi", help="the DOI that is reserved for the archive")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("bundle.zip"),
        metavar="FILE",
        help="a .zip or .tar.gz (bundle.zip)",
    )


def run(options: argparse.Namespace) -> int:
    citation, pack = Citation(options.title, options.author, options.doi), packer(options.output)
    paths = [path for given in options.certificates for path in _files(given)]
    check_output(options.output, paths)
    certificates = [(path.stem, load(path)) for path in paths]
    data = pack(contents(certificates, citation))
    write_atomically(options.output, data)
    for path, (_, certificate) in zip(paths, certificates, strict=True):
        print(printable(f"{path}: {certificate.verdict}, about {certificate.report.problem}"))
    if not options.author:
        print("CITATION.cff names no author: give --author.")
    print(printable(f"Wrote {options.output}, with SHA-256 {hashlib.sha256(data).hexdigest()}."))
    return 0


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    is_sweep = (path / TABLE).exists()  # whose plan is no certificate
    if found := sorted(file for file in path.glob("[!.]*.json") if not (is_sweep and file.name == PLAN)):
        return found
    raise InputError(f"the folder {path} holds no .json file")
