"""Traverse sheets and level books as students keep them give the plain table's network."""

import pytest
from files.file_kit import assert_same, result

import misclosure as mc

SIGMAS = {"sigma_angle": 10, "sigma_distance": 5}
# Simulated: a traverse from A, B to C, D, and a ring on E and F.
CONTROL = "point,x,y\nA,900,950\nB,1000,1000\nC,1250,1390\nD,1400,1390"
B, P, Q, C = "213-26-10", "160-00-04", "210-26-02", "109-33-58"
CONNECTING = f"""at,back,to,angle,distance
B,A,P,{B},160.004
P,B,Q,{P},149.997
Q,P,C,{Q},164.522
C,Q,D,{C},"""
RING_CONTROL = "point,x,y\nE,0,0\nF,100,0"
RING = """at,back,to,angle,distance
E,H,F,270-00-05,100.002
F,E,G,269-59-50,80.004
G,F,H,270-00-10,99.997
H,G,E,270-00-00,80"""


@pytest.mark.parametrize(
    "rows",
    [
        f"A,,\nB,{B},160.004\nP,{P},149.997\nQ,{Q},164.522\nC,{C},\nD,,",
        f"A,-,-\nB,{B},-\nP,{P},160.004\nQ,{Q},149.997\nC,{C},164.522\nD,-,-",
        f"A\nB,{B}\n,,160.004\nP,{P}\n,,149.997\nQ,{Q}\n,,164.522\nC,{C}\nD",
        f"A\nB,{B}\nB-P,,160.004\nP,{P}\nP-Q,,149.997\nQ,{Q}\nQ-C,,164.522\nC,{C}\nD",
    ],
)
@pytest.mark.parametrize("top", ["Station,Angle,Distance", "Точка,Левый угол,Длина стороны"])
def test_a_connecting_traverse_sheet(top, rows):
    adjusted = result(f"{top}\n{rows}", CONTROL, **SIGMAS)
    assert_same(adjusted, result(CONNECTING, CONTROL, **SIGMAS))
    assert adjusted["warnings"] == []


@pytest.mark.parametrize(
    "rows",
    [
        "E,270-00-05,100.002\nF,269-59-50,80.004\nG,270-00-10,99.997\nH,270-00-00,80",
        "E,270-00-05,100.002\nF,269-59-50,80.004\nG,270-00-10,99.997\nH,270-00-00,80\nE,,",
        "E,,100.002\nF,269-59-50,80.004\nG,270-00-10,99.997\nH,270-00-00,80\nE,270-00-05,",
        "E,270-00-05,\nF,269-59-50,100.002\nG,270-00-10,80.004\nH,270-00-00,99.997\nE,270-00-05,80",
        "E,270-00-05\n,,100.002\nF,269-59-50\n,,80.004\nG,270-00-10\n,,99.997\nH,270-00-00\n,,80",
    ],
)
def test_a_closed_traverse_sheet(rows):
    adjusted = result(f"Stn,Angle,Length (m)\n{rows}", RING_CONTROL, **SIGMAS)
    assert_same(adjusted, result(RING, RING_CONTROL, **SIGMAS))
    assert adjusted["warnings"] == []


def test_a_sheet_that_may_or_may_not_close_is_asked_about():
    with pytest.raises(mc.MisclosureError, match="line 2: the angle at B lacks a backsight"):
        result(f"Station,Angle,Distance\nB,{B},160\nP,{P},150\nC,{C},", CONTROL, **SIGMAS)


def test_ditto_marks_and_a_role_for_each_axis():
    plain = "from,to,direction,distance\nE,F,0-0-0,\nE,G,38-39-35,128.06\nE,H,90-0-0,80"
    dittos = plain.replace("\nE,G", '\n",G').replace("\nE,H", '\n",H')
    roles = "point,N,E,fix N,fix E\nE,0,0,1,1\nF,100,0,yes,yes\nG,100,80,0,0"
    assert_same(result(dittos, roles, **SIGMAS), result(plain, RING_CONTROL, **SIGMAS))
    one_axis = result(plain, roles.replace("80,0,0", "80,1,0"), **SIGMAS)
    assert set(one_axis["points"]["G"]) == {"y", "sy"}


@pytest.mark.parametrize(
    "content",
    [
        "Point,BS,IS,FS\nA,1.5,–,–\nK,–,1.1,–\nT,1.8,–,0.9\nB,–,–,1.3",
        "Point,BS,IS,FS\nA,1.5,0,0\nK,0,1.1,0\nT,1.8,0,0.9\nB,0,0,1.3",
        "BS,IS,FS,Remarks\n1.5,,,A\n,1.1,,K\n1.8,,0.9,T\n,,1.3,B",
        "Point,BS,Point,IS,FS\nA,1.5,K,1.1,\n,,T,,0.9\nT,1.8,B,,1.3",
        "Back point,Backsight,Fore point,IS,Foresight\nA,1.5,K,1.1,\n,,T,,0.9\nT,1.8,B,,1.3",
    ],
)
def test_level_books(content):
    adjusted = result(content, fix={"A": 100})
    heights = {name: point["z"] for name, point in adjusted["points"].items()}
    assert heights == pytest.approx({"K": 100.4, "T": 100.6, "B": 101.1})
    assert adjusted["warnings"] == []
