"""What running one sheet gave, and how that is stored."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from misclosure.course.store.folder import read_json, write_json
from misclosure.course.store.notes import Note
from misclosure.course.store.record import Record
from misclosure.practice import legacy
from misclosure.practice.verdicts import Verdict


@dataclass
class Outcome:
    """The verdicts on one returned file, by exercise and then by answer.

    `typed` holds the numbers of the answers that differ from the key. They are
    needed only while the file is graded, and are not stored.
    """

    verdicts: dict[str, dict[str, Verdict]] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    typed: dict[tuple[str, str], list[str]] = field(default_factory=dict)

    def save(self, path: Path) -> None:
        """Write the outcome to a file of the course."""
        verdicts = {
            name: {key: verdict.as_json() for key, verdict in answers.items()}
            for name, answers in self.verdicts.items()
        }
        write_json(path, {"verdicts": verdicts, "notes": self.notes})

    @classmethod
    def read(cls, path: Path, record: Record, student: str) -> "Outcome":
        """Read a stored outcome of any format."""
        stored = read_json(path, "verdicts", "notes")
        outcome = cls(notes=[Note(*fields) for fields in stored["notes"]])
        for name, answers in stored["verdicts"].items():
            outcome.verdicts[name] = {}
            for key, fields in answers.items():
                if stored["format"] >= 3:
                    outcome.verdicts[name][key] = Verdict.from_json(fields)
                else:
                    outcome.verdicts[name][key] = _in_words(fields, record, student, name, key)
        return outcome


def _in_words(fields: list[Any], record: Record, student: str, name: str, key: str) -> Verdict:
    """Format 1 stored a list: state, message, share and typed numbers. Format 2 added a mistake."""
    state, message = fields[:2]
    mistake = fields[4] if len(fields) > 4 else ""
    known = record.answers(student, name)[key].mistakes if state == "wrong" else {}
    return legacy.verdict_in_words(state, message, mistake, known)
