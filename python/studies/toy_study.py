"""Does knowing how shapes are drawn help a real lattice attack? Try it on toy keys.

Each key is attacked three times: plainly, whitened by the measured covariance, and whitened by
the covariance of shapes that share its start voxel. Further keys are known to start in a corner,
which is the attacker's best case. Uniform secrets are the control.

    pip install "./python[studies]"
    python python/studies/toy_study.py --seed 1 --plot toys.svg
"""

import argparse
import math
import statistics
import sys
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Literal

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import hyperfrog
from toy_attack import LLL_BLOCK_SIZE, Integers, Model, PublicKey, recover

TRAINING_SHAPES = 20_000
CORNER = (0, 0, 0)
DEBIAN_STRATEGIES = Path("/usr/share/libfplll8/strategies/default.json")

PLAIN = "plain"
WHITENED = "whitened"
START_KNOWN = "start known"
CORNER_KNOWN = "corner start"
CONTROL_PLAIN = "uniform, plain"
CONTROL_WHITENED = "uniform, whitened"

Voxel = tuple[int, int, int]
# For each attack and key, the least block size that recovered it, or None.
Outcome = dict[str, list[int | None]]


@dataclass(frozen=True)
class Setting:
    """A size of toy key, and how hard to try."""

    side: int
    rows: int
    modulus_bits: int
    keys: int
    max_block_size: int

    def __str__(self) -> str:
        """Describe the keys."""
        return f"side {self.side}, {self.rows} rows, modulus 2^{self.modulus_bits}"


SETTINGS = {
    "lll": Setting(side=4, rows=12, modulus_bits=15, keys=100, max_block_size=LLL_BLOCK_SIZE),
    "small": Setting(side=4, rows=24, modulus_bits=9, keys=40, max_block_size=50),
    "large": Setting(side=5, rows=32, modulus_bits=17, keys=40, max_block_size=50),
}


@dataclass(frozen=True)
class Trial:
    """One attack on one key. The secret is only for checking the answer."""

    attack: str
    key: PublicKey
    model: Model
    secret: Integers


def make_trials(setting: Setting, seed: int) -> list[Trial]:
    """Make fresh keys and their attacks. No key's secret is among the shapes of a model."""
    rng = np.random.default_rng([seed, setting.side, setting.rows])

    def draw(
        count: int, law: Literal["formal", "uniform"] = "formal", start: Voxel | None = None
    ) -> Integers:
        fresh_seed = int(rng.integers(2**63))
        shapes = hyperfrog.lab.sample(
            count, seed=fresh_seed, law=law, side=setting.side, start=start
        )
        return shapes.reshape(count, -1).astype(np.int64)

    trials: list[Trial] = []

    def add_key(secret: Integers, models: dict[str, Model]) -> None:
        key = PublicKey.of(secret, setting.rows, 2**setting.modulus_bits, rng)
        trials.extend(Trial(attack, key, model, secret) for attack, model in models.items())

    @cache
    def given(start: Voxel) -> Model:
        return Model.fit(draw(TRAINING_SHAPES, start=start))

    plain = Model.plain(setting.side**3)
    whitened = Model.fit(draw(TRAINING_SHAPES))
    control = Model.fit(draw(TRAINING_SHAPES, law="uniform"))
    for _ in range(setting.keys):
        # The miner's start is uniform too, so these shapes have the formal law.
        x, y, z = (int(coordinate) for coordinate in rng.integers(setting.side, size=3))
        shape = draw(1, start=(x, y, z))[0]
        add_key(shape, {PLAIN: plain, WHITENED: whitened, START_KNOWN: given((x, y, z))})
        add_key(draw(1, start=CORNER)[0], {CORNER_KNOWN: given(CORNER)})
        add_key(draw(1, law="uniform")[0], {CONTROL_PLAIN: plain, CONTROL_WHITENED: control})
    return trials


def least_block_size(trial: Trial, limit: int, strategies: Path | None) -> int | None:
    """Return the block size that recovers the true secret, if one up to the limit does."""
    found = recover(trial.key, trial.model, limit, strategies)
    if found is None:
        return None
    secret, block_size = found
    return block_size if np.array_equal(secret, trial.secret) else None


