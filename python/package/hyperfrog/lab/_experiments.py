"""The experiments. The package's docstring explains the arguments that they share."""

import itertools
import json
import numbers
import os
from collections.abc import Iterable
from typing import Literal, TypeAlias

from numpy.typing import ArrayLike

from .. import _arguments as check
from .. import _native
from .._arguments import Bytes, Path, Suite, Writable
from .._shapes import SIDE, Shapes, shapes_of, voxels
from ._finding import finding_of, record_of
from .results import AttackEstimate, Calibration, Figure, Noise, SampleSummary, Structure, Topology

Law: TypeAlias = Literal["formal", "practical", "uniform"]
Seed: TypeAlias = int | str | Bytes | None
Start: TypeAlias = Iterable[int] | None

# There are fewer cycle ranks than this.
_MAX_THRESHOLDS = 4000


def sample(
    samples: int = 1000,
    *,
    seed: Seed = None,
    law: Law = "formal",
    min_cycle_rank: int = 0,
    side: int = SIDE,
    start: Start = None,
) -> Shapes:
    """Draw shapes, as uint8 of (samples, side, side, side) indexed [shape, z, y, x].

    At most 4 GiB are kept in memory; `export_samples` writes more.
    """
    lab = _lab(seed, law, min_cycle_rank, side, start)
    return shapes_of(lab.sample(_count(samples)), side)


def export_samples(
    destination: Path | Writable,
    samples: int = 1000,
    *,
    format: Literal["npy", "csv"] | None = None,
    seed: Seed = None,
    law: Law = "formal",
    min_cycle_rank: int = 0,
    side: int = SIDE,
    start: Start = None,
) -> SampleSummary:
    """Write the shapes of `sample` in constant memory: a NumPy array, or a CSV row for each.

    A path's ending, `.npy` or `.csv`, gives the format. A file object needs `format`.
    """
    file = check.path_or_file("destination", destination, "write")
    ending = os.path.splitext(file)[1][1:].lower() if isinstance(file, str) else ""
    as_csv = (
        check.choice("format, or the path's ending,", format or ending, ("npy", "csv")) == "csv"
    )
    lab = _lab(seed, law, min_cycle_rank, side, start)
    return finding_of(SampleSummary, lab.export(file, _count(samples), as_csv))


def calibrate(
    samples: int = 100_000,
    *,
    thresholds: Iterable[int] | None = None,
    suite: Suite = "paper",
    mine_ms: int | None = None,
    attempts_per_second: float | None = None,
    rare: bool = False,
    particles: int = 2000,
    runs: int = 16,
    seed: Seed = None,
    law: Law = "formal",
    min_cycle_rank: int = 0,
    side: int = SIDE,
    start: Start = None,
) -> Calibration:
    """Measure how many loops a shape has, and what mining for a threshold costs.

    Args:
        thresholds: The least cycle ranks to ask about. Without them, five that suit the law.
        suite: The KEM whose keys are costed. A paper key has one shape, and the others have 16.
        mine_ms: Give the chance of a timeout with this budget, by timing the real miner.
        attempts_per_second: Assume this speed instead, which makes that chance reproducible.
        rare: Estimate by sequential Monte Carlo too, which reaches far rarer thresholds.
        particles: The shapes in each of its runs.
        runs: Its independent runs, which give the error bars.
    """
    if thresholds is not None:
        thresholds = _integers("thresholds", thresholds, _MAX_THRESHOLDS)
    if mine_ms is not None:
        mine_ms = check.integer("mine_ms", mine_ms, 0, check.MAX_U32)
    if attempts_per_second is not None:
        attempts_per_second = check.positive("attempts_per_second", attempts_per_second, 1e18)
        if mine_ms is None:
            raise ValueError("attempts_per_second needs mine_ms")
    settings: dict[str, object] = {
        "samples": _count(samples),
        "thresholds": thresholds,
        "suite": check.choice("suite", suite, check.SUITES),
        "mine_ms": mine_ms,
        "attempts_per_second": attempts_per_second,
        "rare": check.flag("rare", rare),
        "particles": check.integer("particles", particles, 100, 50_000),
        "runs": check.integer("runs", runs, 2, 10_000),
    }
    return finding_of(Calibration, _lab(seed, law, min_cycle_rank, side, start).calibrate(settings))


def structure(
    samples: int = 20_000,
    *,
    seed: Seed = None,
    law: Law = "formal",
    min_cycle_rank: int = 0,
    start: Start = None,
) -> Structure:
    """Measure what an attacker knows about a secret before seeing the key."""
    lab = _lab(seed, law, min_cycle_rank, SIDE, start)
    return finding_of(Structure, lab.structure(_count(samples)))


