"""Tables of observations and points: read as meant, or refused with the place and the cause."""

import datetime
import math

import pytest
from files.file_kit import EXAMPLES, assert_same, result, upload, workbook

import misclosure as mc
from misclosure.files.layout import table
from misclosure.sources import lecture

TOP = "from,to,dh,length_km\n"
LOOP = TOP + "A,B,1.234,1.5\nB,C,-0.5,2\nC,A,-0.74,0.5\n"
FIX = {"A": 100}
CONTROL = "point,x,y\nA,0,0\nB,0,100\n"


def test_a_loop_is_shared_out_by_length():
    adjusted = result(LOOP, fix=FIX, sigma=2)
    assert adjusted["points"]["B"]["z"] == pytest.approx(101.234 + 0.006 * 1.5 / 4)
    assert adjusted["sigma0_ratio"] == pytest.approx(6 / (2 * math.sqrt(4)))
    assert [o["redundancy"] for o in adjusted["observations"]] == pytest.approx([3 / 8, 0.5, 1 / 8])
    assert [o["test"] for o in adjusted["observations"]] == pytest.approx([1.5] * 3)


def test_the_lectures_network_from_a_table():
    network = lecture.levelling_network()
    rows = [f"{o.start},{o.end},{float(o.value)},{float(o.weight)}" for o in network.observations]
    fix = {name: network.points[name].z for name, _ in network.control}
    adjusted = result("\n".join(["from,to,dh,weight", *rows]), fix=fix)
    assert adjusted["points"]["I"] == pytest.approx({"z": 145.790607, "sz": 0.00596}, abs=5e-6)
    assert adjusted["observations"][0]["test"] == pytest.approx(-0.77, abs=0.005)
    assert "assumed to be 10 mm" in adjusted["notes"][-1]


@pytest.mark.parametrize(
    "content",
    [
        "FROM;To;dH (m);Length [km]\nA;B;1,234;1,5\nB;C;−0,5;2\nC;A;– 0,74;0,5",
        "From point,To point,Height difference in mm,Length (m)\nA,B,+1234,1500\nB,C,-500,2000\n"
        "C,A,-740,500",
        "от;до;превышение, м;длина, км\nA;B;1,234;1,5\nB;C;-0,5;2\nC;A;-0,74;0,5",
        "from;to;dh;length_m\nA;B;1,234;1 500\nB;C;-0,5;2.000,0\nC;A;-0,74;500",
        "from,to,dh,length\n,,(m),[km]\n" + LOOP.removeprefix(TOP),
        TOP + ",,-,km\n" + LOOP.removeprefix(TOP),
        "from to dh length_km\nA  B  1.234  1.5\n B  C  -0.5  2\nC  A  -0.74  0.5",
        "no,to,from,length_km,dh,note\n1,B,A,1.5,1.234,wet\n2,C,B,2,-.5\n"
        "3,A,C,500 m,-74 cm",
        "Camp, day 2, group 4\n\n" + LOOP.replace("C,A", TOP + "C,A"),
        "from,to,dh,weight\nA,B,1.234,0.6666666667\nB,C,-0.5,0.5\nC,A,-0.74,2",
        "from,to,dh,stations\n" + LOOP.removeprefix(TOP),
        "from,to,dh,length_km,sigma_mm\nA,B,1.234,1.5,\nB,C,-0.5,2,\nC,A,-0.74,9,7.0710678",
        workbook(Read=[["me"]], L=[TOP.split(","), ["A", "B", 1.234, "1,5"], ["B", "C", -0.5, 2],
                                   ["C", "A", "−0.74", 0.5]]),
    ],
    ids=lambda content: "",
)  # fmt: skip
def test_ways_of_writing_a_table(content):
    adjusted = result(content, fix=FIX)
    assert_same(adjusted, result(LOOP, fix=FIX))
    assert adjusted["warnings"] == []


@pytest.mark.parametrize(
    "row",
    ["Total,,-0.006,4", ",Итого:,-0.006,4", ",,-0.006,4", "# A,C,0.7,1", "Levelled in rain, twice"],
)
def test_totals_and_remarks_are_left_out_aloud(row):
    adjusted = result(LOOP + row, fix=FIX)
    assert_same(adjusted, result(LOOP, fix=FIX))
    assert "line 5: taken for a remark" in adjusted["warnings"][0]


@pytest.mark.parametrize("name", ["NA", "007", "1e3", "1.10", "Рп 5", "#1", "Total", "<b>$x$"])
def test_a_name_stays_text(name):
    assert list(result(LOOP.replace("B", name), fix=FIX)["points"]) == [name, "C"]


