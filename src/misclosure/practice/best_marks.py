"""The best marks of a practice sheet, kept in the reader's copy so that no restart loses them."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from misclosure.practice.packing import FORMAT
from misclosure.storage import write_whole

_FOLDER = ".misclosure-marks"


@dataclass
class Best:
    """One exercise. `looked` has the variants whose solution was opened."""

    marks: float = 0
    unaided: float = 0
    checked: bool = False
    looked: list[str] = field(default_factory=list)

    @property
    def after_looking(self) -> float:
        """The part of the marks that was earned only with the solution open."""
        return round(self.marks - self.unaided, 2)


class BestMarks:
    """By exercise. Outside a copy of the book, `workbook` is None and nothing is stored."""

    def __init__(self, workbook: Path | None, sheet: str) -> None:
        self._path = workbook / _FOLDER / f"{Path(sheet).name}.json" if workbook else None
        self._best: dict[str, Best] = {}

    def read(self) -> dict[str, Best]:
        """Read afresh, since a copy of the sheet may run in another kernel."""
        if self._path:
            with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
                stored = json.loads(self._path.read_bytes())["exercises"]
                self._best |= {name: Best(**fields) for name, fields in stored.items()}
        return self._best

    def earned(self, name: str, variant: str, marks: float) -> None:
        """Note the marks that a check gave."""
        best = self.read().setdefault(name, Best())
        best.marks, best.checked = max(best.marks, marks), True
        if variant not in best.looked:
            best.unaided = max(best.unaided, marks)
        self._write()

    def looked(self, name: str, variant: str) -> None:
        """Note that the solution was opened."""
        best = self.read().setdefault(name, Best())
        best.looked = sorted({*best.looked, variant})
        self._write()

    def _write(self) -> None:
        if self._path:
            exercises = {name: asdict(best) for name, best in self._best.items()}
            # A folder that takes nothing must not stop a check. JupyterLab reports it on saving.
            with suppress(OSError):
                write_whole(
                    self._path, json.dumps({"format": FORMAT, "exercises": exercises}).encode()
                )
