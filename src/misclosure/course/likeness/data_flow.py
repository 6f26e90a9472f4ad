"""Which answers a student's code works out from `sheet.given`. Nothing is run."""

import ast
from collections.abc import Sequence

from misclosure.course.likeness.fingerprints import parse
from misclosure.course.run.rebuilding import Step
from misclosure.course.run.variables import variables_of
from misclosure.practice.master import GIVEN

_FILLING = ("append", "extend", "insert", "add", "update")


def computed_answers(steps: Sequence[Step]) -> list[tuple[str, str]]:
    """The exercise and the name of each answer that comes from the given numbers."""
    flow = _Flow()
    # Grading tries a failed line again later, so a line may use numbers that are given below it.
    for step in steps:
        if step.kind == "issued" and GIVEN.search(step.code):
            flow.from_given |= variables_of(parse(step.code)).bound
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
        if isinstance(line, ast.Import | ast.ImportFrom):
            return  # `np.append(...)` does not fill `np`
        read, replaced = variables_of(line)
        changed = _changed(line) & self.set_in.keys()
        if read & self.from_given:
            self.from_given |= replaced | changed
        else:
            self.from_given -= replaced
        self.set_in |= dict.fromkeys(replaced | changed, exercise)


def _changed(node: ast.AST) -> set[str]:
    """The lists and arrays that are filled in place."""
    match node:
        case ast.FunctionDef():
            return set()
        case ast.Subscript(value=inner, ctx=ast.Store()):
            return variables_of(inner).read
        case ast.Attribute(value=inner, attr=method) if method in _FILLING:
            return variables_of(inner).read
    return set().union(*map(_changed, ast.iter_child_nodes(node)))
