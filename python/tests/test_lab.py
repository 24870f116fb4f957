"""The laboratory gives the command's numbers."""

import dataclasses
import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from hyperfrog import lab

EXPERIMENTS = {
    "calibrate --samples 500 --thresholds 2600,2800 --suite hybrid --mine-ms 30000 "
    "--attempts-per-second 5000 --rare --particles 100 --runs 2": lambda: lab.calibrate(
        500,
        thresholds=[2600, 2800],
        suite="hybrid",
        mine_ms=30000,
        attempts_per_second=5000,
        rare=True,
        particles=100,
        runs=2,
        seed=26,
    ),
    "calibrate --samples 200 --law practical": lambda: lab.calibrate(200, law="practical", seed=26),
    "structure --samples 200 --start 1,2,3": lambda: lab.structure(200, start=(1, 2, 3), seed="1a"),
    "noise --samples 2 --suite compact": lambda: lab.noise(2, suite="compact", seed=26),
    "estimate --samples 8192": lambda: lab.estimate(8192, seed=26),
    "sample --samples 9 -o theirs.csv": lambda: lab.export_samples("ours.csv", 9, seed=26),
    "render -o theirs.png": lambda: lab.render(seed=26),
}


@pytest.mark.parametrize("words", EXPERIMENTS)
def test_every_experiment_matches_the_command(command, words):
    theirs = json.loads(command(f"lab {words} --seed 1a --json --plot plot.svg"))
    result = EXPERIMENTS[words]()
    assert result.to_dict() == theirs
    assert set(theirs) <= {field.name for field in dataclasses.fields(result)}
    assert result._repr_svg_() == Path("plot.svg").read_text(encoding="utf-8")
    assert ElementTree.fromstring(result.svg).tag.endswith("svg")
    assert result._repr_html_().startswith("<img")


def test_shapes_match_the_command(command):
    command("lab sample --samples 30 --seed 1 --side 5 --start 4,0,1 -o shapes.npy")
    shapes = lab.sample(30, seed=1, side=5, start=(4, 0, 1))
    assert shapes.dtype == np.uint8
    assert np.array_equal(shapes, np.load("shapes.npy"))
    assert shapes[:, 1, 0, 4].all()


def test_results_have_named_fields():
    calibration = lab.calibrate(samples=10_000, thresholds=[2700], seed=1)
    (row,) = calibration.thresholds
    assert row.ci_low < 0.0975 < row.ci_high
    assert sum(calibration.histogram.values()) == 10_000
    assert "2700" in str(calibration)


def test_the_topology_of_any_array():
    ring = np.ones((1, 3, 3), dtype=bool)
    ring[0, 1, 1] = False
    assert dataclasses.astuple(lab.topology(ring)) == (8, 8, 1, 1)
    assert dataclasses.astuple(lab.topology(np.ones((2, 3, 4), int).T)) == (24, 46, 1, 23)
    assert dataclasses.astuple(lab.topology([[[1, 0, 1]]])) == (2, 0, 2, 0)


def test_shapes_draw_themselves_and_are_arrays():
    shapes = lab.sample(5, seed=1, min_cycle_rank=2700)
    assert shapes[0]._repr_png_() == lab.draw(shapes[0]).png
    assert shapes[0]._repr_png_().startswith(b"\x89PNG")
    assert shapes._repr_html_().count("<img") == 4
    assert shapes.reshape(5, -1)._repr_png_() is None
    assert shapes.sum(axis=(1, 2, 3)).tolist() == [2048] * 5
    assert type(shapes.mean(axis=0)) is np.ndarray
