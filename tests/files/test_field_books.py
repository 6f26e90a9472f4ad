"""Files as people keep them give the same network as the plain table, or say why not."""

import io
import math
import re
import zipfile

import pytest
from files.file_kit import assert_same, result, upload, workbook

import misclosure as mc

# A simulated traverse from A, B to C, D, with errors of a few seconds and millimetres.
CONTROL = "point,x,y\nA,900,950\nB,1000,1000\nC,1250,1390\nD,1400,1390"
LEGS = [
    ("B", "A", "P", (213, 26, 10), 160.004),
    ("P", "B", "Q", (160, 0, 4), 149.997),
    ("Q", "P", "C", (210, 26, 2), 164.522),
    ("C", "Q", "D", (109, 33, 58), ""),
]
SIGMAS = {"sigma_angle": 10, "sigma_distance": 5}
LINES = "from,to,dh,length_km\nA,B,1.234,0.15\nB,C,-0.5,0.2\nC,A,-0.74,0.05"
FIX = {"A": 100}


def traverse(top, angle="{}-{}-{}", row="{0},{1},{2},{3},{4}", right=False):
    lines = [top]
    for station, back, fore, (d, m, s), distance in LEGS:
        parts = (359 - d, 59 - m, 60 - s) if right else (d, m, s)
        lines.append(row.format(station, back, fore, angle.format(*parts), distance))
    return "\n".join(lines)


def cells(text):
    return [[cell or None for cell in line.split(",")] for line in text.splitlines()]


PLAIN = traverse("from,back,to,angle,distance")
THREE = "{},{},{}"


@pytest.fixture(scope="module")
def plain():
    adjusted = result(PLAIN, CONTROL, **SIGMAS)
    assert adjusted["dof"] == 3
    assert adjusted["sigma0_ratio"] < 2
    return adjusted


@pytest.mark.parametrize(
    "content",
    [
        traverse("from,back,to,angle (°),(′),(″),distance", THREE),
        traverse("from,back,to,angle_deg,angle_min,angle_sec,distance", THREE),
        traverse("from,back,to,Deg,Min,Sec,distance", THREE),
        traverse("from,back,to,D,M,S,distance", THREE),
        traverse("from,back,to,D,M,S,distance", "{}.0,{}.0,{}.00"),
        traverse("from,back,to,Angle,,,distance", THREE),
        traverse("from,back,to,distance,Angle", THREE, "{0},{1},{2},{4},{3}").replace(
            "Angle", "Angle,,"
        ),
        workbook(T=cells(traverse("from,back,to,Angle (deg),,,distance", THREE))),
        workbook(
            T=cells(traverse("Station,Back,Fore,Measured angle,,,Distance\n,,,°,′,″,m", THREE))
        ),
        traverse("Point,,,Angle,,,Distance\nat,back,fore,d,m,s,(m)", THREE),
        traverse(",,,Right angle,,,\nat,back,fore,deg,min,sec,distance", THREE, right=True),
        traverse("from,back,to,angle_dmmss,distance", "{}.{:02}{:02}"),
        traverse("from,back,to,Angle (DD.MMSS),distance", "{}.{:02}{:02}"),
        traverse("At,From,To,Angle,Length (m)"),
        traverse("From,Station,To,Angle,HD", row="{1},{0},{2},{3},{4}"),
        traverse("Occupied Stn,B.S.,F.S.,Horiz. Angle,Horiz. Dist. (m)"),
        traverse("Station No,Backsight point,Foresight point,Observed angles,Distance to next"),
        traverse("Standpunkt,Rückblick,Vorblick,Brechungswinkel,Gemessene Strecke [m]"),
        traverse("Станция,Задняя точка,Передняя точка,Левый угол,Горизонтальное проложение"),
        traverse("Станція,Задня точка,Передня точка,Правий кут,Довжина лінії (м)", right=True),
        traverse("from,back,to,right-hand angle,distance", right=True),
        traverse("from,back,to,Angle to the right,distance"),
        "From: B,To: C,Distance: 475 m\n" + PLAIN,
    ],
    ids=lambda content: content[:45] if isinstance(content, str) else "workbook",
)
def test_ways_of_keeping_a_traverse(content, plain):
    adjusted = result(content, CONTROL, **SIGMAS)
    assert_same(adjusted, plain)
    assert adjusted["warnings"] == []


