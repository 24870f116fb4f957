"""The laboratory: the experiments of `hyperfrog lab`, with the same numbers for one seed.

Results have the named fields of `hyperfrog.lab.results`. They print as tables, and draw themselves
in a notebook. Nothing here is constant-time, and the laboratory's shapes never become keys.

These arguments mean the same in every experiment:

    seed: An integer below 2²⁵⁶, hex digits as the command takes them, or 32 bytes. So `seed=26`
        and `seed="1a"` are both `--seed 1a`. Without one, a random seed is drawn, which a result
        keeps in its field `seed`.
    law: The shapes' distribution: "formal" growth as for keys, the "practical" miner's largest
        component of random bits, or a "uniform" half of the voxels.
    min_cycle_rank: Keep only shapes with this many independent loops, as key generation does.
    side: The side of the grid, from 2 to 16. Smaller ones give toy shapes.
    start: The (x, y, z) from which every shape grows, counting from 0. Without it, each has its own
        at random. That voxel is `shape[z, y, x]`.

Settings that cannot work raise `ValueError`.
"""

from . import results
from ._experiments import (
    calibrate,
    draw,
    estimate,
    export_samples,
    noise,
    render,
    sample,
    structure,
    topology,
)

__all__ = [
    "calibrate",
    "draw",
    "estimate",
    "export_samples",
    "noise",
    "render",
    "results",
    "sample",
    "structure",
    "topology",
]
