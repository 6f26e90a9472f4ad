"""Sheet 16 worked on paper, and its functions against a general minimiser."""

import math

import numpy as np
import pytest
from practice.sheet_kit import checked, every_answer, new_kernel, variant_of
from scipy.optimize import least_squares

NAME = "16_fitting_and_transformations"


def line_on_paper(data):
    x, y = data.x - data.x.mean(), data.y - data.y.mean()
    b = round(x @ y / (x @ x), 3)
    v = np.round(b * x - y, 2)  # from the means, not from the intercept as in the key
    sigma0 = round(math.sqrt(round(v @ v, 2) / 3), 2)
    return {
        "slope": b,
        "intercept": round(data.y.mean() - b * data.x.mean(), 2),
        "v_line": v,
        "sigma0_line": sigma0,
        "sigma_slope": round(sigma0 / math.sqrt(x @ x), 3),
    }


def similarity_on_paper(data):
    """In complex numbers, which share no formula with the key."""
    old, new, P = (each @ [1, 1j] for each in (data.site, data.national, data.P))
    z, Z = old - old.mean(), np.round(new - new.mean(), 3)
    spread = np.vdot(z, z).real
    factor = np.round(np.vdot(z, Z) / spread, 6)
    shift = np.round(new.mean() - factor * old.mean(), 3)
    v = 1000 * (np.round(factor * z, 4) - Z)
    sigma0 = round(np.linalg.norm(v) / 2, 1)
    typed = {
        "ab": factor,
        "scale": round(abs(factor), 6),
        "rotation": round(np.angle(factor, deg=True) % 360, 4),
        "shift": shift,
        "P_national": np.round(shift + factor * P, 3),
        "v_common": v,
        "sigma0_common": sigma0,
        "sigma_transformed": [
            round(sigma0 * math.sqrt(0.25 + d**2 / spread), 1) for d in (0, abs(P - old.mean()))
        ],
    }
    return {
        key: np.transpose([each.real, each.imag]) if np.iscomplexobj(each) else each
        for key, each in typed.items()
    }


@pytest.mark.parametrize(
    ("exercises", "on_paper"),
    [(["line"], line_on_paper), (["similarity", "precision"], similarity_on_paper)],
)
def test_rounding_on_paper_earns_full_marks(exercises, on_paper):
    for number in range(1, 24):
        typed = on_paper(checked(NAME)[exercises[0]].numbers(variant_of(NAME, number)))
        sheet = new_kernel(NAME, number)["sheet"]
        for exercise in exercises:
            result = sheet.judge(exercise, typed)
            assert result.flawless, (number, result.markdown())


def answers_named(name, numbers=(1,)):
    return [each for n in numbers for key, each, _ in every_answer(NAME, n) if key == name]


def test_every_degree_is_the_best_for_some_students():
    assert len({repr(each.value) for each in answers_named("best_degree", range(1, 24))}) == 3


def test_the_model_line_has_the_least_weighted_squares():
    def misfits(line, x, y, sigma_x, sigma_y):
        return (line[0] + line[1] * x - y) / np.hypot(line[1] * sigma_x, sigma_y)

    [check] = answers_named("fit_line")
    for case in check.cases:
        best = least_squares(misfits, [0, 0], args=case, ftol=1e-14).x
        assert check.value(*case) == pytest.approx(best, abs=1e-6)


def test_the_model_circle_has_the_least_squared_distances():
    def misfits(circle, points, radius):
        return np.hypot(*(points - circle[:2]).T) - (radius or circle[2])

    [check] = answers_named("fit_circle")
    for points, radius in check.cases:
        start = [*points.mean(axis=0), radius or 1]
        best = least_squares(misfits, start, args=(points, radius), method="lm", ftol=1e-14).x
        assert check.value(points, radius) == pytest.approx(best, abs=1e-6)


@pytest.mark.parametrize("factor_from", ["ab", "scale and rotation", "the calculator"])
def test_residuals_from_the_rounded_shift_earn_full_marks(factor_from):
    for number in range(1, 21):
        data = checked(NAME)["similarity"].numbers(variant_of(NAME, number))
        typed = similarity_on_paper(data)
        old, new = data.site @ [1, 1j], data.national @ [1, 1j]
        factor = {
            "ab": typed["ab"] @ [1, 1j],
            "scale and rotation": typed["scale"] * np.exp(1j * np.radians(typed["rotation"])),
            "the calculator": np.polyfit(old, new, 1)[0],
        }[factor_from]
        v = np.round(1000 * (typed["shift"] @ [1, 1j] + factor * old - new), 1)
        sigma0 = round(np.linalg.norm(v) / 2, 1)
        shares = np.array([0, abs(data.P @ [1, 1j] - old.mean()) ** 2]) / (4 * old.var())
        typed["v_common"], typed["sigma0_common"] = np.transpose([v.real, v.imag]), sigma0
        typed["sigma_transformed"] = np.round(sigma0 * np.sqrt(0.25 + shares), 1)
        sheet = new_kernel(NAME, number)["sheet"]
        result = sheet.judge("precision", typed)
        assert result.flawless, (number, result.markdown())

        typed["v_common"][0, 0] += 2
        assert not sheet.judge("precision", typed).flawless, number


@pytest.mark.parametrize("name", ["fit_line", "fit_circle"])
def test_a_fit_that_stops_at_four_or_five_points_is_refused(name):
    [check] = answers_named(name)
    most = {"fit_line": 4, "fit_circle": 5}[name]

    def short(*arguments):
        return check.value(*(each[:most] if np.ndim(each) else each for each in arguments))

    assert check.judge(short, {}).state == "wrong"
