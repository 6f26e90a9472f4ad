"""Code and prose as sets of pieces that outlast renaming, reformatting and light rewording."""

import ast
import builtins
import re
import warnings
from collections.abc import Iterable, Iterator, Set
from functools import lru_cache

_SILENT = (ast.expr_context, ast.stmt, ast.excepthandler, ast.match_case)
_NO_EVIDENCE = (ast.Import, ast.ImportFrom, ast.FunctionDef, ast.Raise)
_VALUE = (ast.Constant, ast.List, ast.Tuple, ast.Set, ast.UnaryOp, ast.unaryop, ast.expr_context)
_MARKUP = re.compile(r"\\[A-Za-z]+|</?\w+>")
# Single letters are mostly those of a formula, which everyone writes alike.
_WORD = re.compile(r"[^\W\d_]{2,}")


@lru_cache(maxsize=4096)
def parse(code: str) -> ast.Module:
    """The code's tree, which is empty if the code is not Python or is nested too deep to walk."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(code)
        ast.dump(tree)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return ast.Module([], [])
    return tree


def code_pieces(sources: Iterable[str], offered: Set[str] = frozenset()) -> dict[str, int]:
    """The shape of each line, with its size. What the sheet `offered` adds nothing to a size."""
    return {
        _shape(line): _size(line, offered)
        for source in sources
        for line in ast.walk(parse(source))
        if isinstance(line, ast.stmt) and not isinstance(line, _NO_EVIDENCE)
    }


def shapes_within(sources: Iterable[str]) -> set[str]:
    """The shape of every line and of every call or index in it."""
    nodes = (node for source in sources for node in ast.walk(parse(source)))
    return {_shape(node) for node in nodes if isinstance(node, ast.stmt | ast.Call | ast.Subscript)}


def phrases(text: str) -> set[str]:
    """Every three words of four in a row, so that a changed word spoils only a few phrases."""
    paragraphs = _MARKUP.sub(" ", text).casefold().split("\n\n")
    return {
        " ".join(three)
        for words in map(_WORD.findall, paragraphs)
        for second, third in ((1, 2), (1, 3), (2, 3))
        for three in zip(words, words[second:], words[third:], strict=False)
    }


def _parts(node: ast.AST) -> list[ast.AST]:
    """A loop or a branch is only its first line, so that lines added inside it change nothing."""
    return [part for part in ast.iter_child_nodes(node) if not isinstance(part, _SILENT)]


def _shape(root: ast.AST) -> str:
    """Variables are numbered in the order in which they appear."""
    numbers: dict[str, int] = {}
    return " ".join(_labels(root, numbers))


def _labels(node: ast.AST, numbers: dict[str, int]) -> Iterator[str]:
    match node:
        case ast.Name(id=name) | ast.arg(arg=name):
            yield f"#{numbers.setdefault(name, len(numbers))}"
        case ast.Constant(value=value):
            yield repr(value).removesuffix(".0")
        case ast.Attribute(attr=name) | ast.keyword(arg=str(name)):
            yield name
        case ast.Call(func=ast.Name(id=name)) if hasattr(builtins, name):
            yield name
        case _:
            yield type(node).__name__
    for part in _parts(node):
        yield from _labels(part, numbers)


def _size(node: ast.AST, offered: Set[str]) -> int:
    """How many names, operations and values were chosen. A typed table is one value."""
    if isinstance(node, ast.stmt | ast.Call | ast.Subscript) and _shape(node) in offered:
        return 0
    if all(isinstance(part, _VALUE) for part in ast.walk(node)):
        return 1
    own = 1 if isinstance(node, ast.expr) else 0
    return own + sum(_size(part, offered) for part in _parts(node))
