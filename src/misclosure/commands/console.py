"""What the commands tell the person who runs them."""

import io
import os
import re
import sys
from typing import TextIO

# Signs that would move a terminal's cursor, or turn its text round.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def prepare_console() -> None:
    """Let every later `print` take names in any script, whatever the console's encoding."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives a redirected output a code page that has neither σ nor every name.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")


def say(text: str, stream: TextIO | None = None) -> None:
    """Print text that may come from any file, without its control characters."""
    try:
        print(_CONTROLS.sub("?", text), file=stream, flush=True)
    except BrokenPipeError:  # the reader has seen enough, as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
