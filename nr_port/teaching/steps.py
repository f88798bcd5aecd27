"""The common form in which a Fortran routine and its Python twin are compared."""

import ast
from typing import NamedTuple

# Python must write out the conversions that Fortran makes by itself.
_CONVERSIONS = {"real", "double", "int32"}


class Step(NamedTuple):
    """One statement. `meaning` is empty for one that has no counterpart, such as `end if`."""

    text: str
    depth: int
    meaning: str
    node: ast.stmt | None = None  # in the Python
    remark: str = ""  # the comment at the end of its line


class Unit(NamedTuple):
    """A routine. `arguments` is its Fortran calling sequence."""

    name: str
    heading: str
    arguments: list[str]
    steps: list[Step]


class _Normaliser(ast.NodeTransformer):
    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        return node.args[0] if ast.unparse(node.func) in _CONVERSIONS else node

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        return node.value if ast.unparse(node.value) == "halted" else self.generic_visit(node)

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        # The end of a range is written n or 7, where the Fortran gives n - 1 + 1 or 6 + 1.
        source = ast.unparse(node)
        if source.endswith(" - 1 + 1"):
            return ast.parse(source.removesuffix(" - 1 + 1"), mode="eval").body
        left, _, right = source.partition(" + " if isinstance(node.op, ast.Add) else " - ")
        if left.isdecimal() and right == "1":
            return ast.Constant(int(left) + (1 if isinstance(node.op, ast.Add) else -1))
        return node


def canonical(source: str) -> str:
    """A Python statement's first line, free of layout and of conversions."""
    tree = _Normaliser().visit(ast.parse(source))
    return ast.unparse(tree).partition("\n")[0].removesuffix(":")
