"""A corrected checks file, put in place of the one that a sheet was issued with."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from misclosure.course.issue.picking import with_corrected_part
from misclosure.course.marks.gradebook import GradebookEntry
from misclosure.course.store.record import Record
from misclosure.errors import MisclosureError


def corrected(records: Sequence[Record], folder: Path) -> dict[str, Record]:
    """The records for which `folder` has checks, with those checks. Nothing is written."""
    found: dict[str, Record] = {}
    wanted: dict[Path, None] = {}
    for record in records:
        paths = {folder / f"{record.chapter_of(name)}.py": None for name in record.titles}
        wanted |= paths
        if present := [path for path in paths if path.is_file()]:
            found[record.name] = _with_checks(record, present)
    if not found:
        names = ", ".join(path.name for path in wanted)
        raise MisclosureError(f"The folder {folder} has none of these checks files: {names}.")
    return found


def before_correction(record: Record) -> Record:
    """The record with the checks that it had before the last correction."""
    return replace(record, checks=[record.checks, *record.earlier_checks][-1])


def report_changes(
    before: Mapping[str, GradebookEntry],
    after: Sequence[GradebookEntry],
    say: Callable[[str], None],
) -> None:
    """Say whose marks the correction changed. `before` has those who were graded earlier."""
    lines = []
    for new in after:
        if not (old := before.get(new.student)):
            continue
        changes = [
            f"{title}: {old.marks[name] or 0:g} → {new.marks[name] or 0:g}"
            for name, title in new.record.titles.items()
            if old.marks[name] != new.marks[name]
        ]
        if changes:
            lines.append(f"  {new.student}: {old.total:g} → {new.total:g} ({'; '.join(changes)})")
    say(f"The new checks changed the marks of {len(lines)} of {len(before)} graded before.")
    for line in lines:
        say(line)


def _with_checks(record: Record, paths: Sequence[Path]) -> Record:
    checks = record.checks
    for path in paths:
        try:
            text = path.read_text(encoding="utf-8-sig")
        except UnicodeDecodeError:
            raise MisclosureError(f"{path} is not UTF-8 text. Save it as UTF-8.") from None
        checks = with_corrected_part(checks, path.stem, text) if record.chapters else text
    if checks == record.checks:
        return record
    new = replace(record, checks=checks, earlier_checks=[*record.earlier_checks, record.checks])
    try:
        new.master  # noqa: B018  (it refuses checks that do not fit the issued notebook)
        for name in record.titles:
            for student in record.names:
                _require_same_answers(record, new, student, name)
    except MisclosureError as error:
        files = " or ".join(map(str, paths))
        raise MisclosureError(f"{files} does not fit {record.name} as issued. {error}") from error
    return new


def _require_same_answers(old: Record, new: Record, student: str, name: str) -> None:
    try:
        asked = set(new.answers(student, name))
    except Exception as error:  # an instructor's own exercise can fail in any way
        raise MisclosureError(
            f"Exercise {name} fails on the numbers of {student} with {error!r}. Keep the names "
            "of the drawing functions and of their numbers."
        ) from error
    if added := asked - set(old.answers(student, name)):
        raise MisclosureError(f"Students were not asked for {', '.join(sorted(added))} in {name}.")
