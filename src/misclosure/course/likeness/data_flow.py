"""Which answers a student's code works out from `sheet.given`. Nothing is run."""

import ast
from collections.abc import Sequence

from misclosure.course.likeness.fingerprints import parse
from misclosure.course.run.rebuilding import Step
from misclosure.practice.master import GIVEN

_SCOPES = (ast.FunctionDef, ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_FILLING = ("append", "extend", "insert", "add", "update")


def computed_answers(steps: Sequence[Step]) -> list[tuple[str, str]]:
    """The exercise and the name of each answer that comes from the given numbers."""
    flow = _Flow()
    # Grading tries a failed line again later, so a line may use numbers that are given below it.
    for step in steps:
        if step.kind == "issued" and GIVEN.search(step.code):
            flow.from_given |= _set(parse(step.code))
    computed: dict[tuple[str, str], bool] = {}
    for kind, exercise, code in steps:
        if kind != "check":
            for line in parse(code).body:
                flow.follow(line, exercise)
        # Once an answer is given, another exercise may use its name for something else.
        elif code in flow.set_in and (
            flow.set_in[code] == exercise or (exercise, code) not in computed
        ):
            computed[exercise, code] = code in flow.from_given
    return [answer for answer, is_computed in computed.items() if is_computed]


class _Flow:
    def __init__(self) -> None:
        self.from_given = {"sheet"}
        self.set_in: dict[str, str] = {}

    def follow(self, line: ast.stmt, exercise: str) -> None:
        """A loop or a branch is taken as a whole: all that it sets comes from all that it reads."""
        replaced, changed = _set(line), _changed(line) & self.set_in.keys()
        if _read(line) & self.from_given:
            self.from_given |= replaced | changed
        else:
            self.from_given -= replaced
        self.set_in |= dict.fromkeys(replaced | changed, exercise)


def _read(node: ast.AST) -> set[str]:
    if isinstance(node, ast.Name):
        return {node.id} if isinstance(node.ctx, ast.Load) else set()
    if isinstance(node, ast.AugAssign):
        return _read(node.value) | _read(node.target) | _set(node.target)
    parts = list(ast.iter_child_nodes(node))
    read = set().union(*map(_read, parts))
    if isinstance(node, _SCOPES):
        return read.difference(*map(_set, parts))
    return read - _set(node.target) | _read(node.iter) if isinstance(node, ast.For) else read


def _set(node: ast.AST) -> set[str]:
    match node:
        case ast.Name(id=name, ctx=ast.Store()) | ast.arg(arg=name) | ast.FunctionDef(name=name):
            return {name}
    if isinstance(node, _SCOPES):
        return set()
    return set().union(*map(_set, ast.iter_child_nodes(node)))


def _changed(node: ast.AST) -> set[str]:
    """The lists and arrays that are filled in place."""
    match node:
        case ast.FunctionDef():
            return set()
        case ast.Subscript(value=inner, ctx=ast.Store()):
            return _read(inner)
        case ast.Attribute(value=inner, attr=method) if method in _FILLING:
            return _read(inner)
    return set().union(*map(_changed, ast.iter_child_nodes(node)))
