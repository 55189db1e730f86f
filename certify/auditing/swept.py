"""Judge a table by a sweep alone: the values of the parameters choose the certificate for each entry."""

import os
from collections.abc import Sequence
from pathlib import Path

import attrs

from certify.auditing.parameters import Assignments, all_parameters, describe
from certify.core.errors import InputError
from certify.core.options import option
from certify.readers.source import TomlText, parameter_names
from certify.results import stored
from certify.results.certificate import Certificate, as_certificate, as_certificates
from certify.sweeping.folder import Folder


@attrs.frozen
class Swept:
    folder: Folder
    certificates: Sequence[Certificate]

    def parameter_names(self) -> set[str]:
        source = self.folder.plan.source
        return parameter_names(TomlText(source.text) if source.is_toml else source.text)

    def certificate_at(self, stated: Assignments) -> Certificate:
        """The plan is not believed: the certificate's own operator must be the one that these values give."""
        if not stated:
            names = ", ".join(axis.name for axis in self.folder.plan.grid.axes)
            raise InputError(
                f"{self.folder.path} is a sweep, and the table gives no value of {names}: "
                f"name one point's file with {option('certificate')}"
            )
        source = self.folder.plan.source
        values = {name: str(value) for name, value in all_parameters(stated, source.fixed).items()}
        problem = attrs.evolve(source, fixed={}).at(values)
        for certificate in self.certificates:
            if certificate.eigenvalues and certificate.is_about(problem):
                return certificate
        raise InputError(f"{self.folder.path} has no certificate for {describe(stated)}")


def read_proofs(source: Certificate | str | os.PathLike[str]) -> Certificate | Swept:
    """The sweep that a path holds, if it holds nothing else. Otherwise it must hold one certificate."""
    if isinstance(source, str | os.PathLike) and (folder := stored.lone_sweep(Path(source))):
        return Swept(Folder.read(folder), as_certificates(folder))
    return as_certificate(source)
