"""Nothing in a table goes unexplained, and every doubt comes with flags that settle it."""

import csv
import math
import random
import re
import shlex
import string

import numpy as np
import pytest
from files.file_kit import EXAMPLES, assert_same, result, upload, workbook

import misclosure as mc
from misclosure.commands import main
from misclosure.tables import excel

LINES = "from,to,dh,length_km\nA,B,1.234,0.15\nB,C,-0.5,0.2\nC,A,-0.74,0.05"
FIX = {"fix": {"A": 100}}
SIGMAS = {"sigma_angle": 5, "sigma_distance": 3}
CONTROL = "point,north,east,height\nA,0,0,10\nB,100,0,11"
SIGHTS = "station,to,Hz,zenith,SD,HI,HT\nA,B,0-0-0,89-25-0,100,1.5,1.5\nA,P,9-0-0,88-0-0,50,1.5,2"
TABLES = [
    (LINES, None, FIX),
    ("Point,BS,IS,FS,Distance (m)\nA,1.5,,,\nK,,1.1,,\nB,,,0.5,80", None, FIX),
    ("at,back,to,angle,distance\nB,A,P,100-00-00,50", CONTROL, SIGMAS),
    ("from,to,azimuth_deg,min,sec,distance\nB,P,100,10,5,50", CONTROL, SIGMAS),
    (SIGHTS, CONTROL, SIGMAS),
    ("station,angle,distance\nA,,\nB,100-00-00,50\nP,,", CONTROL, SIGMAS),
    ("kind,at,back,to,value\nangle,B,A,P,100-00-00\ndistance,B,,P,50", CONTROL, SIGMAS),
    ("from,to,dN,dE,dH,sigma_mm\nA,P,10,20,3,4", CONTROL, {}),
]


def said(content, points, options):
    try:
        adjusted = result(content, points, **options)
    except mc.MisclosureError as refusal:
        return str(refusal).partition("\n")[0]  # without the preview, which quotes everything
    return " ".join(w for w in adjusted["warnings"] if "No observation names" not in w)


@pytest.mark.parametrize("seed", range(120))
def test_an_unknown_word_or_column_is_quoted(seed):
    rng = random.Random(seed)
    content, points, options = TABLES[seed % len(TABLES)]
    assert said(content, points, options) == ""
    word = "".join(rng.choices(string.ascii_lowercase, k=rng.randint(5, 9)))
    in_points = points and rng.random() < 0.3
    top, *rows = [line.split(",") for line in (points if in_points else content).splitlines()]
    at = rng.randrange(len(top))
    if rng.random() < 0.6:
        top[at] = rng.choice(["{1} {0}", "{0} {1}", "{0} ({1})", "{1}_{0}"]).format(top[at], word)
    else:
        top.insert(at, word)
        for row in rows:
            row.insert(at, "")
        rng.choice(rows)[at] = rng.choice(["7", "1.5", "red"])
    changed = "\n".join(map(",".join, [top, *rows]))
    assert word in (
        said(content, changed, options) if in_points else said(changed, points, options)
    )


def with_column(content, heading, *cells):
    return "\n".join(map(",".join, zip(content.splitlines(), [heading, *cells], strict=True)))


@pytest.mark.parametrize("heading", ["Remarks", "Date", "Observed by", "Code", "No."])
def test_harmless_columns_are_only_noted(heading):
    assert result(with_column(LINES, heading, "1", "wet", "3"), **FIX)["warnings"] == []


@pytest.mark.parametrize("heading", ["slope", "Return", "V", "z", "back", "vertical"])
@pytest.mark.parametrize("cells", [("7.1", "8.2", "9.3"), ("yes", "no", "yes")])
def test_an_extra_column_does_not_refuse_a_table(heading, cells):
    adjusted = result(with_column(LINES, heading, *cells), **FIX)
    assert_same(adjusted, result(LINES, **FIX))
    assert heading in adjusted["warnings"][0]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (with_column(LINES + "\nA,C,9,1", "Exclude", "", "no", "", "x"), {}),
        (with_column(LINES + "\nA,C,9,1", "Use", "1", "1", "1", "0"), {}),
        ("from,to,dh,units,length_km\nA,B,1234,mm,0.15\nB,C,-50,cm,0.2\nC,A,-0.74,m,0.05", {}),
        (
            "Height diff. (mm)\nfrom,to,dh,length_km\nA,B,1234,.15\nB,C,-500,.2\nC,A,-740,.05",
            {},
        ),
        ("from,to,dh,length_m\nA,B,1.234,150.000\nB,C,-0.5,200.000\nC,A,-0.74,50.000", {}),
        (
            "from,to,dh,Length (ft)\nA,B,1.234,492.12598\nB,C,-0.5,656.16798\nC,A,-0.74,164.04199",
            {},
        ),
        (
            "3 lines\n1 1\n" + LINES.partition("\n")[2],
            {"skip": 2, "columns": "from,to,dh,length_km"},
        ),
        (
            "Type,From,To,Value,Length (km)\ndh,A,B,1.234,0.15\ndh,B,C,-0.5,0.2\ndh,C,A,-0.74,0.05",
            {},
        ),
    ],
)
def test_what_a_table_says_of_itself_is_read(content, options):
    adjusted = result(content, **FIX, **options)
    assert_same(adjusted, result(LINES, **FIX))
    assert adjusted["warnings"] == []


