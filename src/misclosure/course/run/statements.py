"""A student's cell as separate statements, so that one fault costs only what depends on it."""

import ast
import re
import warnings

from IPython.core.inputtransformer2 import TransformerManager

_STATEMENT_START = re.compile(r"^(?=[\w, ]+=[^=]|def |import |from |for |while |if )", re.M)
# Installing, resetting and opening windows belong on the student's own computer.
_NOT_FOR_GRADING = re.compile(
    r"get_ipython\(\)\.(system\(|run_line_magic\('(pip|conda|mamba|uv|reset|matplotlib|cd)')"
    r"|(sheet = )?(load|open)_sheet\(|STUDENT_ID = "
)


def statements(source: str) -> list[str]:
    """What is worth running. Text that is not Python is kept, for the kernel to report."""
    if (nodes := _parse(source)) is not None:
        return _runnable(nodes)
    found: list[str] = []
    for piece in _STATEMENT_START.split(source):
        if (nodes := _parse(piece)) is not None:
            found += _runnable(nodes)
        elif not _NOT_FOR_GRADING.match(piece):
            found.append(piece.strip())
    return found


def _parse(source: str) -> list[tuple[ast.stmt, str]] | None:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            body = ast.parse(TransformerManager().transform_cell(source)).body
            return [(node, ast.unparse(node)) for node in body]
    except (SyntaxError, ValueError, RuntimeError, MemoryError):
        return None


def _runnable(nodes: list[tuple[ast.stmt, str]]) -> list[str]:
    return [text for node, text in nodes if not _is_stub(node) and not _NOT_FOR_GRADING.match(text)]


def _is_stub(node: ast.stmt) -> bool:
    """An untouched `...` must not wipe out an answer that was given in another cell."""
    if isinstance(node, ast.FunctionDef):
        return _is_stub(node.body[-1]) and all(isinstance(line, ast.Expr) for line in node.body)
    value = node.value if isinstance(node, ast.Assign | ast.Expr) else None
    return isinstance(value, ast.Constant) and value.value is ...
