"""Formulas, statements and claims of SPEC.md, section 8, from short text. In text, w is the eigenvalue."""

import ast
import re
from fractions import Fraction

from flint import acb, arb, ctx, fmpq
from support import read_problem

from checker.core.expressions.functions import FUNCTIONS, OPERATIONS
from checker.core.expressions.tree import read_tree
from checker.core.schema import Node

HEADS = {ast.Add: "+", ast.Mult: "*", ast.Div: "/", ast.Pow: "pow"}
CIRCLE = [acb(1), acb(-1), acb(0, 1), acb(0, -1), acb(0.5, 0.75), acb(0)]  # exact points of the unit disc


def _parsed(text):
    return ast.parse(str(text).replace("^", "**"), mode="eval").body


def tree(text):
    """As a certificate writes it."""

    def walk(node):
        match node:
            case ast.Constant(value):
                return str(Fraction(str(value)))
            case ast.Name(name):
                return {"w": "lambda"}.get(name, name)
            case ast.UnaryOp(ast.USub(), ast.Constant() as number):
                return f"-{walk(number)}"
            case ast.UnaryOp(ast.USub(), operand):
                return ["*", "-1", walk(operand)]
            case ast.Call(ast.Name(name), [argument]):
                return [name, walk(argument)]
            case ast.BinOp(left, ast.Sub(), right):
                return ["+", walk(left), ["*", "-1", walk(right)]]
            case ast.BinOp(left, ast.Pow(), ast.Constant(int(exponent))) if exponent > 1:
                return ["^", walk(left), exponent]
        return [HEADS[type(node.op)], walk(node.left), walk(node.right)]

    return walk(_parsed(text))


def formula(text):
    return read_tree(
        Node(tree(text)), ("i", "pi", "x", "lambda"), OPERATIONS | dict.fromkeys(FUNCTIONS, (1,))
    )


def value(text, **symbols):
    """By Python and Arb alone, and far more precisely than any test computes."""

    class Exact(ast.NodeTransformer):
        def visit_Constant(self, node):
            return _parsed("acb(fmpq({}, {}))".format(*Fraction(str(node.value)).as_integer_ratio()))

    with ctx.workprec(400):
        names = {name: getattr(acb, name.replace("arc", "a")) for name in FUNCTIONS} | {
            "acb": acb,
            "fmpq": fmpq,
        }
        names |= {"i": acb(0, 1), "pi": acb(arb.pi())} | symbols
        return eval(ast.unparse(Exact().visit(_parsed(text))), names)


def terms(text):
    """From "u'': -1; w u: x", with the coefficient after each colon. A condition has "left u" or "right u"."""
    found = []
    for term in text.split(";"):
        words, coefficient = term.split(":")
        *before, unknown = words.split()
        side = [("left", "right").index(word) for word in before if word != "w"]
        place = ["uv".index(unknown[0]), unknown.count("'"), before.count("w")]
        found.append([*side, *place, tree(coefficient.strip())])
    return found


def ray(direction):
    return {"direction": tree(direction), "exponents": []}


def singular(*exponents):
    return {"direction": None, "exponents": list(map(tree, exponents))}


REGULAR = singular()
DIRICHLET = "left u: 1, right u: 1"


def statement(text, conditions=DIRICHLET, corners=(0, 1), left=REGULAR, right=REGULAR, order="real part"):
    """A comma separates equations or conditions, and a bar separates pieces."""
    pieces = [list(map(terms, piece.split(","))) for piece in text.split("|")]
    return {
        "family": "equation",
        "variable": "x",
        "eigenvalue": "lambda",
        "unknowns": list("uv"[: len(pieces[0])]),
        "corners": list(map(tree, corners)),
        "left": left,
        "right": right,
        "pieces": pieces,
        "conditions": [terms(condition) for condition in conditions.split(",") if condition],
        "order": order,
        "parameter": None,
    }


def problem(*arguments, **options):
    return read_problem(Node(statement(*arguments, **options)))


def certificate(operator, *claims, order=None):
    fields = {"operator": operator, "claims": list(claims), "order": order}
    return {"format": "spectral-certificate", "version": 1} | fields


def steps(*positions, terms=30):
    return [[str(position), terms, "2"] for position in positions]


def shooting(left, right, degree=2):
    left, right = ({"decay": None, "reach": None, "steps": side} for side in (left, right))
    return {"contour": None, "left": left, "right": right, "degree": degree, "precision": 96}


def transfer_step(to, order=2):
    return [str(to), 40, "4", 1, 2, "10", ["1"] * order, 128, False]


def sides(left, right):
    """Between regular ends."""
    left, right = ({"end": {"kind": "regular"}, "steps": side} for side in (left, right))
    return {"contour": None, "left": left, "right": right, "degree": 2, "precision": 128}


def disc(centre, radius):
    return {"centre": [f"{centre.real:.14f}", f"{centre.imag:.14f}"], "radius": radius}


def zeros(centre, radius, plan, **fields):
    """A claim of the rule `determinant`."""
    plain = {"multiplicity": 1, "index": None, "disc": disc(centre, radius), "squarings": 0, "ltp": None}
    return {"rule": "determinant", **disc(centre, radius), **plain, "shooting": plan} | fields


def typed(text):
    """A formula of the family `typed-equation`. D is d/dx, d(f) a derivative, and b(f) has brackets."""

    def operands(node, kinds):
        if not (isinstance(node, ast.BinOp) and isinstance(node.op, kinds)):
            return [walk(node)]
        last = walk(node.right)
        return [*operands(node.left, kinds), ["-", last] if isinstance(node.op, ast.Sub) else last]

    def walk(node):
        match node:
            case ast.Constant(value):
                return str(value)
            case ast.Name(name):
                return {"D": "d/dx"}.get(name, name)
            case ast.UnaryOp(ast.USub(), operand):
                return ["-", walk(operand)]
            case ast.Call(ast.Name(name), arguments):
                return [{"d": "'", "b": "()"}.get(name, name), *map(walk, arguments)]
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                return ["+", *operands(node, (ast.Add, ast.Sub))]
            case ast.BinOp(op=ast.Mult()):
                return ["*", *operands(node, ast.Mult)]
        return ["/" if isinstance(node.op, ast.Div) else "^", walk(node.left), walk(node.right)]

    return walk(
        _parsed(re.sub(r"(\w+)('+)", lambda m: "d(" * len(m[2]) + m[1] + ")" * len(m[2]), str(text).strip()))
    )


def typed_end(*exponents, direction=None, decays=False):
    return {
        "direction": direction and typed(direction),
        "exponents": list(map(typed, exponents)),
        "decays": decays,
    }


def typed_statement(text, conditions="left(u) = right(u) = 0", corners=(0, 1), where="", **keys):
    """A semicolon separates equations, conditions or definitions."""

    def chains(texts):
        return [list(map(typed, chain.split("="))) for chain in texts.split(";") if chain]

    count = text.count("=")
    return {
        "family": "typed-equation",
        "variable": "x",
        "eigenvalue": "w",
        "unknowns": list("uv"[:count]),
        "parameter": None,
        "definitions": chains(where),
        "equations": chains(text),
        "solved-for": list(range(count)),
        "corners": list(map(typed, corners)),
        "left": typed_end(),
        "right": typed_end(),
        "conditions": chains(conditions),
        "order": "real part",
    } | keys
