"""The folder that `make` checks: the library, the claims that it covers, and what is left to the checker."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import attrs

from certify.coq.scope import covered, refuse
from certify.coq.search import find_witness
from certify.coq.sources import claims_source, report_source, witnesses_source
from certify.core.errors import InputError, NotCertifiedError
from certify.results.certificate import Certificate
from certify.results.claims import Claim, Eigenvalue

README = """\
# Eigenvalues as theorems in Coq

Read `Statement.v`, which has the definitions, and `Claims.v`, which has the theorems. Every other file is proof,
or numbers for it. To check them all, and to print each theorem and the axioms, run `make` in this folder.

That needs Coq with the libraries Coquelicot and Bignums, and was written for Coq 8.16. On Debian 12:

```sh
apt-get install make coq libcoq-coquelicot libcoq-bignums
```

## What is left to the checker

{notes}"""


@attrs.frozen
class Folder:
    files: dict[str, bytes]
    proved: tuple[int, ...]  # the numbers of the claims that have a theorem
    failed: tuple[int, ...]  # those that are covered, but for which the search found no numbers
    notes: tuple[str, ...]


def library() -> dict[str, bytes]:
    installed = Path(__file__).parent / "library"  # where a wheel has it
    home = installed if installed.is_dir() else Path(__file__).parents[2] / "formal"
    return {path.name: path.read_bytes() for path in (home / "Makefile", *sorted(home.glob("*.v")))}


def formal_folder(certificate: Certificate) -> Folder:
    problem = covered(certificate.operator)
    simple = [claim for claim in certificate.eigenvalues if not _obstacle(claim)]
    if not simple:
        refuse("this certificate has no claim about a simple eigenvalue")
    reasons = {claim.number: reason for claim in certificate.claims if (reason := _obstacle(claim))}
    witnesses, failures = {}, {}
    for claim in simple:
        try:
            witnesses[claim.number] = find_witness(problem, claim.disc)
        except NotCertifiedError as error:
            failures[claim.number] = str(error)
    left = [f"Claim {n} is left to the checker: {why}." for n, why in sorted((reasons | failures).items())]
    if not witnesses:
        raise NotCertifiedError("\n".join(["no claim has a theorem for Coq.", *left]))
    proved = [claim for claim in simple if claim.number in witnesses]
    parts = dict.fromkeys(part for claim in proved for part in _further_parts(claim))
    notes = (
        f"Coq proves that each disc holds an eigenvalue. Left to the checker: {', '.join(parts)}.",
        *left,
    )
    texts = {
        "Claims.v": claims_source(problem, {claim.number: claim.disc for claim in proved}),
        "Witnesses.v": witnesses_source(problem, witnesses),
        "Report.v": report_source(witnesses),
        "README.md": README.format(notes="".join(f"- {note}\n" for note in notes)),
    }
    files = library() | {name: text.encode() for name, text in texts.items()}
    return Folder(files, tuple(witnesses), tuple(failures), notes)


def formal_folders(certificates: Mapping[str, Certificate]) -> tuple[dict[str, bytes], list[str]]:
    """The files and the notes for a bundle. The folder of certificates/a.json is formal/a."""
    files: dict[str, bytes] = {}
    notes, is_covered = [], False
    for name, certificate in certificates.items():
        try:
            folder = formal_folder(certificate)
        except (InputError, NotCertifiedError) as error:
            is_covered |= isinstance(error, NotCertifiedError)
            notes.append(f"{name} is left to the checker: {error}")
            continue
        place = "formal/" + name.partition("/")[2].removesuffix(".json")
        files |= {f"{place}/{file}": data for file, data in folder.files.items()}
        notes += [f"{place}: {note}" for note in folder.notes]
    if not files:
        raise (NotCertifiedError if is_covered else InputError)("\n".join(notes))
    return files, notes


def _obstacle(claim: Claim) -> str | None:
    if not isinstance(claim, Eigenvalue):
        return f"it is of the kind {claim.kind}, and not an eigenvalue"
    if claim.multiplicity != 1:
        return f"its disc holds {claim.multiplicity} eigenvalues"
    return None if claim.disc.radius else "its disc has the radius 0"


def _further_parts(claim: Eigenvalue) -> Iterator[str]:
    yield "that it is the only one there"
    yield "that it is simple"
    stated = {
        "that it is real": claim.is_real,
        "its index": claim.index or claim.places,
        "its condition number": claim.condition_bounds,
        "its LTP constant": claim.ltp or claim.strip_constant,
        "the bound on its eigenvector": claim.sine is not None,
    }
    yield from (part for part, is_stated in stated.items() if is_stated)
