"""Web pages: feedback for a student, and answer keys and a marking guide for the instructor."""

import re
from functools import cache
from typing import TYPE_CHECKING, Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath, import_plugin

from misclosure.course.pages.formulas import mathml
from misclosure.course.store.record import Record
from misclosure.practice.notebooks import without_links_into_book

if TYPE_CHECKING:
    from misclosure.course.marks.gradebook import GradebookEntry


class _Authored(IPythonRenderer):
    def inline_math(self, body: str) -> str:
        return mathml(body)

    def block_math(self, body: str) -> str:
        return mathml(body, block=True)

    def latex_environment(self, name: str, body: str) -> str:
        return mathml(rf"\begin{{{name}}}{body}\end{{{name}}}", block=True)


class _Quoting(_Authored):
    """A renderer for text that quotes a student, in which links and pictures stay text.

    nbconvert would pass a `mermaid` block on as HTML.
    """

    def link(self, text: str, url: str, title: str | None = None) -> str:
        return f"[{text}]({escape(url)})"

    def image(self, text: str, url: str, title: str | None = None) -> str:
        return f"!{self.link(text, url)}"

    def block_code(self, code: str, info: str | None = None) -> str:
        return f"<pre>{escape(code)}</pre>"


@cache
def _authored(markdown: str) -> Markup:
    """The sheet's own text, which may hold HTML such as a sketch."""
    renderer = _Authored(escape=False, exclude_anchor_links=True)
    return Markup(MarkdownWithMath(renderer).render(markdown))


@cache
def _message(markdown: str) -> Markup:
    """What a check said. It may quote the student, so its HTML is shown as text."""
    renderer = _Quoting(exclude_anchor_links=True)
    return Markup(MarkdownWithMath(renderer, plugins=[import_plugin("table")]).render(markdown))


def _heading(text: str) -> Markup:
    """A heading: plain text with formulas."""
    parts = enumerate(re.split(r"\$([^$]+)\$", text))
    return Markup().join(Markup(mathml(part)) if index % 2 else part for index, part in parts)


_PAGES = Environment(
    loader=PackageLoader(__package__),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_PAGES.filters |= {
    "authored": _authored,
    "message": _message,
    "heading": _heading,
    "marks": "{:g}".format,
    "unlinked": without_links_into_book,
    "unheaded": lambda markdown: re.sub(r"(?m)^#{1,3} .*$", "", markdown),
}


def feedback_page(record: Record, entry: "GradebookEntry") -> bytes:
    """The HTML page that tells one student how their work was marked."""
    return page("feedback", record, entry=entry, given=_given(record, entry.student))


def answer_key(record: Record, student: str) -> bytes:
    """The HTML page of right answers for one student's numbers."""
    variant = record.numbers[student]
    keys = {name: each.key(variant) for name, each in record.exercises.items() if each.solve}
    return page("key", record, student=student, keys=keys, given=_given(record, student))


def marking_guide(record: Record) -> bytes:
    """The HTML page of questions, worked solutions and model answers."""
    return page("guide", record)


def _given(record: Record, student: str) -> dict[str, str]:
    variant = record.numbers[student]
    shown = {cell.exercise for cell in record.cells if cell.role == "given"}
    return {
        name: record.exercises[name].wording(variant)
        for name, exercise in record.exercises.items()
        if name in shown and exercise.draw
    }


def page(template: str, record: Record, **values: Any) -> bytes:
    """Fill a file of `templates/`, named without its ending."""
    html = _PAGES.get_template(f"{template}.html").render(record=record, **values)
    return html.encode(errors="replace")
