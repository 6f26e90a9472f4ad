"""The names in a zip, which many programs write in an encoding that they do not state."""

import struct
import zipfile
from contextlib import suppress

from misclosure.tables.decoding import guess_encoding

_STATES_UTF8 = 0x800
_UNICODE_PATH = 0x7075
# Windows writes a zip's names in the code page of its old console.
_CONSOLE_PAGES = ("cp850", "cp866", "cp852", "cp857")


def named_members(archive: zipfile.ZipFile) -> list[tuple[str, zipfile.ZipInfo]]:
    """Each member with its real name, in order of name."""
    members = [(_known_name(member), member) for member in archive.infolist()]
    doubtful = b"\n".join(_raw(member) for name, member in members if not name)
    page = guess_encoding(doubtful, first=_CONSOLE_PAGES) if doubtful else ""
    named = [(name or _raw(each).decode(page, "replace"), each) for name, each in members]
    return sorted(((name.replace("\\", "/"), each) for name, each in named), key=lambda x: x[0])


def _raw(member: zipfile.ZipInfo) -> bytes:
    return member.orig_filename.encode("cp437")


def _known_name(member: zipfile.ZipInfo) -> str:
    if member.flag_bits & _STATES_UTF8 or not member.filename:
        return member.filename or "/"
    extra, name = member.extra, _raw(member)
    while len(extra) >= 4:
        tag, size = struct.unpack("<HH", extra[:4])
        if tag == _UNICODE_PATH:  # a version and a checksum, then the name in UTF-8
            name = extra[9 : 4 + size]
        extra = extra[4 + size :]
    with suppress(UnicodeDecodeError):
        return name.decode()
    return ""
