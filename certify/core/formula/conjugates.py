"""The complex conjugate of a parameter. It becomes a parameter itself, so a statement needs no new operation."""

from collections.abc import Sequence

from certify.core.formula.balls import enclose
from certify.core.formula.calculus import mapped
from certify.core.formula.functions import has_cut
from certify.core.formula.place import Place
from certify.core.formula.scope import Role, Scope
from certify.core.formula.syntax import written
from certify.core.formula.tokens import STAR, Token
from certify.core.formula.tree import Tree, calls, symbols
from certify.core.numbers import Gaussian

REAL_SYMBOLS = frozenset({"pi", "n", "(-1)^n"})


def with_conjugates(tokens: Sequence[Token], place: Place, scope: Scope) -> list[Token]:
    """g^* becomes the one name g_conj."""
    merged: list[Token] = []
    for token in tokens:
        if token.kind == STAR:
            starred = merged.pop() if merged else token
            name = _declared(starred, place.at(token.start), scope)
            if token.text.startswith("\\"):  # a bar may also mark a mean
                scope.note(f"the bar over {starred.text} was read as the complex conjugate")
            elif token.text.startswith("^") and scope.values[name] == scope.values[starred.typed_as]:
                # A star also marks another quantity, such as an effective mass.
                real = starred.text
                scope.note(f"{real} is real, so {real}^* was read as its conjugate, which is {real} itself")
            token = starred._replace(text=name, typed_as=name)
        merged.append(token)
    return merged


def conjugate(tree: Tree) -> Tree:
    """For real symbols, and off the cuts."""
    return tree.conjugate() if isinstance(tree, Gaussian) else mapped(tree, conjugate)


def require_off_cuts(tree: Tree, place: Place) -> None:
    """On its cut, the conjugate of a root is not the root of the conjugate."""
    for each in calls(tree):
        if has_cut(each.name) and symbols(argument := each.arguments[0]) <= {"pi"}:
            ball = enclose(argument, {})
            if not (ball.real > 0 or ball.imag > 0 or ball.imag < 0):
                place.fail("this conjugates a root or a logarithm of a negative number: write that with i")


def _declared(token: Token, place: Place, scope: Scope) -> str:
    name, role = token.typed_as, scope.roles.get(token.typed_as)
    if token.kind != "name":
        place.fail("only the name of a parameter can be conjugated, as in g^*")
    if role not in (Role.CONSTANT, Role.FUNCTION):
        place.fail(
            f"only a parameter with a value can be conjugated, and {name[:40]} is none: "
            "for the adjoint of a ladder operator, write a† or adag"
        )
    value, own = scope.values[name], f"{name}_conj"
    has_moving_cut = any(has_cut(each.name) and symbols(each) - {"pi"} for each in calls(value))
    if has_moving_cut or not symbols(value) <= REAL_SYMBOLS:
        place.fail(f"{name} is not fixed, so write its conjugate out, or give that a name of its own")
    require_off_cuts(value, place)
    if own not in scope.conjugates:
        if own in scope.roles:
            place.fail(f"the conjugate of {name} is called {own}: rename the parameter {own}")
        scope.declare(own, role, conjugate(value))
        scope.definitions[own], scope.conjugates[own] = written(scope.values[own], {}), name
        scope.typed_as.setdefault(name, name)
    return own
