"""Field files and awkward tables against their right results, where those lie beside the clone."""

import json
from pathlib import Path

import pytest
from files.file_kit import assert_agrees_with_gama

from misclosure.commands import main

SHARED = Path(__file__).resolve().parents[3] / "shared"
CASES = {
    f"{folder}: {arguments}": (SHARED / folder, arguments.split(), expected)
    for folder in ("field-files", "tables")
    if (SHARED / folder).is_dir()
    for arguments, expected in json.loads((SHARED / folder / "expected.json").read_text()).items()
    # These need reductions, which the helper does not make.
    if not arguments.startswith(("ground.csv", "short_legs.csv", "hill.csv"))
}


@pytest.mark.skipif(not CASES, reason="the field files are not present")
@pytest.mark.parametrize("case", list(CASES) or ["none"])
def test_field_file(case, capsys, monkeypatch):
    folder, arguments, expected = CASES[case]
    monkeypatch.chdir(folder)
    status = main(["adjust", *arguments, "--json"])
    out, err = capsys.readouterr()
    err = err.replace(arguments[0], "")
    if words := expected.get("says"):
        assert all(word in err for word in words), err
    elif "or_says" not in expected or expected["or_says"] not in err:
        assert status == 0, err
        assert_agrees_with_gama(json.loads(out), expected)
