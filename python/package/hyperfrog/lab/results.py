"""What the experiments return. The fields have the names that they have in the command's JSON.

An interval, `ci_low` to `ci_high`, has 95% confidence. A figure is None where the samples say
nothing about it.
"""

from dataclasses import dataclass, field

from .._shapes import Shapes
from ._finding import Finding

__all__ = [
    "AtDistance",
    "AttackEstimate",
    "Budget",
    "Calibration",
    "Count",
    "Figure",
    "Finding",
    "Guess",
    "GuessCost",
    "Guessing",
    "KeyCost",
    "Mean",
    "Moments",
    "Noise",
    "ObservedNoise",
    "Occupancy",
    "Origin",
    "Profile",
    "RareEstimate",
    "Reference",
    "SampleSummary",
    "Structure",
    "Threshold",
    "Topology",
]


@dataclass(frozen=True)
class Origin:
    """Which shapes a result is about. With a `min_cycle_rank`, its figures are conditional."""

    seed: str
    law: str
    min_cycle_rank: int
    samples: int
    side: int
    start: tuple[int, int, int] | None


@dataclass(frozen=True)
class Moments:
    """The centre, spread and range of some integers."""

    mean: float
    sd: float
    min: int
    max: int


@dataclass(frozen=True)
class Mean:
    """The mean of samples."""

    mean: float
    standard_error: float


@dataclass(frozen=True)
class Topology:
    """The graph of occupied voxels, with an edge between those that share a face."""

    vertices: int
    edges: int
    components: int
    cycle_rank: int
    """Independent loops: edges − vertices + components."""


@dataclass(frozen=True)
class SampleSummary(Origin, Finding):
    """The result of `export_samples`."""

    cycle_rank: Moments


@dataclass(frozen=True)
class Figure(Finding):
    """A picture of one shape, from `render` or `draw`."""

    source: str
    seed: str | None
    weight: int
    edges: int
    components: int
    cycle_rank: int
    growth_is_known: bool
    """Whether colour shows the order of growth, or else the distance from the middle."""
    side: int
    shape: Shapes = field(repr=False, compare=False)
    png: bytes = field(repr=False)
    html: str = field(repr=False)
    """A self-contained web page that rotates and slices the shape, and replays its growth."""


@dataclass(frozen=True)
class Count:
    """How many draws reached a threshold."""

    hits: int
    draws: int
    acceptance: float
    ci_low: float
    ci_high: float


@dataclass(frozen=True)
class RareEstimate:
    """The chance of reaching a threshold, by sequential Monte Carlo."""

    probability: float
    standard_error: float
    ci_low: float | None
    ci_high: float | None
    tilt: float
    """How strongly shapes were steered, for each unit of rank."""
    particles: int
    runs: list[float]


@dataclass(frozen=True)
class Threshold:
    """How often shapes reach a cycle rank, and what that costs the miner."""

    threshold: int
    acceptance: float
    ci_low: float
    ci_high: float
    conditional: bool
    """Whether `acceptance` is only among the shapes that reach `min_cycle_rank`."""
    method: str
    expected_attempts: float | None
    """For all shapes of a key. This is never conditional."""
    expected_attempts_ci_low: float
    expected_attempts_ci_high: float | None
    timeout_probability: float | None
    timeout_probability_ci_low: float | None
    timeout_probability_ci_high: float | None
    plain: Count
    unconditional: Count
    """The count among all draws, with those below `min_cycle_rank`."""
    rare: RareEstimate | None


@dataclass(frozen=True)
class Budget:
    """A limit on mining, and the speed that turns it into attempts."""

    mine_ms: int
    attempts_per_second: float
    speed_is_measured: bool


@dataclass(frozen=True)
class Calibration(Origin, Finding):
    """The result of `calibrate`."""

    cycle_rank: Moments
    weight: Moments
    suite: str
    shapes_per_key: int
    budget: Budget | None
    thresholds: list[Threshold]
    histogram: dict[int, int] = field(repr=False)
    """How often each cycle rank was seen."""


@dataclass(frozen=True)
class Occupancy:
    """How often voxels are occupied."""

    corner: float
    centre: float
    voxels: list[float] = field(repr=False)
    """Of each voxel, at index x + 16y + 256z."""


@dataclass(frozen=True)
class AtDistance:
    """How alike two voxels are that lie `distance` apart."""

    distance: int
    agreement: float
    correlation: float


@dataclass(frozen=True)
class Profile:
    """What can be known in advance about shapes of one law."""

    occupancy: Occupancy
    by_distance: list[AtDistance] = field(repr=False)
    principal_components: list[float] = field(repr=False)
    """Each leading component's share of the variance."""
    best_guess: Mean
    """The voxels of 4096 that are right when each is guessed as it most often is."""
    best_guess_given_start: Mean
    entropy_upper_bound_bits: Mean


@dataclass(frozen=True)
class Structure(Profile, Origin, Finding):
    """The result of `structure`."""

    control: Profile
    """The same for uniform vectors of weight 2048, which have no structure."""
    uniform_entropy_bits: float


@dataclass(frozen=True)
class ObservedNoise(Moments):
    """The noise of real decapsulations."""

    ciphertexts: int
    failures: int
    symbols: int
    histogram: dict[int, int] = field(repr=False)


@dataclass(frozen=True)
class Noise(Finding):
    """The result of `noise`. All but `observed` is exact."""

    seed: str
    suite: str
    tolerated: tuple[int, int]
    """The least and greatest noise that always decode correctly."""
    support: tuple[int, int]
    """The least and greatest noise that are possible."""
    variance: float
    sd: float
    symbols_per_ciphertext: int
    symbol_failure_probability: float
    failure_probability: float
    """For a ciphertext: the union bound over its symbols."""
    failure_log2: float | None
    """None when failure is impossible."""
    observed: ObservedNoise


@dataclass(frozen=True)
class KeyCost:
    """The cost of recovering one shape of a key by lattice reduction."""

    suite: str
    dimension: int
    rows: int
    block_size: int
    block_size_ci_low: int
    block_size_ci_high: int
    core_svp_bits: float
    """log2 of the work: 0.292 times the block size."""


@dataclass(frozen=True)
class Reference:
    """The same formula for another secret or scheme."""

    name: str
    block_size: int
    core_svp_bits: float


@dataclass(frozen=True)
class GuessCost:
    """The cost of the attack on one suite after a guess."""

    suite: str
    block_size: int
    core_svp_bits: float
    total_bits: float
    """log2 of the work over the chance of success. Low and high are the extreme runs."""
    total_bits_low: float
    total_bits_high: float | None


@dataclass(frozen=True)
class Guess:
    """Guessing this many of the most predictable voxels."""

    voxels: int
    guess_bits: float
    """−log2 of the chance that all are right, given the start."""
    guess_bits_low: float
    guess_bits_high: float | None
    hits: int
    key_share_log2: float
    """log2 of the share of shapes for which start and guess are right. Others resist."""
    gain: Mean
    keys: list[GuessCost]


@dataclass(frozen=True)
class Guessing:
    """The attack that guesses the start and some voxels."""

    start: tuple[int, int, int]
    start_bits: float
    counted_samples: int
    guesses: list[Guess]


@dataclass(frozen=True)
class AttackEstimate(Origin, Finding):
    """The result of `estimate`."""

    held_out_samples: int
    ridge: float
    gain: Mean
    """The bits that the fit gains for each coordinate of the secret. Uniform bits give 1."""
    start_bits: float | None
    """With a fixed start, −log2 of the share of shapes that have it. It is not part of `keys`."""
    keys: list[KeyCost]
    references: list[Reference]
    guess: Guessing | None
