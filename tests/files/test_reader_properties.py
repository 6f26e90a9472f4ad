"""Seeded properties: how a network is written never changes it, and damage never crashes."""

import csv
import io
import json
import math
import random

import numpy as np
import pytest
from files.file_kit import EXAMPLES, assert_same, result, upload, workbook

import misclosure as mc

NAMES = ["Рп1", "Мост", "Вежа 2", "007", "NA", "1.10", "a;b", "Mill, north", "O'Neil", 'the "pit"']


def saved_somehow(rng, rows):
    """Rows of names and floats, saved with a random choice of every habit."""
    order = rng.sample(range(len(rows[0])), len(rows[0]))
    case, mark, minus = rng.choice([str.upper, str.title, str]), rng.choice(".,"), rng.choice("-–")
    rows = [[case(heading) for heading in rows[0]], *rows[1:]]
    rows = [["Levelling, May; group 2"]] * rng.randrange(3) + [[r[j] for j in order] for r in rows]
    rows.insert(rng.randrange(len(rows)), [])
    if rng.random() < 0.15:
        return workbook(Sheet=rows)
    stream = io.StringIO()
    writer = csv.writer(
        stream,
        delimiter=rng.choice(",;\t|"),
        lineterminator=rng.choice(["\n", "\r\n", "\r"]),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    )
    habits = str.maketrans(".-", mark + minus)
    for row in rows:
        writer.writerow(c if isinstance(c, str) else str(c).translate(habits) for c in row)
    return stream.getvalue().encode(
        rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1251"])
    )


@pytest.mark.parametrize("seed", range(80))
def test_a_saved_levelling_table_is_the_network_that_was_written(seed):
    rng = random.Random(seed)
    names = rng.sample(NAMES, rng.randint(3, 8))
    ends = [*zip(names, names[1:], strict=False), *(rng.sample(names, 2) for _ in range(3))]
    lines = [[*pair, rng.randint(-30000, 30000) / 1000, rng.randint(1, 99) / 10] for pair in ends]
    read = result(
        saved_somehow(rng, [["from", "to", "dh", "length_km"], *lines]),
        saved_somehow(rng, [["point", "height"], [names[0], 1234.5]]),
    )
    built = mc.Network.levelling([(a, b, dh, 1 / km) for a, b, dh, km in lines], {names[0]: 1234.5})
    assert_same(read, mc.Report(mc.parametric(built)).as_dict())


COMPASS = {"n": 1, "e": 1j, "s": -1, "w": -1j}


def in_axes(axes, place):
    """A place, north + i·east, as a file with these axes gives it."""
    return [(place / COMPASS[letter]).real for letter in axes]


def gama_file(seed, axes, sense):
    """One simulated survey, with correlated vectors and sights, written in any convention."""
    rng = np.random.default_rng(seed)
    places = {"A": 0j, "B": 400j, "P": complex(*rng.uniform(150, 350, 2))}
    x, y = in_axes(axes, places["B"])
    ne, up = places["P"] + complex(*rng.normal(0, 0.003, 2)), 5.0

    def gon(to, start="A", zero=0.0):
        bearing = np.angle(places[to] - places[start]) - zero + rng.normal(0, 1e-5)
        return f"{sense * bearing * 200 / math.pi % 400:.10f}"

    def matrix(turn):
        root = rng.normal(size=(len(turn), len(turn))) + 4 * np.eye(len(turn))
        K = turn @ root @ root.T @ turn.T
        entries = " ".join(map(str, K[np.triu_indices(len(K))]))
        return f'<cov-mat dim="{len(K)}" band="{len(K) - 1}">{entries}</cov-mat>'

    turn = np.eye(3)
    turn[:2, :2] = np.transpose([in_axes(axes, 1), in_axes(axes, 1j)])
    dx, dy = in_axes(axes, ne)
    return f"""<gama-local>
    <network axes-xy="{axes}" angles="{"left" if sense > 0 else "right"}-handed">
    <points-observations angle-stdev="9">
    <point id="A" x="0" y="0" z="0" fix="xyz"/><point id="B" x="{x}" y="{y}" fix="xy"/>
    <point id="P" adj="xyz"/>
    <obs from="A"><direction to="B" val="{gon("B", zero=1)}"/>
      <direction to="P" val="{gon("P", zero=1)}"/><azimuth to="P" val="{gon("P")}"/>
      <distance to="P" val="{abs(places["P"]) + 0.002}"/>{matrix(np.diag([sense] * 3 + [1]))}</obs>
    <obs><angle from="B" bs="A" fs="P" val="{gon("P", "B", -math.pi / 2)}"/></obs>
    <vectors><vec from="A" to="P" dx="{dx}" dy="{dy}" dz="{up}"/>{matrix(turn)}</vectors>
    <coordinates><point id="P" x="{dx}" y="{dy}"/>{matrix(turn[:2, :2])}</coordinates>
    </points-observations></network></gama-local>"""


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("axes", ["ne", "sw", "es", "wn", "en", "nw", "se", "ws"])
@pytest.mark.parametrize("seed", range(2))
def test_axes_and_handedness_change_only_the_writing(seed, axes, sense):
    plain, turned = result(gama_file(seed, "ne", 1)), result(gama_file(seed, axes, sense))
    assert plain["sigma0_ratio"] < 3
    assert turned["sigma0_ratio"] == pytest.approx(plain["sigma0_ratio"], rel=1e-5)
    P, Q = plain["points"]["P"], turned["points"]["P"]
    assert [Q["x"], Q["y"]] == pytest.approx(in_axes(axes, complex(P["x"], P["y"])), abs=1e-6)
    assert [Q["sx"], Q["sy"]] == pytest.approx(np.abs(in_axes(axes, complex(P["sx"], P["sy"]))))
    for key in ("v", "test"):
        a, b = ([o[key] for o in r["observations"]] for r in (plain, turned))
        assert b[:5] == pytest.approx(np.multiply(a[:5], [sense] * 3 + [1, sense]), rel=1e-3)
        assert b[5:7] == pytest.approx(in_axes(axes, complex(*a[5:7])), rel=1e-3)
    assert [o["axis"] for o in turned["observations"][5:]] == list("xyzxy")


@pytest.mark.parametrize(
    ("name", "points"),
    [
        ("levelling.csv", "levelling_points.csv"),
        ("plane.csv", "plane_points.csv"),
        ("quadrilateral.gkf", None),
        ("field_camp.xlsx", None),
    ],
)
def test_a_damaged_file_gives_a_result_or_a_message(name, points):
    rng, refused = random.Random(name), 0
    for _ in range(100):
        files = [bytearray((EXAMPLES / file).read_bytes()) for file in (name, points) if file]
        victim = rng.choice(files)
        at = rng.randrange(len(victim))
        victim[at : at + rng.choice([0, 1, 1, 9])] = rng.choice(
            [b"", b",", b'"', b"\n", b"-", b"0", b"e9", b"<", b"\xff", b"\0", b" ", b"."]
        )
        try:
            report = mc.adjust_file(upload(files[0]), points=points and upload(files[1]))
            assert json.dumps(report.as_dict(), allow_nan=False) and str(report)
        except mc.MisclosureError:
            refused += 1
    assert refused > 10
