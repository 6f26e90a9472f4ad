"""Outside networks against GNU Gama's own results, where those files lie beside the repository."""

import json
from pathlib import Path

import pytest

import misclosure as mc

FOLDER = Path(__file__).resolve().parents[3] / "shared" / "gama"
EXPECTED = json.loads((FOLDER / "expected.json").read_text()) if FOLDER.is_dir() else {}


@pytest.mark.skipif(not EXPECTED, reason="GNU Gama's reference networks are not present")
@pytest.mark.parametrize("name", list(EXPECTED) or ["none"])
def test_agrees_with_gama(name):
    expected, result = EXPECTED[name], json.loads(mc.adjust_file(FOLDER / name).as_json())
    assert (result["dof"], result["defect"]) == (expected["dof"], expected["defect"])
    assert len(result["observations"]) == expected["observations"]
    assert {n: set(p) for n, p in result["points"].items()} == {
        n: set(p) for n, p in expected["points"].items()
    }
    for point, values in expected["points"].items():
        for key, value in values.items():
            if key in "xyz":
                assert result["points"][point][key] == pytest.approx(value, rel=0, abs=1e-4)
            elif expected["dof"]:
                assert result["points"][point][key] == pytest.approx(value, rel=5e-3, abs=1e-6)
    if expected["dof"]:
        assert result["sigma0_ratio"] == pytest.approx(expected["sigma0_ratio"], rel=5e-3, abs=1e-4)
