"""Text that is meant only for some media: the notebook, the web edition or paper.

It is marked in Markdown with HTML, so that a notebook needs no conversion to be read::

    <span data-only="notebook web">Click to open it.</span>
    <span data-only="paper" hidden>The answer is at the back.</span>

A `div` marks whole paragraphs. `hidden` keeps text for another medium out of JupyterLab's sight.
"""

import re
from typing import Literal, get_args

from misclosure.errors import MisclosureError

Medium = Literal["notebook", "web", "paper"]

_MARKED = re.compile(
    r"""<(?P<tag>span|div)(?: hidden)? data-only=["'](?P<media>[^"']*)["'](?: hidden)?>"""
    r"(?P<text>.*?)</(?P=tag)>",
    re.S,
)


def only(media: str, text: str) -> str:
    """Mark words as meant only for `media`, such as "notebook" or "web paper"."""
    hidden = "" if "notebook" in media.split() else " hidden"
    return f'<span data-only="{media}"{hidden}>{text}</span>'


def for_media(markdown: str, *wanted: Medium) -> str:
    """The text without what is meant for other media. Unmarked text is never touched.

    If several media are wanted, text for only some of them keeps its mark, and is hidden unless
    it is for the first.
    """

    def resolved(marked: re.Match[str]) -> str:
        tag, media, text = marked["tag"], marked["media"].split(), marked["text"]
        if not media or not set(media) <= set(get_args(Medium)):
            raise MisclosureError(
                f'data-only="{marked["media"]}" must name notebook, web or paper, as in '
                'data-only="notebook web".'
            )
        if set(wanted) <= set(media):
            return text.strip("\n") if tag == "div" else text
        if set(wanted).isdisjoint(media):
            return ""
        hidden = "" if wanted[0] in media else " hidden"
        return f'<{tag} data-only="{" ".join(media)}"{hidden}>{text}</{tag}>'

    return _MARKED.sub(resolved, markdown)