@pytest.mark.parametrize("stray", ["b", "В", "B."])
def test_a_stray_spelling_is_mended_aloud(stray):
    adjusted = result(LOOP.replace("B,C", f"{stray},C"), fix=FIX)
    assert_same(adjusted, result(LOOP, fix=FIX))
    assert "is taken to mean 'B'" in adjusted["warnings"][0]


def test_points_that_only_look_alike_stay_apart():
    adjusted = result(LOOP.replace("C", "b"), fix=FIX)
    assert (list(adjusted["points"]), adjusted["warnings"]) == (["B", "b"], [])


def test_control_finds_a_name_that_excel_made_a_number():
    rows = [TOP.split(","), [7, 12.0, 1.5, 1], [12, 7, -1.502, 1]]
    assert result(workbook(L=rows), fix={"007": 10})["points"]["12"]["z"] == pytest.approx(11.501)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LOOP + "A,C,,1", "line 5: the cell under 'dh' is empty"),
        (LOOP + "A,C", "line 5: the cell under 'dh' is empty"),
        (LOOP + ",,0.7,1", "line 5: the cell under 'from' is empty"),
        (LOOP + "A,C,nan,1", "line 5: dh 'nan' is not a number"),
        (LOOP + "A,C,1_0,1", "line 5: dh '1_0' is not a number"),
        (LOOP + "A,C,1e400,1", "line 5: dh '1e400' is too large"),
        (LOOP + "A,C,0,74,1", "line 5: there are 5 cells for 4 headings"),
        (LOOP + "A;C;0.74;1", "line 5: the cells are not separated"),
        (LOOP + 'A,C,"0,74",1', "line 5: .* decimal mark in doubt"),
        (LOOP + "A,C,0.74,0", "line 5: length_km is 0"),
        (LOOP + "#REF!,C,0.74,1", "line 5: Excel's error #REF!"),
        (LOOP + "A,A,0,1", r"\(line 5\) names the same point twice"),
        (LOOP + "D,E,1,1", "No line connects points D and E to a fixed"),
        (LOOP + "point,z\nA,100", "line 5: a second table"),
        ('from,to,dh,length_m\nA,B,1,"1,200"', "line 2: .* may be in thousands"),
        (LOOP.replace("length_km", "length"), "line 1: the unit of the column 'length'"),
        (LOOP.replace("length_km", "lenght_km"), "line 1: no column gives the weights"),
        (LOOP.replace("length_km", "dh_mm"), "line 1: the columns 'dh' and 'dh_mm'"),
        (TOP + ",,m,m\nA,B,1,1", "line 2: the column 'length_km' cannot also be in m"),
        (LOOP.removeprefix(TOP), "line 1: no row of headings"),
        (TOP, "line 1: there is no data"),
        (LOOP.replace("A", "D"), "Point A is to be fixed, but net.csv has no such point"),
        ("Müller Brücke Söhne\n".encode() + LOOP.encode() + b"A,\xe9,1,1", "line 6: .*not utf-8"),
        (workbook(L=[TOP.split(","), ["A", datetime.date(2020, 1, 2), 1, 1]]), "row 2: .*date"),
        (workbook(L=[TOP.split(","), ["A", "B", datetime.date(2020, 1, 2), 1]]), "row 2: .*date"),
    ],
    ids=lambda value: "",
)
def test_refusals(content, message):
    with pytest.raises(mc.MisclosureError, match=message):
        result(content, fix=FIX)


def test_limit_on_rows(monkeypatch):
    monkeypatch.setattr(table, "MOST_OBSERVATIONS", 2)
    with pytest.raises(mc.MisclosureError, match="limit of 2 rows"):
        result(LOOP, fix=FIX)


def test_a_sheet_is_chosen_and_points_come_from_the_same_workbook():
    def lines(dh):
        return [TOP.split(","), ["A", "B", dh, 1]]

    content = workbook(One=lines(1), Two=lines(2), Control=[["Point", "Height"], ["A", 10]])
    assert result(content, sheet="two")["points"]["B"]["z"] == 12


@pytest.mark.parametrize(
    ("points", "message"),
    [
        (None, "No point of net.csv is fixed"),
        ("point,z\nA,1\nA,2", "line 3: point A is listed again"),
        ("point,z,fixed\nA,,yes", "line 2: point A has no z"),
        ("point,z,sz_mm\nA,,2", "line 2: point A has no z"),
        ("point,z,fixed\nA,1,maybe", "line 2: 'maybe' is not a role"),
        ("point,z,sz\nA,1,2", "the unit of the column 'sz'"),
        ("point,z\nA,1\nB,2\nC,3", "every point would be control"),
        (CONTROL, "there is no column z"),
        (LOOP, "headings of observations"),
    ],
)
def test_refusals_of_points(points, message):
    with pytest.raises(mc.MisclosureError, match=message):
        result(LOOP, points)


