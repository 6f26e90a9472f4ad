"""The pages that `grade` writes for one sheet."""

from collections.abc import Sequence

from misclosure.course.marks.gradebook import GradebookEntry
from misclosure.course.pages.class_report import class_report
from misclosure.course.pages.rendering import feedback_page
from misclosure.course.store.folder import Course
from misclosure.course.store.record import Record


def write_pages(course: Course, record: Record, entries: Sequence[GradebookEntry]) -> None:
    """Write the class report, and each student's feedback."""
    course.write(record.folder / "class_report.html", class_report(record, entries))
    for entry in entries:
        path = record.folder / "feedback" / f"{record.file_stem(entry.student)}.html"
        course.write(path, feedback_page(record, entry))