@pytest.mark.parametrize(("unit", "size"), [("ft", 0.3048), ("usft", 1200 / 3937)])
def test_feet(unit, size):
    report = mc.adjust_file(upload(LINES), **FIX, unit=unit)
    in_feet = 101.234 + 0.006 * 0.15 / 0.4
    assert report.as_dict()["points"]["B"]["z"] == pytest.approx(in_feet * size, rel=1e-12)
    assert f"z ({unit})" in str(report) and f"{in_feet:.3f}" in str(report)
    assert not re.search(r"\d (m|mm)\b", str(report).partition("Control\n")[2])
    titled = result(f"Units: {'US survey ' if unit == 'usft' else ''}feet\n{LINES}", **FIX)
    assert_same(titled, report.as_dict())
    assert f"--unit {unit}" in titled["warnings"][0]


@pytest.mark.parametrize(
    "content",
    [
        "from,to,quadrant,bearing,distance\nB,P,S.E.,30-00-00,50",
        "from,to,quadrant,bearing,distance\nB,P,II,30-00-00,50",
        "from,to,South azimuth,distance\nB,P,330-00-00,50",
        "at,back,to,Angle (CCW),distance\nB,A,P,30-00-00,50",
    ],
)
def test_other_ways_of_giving_a_bearing(content):
    point = result(content, CONTROL, **SIGMAS)["points"]["P"]
    assert (point["x"], point["y"]) == pytest.approx((100 - 25 * math.sqrt(3), 25))


def test_two_heights_in_one_column():
    apart = SIGHTS
    together = (
        apart.replace("HI,HT", "HT/HI").replace("1.5,1.5", "1.5/1.5").replace("1.5,2", "2/1.5")
    )
    assert_same(result(together, CONTROL, **SIGMAS), result(apart, CONTROL, **SIGMAS))


@pytest.mark.parametrize(
    ("content", "points", "options", "words"),
    [
        (SIGHTS.replace(",1.5,", ",1500,"), CONTROL, SIGMAS, "unlikely instrument height"),
        ("Point,BS,FS\nA,1.4,\nB,1.8,-0.9\nC,,-1.2", None, FIX, "under 'FS' are negative"),
        ("Point,BS,FS,Dist\nA,1,,\nB,1,1,80\nC,1,1,170\nD,,1,240", None, FIX, "only grow"),
        ("from,to,Back,Forward,length_m\nA,B,1.5,1.42,90\nB,C,1.4,1.47,80", None, FIX, "staff"),
        ("at,back,to,Angle Left,distance\nB,A,P,30-0-0,50", CONTROL, SIGMAS, "--angles right"),
        ("Readings in mm and cm\n" + LINES, None, FIX, "names the unit mm"),
        (LINES.replace("dh", "dh_ft"), None, FIX, "--unit ft"),
    ],
)
def test_a_doubt_stands_in_the_verdict(content, points, options, words):
    report = mc.adjust_file(upload(content), points=points and upload(points, "p.csv"), **options)
    verdict = str(report).partition("Verdict\n")[2].partition("\n\n")[0]
    assert words in " ".join(verdict.split())


