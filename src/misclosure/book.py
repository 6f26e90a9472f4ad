"""Where the book's own files are, in a checkout or in an installed package."""

from pathlib import Path

from misclosure.errors import MisclosureError

WORKBOOK_RECORD = ".misclosure-workbook.json"


def workbook_around(folder: Path) -> Path | None:
    """The reader's copy of the book that this folder is, or lies in."""
    folder = folder.resolve()
    return next((f for f in (folder, *folder.parents) if (f / WORKBOOK_RECORD).is_file()), None)


def book_folder() -> Path:
    """The folder that holds `chapters/`, `exercises/`, `solutions/` and `examples/`."""
    package = Path(__file__).resolve().parent
    if (package / "_book").is_dir():
        return package / "_book"
    checkout = package.parents[1]
    if (checkout / "pyproject.toml").is_file():
        return checkout
    raise MisclosureError(f"The book's files are missing from {package}. Install misclosure again.")
