"""`misclosure adjust`, its page, and the same from Python."""

import json
import os
import re
import subprocess
import sys

import pytest
from files.file_kit import EXAMPLES, assert_same, upload

import misclosure as mc
from misclosure.commands import main
from misclosure.report.from_file import METHODS

LEVELLING = ["levelling.csv", "--fix", "Rp1=152.418", "--fix", "Rp2=171,905", "--sigma", "3"]
PLANE = ["plane.csv", "--points", "plane_points.csv"]


@pytest.fixture
def adjust(capsys, monkeypatch):
    monkeypatch.chdir(EXAMPLES)
    return lambda *words: (main(["adjust", *map(str, words)]), *capsys.readouterr())


@pytest.mark.parametrize("method", METHODS)
def test_every_method_gives_what_python_gives(adjust, method):
    status, out, err = adjust(*LEVELLING, "--method", method, "--json")
    expected = mc.adjust_file("levelling.csv", fix={"Rp1": 152.418, "Rp2": 171.905}, sigma=3)
    assert (status, err) == (0, "")
    printed, expected = json.loads(out), expected.as_dict()
    assert_same(printed, expected, 1e-6)
    for ours, theirs in zip(printed["observations"], expected["observations"], strict=True):
        assert ours == pytest.approx(theirs, abs=1e-3)
    assert printed["observations"][-1]["test"] is None


@pytest.mark.parametrize(
    ("words", "phrases"),
    [
        (LEVELLING, ["Global test passed", "Nothing checks the line Well → Mast (line 15)"]),
        (["field_camp.xlsx"], ["assumed to be 10 mm"]),
        (["field_camp.xlsx", "--sigma", "3"], ["snooping FAILED", "Bridge → Church (row 13)"]),
        (["levelling.csv", "--points", "levelling_points.csv"], ["σz control (mm)"]),
        (PLANE, ["Global test passed", "Error ellipses", "293°25′43.0″"]),
        (["quadrilateral.gkf"], ["Defect: 3", "x is east", "126.29410 gon"]),
    ],
)
def test_the_examples_as_tables(adjust, words, phrases):
    status, out, _ = adjust(*words)
    assert status == 0
    assert [phrase for phrase in phrases if phrase not in " ".join(out.split())] == []


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["nowhere.csv"], "There is no file nowhere.csv"),
        (["."], "is a folder"),
        ([*PLANE, "--method", "nodes"], "Use the parametric"),
        ([*PLANE, "--method", "guess"], "Choose from parametric"),
        ([*PLANE, "--fix", "A=1"], "--fix gives heights"),
        ([*LEVELLING, "--fix", "Rp1"], "a name and a height"),
        ([*LEVELLING, "--fix", "Rp1=1"], "two heights"),
        ([*LEVELLING, "--fix", "Mill=high"], "is not a number"),
        ([*LEVELLING, "--sigma", "0"], "above zero"),
        ([*LEVELLING, "--encoding", "klingon"], "not a known encoding"),
        ([*LEVELLING, "--report", "nowhere/report.html"], "cannot be written"),
        (["quadrilateral.gkf", "--points", "plane_points.csv"], "lists its own points"),
    ],
)
def test_bad_input_is_one_message(adjust, words, message):
    status, out, err = adjust(*words)
    assert (status, out, err.count("misclosure:")) == (1, "", 1)
    assert message in err


def test_the_page_is_whole_and_replaces_only_a_report(adjust, tmp_path):
    page, notes = tmp_path / "report.html", tmp_path / "notes.html"
    assert adjust(*LEVELLING, "--report", page)[0] == 0
    assert "Replaced the earlier report" in adjust(*PLANE, "--report", page)[2]
    text = page.read_text(encoding="utf-8")
    assert re.findall(r'(?:src|href)="(.{14})', text) == ["data:image/png"] * 2
    assert {"Verdict", "Network", "Error ellipses", "Observations"} < set(
        re.findall("<h2>(.*?)</h2>", text)
    )
    notes.write_text("mine")
    assert (adjust(*PLANE, "--report", notes)[0], notes.read_text()) == (1, "mine")


def test_names_stay_text_and_saving_keeps_what_is_there(tmp_path):
    table = "from,to,dh,weight\nA,<script>$\\x$,1,1\n<script>$\\x$,A,-1.5,1"
    report = mc.adjust_file(upload(table, "<i>.csv"), fix={"A": 0})
    first, second = (report.save(tmp_path / "report.html") for _ in range(2))
    assert (first.name, second.name) == ("report.html", "report-2.html")
    for page in (first.read_text(encoding="utf-8"), report._repr_html_()):
        assert "&lt;script&gt;" in page and "<script" not in page and "<i>" not in page


def test_json_is_ascii_whatever_the_names():
    text = mc.adjust_file(upload("from,to,dh,weight\nA,Рп1,1,1"), fix={"A": 0}).as_json()
    assert text.isascii() and list(json.loads(text)["points"]) == ["Рп1"]


@pytest.mark.parametrize("name", ["B", "Рп1"])
def test_json_refuses_nan(name):
    table = f"from,to,dh,weight\nA,{name},1,1"
    report = mc.adjust_file(upload(table), fix={"A": 0})
    report.adjustment.v[0] = float("nan")
    with pytest.raises(ValueError, match="not JSON compliant"):
        report.as_json()


def test_no_redundancy():
    report = mc.adjust_file(upload("from,to,dh,length_km\nA,B,1,4"), fix={"A": 0})
    assert report.as_dict()["sigma0_ratio"] is None
    assert report.as_dict()["points"] == {"B": {"z": 1, "sz": pytest.approx(0.02)}}
    assert "no redundancy" in report.as_html()


def test_the_command_stays_light_and_prints_in_any_locale():
    script = (
        "import sys; from misclosure.__main__ import run\n"
        f"for sys.argv[1:] in ['adjust', *{PLANE}], ['adjust', 'quadrilateral.gkf', '--json']:\n"
        "    assert run() == 0\n"
        "assert not {'sympy', 'matplotlib', 'openpyxl', 'jinja2', 'scipy.stats'} & set(sys.modules)"
    )
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=EXAMPLES, env=environment, capture_output=True
    )
    assert (run.returncode, run.stderr) == (0, b"")
    assert "A → B" in run.stdout.decode()
