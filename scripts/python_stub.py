"""Rewrites bindings/python/spinnerfit/_core.pyi from the compiled module, which must be importable.

It is nanobind's stub, shortened: properties become attributes, and arrays lose their shapes.
"""

import ast
import subprocess
import sys
from pathlib import Path

from nanobind.stubgen import StubGen
from spinnerfit import _core

HEADER = """# Written by scripts/python_stub.py.

from collections.abc import Callable, Sequence
from typing import overload

import numpy
from numpy.typing import NDArray

"""


class Shorten(ast.NodeTransformer):
    def visit_Import(self, node: ast.AST) -> None:
        return None

    def visit_ImportFrom(self, node: ast.AST) -> None:
        return None

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        node.value = None
        return node

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        if ast.unparse(node.value) == "Annotated" and isinstance(node.slice, ast.Tuple):
            return node.slice.elts[0]
        return self.generic_visit(node)

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST | None:
        self.generic_visit(node)
        decorators = [ast.unparse(decorator) for decorator in node.decorator_list]
        if decorators == ["property"] and node.returns:
            return ast.AnnAssign(ast.Name(node.name), node.returns, simple=1)
        is_hidden = decorators == [f"{node.name}.setter"] or node.name.endswith("state__")
        return None if is_hidden else node


def stub() -> str:
    generator = StubGen(module=_core, include_docstrings=False)
    generator.put(_core)
    tree = Shorten().visit(ast.parse(generator.get()))
    for node in tree.body:
        if isinstance(node, ast.ClassDef) and not node.body:
            node.body = [ast.Expr(ast.Constant(...))]
    return HEADER + ast.unparse(tree)


if __name__ == "__main__":
    path = Path(__file__).resolve().parents[1] / "bindings/python/spinnerfit/_core.pyi"
    path.write_text(stub())
    subprocess.run([sys.executable, "-m", "ruff", "format", "--quiet", path], check=True)