def noise(
    samples: int | None = None,
    *,
    suite: Suite = "paper",
    seed: Seed = None,
    min_cycle_rank: int = 0,
) -> Noise:
    """Compute the exact decoding noise and failure probability, beside real decapsulations.

    Args:
        samples: Ciphertexts, each under a key of its own: 64 for the paper suite, or else 256.
        suite: The KEM. The hybrid suite's noise is the compact one's.
    """
    is_paper = check.choice("suite", suite, check.SUITES) == "paper"
    if samples is None:
        samples = 64 if is_paper else 256
    lab = _lab(seed, "formal", min_cycle_rank, SIDE, None)
    return finding_of(Noise, lab.noise(is_paper, _count(samples)))


def estimate(
    samples: int = 100_000,
    *,
    guess: bool = False,
    seed: Seed = None,
    law: Law = "formal",
    min_cycle_rank: int = 0,
    start: Start = None,
) -> AttackEstimate:
    """Estimate the cost of a primal lattice attack that knows how secrets are drawn.

    It is a model's estimate for one kind of attack, and no proof of security.

    Args:
        samples: The shapes to fit the mean and covariance on, at least 8192.
        guess: Also guess the start (a corner, unless `start` is given) and the most predictable
            voxels.
    """
    lab = _lab(seed, law, min_cycle_rank, SIDE, start)
    return finding_of(AttackEstimate, lab.estimate(_count(samples), check.flag("guess", guess)))


def render(
    *,
    seed: Seed = None,
    law: Law = "formal",
    min_cycle_rank: int = 0,
    side: int = SIDE,
    start: Start = None,
) -> Figure:
    """Picture the first shape of `sample`, coloured by its order of growth."""
    return _figure(_lab(seed, law, min_cycle_rank, side, start).render())


def draw(shape: ArrayLike) -> Figure:
    """Picture any cube of zeros and ones, indexed [z, y, x], with a side of at most 16."""
    cells = voxels(shape)
    if len(set(cells.shape)) != 1:
        raise ValueError(f"only a cube can be drawn, not an array of {cells.shape}")
    return _figure(_native.draw(cells.tobytes(), len(cells)))


def topology(shape: ArrayLike) -> Topology:
    """Count the voxels, edges, components and loops of any 3-D array of zeros and ones."""
    cells = voxels(shape)
    return record_of(Topology, json.loads(_native.topology(cells.tobytes(), cells.shape)))


def _figure(picture: "_native.Picture") -> Figure:
    side = json.loads(picture["report"]["json"])["side"]
    shape = shapes_of(picture["cells"], side)[0]
    return finding_of(
        Figure, picture["report"], shape=shape, png=picture["png"], html=picture["html"]
    )


def _lab(seed: Seed, law: Law, min_cycle_rank: int, side: int, start: Start) -> _native.Lab:
    if start is not None:
        start = _integers("start", start, 3)
        if len(start) != 3:
            raise ValueError("start must be three integers: x, y and z")
    return _native.Lab(
        _seed_bytes(seed),
        check.choice("law", law, ("formal", "practical", "uniform")),
        check.integer("min_cycle_rank", min_cycle_rank, 0, check.MAX_U32),
        check.integer("side", side, 2, SIDE),
        start,
    )


def _seed_bytes(seed: Seed) -> bytes:
    if seed is None:
        return os.urandom(32)
    if isinstance(seed, int | numbers.Integral):
        if not 0 <= int(seed) < 2**256:
            raise ValueError("seed must be at least 0, and below 2**256")
        return int(seed).to_bytes(32, "big")
    if isinstance(seed, str):
        data = check.from_hex("seed", seed.rjust(64, "0")) if seed else b""
    elif isinstance(seed, bytes | bytearray | memoryview):
        data = bytes(seed)
    else:
        raise check.wrong_type("seed", "an integer, hex digits or bytes", seed)
    if len(data) != 32:
        raise ValueError("seed must be 1 to 64 hex digits, or 32 bytes")
    return data


def _count(samples: int) -> int:
    return check.integer("samples", samples, 1, 1_000_000_000)


def _integers(name: str, values: Iterable[int], most: int) -> list[int]:
    if not isinstance(values, Iterable):
        raise check.wrong_type(name, "a sequence of integers", values)
    items = list(itertools.islice(values, most + 1))
    if len(items) > most:
        raise ValueError(f"{name} may have at most {most} entries")
    return [check.integer(f"each entry of {name}", item, 0, check.MAX_U32) for item in items]
