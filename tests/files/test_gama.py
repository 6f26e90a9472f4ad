"""Gama's XML, on small files whose answers can be worked by hand."""

import math

import numpy as np
import pytest
from files.file_kit import EXAMPLES, assert_same, result, upload

import misclosure as mc
from misclosure.files.gama import reader as gama

POINTS = '<point id="A" x="0" y="0" z="0" fix="XYZ"/><point id="P" adj="xyz"/>\n'
LINE = '<height-differences><dh from="A" to="P" val="1" stdev="2"/></height-differences>'
QUADRILATERAL = (EXAMPLES / "quadrilateral.gkf").read_text(encoding="utf-8")


def document(body, network="", defaults="", after=""):
    return (
        f"<gama-local><network {network}><points-observations {defaults}>{POINTS}{body}"
        f"</points-observations>{after}</network></gama-local>"
    )


def read(content):
    return mc.read_network(upload(content, "net.gkf"))


def test_default_standard_deviations_follow_each_values_unit():
    network = read(
        document(
            '<obs from="A"><distance to="P" val="4000"/><azimuth to="P" val="50"/>'
            '<azimuth to="P" val="45-00-00"/></obs>',
            defaults='distance-stdev="5 3 0.5" azimuth-stdev="10"',
        )
    )
    expected = [0.011, math.pi / 200 * 1e-3, math.radians(10 / 3600)]
    assert [o.sigma for o in network.observations] == pytest.approx(expected)


def test_parameters_may_follow_the_observations():
    line = LINE.replace('stdev="2"', 'dist="4"')
    twice = line + line.replace('"1"', '"1.1"')
    adjusted = result(document(twice, after='<parameters sigma-apr="3" sigma-act="apriori"/>'))
    assert adjusted["points"]["P"] == pytest.approx({"z": 1.05, "sz": 0.006 / math.sqrt(2)})


def test_a_band_matrix_is_unpacked_into_independent_blocks():
    lines = '<dh from="A" to="P" val="1" stdev="99"/>' * 4
    matrix = '<cov-mat dim="4" band="2">4 0 0  9 1 2  16 3  25</cov-mat>'
    network = read(document(f"<height-differences>{lines}{matrix}</height-differences>"))
    (block,) = network.correlated
    assert (network.observations[0].sigma, list(block.indices)) == (0.002, [1, 2, 3])
    assert block.covariance * 1e6 == pytest.approx(np.array([[9, 1, 2], [1, 16, 3], [2, 3, 25]]))


def test_what_is_left_out_takes_its_covariances_with_it():
    sights = (
        '<obs from="A"><distance to="P" val="9"/><direction to="P" val="0"/>\n'
        '<distance to="Z" val="5"/><azimuth to="P" val="0-0-0"/>'
        '<cov-mat dim="4" band="3">4 1 1 1  9 1 1  16 1  25</cov-mat></obs>'
    )
    with pytest.warns(UserWarning) as caught:
        (block,) = read(document(sights)).correlated
    assert "line 3: the distance A → Z is left out, as point Z is not" in str(caught[0].message)
    assert "line 2: the direction A → P is left out" in str(caught[1].message)
    units = np.array([0.001, math.radians(1 / 3600)])
    assert block.covariance / np.outer(units, units) == pytest.approx(np.array([[4, 1], [1, 25]]))


def test_a_vector_is_reduced_from_the_antennas_to_the_marks():
    vector = (
        '<vectors><vec from="A" to="P" dx="1" dy="2" dz="3" from_dh="1.5" to_dh="2"/>'
        '<cov-mat dim="3" band="0">1 4 9</cov-mat></vectors>'
    )
    expected = {"x": 1, "y": 2, "z": 2.5, "sx": 0.001, "sy": 0.002, "sz": 0.003}
    assert result(document(vector, 'axes-xy="ws"'))["points"]["P"] == pytest.approx(expected)


