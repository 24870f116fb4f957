"""Wrong types, lengths, dtypes and sizes raise an exception that names the cause."""

import io

import numpy as np
import pytest

import hyperfrog
from hyperfrog import DecryptionError, FormatError, MiningTimeoutError, PublicKey, SecretKey, lab

HUGE_VIEW = np.broadcast_to(np.uint8(0), (2**20,) * 3)

CASES = [
    (TypeError, "generate", lambda key: SecretKey()),
    (ValueError, "suite", lambda key: SecretKey.generate("toad")),
    (ValueError, "32 bytes", lambda key: SecretKey.generate(seed=b"short")),
    (TypeError, "32 bytes", lambda key: SecretKey.generate(seed=1)),
    (ValueError, "min_cycle_rank", lambda key: SecretKey.generate(min_cycle_rank=-1)),
    (ValueError, "3607", lambda key: SecretKey.generate(min_cycle_rank=4000)),
    (ValueError, "timeout", lambda key: SecretKey.generate(timeout=float("nan"))),
    (MiningTimeoutError, "3500", lambda key: SecretKey.generate(min_cycle_rank=3500, timeout=0.01)),
    (FormatError, "29920", lambda key: key.decapsulate(b"short")),
    (TypeError, "bytes", lambda key: key.decapsulate("text")),
    (TypeError, "8 bytes", lambda key: key.decapsulate(np.zeros(3740))),
    (ValueError, "96 bytes", lambda key: key.public_key.encapsulate(coins=bytes(32))),
    (FormatError, "the key", lambda key: SecretKey.from_bytes(b"")),
    (FormatError, "secret key", lambda key: PublicKey.from_bytes(key.to_bytes())),
    (FormatError, "paper", lambda key: SecretKey.from_bytes(key.to_bytes(), "paper")),
    (FormatError, "compact", lambda key: SecretKey.from_bytes(bytes(96))),
    (IsADirectoryError, "directory", lambda key: PublicKey.load(".")),
    (ValueError, "null", lambda key: PublicKey.load("a\0b")),
    (hyperfrog.PasswordError, "empty", lambda key: key.save("frog", password="")),
    (TypeError, "bytes", lambda key: hyperfrog.encrypt("text", key.public_key)),
    (TypeError, "PublicKey", lambda key: hyperfrog.encrypt(b"", [key])),
    (ValueError, "recipient", lambda key: hyperfrog.encrypt(b"", [])),
    (ValueError, "64", lambda key: hyperfrog.encrypt(b"", [key.public_key] * 65)),
    (DecryptionError, "input", lambda key: hyperfrog.decrypt(b"ribbit", key)),
    (TypeError, "text mode", lambda key: hyperfrog.decrypt_file(io.StringIO(), "out", key)),
    (TypeError, "destination", lambda key: hyperfrog.decrypt_file("in", 1, key)),
    (ValueError, "count", lambda key: hyperfrog.set_threads(-1)),
    (ValueError, "samples", lambda key: lab.sample(10**30)),
    (ValueError, "GiB", lambda key: lab.sample(10**9)),
    (TypeError, "integer", lambda key: lab.sample(1.5)),
    (ValueError, "seed", lambda key: lab.sample(1, seed=-1)),
    (ValueError, "start", lambda key: lab.sample(1, side=4, start=(4, 0, 0))),
    (ValueError, "8,?192", lambda key: lab.estimate(100)),
    (ValueError, "thresholds", lambda key: lab.calibrate(9, thresholds=range(10**12))),
    (TypeError, "float", lambda key: lab.topology(np.zeros((2, 2, 2)))),
    (ValueError, "dimensions", lambda key: lab.topology(np.zeros((2, 2), int))),
    (ValueError, "zeros and ones", lambda key: lab.topology(np.full((2, 2, 2), 256))),
    (ValueError, "at most", lambda key: lab.topology(HUGE_VIEW)),
    (ValueError, "cube", lambda key: lab.draw(np.ones((1, 2, 3), int))),
    (ValueError, "16", lambda key: lab.draw(np.ones((17, 17, 17), int))),
]


@pytest.mark.parametrize(("exception", "cause", "call"), CASES)
def test_bad_input_raises(hybrid, tmp_path, exception, cause, call):
    with pytest.raises(exception, match=cause):
        call(hybrid)
    assert not list(tmp_path.iterdir())


def test_a_compact_key_has_no_files(compact):
    with pytest.raises(ValueError, match="hybrid"):
        hyperfrog.encrypt(b"", compact.public_key)
    with pytest.raises(ValueError, match="hybrid"):
        compact.save("frog")
