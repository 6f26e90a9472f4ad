"""An instructor's private sheet, small enough to grade many times."""

from misclosure.practice import Choice, Custom, Function, Number, exercise, table, written


def draw_loop(rng):
    dh = rng.uniform(-5, 5, 3).round(3)
    closing = round(rng.normal(0, 0.04) - dh.sum(), 3)
    return {"dh": [*dh, closing], "km": rng.integers(1, 9, 4)}


def show_loop(data):
    return table({"h (m)": data.dh, "D (km)": data.km}, {"h (m)": "+.3f"})


@exercise("hand", marks=4, draw=draw_loop, show=show_loop, hints=["Add up $h$."])
def loop(data):
    w = 1000 * data.dh.sum()
    v = -w * data.km / data.km.sum()
    return {
        "w": Number(w, "mm", 0, tolerance=0.5, mistakes={"Take observed minus true.": -w}),
        "v": Number(v, "mm", 1, mistakes={"A longer line takes more.": [-w / 4] * 4}),
    }


@exercise("implement", marks=2, hints=[])
def weights():
    def validate(name):
        return None if name == "km" else f"{name} is not the unit of a length of line."

    return {
        "weight": Function(lambda km: 1 / km, [(1,), (2,), (5,)]),
        "unit": Custom("km", validate, form="a unit"),
    }


@exercise("interpret", marks=1, hints=[])
def worst():
    return {"line": Choice("b")}


why = written(marks=3, hints=["How does variance grow along a line?"])
