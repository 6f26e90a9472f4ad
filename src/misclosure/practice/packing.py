"""The checks and numbers of a sheet, as its set-up cell stores them."""

import base64
import hashlib
import json
import zlib
from collections.abc import Mapping
from typing import Any

from misclosure.errors import MisclosureError

# Raise this when a sheet or a record changes shape, and keep reading the earlier formats.
FORMAT = 3


def practice_seed(name: str, variant: object) -> str:
    """The seed of one practice variant of a sheet."""
    return f"practice\n{name}\n{variant}"


def lookup_key(student: object) -> str:
    """Where a sheet keeps one student's numbers, so that a common sheet lists no IDs."""
    return hashlib.sha256(str(student).strip().casefold().encode()).hexdigest()[:16]


def pack(contents: Mapping[str, Any]) -> str:
    """Compress a sheet's checks and numbers into text for its set-up cell."""
    text = json.dumps({"format": FORMAT, **contents}, separators=(",", ":"))
    return base64.b64encode(zlib.compress(text.encode(), 9)).decode("ascii")


def unpack(packed: str) -> dict[str, Any]:
    """Read what `pack` wrote, in this format or an earlier one."""
    try:
        contents = json.loads(zlib.decompress(base64.b64decode(packed)))
    except (ValueError, zlib.error) as error:
        raise MisclosureError(
            "the set-up cell of this sheet is damaged; copy it from a fresh copy of the sheet"
        ) from error
    if contents["format"] > FORMAT:
        raise MisclosureError("this sheet comes from a later release: update misclosure")
    return contents
