"""The mutants of one source file, made by Cosmic Ray's operators."""

import ast
import copy
import hashlib
import re
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import parso
from cosmic_ray import plugins

OPERATORS = re.compile(
    r"core/(ReplaceBinaryOperator_(Add_Sub|Sub_Add|Mul_Div|Div_Mul|Pow_Mul|FloorDiv_Mul|Mod_FloorDiv)"
    r"|ReplaceComparisonOperator_(Lt_LtE|LtE_Lt|Gt_GtE|GtE_Gt|Lt_Gt|Gt_Lt|Eq_NotEq|NotEq_Eq|Is_IsNot|IsNot_Is)"
    r"|ReplaceUnaryOperator_Delete_(USub|Not)|AddNot|Replace(True|False|And|Or)With.*"
    r"|NumberReplacer|ExceptionReplacer|ZeroIterationForLoop)"
)

CONDITION = re.compile(r"[a-z-]+\.[a-z-]+")


class Mutant(NamedTuple):
    path: str
    source: str
    line: int
    old: str  # the line before the change
    new: str
    statement: range  # a test that runs none of these lines cannot notice the change
    function: str | None  # the qualified name, or None if the line runs on import
    place: str  # under which a reason to survive is filed

    @property
    def key(self) -> str:
        return hashlib.sha256((self.path + self.source).encode()).hexdigest()[:20]


@cache
def operators() -> list[Any]:
    return [
        plugins.get_operator(name)() for name in sorted(plugins.operator_names()) if OPERATORS.fullmatch(name)
    ]


def nodes(node: Any) -> Iterator[Any]:
    yield node
    for child in getattr(node, "children", ()):
        yield from nodes(child)


def mutants(path: str, source: str) -> Iterator[Mutant]:
    """Cosmic Ray itself parses the file again for each mutant, which takes longer than to test it."""
    tree, syntax = parso.parse(source), ast.parse(source)
    for node in nodes(tree):
        for operator in operators():
            for index, ((line, _), _) in enumerate(list(operator.mutation_positions(node))):
                siblings = node.parent.children
                place = next(k for k, sibling in enumerate(siblings) if sibling is node)
                siblings[place] = operator.mutate(copy.deepcopy(node, {id(node.parent): node.parent}), index)
                mutated = tree.get_code()
                siblings[place] = node
                if not is_python(mutated):
                    continue
                pairs = zip(source.splitlines(), mutated.splitlines(), strict=False)
                old, new = next(pair for pair in pairs if pair[0] != pair[1])
                place_in_code = statement_at(syntax, line), function_at(syntax, line), place_at(syntax, line)
                yield Mutant(path, mutated, line, old.strip(), new.strip(), *place_in_code)


def is_python(source: str) -> bool:
    try:
        ast.parse(source)
    except SyntaxError:
        return False
    return True


def statement_at(syntax: ast.Module, line: int) -> range:
    """The lines of the innermost statement, without the block that it opens."""
    around = (node for node in ast.walk(syntax) if isinstance(node, ast.stmt | ast.ExceptHandler))
    spans = [
        (node.lineno, node.body[0].lineno - 1 if hasattr(node, "body") else node.end_lineno)
        for node in around
    ]
    first, last = max((span for span in spans if span[0] <= line <= span[1]), default=(line, line))
    return range(first, last + 1)


def place_at(syntax: ast.Module, line: int) -> str:
    """The function or constant that holds a line, and the condition that its statement names, if any.

    Neither changes when the code is moved or reworded.
    """
    lines = statement_at(syntax, line)
    texts = (
        node.value for node in ast.walk(syntax) if isinstance(node, ast.Constant) and node.lineno in lines
    )
    conditions = [text for text in texts if isinstance(text, str) and CONDITION.fullmatch(text)]
    return " ".join([name_at(syntax, line), *conditions[:1]])


def name_at(holder: ast.Module | ast.ClassDef, line: int) -> str:
    for node in holder.body:
        first = min(part.lineno for part in [node, *getattr(node, "decorator_list", ())])
        if first <= line <= node.end_lineno:
            match node:
                case ast.ClassDef(name=name):
                    return f"{name}.{name_at(node, line)}".rstrip(".")
                case ast.FunctionDef(name=name):
                    return name
                case ast.Assign(targets=[target, *_]) | ast.AnnAssign(target=target):
                    return ast.unparse(target)
            return "on import"
    return ""


def function_at(holder: ast.Module | ast.ClassDef, line: int) -> str | None:
    for node in holder.body:
        if isinstance(node, ast.FunctionDef) and node.body[0].lineno <= line <= node.end_lineno:
            return node.name
        if isinstance(node, ast.ClassDef) and (method := function_at(node, line)):
            return f"{node.name}.{method}"
    return None
