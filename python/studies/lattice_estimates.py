"""Print the lattice estimator's table of attack costs that docs/security.md quotes.

Give it a checkout of https://github.com/malb/lattice-estimator, which needs Sage:

    sage -python python/studies/lattice_estimates.py PATH
"""

import argparse
import importlib
import math
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

# The primal hybrids take minutes each, so the rows that are only for comparison go without.
COMPARISONS = {"Compact key as 1500 uniform bits", "FrodoKEM-1344", "ML-KEM-768", "ML-KEM-1024"}
QUICK_ATTACKS = {"uSVP", "Dual hybrid"}


def instances(estimator: ModuleType) -> dict[str, Any]:
    """Return the LWE instances by name. HyperFrog's have modulus 2^16 and errors of variance 2."""
    noise = estimator.ND
    error = noise.CenteredBinomial(4)
    lwe = partial(estimator.LWE.Parameters, q=2**16, Xe=error)
    return {
        "Paper, one ciphertext bit": lwe(n=2048, m=4096, Xs=noise.SparseBinary(64, 2048)),
        "Compact, one ephemeral vector": lwe(n=1344, m=4112, Xs=error),
        # The estimator cannot model a shape, so uniform bits stand in for it.
        "Paper key as 2048 uniform bits": lwe(n=2048, m=2048, Xs=noise.Binary),
        "Compact key as 2048 uniform bits": lwe(n=2048, m=1344, Xs=noise.Binary),
        "Compact key as 1500 uniform bits": lwe(n=1500, m=1344, Xs=noise.Binary),
        "FrodoKEM-1344": estimator.schemes.Frodo1344,
        "ML-KEM-768": estimator.schemes.Kyber768,
        "ML-KEM-1024": estimator.schemes.Kyber1024,
    }


def attacks(estimator: ModuleType) -> dict[str, Callable[[Any], Any]]:
    """Return the attacks by name, as the estimator's own summary calls them."""
    lwe = estimator.LWE
    return {
        "uSVP": lwe.primal_usvp,
        "Dual hybrid": lwe.dual_hybrid,
        "Primal hybrid": partial(lwe.primal_hybrid, mitm=False, babai=False),
        "With meet-in-the-middle": partial(lwe.primal_hybrid, mitm=True, babai=True),
    }


def print_row(cells: list[str]) -> None:
    """Print a row of a Markdown table at once, as the next may take minutes."""
    print("| " + " | ".join(cells) + " |", flush=True)


def main() -> None:
    """Print log2 of each attack's operations, in the default (MATZOV) classical cost model."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("path", type=Path, help="the checkout of the lattice estimator")
    parser.add_argument("--only", default="", metavar="TEXT", help="only rows with this text")
    arguments = parser.parse_args()
    if not (arguments.path / "estimator" / "__init__.py").is_file():
        parser.error(f"{arguments.path} has no package named estimator")
    sys.path.insert(0, str(arguments.path))
    try:
        estimator = importlib.import_module("estimator")
    except ModuleNotFoundError as error:
        parser.error(f"{error}; run this with `sage -python`")

    columns = attacks(estimator)
    print_row(["Instance", "n", "Samples", *columns])
    print_row(["---", *["---:"] * (2 + len(columns))])
    for name, instance in instances(estimator).items():
        if arguments.only in name:
            cells = [name, str(instance.n), str(instance.m)]
            for column, attack in columns.items():
                if name in COMPARISONS and column not in QUICK_ATTACKS:
                    cells.append("")
                else:
                    cells.append(f"{math.log2(attack(instance.normalize())['rop']):.1f}")
            print_row(cells)


if __name__ == "__main__":
    main()
