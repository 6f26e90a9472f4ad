"""Chapter 18's own factors against PROJ, and what its text says of the baseline and the widgets."""

from types import SimpleNamespace

import nbformat
import numpy as np
import pytest
from book.book_files import ROOT

import misclosure as mc

pyproj = pytest.importorskip("pyproj", reason="it is not installed on macOS")
PATH = ROOT / "chapters/18_instruments_and_reductions.ipynb"
CODE = [c.source for c in nbformat.read(PATH, as_version=4).cells if c.cell_type == "code"]
GRS80 = pyproj.Geod(ellps="GRS80")


@pytest.fixture(scope="module")
def chapter():
    names = {}
    for source in CODE:
        exec(source.partition("\nexplore(")[0], names)
    return SimpleNamespace(**names)


def grid(k0):
    return pyproj.Proj(proj="tmerc", ellps="GRS80", lon_0=0, k_0=k0)


def test_the_chapter_does_not_need_pyproj():
    assert not any("pyproj" in source for source in CODE)


@pytest.mark.parametrize("k0", [0.9996, 0.9999, 1])
@pytest.mark.parametrize("latitude", [-60, -37.8, 0, 25, 52, 75])
def test_the_factor_at_a_point_is_that_of_proj(chapter, latitude, k0):
    for longitude in [-3, -1, 0, 0.2, 2, 3]:
        east, _ = grid(k0)(longitude, latitude)
        expected = grid(k0).get_factors(longitude, latitude).meridional_scale
        ours = chapter.grid_factor(east, east, k0, chapter.mean_radius(latitude))
        assert ours == pytest.approx(expected, abs=2e-8)


@pytest.mark.parametrize("latitude", [-37.8, 0, 52])
@pytest.mark.parametrize("length", [500, 55_000])
def test_the_factor_of_a_line_is_that_of_proj(chapter, latitude, length):
    for longitude in [-2.5, -0.1, 2]:
        for azimuth in [0, 50, 90, 200]:
            *end, _ = GRS80.fwd(longitude, latitude, azimuth, length)
            (e1, n1), (e2, n2) = grid(0.9996)(longitude, latitude), grid(0.9996)(*end)
            ours = chapter.grid_factor(e1, e2, R=chapter.mean_radius((latitude + end[1]) / 2))
            assert ours == pytest.approx(np.hypot(e2 - e1, n2 - n1) / length, abs=4e-8)


@pytest.mark.parametrize("height", [0, 1200, 2400])
@pytest.mark.parametrize("longitude", [0.2, 2, 3])
def test_the_combined_factor_takes_a_ground_distance_to_the_grid(chapter, longitude, height):
    """With R = 6371 km, to 2.5 ppm at the edge of a zone in middle latitudes."""
    in_space = pyproj.Transformer.from_pipeline("+proj=cart +ellps=GRS80")
    ends = [(longitude, 45), GRS80.fwd(longitude, 45, 60, 800)[:2]]
    ground = np.linalg.norm(np.subtract(*(in_space.transform(*end, height) for end in ends)))
    (e1, n1), (e2, n2) = (grid(0.9996)(*end) for end in ends)
    reduced = ground * chapter.height_factor(height) * chapter.grid_factor(e1, e2)
    assert reduced == pytest.approx(np.hypot(e2 - e1, n2 - n1), rel=2.5e-6)


def test_the_flinders_peak_line_has_its_published_values(chapter):
    assert chapter.on_ellipsoid == pytest.approx(54972.271, abs=0.001)
    assert chapter.k_line == pytest.approx(1.00036397, abs=5e-9)
    assert chapter.k_line * chapter.on_ellipsoid == pytest.approx(54992.279, abs=0.001)


def test_the_constant_of_the_baseline_is_not_significant(chapter):
    found = chapter.constant, chapter.sigma_constant, chapter.sigma0_hat
    assert found == pytest.approx((0.47, 0.27, 0.50), abs=0.005)
    assert chapter.t < chapter.critical


@pytest.mark.parametrize("leg", [200, 30])
def test_forced_centring_leaves_only_the_errors_of_three_tripods(chapter, leg):
    _, cases = chapter.sideways(leg, 0.001)
    added = cases["forced centring"][-1] ** 2 - cases["no centring errors"][-1] ** 2
    assert added == pytest.approx((2**2 + 3**2 + 1**2) * 0.001**2)


def test_reduced_distances_pass_for_most_seeds_and_ground_distances_never(chapter):
    rng, true = np.random.default_rng(1), chapter.measured - chapter.errors
    draws = rng.normal(true, chapter.sigmas, (40, len(true)))

    def passes(factor):
        results = (mc.parametric(chapter.plateau(factor * draw)) for draw in draws)
        return sum(mc.global_test(result).passed for result in results)

    assert passes(chapter.combined) >= 34
    assert passes(1) == 0


@pytest.mark.parametrize(
    ("east", "applied", "verdict"),
    [
        (20, (), "fails"),
        (218.5, (), "passes"),
        (218.5, ("height",), "fails"),
        (218.5, ("grid",), "fails"),
        *((east, ("height", "grid"), "passes") for east in [20, 100, 180, 218.5, 300]),
    ],
)
def test_the_widget_passes_where_the_text_says(chapter, east, applied, verdict):
    assert chapter.reduce_and_test(east, applied)[1].endswith(f"{verdict}.")
