"""The record of printed values. Each module here holds a part of it, as `RECORD`."""

import pkgutil
from importlib import import_module

from misclosure.sources.record import PrintedValue, Slip


def printed_values(chapter: int | None = None) -> list[PrintedValue | Slip]:
    """The entries that one chapter reproduces, or all of them in the order of the book."""
    entries = [
        entry
        for module in pkgutil.iter_modules(__path__)
        for entry in import_module(f"{__name__}.{module.name}").RECORD
    ]
    return sorted((e for e in entries if chapter in (None, e.chapter)), key=lambda e: e.chapter)
