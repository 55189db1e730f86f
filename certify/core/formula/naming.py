"""The one rule for names. Where another reading is the likely one, refuse. Where it is only possible, note ours."""

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NoReturn

from certify.core.formula.conjugates import conjugate
from certify.core.formula.functions import DELTAS, FUNCTIONS
from certify.core.formula.names import GREEK, KNOWN_FUNCTIONS
from certify.core.formula.place import Place
from certify.core.formula.scope import Role, Scope
from certify.core.formula.tensors import TENSORS
from certify.core.formula.tokens import CONSTANTS, DAGGER, MATRIX, PRIME, Token

SPECIAL_FUNCTIONS = (
    "Ai",
    "Bi",
    "Ci",
    "Ei",
    "Si",
    "Li",
    "li",
    "Re",
    "Im",
    "He",
    "sn",
    "cn",
    "dn",
    "Jn",
    "Pn",
    "Hn",
)
USUAL_JUMPS = ("delta", "theta", "Theta", "H", "kronecker", "step", "heaviside")  # as names of functions
USUAL_CAPITALS = ("X", "P", "PI", "Pi")
USUAL_SITES, USUAL_SIZES = ("j", "k", "l", "m", "x"), ("L", "M", "N")
USUAL_OWN_NAMES = ("v", "w", "y", "z", "r", "E", "psi", "phi", "omega")
IN_EQUATIONS = ("log", "ln", "erf", "erfc", "arctan", "atan", "cbrt")
OTHER_SPIN = re.compile(r"[XYZS]_?[0-9]|(?:S|s|sigma)_?[xyz]_?[0-9]+|S_?[xyz]|sigma_?[0-9]")
INDEXED_FUNCTION = re.compile(r"[HIJKLPTUYj]_?(?:[0-9]+|[lmn]|nu)")  # such as those of Bessel and Legendre


def review_names(tokens: Sequence[Token], place: Place, scope: Scope, has_points: bool) -> None:
    for position, token in enumerate(tokens):
        if token.kind == "name":
            _Name(tokens, position, place.at(token.start), scope).review(has_points)
        elif token.kind == ")" and _is_bare_star(tokens[position + 1]) and _is_loose(tokens[position + 2]):
            names = [before.text for before in tokens[:position] if before.kind == "name"]
            if any(name == "i" or _is_complex(name, scope) for name in names):
                scope.note("a * after a bracket or a power was read as a product, and not as a conjugate")


def _is_bare_star(token: Token) -> bool:
    return token.text in ("*", "∗") and not token.is_spaced


def _is_loose(after_star: Token) -> bool:
    """Whether the star before it belongs to the left alone."""
    return after_star.is_spaced or after_star.kind in ("+", "-", ")", "*", "/", "^", "=", "end")


def _is_complex(name: str, scope: Scope) -> bool:
    """Whether it is a parameter whose value is written with i."""
    return name in scope.parameters and conjugate(scope.values[name]) != scope.values[name]


