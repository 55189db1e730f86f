"""The folder of a sweep: its plan, one certificate a point, and the summary table."""

from collections.abc import Sequence
from pathlib import Path

import attrs
import orjson
from gmpy2 import mpq

import checker
from certify.core.abilities import with_free_parameter
from certify.core.errors import InputError
from certify.core.files import check_folder_name, dump_json, write_atomically
from certify.core.options import command, option
from certify.results import stored
from certify.results.certificate import Certificate
from certify.sweeping.grid import approximate
from certify.sweeping.plan import Plan

PLAN = "sweep.json"
TABLE = "summary.csv"
HALF_WRITTEN = (f".{PLAN}.*.tmp", f".{TABLE}.*.tmp", ".point-*.json.*.tmp")


@attrs.frozen
class Folder:
    path: Path
    plan: Plan

    @classmethod
    def read(cls, path: Path) -> "Folder":
        """The path may be a bundle, or a folder, that holds one sweep."""
        path = stored.only_sweep(path)
        content = stored.read_stored_text(path / PLAN)
        try:
            return cls(path, Plan.from_json(orjson.loads(content)))
        except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError):
            raise InputError(f"{path / PLAN} is not the plan of a sweep") from None

    @property
    def table(self) -> Path:
        return self.path / TABLE

    def certificate(self, point: int) -> Path:
        return self.path / f"point-{point + 1:0{len(str(len(self.plan.grid)))}}.json"

    def prepare(self) -> None:
        """Make the folder, or take over the one that this same sweep left."""
        check_folder_name(self.path)
        if self.path.exists() and not self.path.is_dir():
            raise InputError(f"{self.path} is a file, and a sweep writes a folder")
        self.path.mkdir(parents=True, exist_ok=True)
        leftovers = {file for pattern in HALF_WRITTEN for file in self.path.glob(pattern)}
        ours = self.plan.to_json()
        if (self.path / PLAN).exists():
            theirs = Folder.read(self.path).plan.to_json()
            if different := [
                key for key in ours | theirs if ours.get(key) != theirs.get(key) and key != "toml"
            ]:
                raise InputError(
                    f"{self.path} holds another sweep, which differs in: {', '.join(different)}. "
                    f"Choose another folder with {option('output')}"
                )
        elif any(not file.name.startswith(".") for file in self.path.iterdir()):
            raise InputError(
                f"{self.path} is not empty, and holds no sweep. Choose another folder with {option('output')}"
            )
        else:
            write_atomically(self.path / PLAN, dump_json(ours))
        for file in leftovers:
            file.unlink(missing_ok=True)

    def describe(self) -> list[str]:
        """The checker's words for the operator at the first point that has a certificate."""
        grid = self.plan.grid
        for point in range(len(grid)):
            if (data := self.found(point)) and (problem := checker.verify(data).problem):
                return [f"At {grid.describe(point)} the operator is {problem}."]
        return []

    def require_critical(self, certificates: Sequence[Certificate]) -> None:
        """Each must prove a critical point of the family that was swept."""
        for certificate in certificates:
            if not (claims := certificate.critical_points):
                commands = f"{command('exceptional-point')} or {command('threshold')}"
                raise InputError(f"a certificate beside a sweep must be one of {commands}")
            if not self.is_swept(certificate):
                kind = claims[0].kind.replace("-", " ")
                raise InputError(f"the {kind} is not about the operator of {self.path}")

    def is_swept(self, certificate: Certificate) -> bool:
        axes, varying = self.plan.grid.axes, with_free_parameter(certificate.operator)
        if varying is None or (free := varying.parameter) is None or [a.name for a in axes] != [free.name]:
            return False
        if not free.has_range:  # the readers need a value at which to test the operator
            first = mpq(approximate(axes[0].values[0]))
            free = attrs.evolve(free, low=first, high=first)
        return certificate.is_about(self.plan.source.at({}, free))

    def found(self, point: int) -> bytes | None:
        file = self.certificate(point)
        return stored.read_bytes(file) if stored.exists(file) else None
