"""What chapter 14 says of other random errors in its simulated camp."""

import numpy as np
import pytest
from book.book_files import ROOT

import misclosure as mc


def test_the_camps_blunder_is_nearly_always_the_worst_suspect_but_not_always_the_only_one():
    camp = mc.read_network(ROOT / "examples/field_camp.xlsx", sigma=3)
    clean = mc.read_network(
        ROOT / "examples/levelling.csv", sigma=3, fix={"Rp1": 152.418, "Rp2": 171.905}
    )
    pairs = zip(camp.observations, clean.observations, strict=True)
    blunder = np.array([typed.value - right.value for typed, right in pairs])
    assert blunder == pytest.approx(-0.027 * np.eye(13)[9])

    sigma = 0.003 / np.sqrt([line.weight for line in camp.observations])
    ends = [(line.start, line.end) for line in camp.observations]
    new = [name for name in camp.points if name not in ("Rp1", "Rp2")]
    A = np.array([[(name == b) - (name == a) for name in new] for a, b in ends]) / sigma[:, None]
    R = np.eye(13) - A @ np.linalg.pinv(A)
    errors = np.random.default_rng(0).normal(size=(20_000, 13)) + blunder / sigma
    t = abs(errors @ R)[:, :12] / np.sqrt(R.diagonal()[:12])  # the spur has no test value

    named = (t.argmax(axis=1) == 9) & (t[:, 9] > 3.29)
    alone = named & ((t > 3.29).sum(axis=1) == 1)
    assert named.mean() == pytest.approx(0.98, abs=0.01)
    assert alone.mean() == pytest.approx(1 / 3, abs=0.05)