def test_a_fixed_axis_that_nothing_observes_needs_no_value():
    content = document(LINE.replace("A", "B") + '<point id="B" z="5" fix="xyz"/>')
    assert result(content)["points"]["P"]["z"] == 6


def test_fix_overrides_the_file():
    assert result(document(LINE), fix={"A": 10})["points"]["P"]["z"] == 11


DOCTYPE = '<!DOCTYPE gama-local\n SYSTEM "gama-local.dtd">\n<gama-local'


@pytest.mark.parametrize(
    ("old", "new", "encoding"),
    [
        ("<gama-local", DOCTYPE, "utf-8"),
        ("<?xml", "\n <?xml", "utf-8-sig"),
        ('val="-', 'val=" −', "utf-16"),
        ("\n", "\r", "utf-16-be"),
        ("UTF-8", "UTF-8", "cp1251"),
        ("UTF-8", "cp-1251", "cp1251"),
        ("UTF-8", "windows-1251", "utf-8"),
    ],
)
def test_ways_of_saving(old, new, encoding):
    clean = QUADRILATERAL.replace('"3"', '"Вежа"')
    assert old in clean
    assert_same(result(clean.replace(old, new).encode(encoding)), result(clean))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (document('<obs from="A"><s-distance to="P" val="0"/></obs>'), "line 2: .*above zero"),
        (document('<obs from="A"><z-angle to="P" val="-1"/></obs>'), "line 2: .*0 to 400 gon"),
        (document(LINE.replace("stdev", "stdv")), "line 2: <dh> has the unknown attribute stdv"),
        (document(LINE.replace(' stdev="2"', "")), "line 2: .* no standard deviation"),
        (document(LINE.replace('"2"', '"0"')), "line 2: .* must be above zero"),
        (document(LINE.replace('"1"', '"1,5"')), "line 2: .* decimal point"),
        (document(LINE.replace('"1"', '"nan"')), "line 2: .* not a usable number"),
        (document(LINE.replace("<dh", "dh")), "line 2: the text .* is outside any tag"),
        (document(LINE.replace("<dh", "<hd")), "line 2: <hd> does not belong"),
        (document(LINE.replace("/>", '/><cov-mat dim="2" band="0"/>')), "dim=2 for 1"),
        (document(LINE.replace("/>", '/><cov-mat dim="1" band="0"/>')), "has 0 numbers"),
        (
            document(LINE.replace("A", "B") + '<point id="B" fix="z"/>'),
            "line 2: point B is fixed in z",
        ),
        (document(LINE, 'axes-xy="nn"'), "line 1: .*write one of ne"),
        (document(LINE)[:-5], "line 2: the XML is broken"),
        (document(""), "no observations"),
        ('<?xml version="1.0"?><kml/>', "<kml> does not belong at the top"),
        ('<!DOCTYPE gama-local [<!ENTITY e "1">]>' + document(LINE), "never expanded"),
        (
            document(LINE.replace('"1"', '"1&e;"')).replace("<gama-local", DOCTYPE),
            "line 4: .*undefined entity",
        ),
    ],
    ids=lambda value: "",
)
def test_refusals(content, message):
    with pytest.raises(mc.MisclosureError, match=message):
        result(content)


def test_limits(monkeypatch):
    lines = '<dh from="A" to="P" val="1"/>' * 2 + '<cov-mat dim="2" band="1">4 1 4</cov-mat>'
    content = document(f"<height-differences>{lines}</height-differences>")
    monkeypatch.setattr(gama, "MOST_OBSERVATIONS", 1)
    for text in (content, content.replace('"', "'")):
        with pytest.raises(mc.MisclosureError, match="limit of 1 observations"):
            read(text)
    monkeypatch.undo()
    monkeypatch.setattr(gama, "MOST_CORRELATED", 1)
    with pytest.raises(mc.MisclosureError, match="ties 2 observations together"):
        read(content)
