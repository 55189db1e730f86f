"""A certificate: its bytes, the checker's report on them, and its claims."""

import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TypeVar

import attrs

import checker
from certify.core.errors import InputError
from certify.core.files import write_atomically
from certify.core.numbers import Json
from certify.core.problem import Problem
from certify.core.threads import exclusive
from certify.results.claims import (
    Angle,
    Claim,
    Count,
    Eigenvalue,
    ExceptionalPoint,
    ResolventBound,
    SpectrumDisc,
    Threshold,
)
from certify.results.decoding import decode_claims
from certify.results.differences import differences
from certify.results.document import Document
from certify.results.stored import certificate_files, only_certificate, read_bytes

C = TypeVar("C", bound=Claim)

LARGEST_CERTIFICATE = 2**28


@attrs.frozen(eq=False, repr=False, slots=False)
class Certificate:
    """The bytes of a certificate, and the checker's report on them. Its length is the number of its claims."""

    data: bytes
    report: checker.Report
    notes: tuple[str, ...] = ()  # what the producer has to say about the request; they are not in the file
    file: Path | None = None  # where it was loaded from

    @property
    def verdict(self) -> str:
        return self.report.verdict

    @property
    def is_refused(self) -> bool:
        return self.verdict in ("rejected", "invalid")

    @cached_property
    def document(self) -> Document:
        return Document(self.data)

    @property
    @exclusive
    def operator(self) -> Problem:
        return self.document.problem

    @cached_property
    def claims(self) -> tuple[Claim, ...]:
        return decode_claims(self.report, self.document)

    def of_kind(self, kind: type[C]) -> tuple[C, ...]:
        return tuple(claim for claim in self.claims if isinstance(claim, kind))

    @cached_property
    def eigenvalues(self) -> tuple[Eigenvalue, ...]:
        return self.of_kind(Eigenvalue)

    @property
    def counts(self) -> tuple[Count, ...]:
        return self.of_kind(Count)

    @property
    def angles(self) -> tuple[Angle, ...]:
        return self.of_kind(Angle)

    @property
    def resolvent_bounds(self) -> tuple[ResolventBound, ...]:
        return self.of_kind(ResolventBound)

    @property
    def spectrum_discs(self) -> tuple[SpectrumDisc, ...]:
        return self.of_kind(SpectrumDisc)

    @property
    def exceptional_points(self) -> tuple[ExceptionalPoint, ...]:
        return self.of_kind(ExceptionalPoint)

    @property
    def thresholds(self) -> tuple[Threshold, ...]:
        return self.of_kind(Threshold)

    @property
    def critical_points(self) -> tuple[ExceptionalPoint | Threshold, ...]:
        return (*self.exceptional_points, *self.thresholds)

    @property
    def assumptions(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(line for claim in self.claims for line in claim.assumptions))

    @property
    def heading(self) -> str:
        return f"{self.verdict}: {len(self)} claim{'s' * (len(self) != 1)} about {self.report.description}"

    @property
    def _provisos(self) -> list[str]:
        """What a reader of the table of claims might take for granted."""
        lines = [f"What is marked CONDITIONAL assumes, without proof: {'; '.join(self.assumptions)}."]
        lacks_indices = self.eigenvalues and not any(
            value.index or value.places for value in self.eigenvalues
        )
        return [*(lines if self.assumptions else []), *(["No index is proved."] if lacks_indices else [])]

    @exclusive
    def is_about(self, problem: Problem) -> bool:
        if self.document.states(problem.statement()):
            return True
        return self.operator.order == problem.order and not differences(self.operator, problem)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the file whole, or leave an existing one as it was."""
        write_atomically(Path(path), self.data)

    def verify(self) -> checker.Report:
        """Run the checker again."""
        return checker.verify(self.data)

    def with_notes(self, *notes: str) -> "Certificate":
        return attrs.evolve(self, notes=(*self.notes, *notes))

    def __len__(self) -> int:
        return len(self.report.claims)

    def __repr__(self) -> str:
        rows = ("  " + "   ".join(claim.cells()) for claim in self.claims)
        return "\n".join([self.heading, *rows, *self.notes, *self._provisos])

    def _repr_html_(self) -> str:
        from html import escape

        rows = ("".join(f"<td>{escape(cell)}</td>" for cell in claim.cells()) for claim in self.claims)
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        notes = "".join(f"<p>{escape(note)}</p>" for note in (*self.notes, *self._provisos))
        return f"<table><caption>{escape(self.heading)}</caption>{body}</table>{notes}"


def assemble(statement: Json, claims: Sequence[Json], order: Json | None = None) -> Certificate:
    """Write the claims out, and run the checker on them. Its verdict may be a refusal."""
    data = Document.of(statement, claims, order).data
    return Certificate(data, checker.verify(data))


def load(path: str | os.PathLike[str]) -> Certificate:
    """Read a certificate, or the only one of a folder or a bundle. One that is refused raises InputError."""
    path = only_certificate(Path(path))
    data = read_bytes(path, LARGEST_CERTIFICATE + 1)
    report = checker.verify(data)
    certificate = Certificate(data, report, file=path)
    if certificate.is_refused:
        raise InputError(f"{path}: {report}")
    return certificate


def as_certificate(source: Certificate | str | os.PathLike[str]) -> Certificate:
    if not isinstance(source, Certificate | str | os.PathLike):
        raise InputError(f"expected a certificate or its file, not this {type(source).__name__}")
    return source if isinstance(source, Certificate) else load(source)


def as_certificates(source: Certificate | str | os.PathLike[str]) -> list[Certificate]:
    """A certificate, or all those of a folder, a sweep or a bundle, each verified."""
    if isinstance(source, str | os.PathLike):
        return list(map(load, certificate_files(Path(source))))
    return [as_certificate(source)]
