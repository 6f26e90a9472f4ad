"""Names outside the public list, which issued sheets and readers' copies of the book still use."""

import misclosure as mc
from misclosure.display.level import draw_level
from misclosure.practice.exercises import read_checks
from misclosure.sources.record import CAUSES


def test_issued_sheets_and_readers_copies_find_their_names():
    checks = "from misclosure.practice import written\nwhy = written(marks=2, hints=[])"
    assert read_checks(checks, "sheet")["why"].marks == 2
    assert callable(draw_level)
    assert "slip" in CAUSES
    table = {"name": "line.csv", "content": b"from,to,dh,length_km\nA,B,1,1"}
    assert mc.read_network(table, fix={"A": 0}).origin.marks == set()
