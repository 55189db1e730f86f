"""The operators that have names."""

from collections.abc import Mapping

import attrs

from certify.core.threads import exclusive
from certify.families.registry import NAMES, named_example


@attrs.frozen
class NamedOperator:
    """One entry of `operators`."""

    name: str
    formula: str
    space: str
    parameters: Mapping[str, str]  # with their defaults
    order: str

    def __str__(self) -> str:
        defaults = ", ".join(f"{name}={value}" for name, value in self.parameters.items())
        return (
            f"{self.name}\n"
            f"  formula:    {self.formula}\n"
            f"  space:      {self.space}\n"
            f"  parameters: {defaults or 'none'}\n"
            f"  order:      by {self.order}, then by imaginary part"
        )


@exclusive
def operators() -> tuple[NamedOperator, ...]:
    """The operators that have names, as `certify list` shows them."""
    examples = {name: named_example(name) for name in NAMES}
    return tuple(
        NamedOperator(name, example.formula, example.space, dict(example.defaults), str(example.order))
        for name, example in examples.items()
    )
