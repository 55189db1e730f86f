"""An operator that has a name, as `certify list` shows it."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from certify.core.order import REAL_PART, Order


class Example(NamedTuple):
    """Unless it is read from its formula or its TOML, its family builds it by `from_parameters`."""

    formula: str
    space: str
    order: Order = REAL_PART
    defaults: Mapping[str, str] = MappingProxyType({})
    toml: str | None = None
    is_formula: bool = False
    has_order: bool = True
