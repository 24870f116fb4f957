"""Toy HyperFrog keys, and their recovery by real lattice reduction.

A key is b = A·s + e modulo q. The attack builds a lattice in which (e, s, 1) is a short vector,
once each part is centred and scaled to variance 1. How well that is done for s is the only
difference between attackers: it is their `Model` of the secret.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from fpylll import BKZ, FPLLL, LLL, IntegerMatrix, load_strategies_json
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Reals = NDArray[np.float64]

# As in the real KEMs, an error is 4 coin tosses less another 4.
ERROR_BOUND = 4
ERROR_SD = 2**0.5
# The lattice must be of integers, so a unit of length is this long before rounding.
UNIT = 256
ERROR_UNIT = round(UNIT / ERROR_SD)
# Added to each variance, because a known start does not vary at all.
RIDGE = 1e-3
# What plain LLL counts as, among block sizes.
LLL_BLOCK_SIZE = 2


@dataclass(frozen=True)
class PublicKey:
    """An LWE instance whose secret is binary and has a known weight."""

    matrix: Integers
    b: Integers
    modulus: int
    weight: int

    @classmethod
    def of(cls, secret: Integers, rows: int, modulus: int, rng: np.random.Generator) -> "PublicKey":
        """Make a random key for this secret."""
        matrix = rng.integers(modulus, size=(rows, secret.size))
        error = rng.binomial(2 * ERROR_BOUND, 0.5, size=rows) - ERROR_BOUND
        return cls(matrix, (matrix @ secret + error) % modulus, modulus, int(secret.sum()))

    def fits(self, secret: Integers) -> bool:
        """Tell whether this secret explains the key, which an attacker can check."""
        shifted_error = (self.b - self.matrix @ secret + ERROR_BOUND) % self.modulus
        return bool(np.isin(secret, (0, 1)).all() and (shifted_error <= 2 * ERROR_BOUND).all())


@dataclass(frozen=True)
class Model:
    """The mean and the covariance L·Lᵀ of all voxels but the last, which the weight determines."""

    mean: Reals
    factor: Reals

    @classmethod
    def plain(cls, voxels: int) -> "Model":
        """Take the voxels for independent fair bits."""
        return cls(np.full(voxels - 1, 0.5), 0.5 * np.eye(voxels - 1, dtype=np.float64))

    @classmethod
    def fit(cls, secrets: Integers) -> "Model":
        """Measure both on these secrets, one in each row."""
        known = secrets[:, :-1]
        covariance = np.cov(known, rowvar=False) + RIDGE * np.eye(known.shape[1])
        return cls(known.mean(axis=0), np.linalg.cholesky(covariance).astype(np.float64))


def embedding(key: PublicKey, model: Model) -> Integers:
    """Return a basis, in rows, of the lattice that holds UNIT·(e/sd, L⁻¹(s − mean), 1)."""
    last = key.matrix[:, -1]
    matrix = (key.matrix[:, :-1] - last[:, None]) % key.modulus
    b = (key.b - key.weight * last) % key.modulus
    rows, unknowns = matrix.shape
    whitening = UNIT * np.linalg.inv(model.factor)

    basis = np.zeros((rows + unknowns + 1,) * 2, dtype=np.int64)
    basis[:rows, :rows] = ERROR_UNIT * key.modulus * np.eye(rows, dtype=np.int64)
    basis[rows:-1, :rows] = -ERROR_UNIT * matrix.T
    basis[rows:-1, rows:-1] = np.rint(whitening.T)
    basis[-1, :rows] = ERROR_UNIT * b
    basis[-1, rows:-1] = np.rint(-whitening @ model.mean)
    basis[-1, -1] = UNIT
    return basis


def secret_in(basis: IntegerMatrix, key: PublicKey, model: Model) -> Integers | None:
    """Return the secret if one of the basis vectors gives it."""
    for row in basis:
        vector = np.array(list(row), dtype=np.float64) / UNIT
        if abs(vector[-1]) == 1:
            whitened = vector[-1] * vector[key.b.size : -1]
            known = np.rint(model.factor @ whitened + model.mean).astype(np.int64)
            secret = np.append(known, key.weight - known.sum())
            if key.fits(secret):
                return secret
    return None


@cache
def pruning(strategies: Path | None) -> object:
    """Load fplll's strategies for pruning its search. Large blocks are very slow without."""
    return load_strategies_json(str(strategies)) if strategies else None


def recover(
    key: PublicKey, model: Model, max_block_size: int, strategies: Path | None
) -> tuple[Integers, int] | None:
    """Make one tour with each block size in turn. Return the secret and the size that found it."""
    FPLLL.set_random_seed(0)
    basis = IntegerMatrix.from_matrix(embedding(key, model).tolist())
    LLL.reduction(basis)
    for block_size in range(LLL_BLOCK_SIZE, max_block_size + 1):
        if block_size > LLL_BLOCK_SIZE:
            # The basis is reduced already, and proving that again would take most of the time.
            flags = BKZ.MAX_LOOPS | BKZ.NO_LLL
            settings = BKZ.Param(block_size, pruning(strategies), max_loops=1, flags=flags)
            BKZ.reduction(basis, settings)
        secret = secret_in(basis, key, model)
        if secret is not None:
            return secret, block_size
    return None