def test_files_and_sheets_make_one_network(plain):
    angles = traverse("from,back,to,angle", row="{0},{1},{2},{3}")
    distances = traverse("from,to,distance", row="{0},{2},{4}").removesuffix("\nC,D,")
    files = [upload(angles, "a.csv"), upload(distances, "d.csv"), upload(CONTROL, "p.csv")]
    adjusted = mc.adjust_file(files, **SIGMAS).as_dict()
    assert_same(adjusted, plain)
    assert adjusted["observations"][-1]["place"] == "d.csv, line 4"
    book = workbook(Angles=cells(angles), Distances=cells(distances), Points=cells(CONTROL))
    assert_same(result(book, **SIGMAS), plain)
    with pytest.raises(mc.MisclosureError, match="given twice"):
        mc.adjust_file([*files, files[0]])
    copied = result(workbook(Raw=cells(LINES), Copy=cells(LINES)), fix=FIX)
    assert "count twice" in copied["warnings"][0]


def test_a_distance_takes_millimetres_and_parts_per_million():
    network = mc.read_network(
        upload(PLAIN), points=upload(CONTROL), sigma_angle=3, sigma_distance="2 mm + 10 ppm"
    )
    angle, distance = network.observations[:2]
    assert (angle.sigma, distance.sigma) == pytest.approx((math.radians(3 / 3600), 0.00360004))


@pytest.mark.parametrize(
    ("top", "options"),
    [("point,X (East),Y (North)", {}), ("Point,Easting X,Y", {}), ("point,x,y", {"axes": "en"})],
)
def test_x_may_be_east(top, options, plain):
    rows = [f"{name},{y},{x}" for name, x, y in cells(CONTROL)[1:]]
    ours = result(PLAIN, "\n".join([top, *rows]), **SIGMAS, **options)["points"]["P"]
    assert (ours["y"], ours["x"]) == pytest.approx([plain["points"]["P"][axis] for axis in "xy"])


def test_a_mirror_image_names_the_flags(plain):
    mirrored = traverse("from,back,to,angle,distance", right=True)
    try:
        said = result(mirrored, CONTROL, **SIGMAS)["warnings"][0]
    except mc.NetworkError as error:
        said = str(error)
    assert "--axes en" in said
    assert "--angles right" in said
    adjusted = result(mirrored, CONTROL, angles="right", **SIGMAS)
    assert_same(adjusted, plain)
    assert adjusted["observations"][0]["v"] == pytest.approx(-plain["observations"][0]["v"])
    assert result(PLAIN.replace("160.004", "161.004"), CONTROL, **SIGMAS)["warnings"] == []


@pytest.mark.parametrize("first", ["A,,B,,,26-33-54.1842", "B,,A,,,S 26°33′54.1842″ W"])
def test_fixed_bearings_to_marks_without_coordinates(first, plain):
    content = PLAIN.replace("distance", "distance,azimuth,sigma_arcsec")
    content += f"\n{first},0\nC,,D,,,0-00-00,0"
    adjusted = result(content, "point,x,y\nB,1000,1000\nC,1250,1390", **SIGMAS)
    assert_same(adjusted, plain, 1e-5)
    assert len(adjusted["observations"]) == len(plain["observations"])
    assert adjusted["misclosures"][0]["w"] == pytest.approx(plain["misclosures"][0]["w"], abs=1e-7)


@pytest.mark.parametrize(
    ("cell", "degrees"),
    [("N30-15-36E", 30.26), ("S 30°15'36\" E", 149.74), ("ЮЗ:30°15′36″", 210.26), ("nw 30°", 330)],
)
def test_quadrant_bearings(cell, degrees):
    content = workbook(T=[["from", "to", "bearing", "distance"], ["B", "P", cell, 10]])
    point = result(content, CONTROL, **SIGMAS)["points"]["P"]
    turn = math.radians(degrees)
    assert (point["x"], point["y"]) == pytest.approx(
        (1000 + 10 * math.cos(turn), 1000 + 10 * math.sin(turn))
    )


