"""One theorem a module. A certificate loads only the rules that it names."""

from typing import cast

from checker.rules.base import Claim, Order
from checker.schema import Node

RULES = {
    "isolation": "checker.rules.isolation.Isolation",
    "strip": "checker.rules.strip.Strip",
    "cluster": "checker.rules.cluster.Cluster",
    "angle": "checker.rules.angle.Angle",
    "exceptional-point": "checker.rules.exceptional_point.ExceptionalPoint",
    "count": "checker.census.count.Count",
    "resolvent": "checker.rules.resolvent.Resolvent",
}


def read_claim(node: Node) -> Claim:
    return cast(Claim, node.select("rule", RULES))


def read_order(node: Node) -> Order:
    return cast(Order, node.select("rule", {"index": "checker.census.index.Index"}))
