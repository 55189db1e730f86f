"""certify bundle"""

import argparse
from pathlib import Path

from certify.api.bundle import bundle
from certify.exporting.escaping import printable


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "certificates", nargs="+", type=Path, metavar="CERTIFICATE", help="files, folders or sweeps"
    )
    parser.add_argument("--title", default="Spectral certificates", metavar="TEXT", help="for the citation")
    parser.add_argument(
        "--author",
        action="append",
        default=[],
        metavar="NAME",
        help='"Jo Doe", "Doe, Jo" or "{A group}"; repeat it',
    )
    parser.add_argument("--doi", help="the DOI that is reserved for the archive")
    parser.add_argument("--license", metavar="NAME", help="for the certificates, such as CC-BY-4.0")
    parser.add_argument("--formal", action="store_true", help="include the folders of `certify formal`")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("bundle.zip"),
        metavar="FILE",
        help="a .zip or .tar.gz (bundle.zip)",
    )


def run(options: argparse.Namespace) -> int:
    archive = bundle(
        options.certificates,
        title=options.title,
        author=options.author,
        doi=options.doi,
        license=options.license,
        formal=options.formal,
        output=options.output,
    )
    for each in archive.certificates:
        print(printable(f"{each.file}: {each.verdict}, about {each.report.description}"))
    for note in archive.notes:
        print(printable(note))
    if not options.author:
        print("CITATION.cff names no author: give --author.")
    print(printable(f"Wrote {archive.file}, with SHA-256 {archive.sha256}."))
    return 0
