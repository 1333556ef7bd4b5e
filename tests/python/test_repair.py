from pathlib import Path

import pytest

import pathfront

CASE = Path(__file__).parents[1] / "cases" / "jump"


def test_repair_writes_a_mission_that_passes(tmp_path):
    output = tmp_path / "new.waypoints"
    done = pathfront.repair(
        CASE / "m.waypoints", dem=CASE / "map.tif", output=output, evaluations=200
    )
    assert not done.before and done.after
    assert pathfront.verify(output, dem=CASE / "map.tif")
    added = sum(len(change.waypoints) for change in done.changes if change.kind == "added")
    rows = [len(file.read_text().splitlines()) for file in (CASE / "m.waypoints", output)]
    assert added == rows[1] - rows[0] > 0


def test_repair_raises_and_writes_nothing_if_it_cannot(tmp_path):
    output = tmp_path / "new.waypoints"
    with pytest.raises(pathfront.RepairError, match="cannot mend item") as raised:
        pathfront.repair(
            CASE / "m.waypoints", dem=CASE / "map.tif", ceiling=1, output=output, evaluations=200
        )
    assert raised.value.repair.after.breaches
    assert not output.exists()
    with pytest.raises(pathfront.InputError, match="repair needs a map"):
        pathfront.repair(CASE / "m.waypoints", output=output, evaluations=200)
