"""Threads, Ctrl-C and fork."""

import multiprocessing
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import hyperfrog

unix_only = pytest.mark.skipif(os.name != "posix", reason="it needs signals or fork")

# Unless it is stopped, each of these takes hours or never ends.
ENDLESS = [
    "hyperfrog.SecretKey.generate(min_cycle_rank=3500, timeout=None)",
    "hyperfrog.lab.calibrate(10**9)",
    "hyperfrog.lab.sample(10**6, min_cycle_rank=2800)",
    "hyperfrog.encrypt_file('/dev/zero', '/dev/null', key.public_key)",
    "hyperfrog.encrypt_file(os.fdopen(os.pipe()[0], 'rb'), 'out', key.public_key)",
    "os.mkfifo('../fifo'); hyperfrog.encrypt_file('../fifo', 'out', key.public_key)",
]


@unix_only
@pytest.mark.parametrize("work", ENDLESS)
def test_another_thread_runs_meanwhile_and_its_ctrl_c_stops_the_work(work):
    script = f"""
import os, signal, threading, hyperfrog
signal.signal(signal.SIGINT, signal.default_int_handler)
key = hyperfrog.SecretKey.generate()
threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    {work}
except KeyboardInterrupt:
    print(hyperfrog.decrypt(hyperfrog.encrypt(b"stopped", key.public_key), key).decode())
"""
    out = Path("work/out")
    out.parent.mkdir()
    out.write_bytes(b"old")
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=out.parent, timeout=120)
    assert printed == b"stopped\n"
    assert (os.listdir(out.parent), out.read_bytes()) == (["out"], b"old")


def work_of_every_kind(seed):
    key = hyperfrog.SecretKey.generate("paper", seed=bytes([seed]) * 32)
    sealed = hyperfrog.encrypt(bytes(3_000_000), key.public_key)
    shapes = hyperfrog.lab.sample(100, seed=seed)
    return key.public_key, len(hyperfrog.decrypt(sealed, key)), shapes.tobytes()


def fresh_shared_key(public):
    return public.encapsulate()[1]


@unix_only
def test_forked_children_work_and_have_their_own_randomness(hybrid):
    expected = [work_of_every_kind(seed) for seed in (1, 2)]
    with multiprocessing.get_context("fork").Pool(2, maxtasksperchild=1) as pool:
        assert pool.map_async(work_of_every_kind, (1, 2)).get(120) == expected
        keys = pool.map_async(fresh_shared_key, [hybrid.public_key] * 4, chunksize=1).get(120)
    assert len(set(keys)) == 4


def test_no_result_depends_on_the_threads():
    samples = []
    for count in (1, 3, 0):
        hyperfrog.set_threads(count)
        samples.append(hyperfrog.lab.sample(300, seed=1))
    assert np.array_equal(samples[0], samples[1])
    assert np.array_equal(samples[0], samples[2])