def run(setting: Setting, seed: int, strategies: Path | None = None) -> Outcome:
    """Make all attacks, on all cores, counting them on a terminal."""
    trials = make_trials(setting, seed)
    attempt = partial(least_block_size, limit=setting.max_block_size, strategies=strategies)
    outcome: Outcome = defaultdict(list)
    with ProcessPoolExecutor() as pool:
        for number, block_size in enumerate(pool.map(attempt, trials)):
            outcome[trials[number].attack].append(block_size)
            if sys.stderr.isatty():
                print(f"{number + 1} of {len(trials)} attacks", end="\r", file=sys.stderr)
    return dict(outcome)


def recovered(block_sizes: list[int | None]) -> list[int]:
    """Return the block sizes of the keys that were recovered."""
    return [size for size in block_sizes if size is not None]


def summary(setting: Setting, outcome: Outcome) -> str:
    """Describe an outcome, with ± for one standard error."""
    lines = [f"{setting}, block size at most {setting.max_block_size}"]
    for name, block_sizes in outcome.items():
        sizes = recovered(block_sizes)
        line = f"  {name:<18} {len(sizes):3} of {setting.keys} recovered"
        if setting.max_block_size > LLL_BLOCK_SIZE and len(sizes) > 1:
            error = statistics.stdev(sizes) / math.sqrt(len(sizes))
            line += f", at mean block size {statistics.mean(sizes):.1f} ± {error:.1f}"
        lines.append(line)
    return "\n".join(lines)


def draw_outcome(axes: Axes, setting: Setting, outcome: Outcome) -> None:
    """Draw the share of keys that fall: as bars for LLL, and else against the block size."""
    colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#999999", "#444444"]
    axes.set(title=str(setting), ylim=(0, 1), ylabel=f"share of {setting.keys} keys recovered")
    if setting.max_block_size == LLL_BLOCK_SIZE:
        shares = np.array([len(recovered(sizes)) for sizes in outcome.values()]) / setting.keys
        errors = np.sqrt(shares * (1 - shares) / setting.keys)
        names = [name.replace(" ", "\n") for name in outcome]
        axes.bar(names, shares, yerr=errors, capsize=4, color=colours)
        axes.tick_params(axis="x", labelsize=8.5)
        axes.set_xlabel("LLL alone, with one standard error")
        return
    largest = max(max(recovered(sizes), default=0) for sizes in outcome.values())
    limits = np.arange(LLL_BLOCK_SIZE, largest + 2)
    for (name, block_sizes), colour in zip(outcome.items(), colours, strict=True):
        fallen = np.searchsorted(sorted(recovered(block_sizes)), limits, side="right")
        style = "--" if name in (CONTROL_PLAIN, CONTROL_WHITENED) else "-"
        axes.step(limits, fallen / setting.keys, style, where="post", label=name, color=colour)
    axes.set_xlabel("block size")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=3, fontsize=8.5)


def plot(outcomes: dict[Setting, Outcome], path: Path) -> None:
    """Write a panel for each setting. The same outcomes give the same SVG."""
    figure = Figure(figsize=(4.8 * len(outcomes), 4.2), layout="constrained")
    for number, (setting, outcome) in enumerate(outcomes.items(), start=1):
        draw_outcome(figure.add_subplot(1, len(outcomes), number), setting, outcome)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "toys"}):
        figure.savefig(path, format="svg", metadata={"Date": None})


def main() -> None:
    """Run the chosen sizes, print each outcome, and plot them all."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--seed", type=int, default=1, help="determines the result (default: 1)")
    parser.add_argument(
        "--sizes", nargs="+", choices=SETTINGS, default=list(SETTINGS), help="(default: all)"
    )
    parser.add_argument("--plot", type=Path, default=Path("toys.svg"), metavar="FILE.svg")
    parser.add_argument(
        "--strategies",
        type=Path,
        default=DEBIAN_STRATEGIES,
        metavar="FILE.json",
        help="fplll's pruning strategies, which its wheel lacks (default: libfplll8-data's)",
    )
    arguments = parser.parse_args()
    if arguments.seed < 0:
        parser.error("the seed must not be negative")
    if arguments.plot.suffix != ".svg" or not arguments.plot.parent.is_dir():
        parser.error(f"{arguments.plot} is not an .svg file in a folder that exists")
    if arguments.sizes != ["lll"] and not arguments.strategies.is_file():
        parser.error(f"{arguments.strategies} is missing; on Debian, install libfplll8-data")

    outcomes = {}
    for size in arguments.sizes:
        setting = SETTINGS[size]
        outcomes[setting] = run(setting, arguments.seed, arguments.strategies)
        print(summary(setting, outcomes[setting]), flush=True)
    plot(outcomes, arguments.plot)
    print(f"Wrote {arguments.plot}")


if __name__ == "__main__":
    main()
