"""What grading has to say about a submission."""

from typing import NamedTuple


class Note(NamedTuple):
    """A remark on a student's work.

    `reason` is a short label for the gradebook, and `text` is for the student as well.
    `private` is for the instructor alone: it may name another student.
    """

    reason: str
    text: str = ""
    private: str = ""


OTHERS_NUMBERS = "another student's numbers"
WARNING = "warning"
