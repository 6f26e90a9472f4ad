"""The feedback pages in a zip, under names by which the platform knows whose they are."""

import io
import zipfile
from collections.abc import Callable, Sequence
from pathlib import PurePosixPath

from misclosure.course.marks.gradebook import GradebookEntry, Status
from misclosure.course.store.folder import Course
from misclosure.course.upload.platforms import TAKE_FEEDBACK_ZIP


def write_feedback_zip(
    course: Course, entries: Sequence[GradebookEntry], say: Callable[[str], None]
) -> None:
    """One page for each student whose file came in a platform's download."""
    record = entries[0].record
    pages = record.folder / "feedback"
    names = {
        entry.student: _page_name(entry)
        for entry in entries
        if entry.file and entry.status is not Status.DROPPED
    }
    if not any(names.values()):
        platforms = ", ".join(TAKE_FEEDBACK_ZIP)
        say(f"  No zip of feedback: it needs a download from {platforms}. The pages are in {pages}")
        return
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for student, name in names.items():
            if name:
                page = pages / f"{record.file_stem(student)}.html"
                # A ZipInfo has a fixed date, so the same pages give the same zip.
                archive.writestr(zipfile.ZipInfo(name), page.read_bytes(), zipfile.ZIP_DEFLATED)
    path = course.folder / "upload" / f"{record.name}_feedback.zip"
    course.write(path, stream.getvalue())
    say(f"  Feedback to upload: {path}")
    if others := [student for student, name in names.items() if not name]:
        say(f"  Not in the zip, as their files came in no download: {', '.join(others)}")


def _page_name(entry: GradebookEntry) -> str:
    """The name of the student's latest downloaded file, as a web page."""
    for stamp in reversed(entry.stamps):
        if stamp.platform in TAKE_FEEDBACK_ZIP:
            stamped, *inside = stamp.path[stamp.start :].split("/")
            if inside and not stamped.lower().endswith(".zip"):
                return f"{stamped}/{PurePosixPath(inside[-1]).stem}.html"
            own = stamp.end - stamp.start
            return f"{stamped[:own]}{PurePosixPath(stamped[own:]).stem}.html"
    return ""
