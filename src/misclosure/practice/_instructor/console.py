"""What the two commands tell the person who runs them."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from misclosure.errors import MisclosureError


def say(text: str) -> None:
    """Print names in any script, and from any file, whatever the console's encoding."""
    shown = "".join(sign if sign.isprintable() or sign == "\n" else "?" for sign in text)
    encoding = sys.stdout.encoding or "utf-8"
    print(shown.encode(encoding, "replace").decode(encoding), flush=True)


@contextmanager
def file_errors_explained() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise MisclosureError(
            f"{error.filename2 or error.filename or 'A file'}: {error.strerror or error}. "
            "If it is open in another program, close it and run the command again."
        ) from error
