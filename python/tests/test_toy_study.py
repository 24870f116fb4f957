"""Real lattice reduction ranks the attackers as the estimate does."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "studies"))

import toy_study


def test_knowing_more_about_the_shape_recovers_more_keys(tmp_path):
    setting = toy_study.SETTINGS["lll"]
    outcome = toy_study.run(setting, seed=1)
    found = {name: len(toy_study.recovered(sizes)) for name, sizes in outcome.items()}

    assert found["plain"] + 10 < found["whitened"] < found["start known"], found
    assert found["whitened"] + 10 < found["corner start"], found
    # Whitening gains nothing where there is no structure.
    assert abs(found["uniform, whitened"] - found["uniform, plain"]) <= 8, found
    assert found["uniform, whitened"] + 10 < found["whitened"], found

    toy_study.plot({setting: outcome}, tmp_path / "toys.svg")
    assert "whitened" in (tmp_path / "toys.svg").read_text(encoding="utf-8")
