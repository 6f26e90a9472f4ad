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
}
# The listed precision (σ̂₀ = 0.5994) needs distances 0.04 mm longer than the file's, which are
# rounded to 0.1 mm. These figures are those of a separate dense solution of the file itself.
_GROUND = "tables: ground.csv --points utm_points.csv --sigma-distance 3 --scale 0.9996"
if _GROUND in CASES:
    CASES[_GROUND][2]["sigma0_ratio"] = 0.57909
    CASES[_GROUND][2]["points"]["N"] |= {"sx": 0.0014516, "sy": 0.0013875}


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
    elif "ratio_below" in expected:
        result = json.loads(out)
        assert result["sigma0_ratio"] < expected["ratio_below"]
        for name, place in expected["points"].items():
            found = {axis: result["points"][name][axis] for axis in place}
            assert found == pytest.approx(place, abs=1e-4)
    elif "or_says" not in expected or expected["or_says"] not in err:
        assert status == 0, err
        assert_agrees_with_gama(json.loads(out), expected)