@pytest.mark.parametrize(
    "content",
    [
        "station,face,target,direction,distance\nB,L,A,0-0-0,\n,,P,213-26-10,160\n"
        ",R,P,33-26-20,\n,,A,180-0-4,",
        "Station,Target,Face left,Face right,HD\nB,A,0-0-0,180-0-4,\n,P,213-26-10,33-26-20,160",
        "Station,Target,Direction,,HD\n,,FL,FR,\nB,A,0-0-0,180-0-4,\n,P,213-26-10,33-26-20,160",
    ],
)
def test_each_face_has_its_own_orientation(content):
    adjusted = result(content, CONTROL, **SIGMAS)
    mean = result("from,back,to,angle,distance\nB,A,P,213-26-13,160", CONTROL, **SIGMAS)
    assert adjusted["dof"] == 1
    assert adjusted["points"]["P"]["x"] == pytest.approx(mean["points"]["P"]["x"], abs=1e-7)


@pytest.mark.parametrize(
    "content",
    [
        "From BM,To BM,Elev. Diff. (m),Distance (km)" + LINES[LINES.index("\n") :],
        "Начальный пункт,Конечный пункт,Измеренное превышение,Длина хода (км)"
        + LINES[LINES.index("\n") :],
        "Von Punkt,Nach Punkt,Gem. Höhenunterschied,Länge [km]" + LINES[LINES.index("\n") :],
        "Point,,Height,Line\nfrom,to,difference,length (km)" + LINES[LINES.index("\n") :],
        "Station,BS,IS,FS,Distance (m)\nA,2.234,,,\nB,1,,1,150\nC,1,,1.5,200\nA,,,1.74,50",
        "Point,Backsight,Foresight,Dist\nA,2.234,,150\nB,1,1,200\nC,1,1.5,50\nA,,1.74,",
        "Point,BS (mm),FS (mm),BS dist,FS dist\nA,2234,,70,\n"
        "B,1000,1000,99,80\nC,1000,1500,25,101\nA,,1740,,25",
        "Point,Rückblick,Vorblick,Zielweite\n"
        "A,2.234,,70\nB,,1,80\nB,1,,99\nC,,1.5,101\nC,1,,25\nA,,1.74,25",
        "from,to,BS,FS,distance\nA,B,2.234,1,150\nB,C,1,1.5,200\nC,A,1,1.74,50",
    ],
    ids=lambda content: content[:40],
)
def test_ways_of_keeping_levelling(content):
    adjusted = result(content, fix=FIX)
    assert_same(adjusted, result(LINES, fix=FIX))
    assert adjusted["warnings"] == []


def test_intermediate_sights_and_unnamed_turning_points():
    book = (
        "Point,BS,IS,FS\nA,1.5,,\nKerb,,1.2,\nTP,2,,0.5\nTP,1,,1\n,1,,1.5\nB,,,0.9\nTotal,5.5,,3.9"
    )
    points = result(book, fix=FIX)["points"]
    assert [point["z"] for point in points.values()] == pytest.approx(
        [100.3, 101, 102, 101.5, 101.6]
    )


@pytest.mark.parametrize(
    ("top", "sign"),
    [
        ("dh,dh_back", 1),
        ("Forward,Back", 1),
        ("h прямо,h обратно", 1),
        ("dh forward,dh return", -1),
    ],
)
def test_forward_and_back_runs(top, sign):
    content = f"from,to,{top},length_km\nA,B,1.234,{-1.230 * sign},1\nB,C,-2.5,{2.506 * sign},2"
    singly = "from,to,dh,length_km\nA,B,1.234,1\nB,A,-1.230,1\nB,C,-2.5,2\nC,B,2.506,2"
    assert_same(result(content, fix=FIX), result(singly, fix=FIX))


