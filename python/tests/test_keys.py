"""Keys and the KEMs."""

import copy
import json
import os
import pickle
import stat
from hashlib import sha3_256
from pathlib import Path

import numpy as np
import pytest

import hyperfrog
from hyperfrog import PublicKey, SecretKey

CRATES = Path(__file__).parents[2] / "crates"
ANSWERS = json.loads((CRATES / "hyperfrog/tests/data/known-answers.json").read_text())
SECTIONS = {"paper": "paper_07", "compact": "compact", "hybrid": "hybrid"}


@pytest.mark.parametrize(
    ("suite", "entry"),
    [(suite, entry) for suite, section in SECTIONS.items() for entry in ANSWERS[section]],
)
def test_known_answers(suite, entry):
    secret = SecretKey.generate(suite, seed=entry["seed"], min_cycle_rank=entry["threshold"])
    coins = bytes.fromhex(entry["mu" if suite == "paper" else "coins"])
    ciphertext, key = secret.public_key.encapsulate(coins=coins)
    assert key.hex() == entry["key"]
    assert secret.decapsulate(ciphertext) == key
    damaged = bytes([ciphertext[0] ^ 1]) + ciphertext[1:]
    assert secret.decapsulate(damaged).hex() == entry["key_if_first_byte_xor_1"]
    if suite == "paper":
        shape = np.packbits(secret.reveal_shapes().ravel(), bitorder="little")
        assert sha3_256(shape.tobytes()).hexdigest() == entry["shape_sha3"]
    else:
        assert secret.public_key.fingerprint == entry["public_key_sha3"]
        assert sha3_256(ciphertext).hexdigest() == entry["ciphertext_sha3"]


def test_keys_go_to_bytes_and_back(any_key):
    public = PublicKey.from_bytes(any_key.public_key.to_bytes(), any_key.suite)
    secret = SecretKey.from_bytes(bytearray(any_key.to_bytes()), any_key.suite)
    assert public == any_key.public_key == pickle.loads(pickle.dumps(public))
    ciphertext, key = public.encapsulate()
    assert secret.decapsulate(memoryview(ciphertext)) == key
    assert public.encapsulate()[1] != key


def test_the_revealed_shapes_solve_the_lwe_instance(any_key):
    matrix, b = any_key.public_key.lwe()
    shapes = any_key.reveal_shapes()
    assert shapes.shape == (1 if any_key.suite == "paper" else 16, 16, 16, 16)
    assert shapes.dtype == np.uint8
    secrets = np.asarray(shapes).reshape(len(shapes), -1).astype(np.uint16)
    error = (b - secrets @ matrix.T).view(np.int16)
    assert 0 < np.abs(error).max() <= 4
    assert all(hyperfrog.lab.topology(shape).cycle_rank >= 2700 for shape in shapes)


def test_a_password_protects_a_saved_key(file_key):
    file_key.save("frog", password="lily")
    assert os.name != "posix" or stat.S_IMODE(os.stat("frog.sk").st_mode) == 0o600
    assert PublicKey.load(Path("frog.pk")) == file_key.public_key
    assert SecretKey.load("frog.sk", password="lily").to_bytes() == file_key.to_bytes()
    for password in (None, "toad"):
        with pytest.raises(hyperfrog.PasswordError, match="password"):
            SecretKey.load("frog.sk", password=password)


def test_saving_replaces_a_key_only_when_told_to(hybrid, paper):
    hybrid.save("frog")
    with pytest.raises(FileExistsError, match="overwrite=True"):
        paper.save("frog")
    assert SecretKey.load("frog.sk").suite == "hybrid"
    paper.save("frog", overwrite=True)
    assert SecretKey.load("frog.sk").suite == "paper"


def test_no_secret_shows(any_key):
    public = any_key.public_key
    expected = f"<hyperfrog.SecretKey {public.suite}, of the public key {public.fingerprint}>"
    assert repr(any_key) == expected
    assert copy.deepcopy(any_key) is any_key
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        with pytest.raises(TypeError, match="not pickled"):
            pickle.dumps(any_key, protocol)


def test_a_secret_key_given_as_a_path_is_not_echoed(hybrid):
    text = hybrid.to_bytes().decode().splitlines()[-1]
    assert text.startswith("AGE-PLUGIN-HYPERFROG-1")
    for call in (SecretKey.load, PublicKey.load, lambda path: hybrid.save(path + "/x")):
        with pytest.raises((OSError, ValueError)) as raised:
            call(text)
        assert text[-40:] not in str(raised.value)


def test_the_first_release_s_files_open():
    released = CRATES / "hyperfrog-file/tests/released/0.1"
    for key, file in [("hybrid-locked.sk", "hybrid-armored.age"), ("paper.sk", "paper.hf")]:
        secret = SecretKey.load(released / key, password="pond lily")
        plaintext = hyperfrog.decrypt((released / file).read_bytes(), secret)
        assert plaintext == (released / "plain.txt").read_bytes()
