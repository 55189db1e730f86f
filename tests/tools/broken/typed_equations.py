from equations import typed_statement
from support import Broken, archived


def with_potential(condition, potential):
    operator = typed_statement(f"-u'' + {potential}*u = w*u", corners=(-1, 0, 1))
    return Broken(condition, "equation-jump", {"operator": operator})


# On the right half of the path this denominator is 0, and clearing it leaves −u″ = λu.
HALF_ZERO = ["/", "-1", ["+", ["sqrt", ["^", "x", 2]], ["*", "-1", "x"]]]
UNDEFINED = [*archived("equation-jump")["operator"]["conditions"][1], [0, 0, 0, 0, ["/", "1", "0"]]]

CASES = [
    with_potential("typed.sign", "3*i*sign(x - 1/2)"),
    with_potential("typed.delta", "(3*i*sign(x) + d(step(x)))"),
    Broken(
        "formula.cancelled",
        "equation-interval",
        {"operator/pieces/0/0": [[0, 2, 0, HALF_ZERO], [0, 0, 1, HALF_ZERO]]},
    ),
    Broken("formula.finite", "equation-jump", {"operator/conditions/1": UNDEFINED}, "condition"),
]