@pytest.mark.parametrize(
    ("top", "errors"),
    [
        ("dN,dE,dH,cov_NN,cov_NE,cov_EE,cov_HH", "16e-6,6e-6,9e-6,81e-6"),
        ("ΔX,ΔY,ΔZ,Cxx (mm²),Cxy (mm²),Cyy (mm²),Czz (mm²)", "16,6,9,81"),
        ("Delta North (m),Delta East (m),Delta Up (m),sN_mm,sE_mm,sU_mm,corr NE", "4,3,9,0.5"),
    ],
)
def test_vectors(top, errors):
    content = upload(f"from,to,{top}\nA,P,10,20,3,{errors}")
    network = mc.read_network(content, points=upload("point,north,east,height\nA,0,0,0"))
    adjustment = mc.parametric(network)
    assert [adjustment.value("P", axis) for axis in "xyz"] == pytest.approx([10, 20, 3])
    covariance = 1e6 * network.sigma0**2 * adjustment.Q
    assert covariance.ravel() == pytest.approx([16, 6, 0, 6, 9, 0, 0, 0, 81], abs=1e-9)


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("A B 1,234 0,15\nB C -0,5 0,2\nC A -0,74 0,05", "from,to,dh,length_km"),
        (
            "nº;de;à;dénivelée;km\n1;A;B;1.234;0.15\n2;B;C;-0.5;0.2\n3;C;A;-0.74;0.05",
            "-,from,to,dh,length_km",
        ),
    ],
)
def test_columns_stand_for_headings(content, columns):
    assert_same(result(content, fix=FIX, columns=columns), result(LINES, fix=FIX))
    with pytest.raises(mc.MisclosureError, match="--columns"):
        result(content, fix=FIX)


def extra_column(heading):
    top, *rows = cells(LINES)
    return workbook(L=[[*top, heading], *([*row, 7.7] for row in rows)])


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (extra_column("Temperature"), "'Temperature' holds numbers and was not used"),
        (extra_column("Corrected height difference"), "holds numbers and was not used"),
        (extra_column(None), "column 5, which has no heading"),
        (extra_column("back"), "too far from dh to be the back run"),
        (
            workbook(L=[[*cells(LINES)[0], "sigma_mm"], ["A", "B", 1, 1, "=2*D2"]]),
            "row 2: the formula under 'sigma_mm'",
        ),
        (workbook(L=cells(LINES), More=[["a", "b"], [1, 2], [3, 4]]), "sheet More.*were not used"),
    ],
    ids=lambda value: "",
)
def test_no_number_is_dropped_in_silence(content, warning):
    (said,) = result(content, fix=FIX)["warnings"]
    assert re.search(warning, said)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "from,to,Höhe?,km\nA,B,1,1",
            "understood: 'from' as from, 'to' as to; not understood: 'Höhe.', 'km'",
        ),
        ("from,to,Angle or distance\nA,B,1", r"'Angle or distance' \(is it .* or .*\?\)"),
        ("from,to,Distance 1,Distance 2\nA,B,1,1", "mean the same"),
        ("from,to,dh (dm),length_km\nA,B,1,1", "the unit of the column 'dh .dm.'"),
        (
            "from,to,dh,length_km\nМост,B,x,1".encode("cp1251"),
            "(?s)not a number.*read as cp1251.*--encoding.*--columns from,to,dh,length_km",
        ),
        ("Point,BS,FS\nA,,1\nB,1,", "line 2: this sight has no backsight"),
        ("Point,BS,FS\nA,1,\nB,1,1", "line 3: this backsight has no foresight"),
        ("Point,BS,FS\nA,1842,\nB,,638", "longer than a staff"),
        ("110001+00000001 21.322+03496940 22.322+09364360\n", "Leica GSI"),
        ("*110001+0000000000000001 21.322+0000000003496940\n", "Leica GSI"),
        ("For M5|Adr     1|TO  Start-Line      BF  1|\n", "M5"),
        ("--Field job\nJB,NMcamp,DT01-02-2020\nMO,AD0,UN1\n", "RW5"),
    ],
    ids=lambda value: "",
)
def test_refusals(content, message):
    with pytest.raises(mc.MisclosureError, match=message):
        result(content, fix=FIX)


def test_strict_open_xml():
    usual, stream = zipfile.ZipFile(io.BytesIO(workbook(L=cells(LINES)))), io.BytesIO()
    with zipfile.ZipFile(stream, "w") as strict:
        for name in usual.namelist():
            old = rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/"
            strict.writestr(name, re.sub(old, rb"purl.oclc.org/ooxml/\1/", usual.read(name)))
    assert_same(result(stream.getvalue(), fix=FIX), result(LINES, fix=FIX))
