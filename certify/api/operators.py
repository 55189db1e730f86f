"""The operators that have names."""

from collections.abc import Mapping

import attrs

from certify.core.threads import exclusive
from certify.families.registry import NAMES, named_example
from certify.readers.source import known_name


@attrs.frozen
class NamedOperator:
    """One entry of `operators`."""

    name: str
    formula: str
    space: str
    parameters: Mapping[str, str]  # with their defaults
    order: str  # empty if the eigenvalues have none, and then so is the next
    tie_order: str
    toml: str | None = attrs.field(repr=False)  # the file that states it, if there is one

    def __str__(self) -> str:
        defaults = ", ".join(f"{name}={value}" for name, value in self.parameters.items())
        return (
            f"{self.name}\n"
            f"  formula:    {self.formula}\n"
            f"  space:      {self.space}\n"
            f"  parameters: {defaults or 'none'}\n"
            f"  order:      {f'by {self.order}, then by {self.tie_order}' if self.order else 'none'}"
        )


@exclusive
def operators(name: str | None = None) -> tuple[NamedOperator, ...]:
    """The operators that have names, as `certify list` shows them, or only the one that is named."""
    return tuple(map(_named_operator, NAMES if name is None else [known_name(name)]))


def _named_operator(name: str) -> NamedOperator:
    example = named_example(name)
    return NamedOperator(
        name,
        example.formula,
        example.space,
        dict(example.defaults),
        str(example.order) if example.has_order else "",
        example.order.tie_quantity if example.has_order else "",
        example.toml,
    )
