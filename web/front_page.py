"""The front page, whose contents follow the parts of the book."""

from pathlib import Path

from parts import book_parts

HERE = Path(__file__).resolve().parent


def write_front_page(source: Path) -> None:
    contents = []
    for title, names in book_parts().items():
        chapters = "\n".join(f"chapters/{name}" for name in names)
        contents.append(f"```{{toctree}}\n:caption: {title}\n:maxdepth: 1\n\n{chapters}\n```")
    text = (HERE / "index.md").read_text(encoding="utf-8")
    text = text.replace("<!-- parts -->", "\n\n".join(contents))
    (source / "index.md").write_text(text, encoding="utf-8")