class _Name:
    def __init__(self, tokens: Sequence[Token], position: int, place: Place, scope: Scope) -> None:
        self.tokens, self.position, self.place, self.scope = tokens, position, place, scope
        self.token, self.next = tokens[position], tokens[position + 1]
        self.name = self.token.text
        self.role = scope.roles.get(self.name)

    def review(self, has_points: bool) -> None:
        deltas = DELTAS if self.scope.has_sites else DELTAS[:1] if self.scope.has_derivatives else ()
        is_delta = self.name in deltas and self.next.kind == "("
        if (
            self.role is None
            and not is_delta
            and self.name not in (*FUNCTIONS, *CONSTANTS, *["inf"] * has_points)
        ):
            self.place.fail(self.why_unknown() + self.hint(self.name))
        self.letter_case()
        if self.token.word:
            self.shared_word()
        if self.role is None:
            self.built_in()
        elif _is_bare_star(self.next):
            self.star()
        elif self.next.kind == "(":
            self.bracket()
        elif self.next.kind == PRIME:
            self.primes()
        elif self.next.kind == "^":
            self.superscript()
        elif self.next.kind == DAGGER and self.name in self.scope.parameters:
            self.fail_at_next(
                f"{self.name} has a value, so it is no operator: "
                f"write {self.name}^* for its conjugate, or rename the parameter"
            )

    def fail_at_next(self, problem: str) -> NoReturn:
        self.place.at(self.next.start).fail(problem)

    def following(self, count: int) -> str:
        """The next tokens, as one text."""
        return "".join(token.text for token in self.tokens[self.position + 1 : self.position + 1 + count])

    def inside_bracket(self, distance: int = 1) -> Sequence[Token]:
        rest = self.tokens[self.position + distance :]
        depths = accumulate((token.kind == "(") - (token.kind == ")") for token in rest)
        return rest[1 : next((count for count, depth in enumerate(depths) if depth == 0), len(rest))]

    def letter_case(self) -> None:
        """A capital stands for a small letter only where it is unlikely to be a parameter that lacks a value."""
        name, typed = self.name, self.token.typed_as
        if self.role is None and name not in CONSTANTS:
            return
        if (other := self.scope.typed_as.setdefault(name, typed)) != typed:
            stranger = other if typed == name else typed
            self.place.fail(
                f"{other} and {typed} are two names, and {stranger} has no value{self.hint(stranger)}"
            )
        if typed == name or (typed in USUAL_CAPITALS and not self.scope.named(Role.SPIN)):
            return
        is_greek = typed == name.capitalize() and re.sub(r"[_0-9].*", "", name) in GREEK
        if self.role is None:
            is_another = name == "j" or (name == "e" and self.next.kind != "^")
        else:
            is_another = self.role in (Role.OPERATOR, Role.SPIN) or (
                is_greek and name in self.scope.parameters
            )
        if name == "i" and self.may_be_identity():
            self.place.fail("I may be the identity or the imaginary unit: write 1 or i")
        if is_another:
            self.place.fail(f"the parameter {typed} has no value: give it one, or write {name}")
        meant = "the imaginary unit" if name == "i" else name
        self.scope.note(f"{typed} has no value, so it was read as {meant}")

    def may_be_identity(self) -> bool:
        """As in E*I + t*σx, where it ends a term that is added to a matrix. Not so in σy*I or (1 + I)*σy."""
        if self.next.text in TENSORS or self.tokens[self.position - 1].text in TENSORS:
            return True
        ends_term = self.next.kind in ("+", "-", "end") or self.next.text == ")"
        return ends_term and self.has_matrix_within(()) and not self.has_matrix_within(("+", "-"))

    def has_matrix_within(self, signs: tuple[str, ...]) -> bool:
        """Whether one comes on either side, before the name's bracket ends or one of these signs stands in it."""
        before, after = reversed(self.tokens[: self.position]), self.tokens[self.position + 1 :]
        for tokens, way in ((before, -1), (after, 1)):
            depth = 0
            for token in tokens:
                depth += way * ((token.kind == "(") - (token.kind == ")"))
                if depth < 0 or (depth == 0 and token.kind in signs):
                    break
                if token.kind == MATRIX or self.scope.roles.get(token.text) is Role.SPIN:
                    return True
        return False

    def shared_word(self) -> None:
        word, variable = self.token.word, self.scope.variable
        pieces = [token.text for token in self.tokens if token.word and token.start == self.token.start]
        is_last = not (self.next.word and self.next.start == self.token.start)
        if self.role is Role.UNKNOWN and not is_last:
            self.place.fail(
                f"unknown name: write a derivative as {self.name}_{variable}, and a product with a *"
            )
        if self.role is None and self.name == "e" and self.next.kind != "^":
            self.place.fail("unknown name: a parameter needs a value, and a product with e needs a *")
        if not is_last:
            return
        as_product = "*".join(pieces)
        takes_argument = self.role in (Role.FUNCTION, Role.UNKNOWN) or (
            not self.role and self.name in FUNCTIONS
        )
        is_applied = self.next.kind == "(" and not self.next.is_spaced and not takes_argument
        if is_applied and (
            word in SPECIAL_FUNCTIONS or [t.text for t in self.inside_bracket()] == [variable]
        ):
            self.place.fail(f"the function {word} is not available: for a product, write {as_product}*(...)")
        if self.is_exponential():
            pieces.pop()
        if len(pieces) > 1 + (pieces[0] == "i"):
            self.scope.note(f"{word} has no value of its own, so it was read as the product {as_product}")

    def is_exponential(self) -> bool:
        """As in re^{iθ} and Ae^{-x}, but not in Re^{-1}."""
        if self.role or self.name != "e" or self.next.kind != "^":
            return False
        exponent = (self.tokens[self.position + 2], *self.inside_bracket(2))
        return any(token.text in ("i", self.scope.variable) for token in exponent if token.kind == "name")

    def star(self) -> None:
        """On paper, g* is a conjugate and a* an adjoint."""
        name, after = self.name, self.tokens[self.position + 2]
        is_loose, is_complex = _is_loose(after), _is_complex(name, self.scope)
        if is_loose and name in self.scope.adjoints:
            self.scope.note(f"the * after {name} was read as a product. An adjoint is written with †")
        if after.is_spaced and self.role in (Role.UNKNOWN, Role.EIGENVALUE):
            self.scope.note(f"the * after {name} was read as a product, and not as a conjugate")
        if self.role not in (Role.CONSTANT, Role.FUNCTION):
            return
        is_product = after.kind in ("name", "number", "(") or (after.kind == "-" and not after.is_spaced)
        if is_loose and (is_complex or not is_product):
            self.fail_at_next(
                f"this * may be a conjugate or a product: write {name}^* for the conjugate, "
                f"or {name}*(...) with no space for a product"
            )
        # In g a + g*a†, the writer multiplies without a star.
        is_elsewhere_bare = is_complex and any(
            token.text == name and next_one.kind in ("name", "(") for token, next_one in pairwise(self.tokens)
        )
        if is_loose or is_elsewhere_bare:
            self.scope.note(f"the * after {name} was read as a product. Its conjugate is written {name}^*")

    def stands_like_a_site(self) -> bool:
        """As i does in cos(2πi/3), (i - 2), i^2, i(i + 1) and γ i."""
        tokens, position = self.tokens, self.position
        before = tokens[position - 1 - (tokens[position - 1].kind == "*")]
        is_last_factor = before.text in self.scope.parameters and self.next.kind in ("+", "-", "/", "end")
        is_doubled = any(t.text == "i" for t in self.inside_bracket(1 + (self.next.kind == "*")))
        # A complex number is written with its real part first.
        leads_sum = tokens[position - 1].kind == "(" and self.next.kind in ("+", "-")
        opened: list[int] = []
        brackets = []
        for place, token in enumerate(tokens):
            if token.kind == "(":
                opened.append(place)
            elif token.kind == ")" and opened and (start := opened.pop()) < position < place:
                brackets.append((start, place))
        for start, stop in [*brackets, (position, position)]:
            function = self.function_before(start)
            if function == "exp":
                return self.next.kind == "^"
            is_sum = any(token.kind in ("+", "-") for token in tokens[start + 2 : stop])
            if function or (tokens[stop + 1].kind == "^" and (is_sum or start == stop)):
                return True
        return is_last_factor or is_doubled or leads_sum

    def function_before(self, position: int) -> str:
        """The function whose argument starts there, if any."""
        before = "".join(
            token.text if token.kind == "name" else token.kind for token in self.tokens[:position]
        )
        found = re.search(rf"({'|'.join(FUNCTIONS)}|√)(?:\^(?:number|\(-?number\)))?$|e\^$", before)
        return (found[1] or "exp") if found else ""

    def built_in(self) -> None:
        before = self.tokens[self.position - 1]
        lacks_site = self.name == "i" and self.scope.has_sites and all(t.text != "n" for t in self.tokens)
        if lacks_site and self.stands_like_a_site():
            self.scope.note("i was read as the imaginary unit. The site is n")
        if self.name == "j" and (self.token.is_spaced or before.kind != "number" or self.scope.has_sites):
            site = f". The site is {self.scope.variable}" * self.scope.has_sites
            self.scope.note(f"j has no value, so it was read as the imaginary unit{site}")
        is_exponential = self.next.kind == "^" and not self.following(2)[1:].isdigit()
        if self.name == "e" and not is_exponential:
            self.scope.note("e has no value, so it was read as Euler's number")

    def bracket(self) -> None:
        """A constant or an operator before a bracket multiplies it, though it looks like a function."""
        if self.role not in (Role.CONSTANT, Role.OPERATOR, Role.SPIN):
            return
        name, inside = self.name, self.inside_bracket()
        roles = {self.scope.roles.get(token.text) for token in inside}
        argument = [token for token in inside if token.kind not in ("+", "-") or token is not inside[0]]
        is_raised = self.following(len(inside) + 3).endswith(("^", "**"))
        is_bare = len(argument) == 1 and (
            Role.VARIABLE in roles
            if self.role is Role.CONSTANT and argument[0].kind == "name"
            else argument[0].kind == "number" and not is_raised
        )
        if self.role is not Role.CONSTANT:
            if is_bare:
                self.fail_at_next(f"this may be a label or a factor of {name}: for a product, write a *")
        elif Role.UNKNOWN in roles or self.next.text != "(":
            return
        elif is_bare or (Role.VARIABLE in roles and name in (*USUAL_JUMPS, *KNOWN_FUNCTIONS)):
            self.fail_at_next(
                f"{name} is a constant, and here it looks like a function: "
                f"leave out its argument, or write {name}*(...) for a product"
                + ". The function is also called kronecker"
                * (name == "delta" and self.scope.has_sites)
            )
        elif Role.VARIABLE in roles or (Role.OPERATOR in roles and not self.scope.named(Role.SPIN)):
            self.scope.note(f"{name} is a constant, so {name}(...) was read as the product {name}*(...)")

    def primes(self) -> None:
        if self.role in (Role.UNKNOWN, Role.FUNCTION):
            return
        name = self.name
        if self.role is Role.CONSTANT and self.tokens[self.position + 2].kind == PRIME:
            self.scope.note(f"{name} is a constant, so its derivatives are 0")
        else:
            derivative = f", or write ({name})' for a derivative" * self.scope.has_derivatives
            self.place.fail(f"the parameter {name}' has no value: give it one{derivative}")

    def superscript(self) -> None:
        """A number in round brackets may be a label or an order, and not a power."""
        name = self.name
        label = re.match(r"\^(?:\(([0-9]+)\)|\{\(([0-9]+)\)\})", self.following(6))
        if self.role is Role.FUNCTION and label:
            self.fail_at_next("this may be a power or a derivative: leave out the brackets, or write primes")
        if self.role is Role.SPIN and not label:
            if self.following(4).startswith(("^1", "^{1}")):
                self.fail_at_next(
                    f"this may be a power or the number of a spin: write {name}1 for the latter"
                )
            self.scope.note(f"the superscript of {name} was read as a power, and not as the number of a spin")
        if label and self.role in (Role.CONSTANT, Role.OPERATOR):
            if int(label[1] or label[2]) < 2:
                self.fail_at_next(f"this looks like a label of {name}, and not a power: put it in the name")
            self.scope.note(f"{name}{label[0]} was read as a power")

    def hint(self, name: str) -> str:
        """For a name with no value that has a usual meaning."""
        scope = self.scope
        if scope.has_sites and name in USUAL_SITES:
            return ". The site is always n"
        if scope.has_sites and name == "delta":
            return ". For a term on the site k alone, write delta(n - k)"
        if scope.has_sites and name in ("theta", "Theta", "H") and self.next.kind == "(":
            return ". Write a step function as step(n)"
        if scope.has_sites and name in USUAL_SIZES and "size" in scope.roles:
            return ". Write size for the number of cells"
        if scope.has_sites and name in ("mod", "floor", "ceil"):
            return ". Write a period as (-1)^n or cos(2*pi*n/3)"
        if not scope.eigenvalue and OTHER_SPIN.fullmatch(name):
            return ". The Pauli matrices are sx, sy and sz, and up to six spins are numbered sx1 to sx6"
        if scope.has_derivatives and name in ("Delta", "nabla"):
            return f". For the Laplacian, write d^2/d{scope.variable}^2"
        if scope.unknowns and name in ("D", "d", "partial"):
            return f'. For a derivative, write d/d{scope.variable}, or set {name} = "d/d{scope.variable}"'
        is_operator = scope.has_derivatives or scope.adjoints
        if is_operator and not scope.eigenvalue and re.fullmatch(r"[abc](_?[0-9]|_[A-Za-z])?", name):
            return (
                ". Ladder operators are a, b and c, with no subscript, and their adjoints are a†, b† and c†"
            )
        if scope.unknowns and (self.next.kind == PRIME or name in USUAL_OWN_NAMES):
            return ". The keys variable, eigenvalue and unknowns give those other names"
        return ""

    def why_unknown(self) -> str:
        name, scope = self.name[:40], self.scope
        if name in ("conj", "conjugate", "bar", "overline"):
            return "only the name of a parameter can be conjugated, as in g^*"
        if scope.has_derivatives and name.lower() in ("dirac", "diracdelta"):
            return f"write a delta function as delta({scope.variable} - a)"
        if scope.has_derivatives and name == "delta" and self.next.kind == PRIME:
            return "the derivative of a delta function has no single meaning: write its jumps as conditions"
        if scope.has_sites and re.fullmatch(r"delta_\w+|[Kk]ronecker\w*", name):
            return f"unknown name {name!r}: write a term on the site k alone as delta(n - k)"
        if base := re.fullmatch(r"log_?([0-9]+)", name):
            return f"write this logarithm as log(...)/log({base[1]})"
        if INDEXED_FUNCTION.fullmatch(name) and self.next.kind == "(" and not self.next.is_spaced:
            return f"the function {name} is not available. If {name} is a parameter, it needs a value"
        if name.lower() in KNOWN_FUNCTIONS or (
            name in (*SPECIAL_FUNCTIONS, "delta") and self.next.kind == "("
        ):
            allowed = (
                f for f in FUNCTIONS if scope.has_derivatives or scope.eigenvalue or f not in IN_EQUATIONS
            )
            return f"the function {name} is not allowed here: use {', '.join(allowed)}"
        if name.lower() in ("inf", "nan"):
            return f"{name} is not a finite number"
        if scope.eigenvalue and not scope.unknowns:
            return f"the parameter {name} has no value (the eigenvalue is {scope.eigenvalue})"
        if scope.eigenvalue:
            return (
                f"the parameter {name} has no value (the variable is {scope.variable}, the eigenvalue "
                f"is {scope.eigenvalue}, and the equation is for {' and '.join(scope.unknowns)})"
            )
        if name.lower() in GREEK or name == "hbar":
            return f"the parameter {name} has no value" + (": for a product write x*i" * (name == "xi"))
        if scope.named(Role.SPIN) and not scope.has_sites:
            return (
                f"unknown name {name!r}: a parameter needs a value. The operators are a, b, c, adag, bdag, cdag, "
                "or x, y, z, px, py, pz, and sx, sy, sz, sp, sm"
            )
        if scope.has_derivatives and name in ("y", "z", "py", "pz", "p_x", "p_y"):
            return (
                f"unknown name {name!r}: a formula in p has one dimension, and for two write px, py, x and y"
            )
        if scope.has_derivatives and name in ("d", "dx", "D"):
            return f"unknown name {name!r}: write a derivative with p = -i d/dx"
        variables = " and ".join(scope.named(Role.VARIABLE, Role.OPERATOR))
        return (
            f"unknown name {name!r}"
            + f": the variables are {variables}, and a parameter needs a value" * bool(variables)
        )
