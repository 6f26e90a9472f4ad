"""Facts that formats 1 and 2, and authors' untagged sheets, hold only as English words.

This is the one module that matches wording. Its phrases are those of the earlier releases, and
must not follow when today's sentences change.
"""

import re
from collections.abc import Iterable

from misclosure.practice.verdicts import SIGN, Finding, State, Verdict, declared

_SHOWN_MARKS = re.compile(r"\*\*Marks: (\d+(?:\.\d+)?) of")
_PLACEHOLDER = re.compile(r"\*?Double-click here and write your answer(?: \(marks: [^)]*\))?\.?\*?")
_TWO_SLIPS = "There are two slips."
_SIGN = re.compile(r"The size is right but the sign is reversed\.|The sign is reversed too\.")
_UNIT = re.compile(
    r"This looks like (?P<used>[a-z ]+)\. The answer is asked for in (?P<asked>\S+)\."
)


def opens_as_worked_solution(source: str) -> bool:
    """Whether an untagged cell is a worked solution."""
    return bool(re.match(r"\s*[#* ]+Worked solution", source))


def opens_as_model_answer(source: str) -> bool:
    """Whether an untagged cell is a model answer."""
    return source.lstrip().startswith("**Model answer")


def marks_in_output(outputs: object) -> float | None:
    """The marks that a check showed, if it stored no verdicts beside its text."""
    shown = _SHOWN_MARKS.search(str(outputs))
    return float(shown[1]) if shown else None


def without_placeholder(source: str) -> str:
    """A written answer, without the words that invited it."""
    return _PLACEHOLDER.sub("", source)


def verdict_in_words(state: State, message: str, mistake: str, known: Iterable[str]) -> Verdict:
    """A verdict that was stored as its sentence. `known` are the answer's declared mistakes."""
    remark = Finding.of("authors_remark", text=message) if message else None
    if state != "wrong":
        return Verdict(state, remark)
    said = mistake or message  # format 1 has only the message
    found = [text for text in known if text in said]
    # One mistake's words may be a part of another's.
    longest = [text for text in found if not any(text in other for other in set(found) - {text})]
    mistakes = [declared(text) for text in longest]
    if _SIGN.search(said):
        mistakes.append(SIGN)
    outside_code = re.sub(r"`[^`]*`", "", said)  # a student is quoted only as code
    mistakes += [Finding.of("unit", **unit.groupdict()) for unit in _UNIT.finditer(outside_code)]
    if mistake and not mistakes and not mistake.startswith(_TWO_SLIPS):
        mistakes = [declared(mistake)]
    return Verdict(state, remark, tuple(mistakes[:2]))