@pytest.fixture
def adjust(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(line, **files):
        for name, content in files.items():
            (tmp_path / f"{name}.csv").write_text(content, encoding="utf-8")
        status = main(["adjust", *shlex.split(line)])
        return status, *capsys.readouterr()

    return run


def pasted(err):
    return " ".join(re.findall(r"^ +(--columns .*)$", err, re.M))


@pytest.mark.parametrize(("content", "points", "options"), TABLES)
def test_the_offered_flags_give_the_same_result_with_no_doubt(adjust, content, points, options):
    flags = "--points p.csv --sigma-angle 5 --sigma-distance 3" if points else "--fix A=100"
    noisy = with_column(content, "zork", *["x"] * content.count("\n"))
    _, first, err = adjust(f"t.csv {flags}", t=noisy, p=points or "")
    status, second, err = adjust(f"t.csv {flags} {pasted(err)}")
    assert (status, "zork" in err, "CHECK THE INPUT" in second) == (0, False, False)
    assert second.partition("Control\n")[2] == first.partition("Control\n")[2]


def test_tables_with_no_headings_are_guessed_aloud(adjust):
    files = {"t": "1,B,A,P,100-00-00,50.1\n2,P,B,Q,170-00-00,40.2", "p": "A 0.0 0.0\nB 100.0 0.0"}
    flags = "t.csv --points p.csv --sigma-angle 5 --sigma-distance 3"
    status, _, err = adjust(flags, **files)
    assert (status, pasted(err)) == (
        1,
        "--columns -,from,back,to,angle,distance --columns p.csv=point,north,east",
    )
    assert adjust(f"{flags} {pasted(err)}")[0] == 0
    assert "names q.csv, but the tables are" in adjust(f"{flags} {pasted(err)} --skip q.csv=1")[2]


def test_understood_headings_are_told_what_they_lack():
    with pytest.raises(mc.MisclosureError, match="these headings lack a column for to"):
        result("from,dh,length_km\nA,1,1", **FIX)


def test_several_lists_of_points_and_a_table_for_a_gis(adjust, tmp_path):
    files = {"t": SIGHTS, "p": "point,x,y\nA,0,0\nB,0,100", "z": "point,z\nA,10\nB,11"}
    line = "t.csv --points p.csv --points z.csv --axes en --sigma-angle 5 --sigma-distance 3"
    for _ in range(2):
        assert adjust(f"{line} --coordinates out.csv", **files)[0] == 0
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as stream:
        rows = {row["point"]: row for row in csv.DictReader(stream)}
    expected = result(SIGHTS, CONTROL, **SIGMAS)["points"]["P"]
    written = [float(rows["P"][key]) for key in ("northing", "easting", "height")]
    assert written == pytest.approx([expected[axis] for axis in "xyz"], abs=1e-4)
    assert (rows["B"]["northing"], rows["B"]["status"]) == ("100", "control")
    assert "so it is kept" in adjust(f"{line} --coordinates z.csv")[2]


def test_geocentric_vectors_are_reported_in_local_axes():
    lat, lon = np.radians([52, 20])
    north = [-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)]
    east = [-np.sin(lon), np.cos(lon), 0]
    R = np.array([north, east, np.cross(east, north)])
    e2 = 0.00669438
    base = 6378137 / np.sqrt(1 - e2 * np.sin(lat) ** 2) * R[2] * [1, 1, 1 - e2]
    K = R.T @ np.diag([4e-6, 9e-6, 1e-4]) @ R
    cells = [*(R.T @ [900, 95, 12]), *K[np.triu_indices(3)]]
    content = "from,to,dX,dY,dZ,cxx,cxy,cxz,cyy,cyz,czz\nA,P," + ",".join(map(str, cells))
    points = upload("point,X,Y,Z\nA," + ",".join(map(str, base)), "p.csv")
    report = mc.adjust_file(upload(content), points=points)
    adjusted = report.as_dict()
    assert adjusted["lines"][0]["length"] == pytest.approx(math.hypot(900, 95), abs=1e-4)
    ellipse = adjusted["ellipses"]["P"]
    assert (ellipse["major"], ellipse["minor"]) == pytest.approx((0.003, 0.002), rel=1e-4)
    assert ellipse["bearing"] == pytest.approx(math.pi / 2, abs=1e-3)
    assert "geocentric" in report.as_html() and "x is north" not in str(report)


TRAVERSE = (EXAMPLES / "traverse.csv").read_text(encoding="utf-8")
ITS_CONTROL = (EXAMPLES / "traverse_points.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize("line", [4, 5])
@pytest.mark.parametrize("kind", ["angle", "distance"])
def test_a_gross_blunder_is_named(kind, line):
    rows = [row.split(",") for row in TRAVERSE.splitlines()]
    row = rows[line - 1]
    if kind == "distance":
        row[4] = f"{10 * float(row[4]):.3f}"
    else:
        row[3] = re.sub(r"^\d+", lambda degrees: str((int(degrees[0]) + 180) % 360), row[3])
    try:
        report = mc.adjust_file(
            upload("\n".join(map(",".join, rows))), points=upload(ITS_CONTROL), **SIGMAS
        )
        text = " ".join(str(report).split())
    except mc.NetworkError as refusal:
        text = str(refusal)
    assert re.search(rf"likeliest blunder is the {kind} [^(]*\(line {line}\)", text)
    assert "traverse, angles" in text


@pytest.mark.parametrize("off", [0, 0.3])
def test_the_danger_circle_is_named_and_is_no_mirror_image(off):
    places = {name: 300 * np.exp(1j * turn) for name, turn in zip("ABC", (0, 1, 2), strict=True)}
    station = (300 + off) * np.exp(4j)
    rows = [f"S,{name},{np.degrees(np.angle(at - station)) % 360}" for name, at in places.items()]
    points = ["point,x,y", *(f"{name},{at.real},{at.imag}" for name, at in places.items())]
    text = said("\n".join(["from,to,direction_deg", *rows]), "\n".join(points), {"sigma_angle": 5})
    assert "danger circle" in text and "--axes" not in text


def test_an_excel_file_past_the_limit_is_refused_before_it_is_parsed(monkeypatch):
    content = workbook(L=[row.split(",") for row in LINES.splitlines()])
    monkeypatch.setattr(excel, "MOST_DATA_ROWS", 2)
    monkeypatch.setattr(excel, "openpyxl", None)
    with pytest.raises(mc.MisclosureError, match="over the limit of 2 rows"):
        result(content, **FIX)


def test_star_net_is_named():
    with pytest.raises(mc.MisclosureError, match=r"Star\*Net.*Export"):
        result("C A 0 0 ! !\nD A-B 100.00\nA A-B-C 30-00-00")
