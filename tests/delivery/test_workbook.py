"""The reader's copy is refreshed, and their work in it is never lost."""

import json

import pytest

from misclosure.errors import MisclosureError
from misclosure.workbook import refresh_workbook

CHAPTER = "chapters/01.ipynb"
TABLE = "examples/levelling/loop.csv"


def notebook(*sources, outputs=()):
    cells = [{"cell_type": "code", "source": [s], "outputs": list(outputs)} for s in sources]
    return json.dumps({"cells": cells})


def write(folder, name, text):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text, encoding="utf-8")


def read(folder, name):
    return (folder / name).read_text(encoding="utf-8")


@pytest.fixture
def book(tmp_path):
    folder = tmp_path / "book"
    write(folder, CHAPTER, notebook("x = 1"))
    write(folder, TABLE, "from,to")
    write(folder, "chapters/.ipynb_checkpoints/01-checkpoint.ipynb", "")
    write(folder, "src/helper.py", "")
    return folder


@pytest.fixture
def copy(tmp_path, book):
    folder = tmp_path / "my géodésie"
    assert refresh_workbook(folder, book).added == [CHAPTER, TABLE]
    return folder


def test_unchanged_files_follow_the_book(book, copy):
    write(book, CHAPTER, notebook("x = 2"))
    write(book, TABLE, "from,to,dh")
    assert refresh_workbook(copy, book).updated == [CHAPTER, TABLE]
    assert (read(copy, CHAPTER), read(copy, TABLE)) == (notebook("x = 2"), "from,to,dh")


@pytest.mark.parametrize("name", [CHAPTER, TABLE])
@pytest.mark.parametrize("work", [notebook("x = 1", "my answer"), "{ half a notebook", ""])
def test_the_readers_work_outlasts_every_new_edition(book, copy, name, work):
    write(copy, name, work)
    assert refresh_workbook(copy, book).kept == []
    for edition in ("x = 2", "x = 3"):
        write(book, name, notebook(edition))
        assert refresh_workbook(copy, book).kept == [name]
        assert read(copy, name) == work


def test_a_notebook_that_was_only_run_keeps_its_outputs_until_the_book_changes(book, copy):
    after_running = notebook("x = 1", "", outputs=["1"])
    write(copy, CHAPTER, after_running)
    refresh_workbook(copy, book)
    assert read(copy, CHAPTER) == after_running
    write(book, CHAPTER, notebook("x = 2"))
    refresh_workbook(copy, book)
    assert read(copy, CHAPTER) == notebook("x = 2")


def test_renaming_a_file_brings_a_fresh_one_and_nothing_is_deleted(book, copy):
    (copy / CHAPTER).rename(copy / "chapters/mine.ipynb")
    (book / TABLE).unlink()
    assert refresh_workbook(copy, book).added == [CHAPTER]
    assert (copy / "chapters/mine.ipynb").exists() and (copy / TABLE).exists()


@pytest.mark.parametrize("record", ["", "[]", '{"files": 3}', '{"files": {"a": 3}}'])
def test_without_its_record_a_file_that_differs_is_kept(book, copy, record):
    write(copy, ".misclosure-workbook.json", record)
    write(copy, TABLE, "mine")
    assert refresh_workbook(copy, book).kept == [TABLE]
    assert read(copy, TABLE) == "mine"


@pytest.mark.parametrize(
    ("place", "reason"),
    [
        (".", "holds the book itself"),
        ("chapters/mine", "holds the book itself"),
        ("src/helper.py", "is a file"),
        ("src/helper.py/inside", "part of this path is a file"),
    ],
)
def test_an_unusable_folder_is_refused_with_the_reason(book, place, reason):
    with pytest.raises(MisclosureError, match=reason):
        refresh_workbook(book / place, book)


def test_each_new_version_is_put_beside_a_changed_file_once(book, copy):
    write(copy, CHAPTER, notebook("mine"))
    write(book, CHAPTER, notebook("x = 2"))
    [second] = refresh_workbook(copy, book).beside
    assert read(copy, second) == notebook("x = 2")
    assert refresh_workbook(copy, book).beside == []
    write(copy, second, "mine too")
    write(book, CHAPTER, notebook("x = 3"))
    [third] = refresh_workbook(copy, book).beside
    assert (read(copy, second), read(copy, third)) == ("mine too", notebook("x = 3"))
