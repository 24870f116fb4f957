"""Keys that all tests share, a folder for each test, and the `hyperfrog` command."""

import shutil
import subprocess

import pytest

import hyperfrog


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def hybrid():
    return hyperfrog.SecretKey.generate("hybrid")


@pytest.fixture(scope="session")
def paper():
    return hyperfrog.SecretKey.generate("paper")


@pytest.fixture(scope="session")
def compact():
    return hyperfrog.SecretKey.generate("compact")


@pytest.fixture(params=["paper", "hybrid", "compact"])
def any_key(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(params=["paper", "hybrid"])
def file_key(request):
    """A key of each suite that encrypts files."""
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="session")
def command():
    """Runs the `hyperfrog` that is on the path, and returns what it prints."""
    program = shutil.which("hyperfrog")
    assert program, "these tests need the hyperfrog command on the path"

    def run(words):
        done = subprocess.run([program, *words.split()], capture_output=True, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run
