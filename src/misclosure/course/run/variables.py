"""The variables that a piece of code reads and binds, found without running it."""

import ast
from typing import NamedTuple

_OWN_SCOPE = (
    ast.FunctionDef,
    ast.ClassDef,
    ast.Lambda,
    ast.ListComp,
    ast.SetComp,
    ast.DictComp,
    ast.GeneratorExp,
)


class Variables(NamedTuple):
    """The names that code takes from outside itself, and those that it leaves behind."""

    read: set[str]
    bound: set[str]


def variables_of(node: ast.AST) -> Variables:
    """The variables of a statement, an expression or a whole module."""
    if isinstance(node, ast.Name):
        if isinstance(node.ctx, ast.Store):
            return Variables(set(), {node.id})
        return Variables({node.id}, set())
    if isinstance(node, ast.arg):
        return Variables(set(), {node.arg})
    if isinstance(node, ast.alias):
        return Variables(set(), {(node.asname or node.name).partition(".")[0]})

    read: set[str] = set()
    bound: set[str] = set()
    for child in ast.iter_child_nodes(node):
        inner = variables_of(child)
        read |= inner.read
        bound |= inner.bound
    if isinstance(node, ast.AugAssign):
        read |= bound
    elif isinstance(node, ast.For):
        read -= variables_of(node.target).bound
        read |= variables_of(node.iter).read
    elif isinstance(node, _OWN_SCOPE):
        read -= bound
        bound = {node.name} if isinstance(node, ast.FunctionDef | ast.ClassDef) else set()
    return Variables(read, bound)
