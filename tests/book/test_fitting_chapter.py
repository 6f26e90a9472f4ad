"""What chapter 16 says of its widgets and its methods."""

import nbformat
import numpy as np
import pytest
from book.book_files import ROOT

import misclosure as mc


@pytest.fixture(scope="module")
def chapter():
    names = {}
    path = ROOT / "chapters/16_fitting_and_transformations.ipynb"
    for cell in nbformat.read(path, as_version=4).cells:
        if cell.cell_type == "code":
            exec(cell.source.partition("\nexplore(")[0], names)
    return names


def test_linearising_at_the_observed_points_converges_to_another_line(chapter):
    arguments = chapter["on_line"], chapter["york"], chapter["york_p"], [6, -0.5]
    line, _, _, Omega = chapter["gauss_helmert"](*arguments, update_points=False)
    assert line == pytest.approx([5.39605, -0.46345], abs=5e-6)
    assert Omega > chapter["york_Omega"]


def test_the_shortcut_does_little_harm_when_x_is_precise(chapter):
    arguments = chapter["on_line"], chapter["york"], chapter["york_p"] * [100**2, 1], [6, -0.5]
    good, bad = (chapter["gauss_helmert"](*arguments, update)[0] for update in (True, False))
    assert bad == pytest.approx(good, rel=0.001)


def test_a_distant_point_hides_its_movement_from_the_residuals(chapter):
    assert chapter["push"]("C", 100)[1] == "The largest residual is at C. The test suspects C."
    assert chapter["push"]("E", 100)[1].endswith("The test suspects E.")
    assert "residual is at E" not in chapter["push"]("E", 100)[1]
    assert chapter["push"]("E", 20)[1].endswith("All points pass.")


@pytest.mark.parametrize("kind", ["similarity", "affine"])
def test_the_map_of_errors_agrees_with_the_helper(chapter, kind):
    four = {name: chapter["target"][name] for name in "ABCD"}
    result = mc.transform(chapter["source"], four, kind, sigma_target=0.006, a_priori=True)
    assert f"{1000 * result.sigmas['E'][0]:.1f} mm at E" in chapter["error_map"]("ABCD", kind)[1]


def test_the_helper_agrees_with_the_worked_example(chapter):
    assert chapter["result"].points["chimney"] == pytest.approx(chapter["chimney"], abs=1e-6)


def test_a_positive_rotation_of_the_position_vector_moves_a_point_east(chapter):
    east = chapter["seven_rows"](6_378_137, 0, 0) @ [0, 0, 0, 0, 0, 1, 0]
    assert east == pytest.approx([0, 6_378_137 * np.radians(1 / 3600), 0])


@pytest.mark.parametrize(
    "text",
    [
        "name,x,y\r\nA1,1.5,-2.25\r\n,,\r\n",
        'Point;X;Y\n"A1";1,5;-2,25;\n',
        "A1\t1,5\t−2,25\n",
        "  A1   1,5  -2,25",
    ],
)
def test_a_list_of_points_is_read_however_it_was_pasted(chapter, text):
    assert chapter["read_points"](text) == {"A1": ["1.5", "-2.25"]}


def test_the_small_example_ends_on_the_line_nearest_to_its_points(chapter):
    along = np.linalg.svd(chapter["two_points"])[2][0]
    assert chapter["slope"][0] == pytest.approx(along[1] / along[0])


def test_the_whole_error_of_the_chimney_is_as_the_text_says(chapter):
    assert np.round(1000 * np.sqrt(chapter["K_total"].diagonal())).tolist() == [4, 3]


def test_leaving_a_point_out_lowers_omega_as_the_text_derives(chapter):
    A, L, v = chapter["A_similarity"], chapter["REDUCED"].ravel(), chapter["v_similarity"]
    _, without_E, _ = chapter["adjust"](A[:-2], L[:-2])
    fall = np.sum(v**2) - without_E @ without_E
    assert fall == pytest.approx(v[-1] @ v[-1] / chapter["redundancy"][-1], rel=1e-5)


def test_the_claims_hold_for_most_simulated_surveys(chapter):
    rng = np.random.default_rng(0)
    month, adjust, powers = chapter["month"], chapter["adjust"], chapter["powers"]
    slowing, found, moved = [], [], []
    for _ in range(300):
        y = 1 + 2.4 * month - 0.09 * month**2 + rng.normal(0, 0.5, 10)
        F, limit = chapter["f_test"](*(adjust(powers(month, d), y)[1] for d in (1, 2)), 1, 7)
        slowing.append(limit < F)
        errors = rng.normal(0, 0.006, (5, 2))
        errors[4, 0] += 0.1
        lengths, F = chapter["judge_points"](errors)
        found.append(F.argmax() == 4 and F.max() > 6.94 and lengths.argmax() != 4)
        seven = adjust(chapter["A_seven"], chapter["changes"] + rng.normal(0, 0.01, 18))[0]
        moved.append(np.linalg.norm(chapter["middle"] @ (seven.round(2) - seven)))
    assert np.mean(slowing) > 0.8
    assert np.mean(found) > 0.7
    assert 0.07 < np.median(moved) < 0.15
