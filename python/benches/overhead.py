"""What a call from Python costs beside the same work in Rust, and how soon Ctrl-C ends one.

python python/benches/overhead.py target/release/hyperfrog
"""

import argparse
import json
import os
import signal
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path

import hyperfrog

ROUNDS = 9
ENCAPSULATIONS = 300
FILE_MIB = 512
SHAPES = 100_000

Work = Callable[[], object]


def milliseconds(work: Work) -> float:
    """Time one run, which starts without an old output to replace."""
    for name in ("out", "out.npy"):
        Path(name).unlink(missing_ok=True)
    start = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - start)


def compare(name: str, python: Callable[[], float], rust: Callable[[], float]) -> None:
    """Print the medians of two measurements, which take turns."""
    rounds = [(python(), rust()) for _ in range(ROUNDS)]
    ours, theirs = (statistics.median(times) for times in zip(*rounds, strict=True))
    print(f"| {name} | {ours:.4g} | {theirs:.4g} | {ours / theirs:.2f}× |", flush=True)


def overhead(program: Path, secret: hyperfrog.SecretKey) -> None:
    """Compare with the command, which times its own encapsulations."""
    public = secret.public_key

    def command(words: str) -> None:
        subprocess.run([program, *words.split()], check=True, capture_output=True)

    def encapsulation_in_python() -> float:
        times = []
        for _ in range(ENCAPSULATIONS):
            start = time.perf_counter()
            public.encapsulate()
            times.append(1000 * (time.perf_counter() - start))
        return statistics.median(times)

    def encapsulation_in_rust() -> float:
        command(f"bench --suite hybrid --iters {ENCAPSULATIONS} --file-mb 0 --threads 1 -o run")
        return float(json.loads(Path("run.json").read_bytes())["encaps_ms"]["p50"])

    def race(name: str, work: Work, words: str) -> None:
        compare(name, lambda: milliseconds(work), lambda: milliseconds(lambda: command(words)))

    print("| Work | Python, ms | Rust, ms | Ratio |\n| --- | ---: | ---: | ---: |")
    hyperfrog.set_threads(1)
    compare("Hybrid encapsulation, 1 thread", encapsulation_in_python, encapsulation_in_rust)
    hyperfrog.set_threads(0)
    secret.save("frog")
    Path("large").write_bytes(os.urandom(1 << 20) * FILE_MIB)
    hyperfrog.encrypt_file("large", "sealed", public)
    race(
        f"Encrypt {FILE_MIB} MiB",
        lambda: hyperfrog.encrypt_file("large", "out", public),
        "encrypt -r frog.pk -o out large",
    )
    race(
        f"Decrypt {FILE_MIB} MiB",
        lambda: hyperfrog.decrypt_file("sealed", "out", secret),
        "decrypt -i frog.sk -o out sealed",
    )
    race(
        f"{SHAPES:,} shapes",
        lambda: hyperfrog.lab.sample(SHAPES, seed=1),
        f"lab sample --samples {SHAPES} --seed 1 -o out.npy",
    )


def interruptions(secret: hyperfrog.SecretKey) -> None:
    """Send SIGINT into each long call, and print how much longer it ran."""
    works: dict[str, Work] = {
        "Mining": lambda: hyperfrog.SecretKey.generate(min_cycle_rank=3500),
        "Sampling": lambda: hyperfrog.lab.sample(1_000_000),
        "A large file": lambda: hyperfrog.encrypt_file("/dev/zero", os.devnull, secret.public_key),
    }
    signal.signal(signal.SIGINT, signal.default_int_handler)
    print("\n| Work | From Ctrl-C to KeyboardInterrupt, ms |\n| --- | ---: |")
    for name, work in works.items():
        threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
        pressed = time.perf_counter() + 1
        try:
            work()
        except KeyboardInterrupt:
            print(f"| {name} | {1000 * (time.perf_counter() - pressed):.0f} |")


def main() -> None:
    """Run both comparisons in a scratch folder."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("program", type=Path, help="the hyperfrog command, built for release")
    parser.add_argument("--scratch", default="/dev/shm", help="a folder in memory-backed storage")
    arguments = parser.parse_args()
    program = arguments.program.resolve(strict=True)
    secret = hyperfrog.SecretKey.generate()
    with tempfile.TemporaryDirectory(dir=arguments.scratch) as folder:
        os.chdir(folder)
        overhead(program, secret)
        interruptions(secret)


if __name__ == "__main__":
    main()
