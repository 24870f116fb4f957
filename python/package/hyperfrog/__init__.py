"""HyperFrog: an experimental, unaudited post-quantum key encapsulation mechanism (KEM).

The scheme, by Victor Duarte Melo, is unstructured LWE whose binary secret is a connected shape on
a 16×16×16 grid. `SecretKey.generate` is the place to start, and `hyperfrog.lab` has the
experiments.

Keys are wiped when they are freed. But Python cannot wipe the bytes that it is handed: shared keys,
plaintext, passwords, seeds, exported keys and revealed shapes stay in memory until it is reused.
"""

from . import _native, lab
from ._arguments import integer as _integer
from ._errors import (
    DecryptionError,
    Error,
    FormatError,
    HyperFrogWarning,
    MiningTimeoutError,
    PasswordError,
    WrongKeyError,
)
from ._files import decrypt, decrypt_file, encrypt, encrypt_file
from ._keys import PublicKey, SecretKey
from ._shapes import Shapes

__all__ = [
    "DecryptionError",
    "Error",
    "FormatError",
    "HyperFrogWarning",
    "MiningTimeoutError",
    "PasswordError",
    "PublicKey",
    "SecretKey",
    "Shapes",
    "WrongKeyError",
    "decrypt",
    "decrypt_file",
    "encrypt",
    "encrypt_file",
    "lab",
    "set_threads",
]
__version__: str = _native.VERSION


def set_threads(count: int) -> None:
    """Let each call compute on at most `count` threads. With 0, the default, it uses all cores.

    No result depends on this.
    """
    _native.set_threads(_integer("count", count, 0, 1024))
