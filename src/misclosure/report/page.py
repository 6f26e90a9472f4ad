"""A report as HTML: one self-contained page, or its tables in a notebook."""

import base64
import html
import warnings
from collections.abc import Callable, Sequence

from misclosure.display.figures import BookFigure, figure
from misclosure.display.results import draw_result, draw_tests
from misclosure.display.text import escape
from misclosure.errors import MisclosureError
from misclosure.report.contents import opening_sections, table_sections
from misclosure.report.results import Results
from misclosure.report.sections import Section

SIGNATURE = '<meta name="generator" content="Misclosure report">'
_MOST_DRAWN = 5000  # points
_MOST_NOTEBOOK_ROWS = 200
_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; color: #222; background: #fff;
  max-width: 60em; margin: 2em auto; padding: 0 1em }
h1 { overflow-wrap: anywhere }
p { margin: 0.5em 0 }
h2 { margin: 1.3em 0 0.5em; border-bottom: 1px solid #bbb }
div { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 0.92em }
th, td { padding: 0.15em 0.7em; text-align: right }
table:has(th:nth-child(10)) { font-size: 0.8em }
table:has(th:nth-child(10)) :is(th, td) { padding-inline: 0.4em }
td { white-space: nowrap }
td[style] { white-space: normal; overflow-wrap: break-word }
tbody tr:nth-child(odd) { background: #f3f3f3 }
figure { margin: 1em 0; break-inside: avoid }
figcaption { font-style: italic }
img { max-width: 100% }
@page { size: A4; margin: 16mm 14mm 18mm 20mm;
  @bottom-right { content: counter(page) " / " counter(pages); font: 8pt system-ui, sans-serif } }
@media print {
  body { font-size: 9.5pt; max-width: none; margin: 0; padding: 0 }
  h2, p:has(+ div) { break-after: avoid }
  div { overflow: visible }
  table { font-size: 8pt }
  table:has(th:nth-child(10)) { font-size: 7pt }
  th, td { padding: 0.1em 0.45em }
  thead { border-bottom: 1px solid #222 }
  tr { break-inside: avoid; border-bottom: 1px solid #ddd }
  img { max-height: 105mm }
}
"""


def report_page(results: Results) -> str:
    summary, *opening = opening_sections(results)
    parts = [_section(summary, "h1", html.escape)]
    parts += [_section(section, "h2", html.escape) for section in opening]
    parts += ["<h2>Network</h2>", _network_picture(results)]
    parts += [_section(section, "h2", html.escape) for section in table_sections(results)]
    if results.adjustment.dof:
        parts.append(_picture(_test_figure(results)))
    return (
        f'<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n{SIGNATURE}\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>Adjustment of {html.escape(summary.title)}</title>\n<style>{_STYLE}</style>\n"
        "</head>\n<body>\n" + "\n".join(parts) + "\n</body>\n</html>\n"
    )


def notebook_html(sections: Sequence[Section]) -> str:
    parts = []
    for section in sections:
        shown = section._replace(rows=section.rows[:_MOST_NOTEBOOK_ROWS])
        parts.append(_section(shown, "strong", escape, ' style="margin-left: 0"'))
        if more := len(section.rows) - len(shown.rows):
            parts.append(f"<p>The saved report has {more} more rows.</p>")
    return "\n".join(parts)


def _section(section: Section, tag: str, text: Callable[[str], str], table_style: str = "") -> str:
    def row(cells: Sequence[str], cell: str) -> str:
        starts = [f'<{cell} style="text-align: left">'] * section.words + [f"<{cell}>"] * len(cells)
        pairs = zip(starts, cells, strict=False)
        return f"<tr>{''.join(f'{start}{text(value)}</{cell}>' for start, value in pairs)}</tr>"

    lines = [f"<{tag}>{text(section.title)}</{tag}>"]
    lines += [f"<p>{text(sentence)}</p>" for sentence in section.sentences]
    if section.rows:
        lines.append(
            f"<div><table{table_style}><thead>{row(section.headings, 'th')}</thead><tbody>"
        )
        lines += [*(row(cells, "td") for cells in section.rows), "</tbody></table></div>"]
    return "\n".join(lines)


def _test_figure(results: Results) -> BookFigure:
    fig, ax = figure("The test value of each observation, between the critical values.")
    snooping, n = results.snooping, len(results.network.observations)
    draw_tests(ax, snooping.values[:n][results.listed[:n]], snooping.critical)
    return fig


def _network_picture(results: Results) -> str:
    adjustment, origin = results.adjustment, results.origin
    if len(adjustment.network.points) > _MOST_DRAWN:
        return f"<p>A network is drawn up to {_MOST_DRAWN} points.</p>"
    worst = [index for index in results.snooping.suspects[:1] if index < len(adjustment.v)]
    caption = "Triangles are control and circles are adjusted points."
    if worst:
        caption += " The worst suspect is the thick line."
    fig, ax = figure(caption, height=6.2)
    ax.set_position((0.14, 0.1, 0.8, 0.84))  # room for the eight digits of a map grid
    try:
        draw_result(ax, adjustment, worst, a_priori=origin.a_priori)
    except MisclosureError as refusal:
        return f"<p>{html.escape(str(refusal))}</p>"
    # North is still up, but the letters x and y mean something else.
    if origin.axes != "ne" and not origin.geocentric:
        ax.set(xlabel="east (m)", ylabel="north (m)")
    return _picture(fig)


def _picture(fig: BookFigure) -> str:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently")  # the tables have the name
        data, caption = base64.b64encode(fig.png()).decode(), html.escape(fig.caption)
    return (
        f'<figure><img src="data:image/png;base64,{data}" alt="{caption}">'
        f"<figcaption>{caption}</figcaption></figure>"
    )