def test_both_parts_of_the_error():
    line = TOP + "A,P,1,1\nP,B,1.004,3"
    point = result(line, "point,z,sz_mm\nA,0,4\nB,2,8")["points"]["P"]
    assert point["sz_control"] == pytest.approx(math.hypot(0.004 * 3 / 4, 0.008 / 4))
    assert point["sz_total"] == pytest.approx(math.hypot(point["sz"], point["sz_control"]))
    assert point["sz"] == pytest.approx(0.010 * math.sqrt(3 / 4))  # from the assumed σ₀


def test_a_free_network():
    adjusted = result(LOOP, "point,z,fixed\nA,100,datum\nB,101,datum")
    assert adjusted["defect"] == 1
    assert adjusted["points"]["A"]["z"] + adjusted["points"]["B"]["z"] == pytest.approx(201)


@pytest.mark.parametrize(
    ("heading", "cell", "degrees"),
    [
        ("azimuth", "30-15-36", 30.26),
        ("azimuth", "30°15'36\"", 30.26),
        ("Azimuth (d-m-s)", "30 15 36,0", 30.26),
        ("azimuth", "30º 15′ 36″", 30.26),
        ("azimuth", "30:15:36", 30.26),
        ("azimuth", "30°15.6'", 30.26),
        ("azimuth", "−0-15-36", -0.26),
        ("azimuth", "30.26°", 30.26),
        ("azimuth (°)", "30,26", 30.26),
        ("azimuth_gon", "50", 45),
        ("azimuth", "50 gon", 45),
        ("azimuth", datetime.timedelta(hours=30, minutes=15, seconds=36), 30.26),
    ],
)
def test_angles(heading, cell, degrees):
    rows = [["from", "to", heading, "distance", "sigma_cc", "sigma_mm"], ["A", "P", cell, 50, 5, 2]]
    point = result(workbook(Plane=rows), CONTROL)["points"]["P"]
    turn = math.radians(degrees)
    assert (point["x"], point["y"]) == pytest.approx((50 * math.cos(turn), 50 * math.sin(turn)))
    assert math.hypot(point["sx"], point["sy"]) == pytest.approx(
        math.hypot(0.002, 50 * 5e-4 * math.pi / 200)
    )


def test_a_field_book_with_two_sets_and_a_lone_direction():
    book = (
        "station,setup,target,direction_deg,distance,sigma_arcsec,sigma_mm\n"
        "A,1,B,0,,3,\n,,P,270,40,3,2\nA,2,B,100,,3,\n,,P,10,,3,\nB,,P,5,,3,\n"
    )
    with pytest.warns(UserWarning, match="line 6: the direction B → P is left out"):
        network = mc.read_network(upload(book), points=upload("id,east,north\nA,0,0\nB,100,0"))
    adjustment = mc.parametric(network)
    assert (adjustment.value("P", "x"), adjustment.value("P", "y")) == pytest.approx((40, 0))
    assert adjustment.dof == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("from,to,azimuth,sigma_cc\nA,P,30.1536,5", "line 2: .*degrees, gon or D.MMSS"),
        ("from,to,azimuth_gon,sigma_cc\nA,P,30-15-36,5", "its column is in gon"),
        ("from,to,azimuth,sigma_cc\nA,P,30-75-36,5", "beyond 60"),
        ("from,to,azimuth_deg,sigma_cc\nA,P,380,5", "more than a full circle"),
        ("from,to,azimuth_deg,min,sec,sigma_cc\nA,P,30,,15,5", "is not a number"),
        ("from,to,angle_deg,sigma_cc\nA,P,30,5", "needs a column 'back'"),
        ("from,to,distance\nA,P,30", "Add a column sigma_mm"),
        ("from,to,azimuth_deg,dh,sigma_cc\nA,P,30,1,5", "height difference has no weight"),
        ("from,to,direction_deg,sigma_cc\nA,P,30,5\nA,P,90,5", "line 3: .*column 'setup'"),
    ],
)
def test_refusals_of_plane_tables(content, message):
    with pytest.raises(mc.MisclosureError, match=message):
        result(content, CONTROL)


def test_the_workbook_example_hides_one_blunder():
    adjustment = mc.parametric(mc.read_network(EXAMPLES / "field_camp.xlsx", sigma=3))
    (suspect,) = mc.data_snooping(adjustment).suspects
    mended = mc.parametric(adjustment.network.without(suspect))
    assert mc.global_test(mended).passed
    assert "Bridge → Church (row 13) was taken out" in mc.Report(mended).as_dict()["notes"][-1]
