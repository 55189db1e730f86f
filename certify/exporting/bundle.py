"""One archive that holds certificates and all that is needed to verify them, with the same bytes each time."""

import gzip
import hashlib
import io
import tarfile
import zipfile
from collections.abc import Callable, Mapping
from importlib.metadata import version
from pathlib import Path

import checker
from certify.core.errors import InputError
from certify.exporting.citation import Citation
from certify.exporting.collection import Collection
from certify.exporting.escaping import markdown
from certify.results.certificate import Certificate
from checker.command.record import worst_first
from second_checker import second_checker

FOLDER = "spectral-proof"
DEPENDENCIES = ("attrs", "python-flint")
Files = Mapping[str, bytes]

README = """\
# {title}

This archive holds certificates about the spectra of operators, and the source of the checker that proves them.
`THEOREMS.txt` states what each one proves.

| certificate | verdict | claims | operator |
| --- | --- | --- | --- |
{rows}
{conditions}{sweeps}
## Verify

You need Python 3.11 or later. In this folder, run:

```sh
sha256sum -c SHA256SUMS
python3 -m venv .venv
.venv/bin/python -m pip install -r requirements.txt
.venv/bin/python -m checker verify certificates{comment}
```

The last command prints the text of `THEOREMS.txt`, and exits with status {status}.
Its statuses are 0 for verified, 1 for rejected, 2 for invalid and 3 for conditional.
On macOS use `shasum -a 256 -c`. On Windows use `.venv\\Scripts\\python`.
Add `--report report.txt` to keep every theorem, with the checksums and the date.

The checker also compares the files with `SHA256SUMS`. Those sums show damage only. To rule out forgery, compare
the SHA-256 of the archive with one that you have from the author.

## Verify with nothing installed

`second_checker.py` is a second checker in one file. It needs only Python, and shares no code with the first.

```console
$ python3 second_checker.py {patterns}
```

It covers simple eigenvalues of polynomial potentials that are proved by the rule `isolation`, their reality, and
indices by the Wronskian. It exits 0 if all files are verified. For any other kind of certificate it prints
`cannot judge`, and exits 2.
{formal}
## What must be trusted

`SPEC.md` defines the certificates, and proves the theorems that the checker applies. Its first section lists what
a verdict rests on. The checker is in `checker/`, from spectral-certify {version}. The program that found the
certificates is not needed, and need not be trusted. `CITATION.cff` says how to cite this archive.
{license}"""
SWEEPS = """
Each folder in `certificates/` is a sweep. Its `sweep.json` is the plan, and its `summary.csv` is a table of the
results. The checker verifies the certificates, and neither of those two files.
"""
FORMAL = """
## Verify with Coq

Each folder in `formal/` proves that the discs of one certificate hold eigenvalues, and needs neither the checker
nor `SPEC.md`. Its own `README.md` says how to check it, and what it leaves to the checker.
"""
LICENSE = """
## Licence

The authors offer the certificates, and the texts about them, under this licence: {name}.
That choice does not cover the checker's source or `SPEC.md`.
"""


def contents(collection: Collection, citation: Citation, formal: Files) -> Files:
    """The files of a bundle, from certificates that the checker has accepted and any folders for Coq."""
    named = collection.named
    reports = ((name, certificate.report) for name, certificate in named.items())
    texts = {
        "README.md": _readme(named, citation, bool(formal)),
        "THEOREMS.txt": "".join(f"{name}: {report}\n" for name, report in worst_first(reports)),
        "CITATION.cff": citation.to_cff(),
        "requirements.txt": "".join(f"{name}=={version(name)}\n" for name in DEPENDENCIES),
        **checker_source(),
    }
    files = {name: text.encode() for name, text in texts.items()}
    files |= (
        {name: certificate.data for name, certificate in named.items()} | collection.papers | dict(formal)
    )
    return dict(sorted((files | {"SHA256SUMS": checksums(files)}).items()))


def checksums(files: Files) -> bytes:
    return "".join(f"{hashlib.sha256(files[name]).hexdigest()}  {name}\n" for name in sorted(files)).encode()


def checker_source() -> dict[str, str]:
    package = Path(checker.__file__).parent
    specification = package / "SPEC.md"  # where a wheel has it; a checkout has it one level up
    paths = {path.relative_to(package.parent).as_posix(): path for path in package.rglob("[!.]*.py")}
    paths["second_checker.py"] = Path(second_checker.__file__)
    paths["SPEC.md"] = specification if specification.exists() else package.parent / "SPEC.md"
    return {name: path.read_text(encoding="utf-8") for name, path in paths.items()}


def _readme(named: Mapping[str, Certificate], citation: Citation, has_formal: bool) -> str:
    rows = (
        f"| `{name}` | {item.verdict} | {len(item)} | {markdown(item.report.description or '')} |"
        for name, item in named.items()
    )
    conditions = "".join(
        f"\n**`{name}` is conditional.** It assumes, without proof:\n\n"
        + "".join(f"- {markdown(line)}\n" for line in certificate.assumptions)
        for name, certificate in named.items()
        if certificate.verdict == "conditional"
    )
    return README.format(
        title=markdown(citation.title),
        rows="\n".join(rows),
        conditions=conditions,
        patterns=" ".join(sorted(set(map(_pattern, named)))),
        sweeps=SWEEPS if any(name.count("/") > 1 for name in named) else "",
        formal=FORMAL if has_formal else "",
        license=LICENSE.format(name=markdown(citation.license)) if citation.license else "",
        comment="  # exits 3" if conditions else "",
        status=3 if conditions else 0,
        version=version("spectral-certify"),
    )


def _pattern(name: str) -> str:
    """For a shell. It takes in the certificates beside this one, and not the plan of a sweep."""
    folder, _, file = name.rpartition("/")
    if "/" not in folder:
        return f"{folder}/*.json"
    return f"{folder}/point-*.json" if file.startswith("point-") else name


def packer(output: Path) -> Callable[[Files], bytes]:
    name = output.name.lower()
    if name.endswith(".zip"):
        return zip_files
    if name.endswith((".tar.gz", ".tgz")):
        return _tar_gz
    raise InputError(f"the name of a bundle ends in .zip or .tar.gz, and {output} does not")


def zip_files(files: Files, prefix: str = f"{FOLDER}/") -> bytes:
    """Not compressed, because compressed bytes vary with the version of zlib."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            member = zipfile.ZipInfo(prefix + name)  # dated 1980
            member.create_system, member.external_attr = 3, 0o100644 << 16
            archive.writestr(member, data)
    return buffer.getvalue()


def _tar_gz(files: Files) -> bytes:
    buffer = io.BytesIO()
    with (
        gzip.GzipFile(fileobj=buffer, mode="wb", mtime=0) as stream,
        tarfile.open(None, "w", stream) as archive,
    ):
        for name, data in files.items():
            member = tarfile.TarInfo(f"{FOLDER}/{name}")  # dated 1970, with no owner
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return buffer.getvalue()
