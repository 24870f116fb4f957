"""Encrypting and decrypting."""

import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

import hyperfrog
from hyperfrog import PublicKey, SecretKey

TEXT = b"a line of secret plaintext\n" * 40_000


@pytest.mark.parametrize("data", [b"", TEXT], ids=["empty", "text"])
def test_bytes_paths_and_file_objects_agree(file_key, data):
    Path("plain").write_bytes(data)
    hyperfrog.encrypt_file("plain", Path("sealed"), [file_key.public_key])
    assert hyperfrog.decrypt(Path("sealed").read_bytes(), [file_key]) == data

    sealed = io.BytesIO()
    with open("plain", "rb") as source:
        hyperfrog.encrypt_file(source, sealed, file_key.public_key)
    sealed.seek(0)
    hyperfrog.decrypt_file(sealed, "back", file_key)
    assert Path("back").read_bytes() == data


def test_file_objects_may_read_and_write_a_little_at_a_time(hybrid):
    class Slow(io.BytesIO):
        def read(self, size=-1):
            return super().read(min(size, 1001))

        def write(self, data):
            return super().write(data[:777])

    output = Slow()
    hyperfrog.decrypt_file(Slow(hyperfrog.encrypt(TEXT, hybrid.public_key)), output, hybrid)
    assert output.getvalue() == TEXT


def test_the_key_that_fits_is_found(hybrid, paper):
    other = SecretKey.generate()
    armored = hyperfrog.encrypt(b"ribbit", [other.public_key, hybrid.public_key], armor=True)
    assert armored.splitlines()[0] == b"-----BEGIN AGE ENCRYPTED FILE-----"
    assert hyperfrog.decrypt(armored, [paper, hybrid]) == b"ribbit"
    for keys in ([paper], [SecretKey.generate()]):
        with pytest.raises(hyperfrog.WrongKeyError):
            hyperfrog.decrypt(armored, keys)


def test_damage_loses_nothing_and_releases_only_what_verified(file_key):
    damaged = bytearray(hyperfrog.encrypt(TEXT, file_key.public_key))
    damaged[-100] ^= 1
    Path("out").write_bytes(b"old")
    with pytest.raises(hyperfrog.DecryptionError):
        hyperfrog.decrypt_file(io.BytesIO(damaged), "out", file_key)
    assert (os.listdir(), Path("out").read_bytes()) == (["out"], b"old")

    stream = io.BytesIO()
    with pytest.raises(hyperfrog.DecryptionError):
        hyperfrog.decrypt_file(io.BytesIO(damaged), stream, file_key)
    whole_chunks = len(TEXT) // 65536 * 65536
    assert stream.getvalue() == (b"" if file_key.suite == "paper" else TEXT[:whole_chunks])


def test_an_exception_from_a_file_object_comes_through(file_key):
    class Broken:
        def read(self, size):
            raise LookupError("mine")

        def write(self, data):
            raise LookupError("mine")

    Path("out").write_bytes(b"old")
    for source, destination in [(Broken(), "out"), (io.BytesIO(TEXT), Broken())]:
        with pytest.raises(LookupError, match="mine"):
            hyperfrog.encrypt_file(source, destination, file_key.public_key)
    assert (os.listdir(), Path("out").read_bytes()) == (["out"], b"old")


def test_neither_the_input_nor_a_key_is_lost(hybrid, paper):
    hybrid.save("frog")
    paper.save("other")
    public = PublicKey.load("frog.pk")
    Path("plain").write_bytes(b"ribbit")
    before = {name: Path(name).read_bytes() for name in os.listdir()}
    for destination in ("plain", "frog.pk", "frog.sk"):
        with pytest.raises(OSError, match="same file"):
            hyperfrog.encrypt_file("plain", destination, public)
    with open("plain", "rb") as source, pytest.raises(OSError, match="same file"):
        hyperfrog.encrypt_file(source, "plain", public)
    assert {name: Path(name).read_bytes() for name in os.listdir()} == before

    with pytest.warns(hyperfrog.HyperFrogWarning, match=r"other\.sk\.old"):
        hyperfrog.encrypt_file("plain", "other.sk", public)
    assert Path("other.sk.old").read_bytes() == before["other.sk"]


def test_a_missing_file_is_named(hybrid):
    with pytest.raises(FileNotFoundError) as raised:
        hyperfrog.decrypt_file("missing", "out", hybrid)
    assert raised.value.filename == "missing"
    assert os.listdir() == []


@pytest.mark.parametrize("suite", ["paper", "hybrid"])
def test_keys_and_files_pass_both_ways_with_the_command(command, suite):
    Path("plain").write_bytes(TEXT)
    Path("password").write_bytes(b"lily\n")
    command(f"keygen theirs --suite {suite} --password-file password")
    command("encrypt -r theirs.pk -o sealed plain")
    secret = SecretKey.load("theirs.sk", password="lily")
    assert hyperfrog.decrypt(Path("sealed").read_bytes(), secret) == TEXT
    shared = command("encaps -r theirs.pk -o ciphertext").decode().strip()
    assert secret.decapsulate(Path("ciphertext").read_bytes()).hex() == shared

    SecretKey.generate(suite).save("ours", password="lily")
    hyperfrog.encrypt_file("plain", "sealed", PublicKey.load("ours.pk"))
    assert command("decrypt -i ours.sk --password-file password sealed") == TEXT


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize("suite", ["paper", "hybrid"])
def test_a_stream_is_not_kept_in_memory(suite):
    script = f"""
import hyperfrog, pathlib, re

class Zeros:
    pieces = 1024
    def read(self, size):
        self.pieces -= 1
        return bytes(size if self.pieces >= 0 else 0)

class Nowhere:
    count = 0
    def write(self, data):
        self.count += len(data)

def peak():
    status = pathlib.Path("/proc/self/status").read_text()
    return 1024 * int(re.search(r"VmHWM:\\s*(\\d+)", status)[1])

key = hyperfrog.SecretKey.generate("{suite}")
before, output = peak(), Nowhere()
hyperfrog.encrypt_file(Zeros(), "sealed", key.public_key)
with open("sealed", "rb") as sealed:
    hyperfrog.decrypt_file(sealed, output, key)
print(output.count, peak() - before)
"""
    size, growth = map(int, subprocess.check_output([sys.executable, "-c", script]).split())
    os.remove("sealed")
    assert size == 256 << 20
    assert growth < size / 4
