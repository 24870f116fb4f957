"""Public and secret keys."""

import math
import os
from typing import Any, NoReturn, Self, TypeVar, final

import numpy as np
from numpy.typing import NDArray

from . import _arguments as check
from . import _native
from ._arguments import Bytes, Path, Readable, Suite
from ._errors import FormatError
from ._shapes import SIDE, Shapes, shapes_of

T = TypeVar("T")

_COMPACT_PUBLIC_BYTES = 43_024
_COMPACT_SECRET_BYTES = 96


@final
class PublicKey:
    """The public half of a key pair. It can be compared, hashed and pickled.

    Get one from `SecretKey.public_key`, `load` or `from_bytes`.
    """

    __module__ = "hyperfrog"
    __slots__ = ("_key", "_paths")
    _key: _native.PublicKey
    # The files that hold this key, which no output may replace.
    _paths: list[str]

    def __init__(self) -> None:
        raise TypeError("use SecretKey.generate().public_key, PublicKey.load() or from_bytes()")

    @classmethod
    def _of(cls, key: _native.PublicKey, paths: list[str]) -> Self:
        self = object.__new__(cls)
        self._key = key
        self._paths = paths
        return self

    @classmethod
    def load(cls, source: Path | Readable) -> Self:
        """Read a file of one public key, such as `frog.pk`.

        Raises `OSError` if it cannot be read, and `FormatError` unless it has exactly one key.
        """
        file = check.path_or_file("source", source, "read")
        return cls._of(_only(_native.read_public(file)), _paths_of(file))

    @classmethod
    def load_all(cls, source: Path | Readable) -> list[Self]:
        """Read every key of a list of recipients."""
        file = check.path_or_file("source", source, "read")
        return [cls._of(key, _paths_of(file)) for key in _native.read_public(file)]

    @classmethod
    def from_bytes(cls, data: Bytes, suite: str | None = None) -> Self:
        """Undo `to_bytes`. A compact key has no label, so it needs `suite="compact"`.

        Raises `FormatError` unless `data` is one key, of `suite` if that is given.
        """
        data = check.as_bytes("data", data)
        if _is_compact(suite):
            return cls._of(_native.PublicKey.compact(data), [])
        try:
            key = _only(_native.read_public(data))
        except FormatError as error:
            raise _with_hint(error, len(data) == _COMPACT_PUBLIC_BYTES) from None
        _check_suite(key, suite)
        return cls._of(key, [])

    def to_bytes(self) -> bytes:
        """The contents of this key's file, or for a compact key its bare encoding."""
        return _native.public_bytes(self._key)

    @property
    def suite(self) -> str:
        """One of "paper", "compact" and "hybrid", or "age-pq" for a recipient of age's own."""
        return self._key.suite()

    @property
    def fingerprint(self) -> str:
        """The hash that identifies the key, in hex as the command prints it."""
        return self._key.fingerprint().hex()

    def encapsulate(self, *, coins: Bytes | None = None) -> tuple[bytes, bytes]:
        """Make a fresh shared key of 32 bytes, and return `(ciphertext, key)`.

        `coins` replaces the randomness, for test vectors: whoever knows them knows the shared key.
        They are 32 bytes, or 96 for a hybrid key.
        """
        return self._key.encapsulate(None if coins is None else check.as_bytes("coins", coins))

    def lwe(self) -> tuple[NDArray[np.uint16], NDArray[np.uint16]]:
        """Return the LWE instance `(A, b)`, where `b = A·s + e` modulo 2¹⁶.

        The secret `s` is a flattened shape, and each entry of `e` is from −4 to 4. For a paper
        key, A is (2048, 4096) and b is (2048,). The other suites have 16 shapes under one A of
        (1344, 4096), and b is (16, 1344).
        """
        matrix_bytes, vector_bytes = self._key.lwe()
        matrix = np.asarray(matrix_bytes).view(np.uint16).reshape(-1, SIDE**3)
        vectors = np.asarray(vector_bytes).view(np.uint16).reshape(-1, len(matrix))
        return matrix, vectors[0] if len(vectors) == 1 else vectors

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PublicKey):
            return NotImplemented
        return self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return f"<hyperfrog.PublicKey {self.suite} {self.fingerprint}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return PublicKey.from_bytes, (self.to_bytes(), self.suite)


@final
class SecretKey:
    """A key pair. It is wiped when it is freed, and neither `repr` nor `pickle` gives it away.

    Get one from `generate`, `load` or `from_bytes`.
    """

    __module__ = "hyperfrog"
    __slots__ = ("_key", "_public")
    _key: _native.SecretKey
    _public: PublicKey

    def __init__(self) -> None:
        raise TypeError("use SecretKey.generate(), load() or from_bytes()")

    @classmethod
    def _of(cls, key: _native.SecretKey, paths: list[str]) -> Self:
        self = object.__new__(cls)
        self._key = key
        self._public = PublicKey._of(key.public_key(), paths)
        return self

    @classmethod
    def generate(
        cls,
        suite: Suite = "hybrid",
        *,
        min_cycle_rank: int = 2700,
        seed: Bytes | str | None = None,
        timeout: float | None = 30.0,
    ) -> Self:
        """Mine a new key.

        Args:
            suite: "paper" is the paper's KEM, and "compact" this project's smaller variant.
                "hybrid" joins that with ML-KEM-768 and X25519, and is the one for real data.
            min_cycle_rank: The independent loops that each secret shape must have.
            seed: 32 bytes or 64 hex digits that determine the key, for test vectors. The seed is
                the secret.
            timeout: The seconds after which to raise `MiningTimeoutError`. None means no limit.
        """
        key = _native.SecretKey.generate(
            check.choice("suite", suite, check.SUITES),
            check.integer("min_cycle_rank", min_cycle_rank, 0, check.MAX_U32),
            None if timeout is None else math.ceil(1000 * check.positive("timeout", timeout, 1e9)),
            None if seed is None else _seed_bytes(seed),
        )
        return cls._of(key, [])

    @classmethod
    def load(cls, source: Path | Readable, *, password: str | Bytes | None = None) -> Self:
        """Read a file of one secret key, such as `frog.sk`.

        Raises `OSError` if it cannot be read, `FormatError` unless it has exactly one key, and
        `PasswordError` if it has a password and this is not it.
        """
        file = check.path_or_file("source", source, "read")
        keys = _native.read_secret(file, check.password_bytes(password))
        return cls._of(_only(keys), _paths_of(file))

    @classmethod
    def load_all(
        cls, source: Path | Readable, *, password: str | Bytes | None = None
    ) -> list[Self]:
        """Read every key of a file that lists several."""
        file = check.path_or_file("source", source, "read")
        keys = _native.read_secret(file, check.password_bytes(password))
        return [cls._of(key, _paths_of(file)) for key in keys]

    @classmethod
    def from_bytes(
        cls, data: Bytes, suite: str | None = None, *, password: str | Bytes | None = None
    ) -> Self:
        """Undo `to_bytes`. A compact key has no label, so it needs `suite="compact"`.

        Raises `FormatError` unless `data` is one key, of `suite` if that is given, and
        `PasswordError` as `load` does.
        """
        data = check.as_bytes("data", data)
        if _is_compact(suite):
            return cls._of(_native.SecretKey.compact(data), [])
        try:
            key = _only(_native.read_secret(data, check.password_bytes(password)))
        except FormatError as error:
            raise _with_hint(error, len(data) == _COMPACT_SECRET_BYTES) from None
        _check_suite(key.public_key(), suite)
        return cls._of(key, [])

    def to_bytes(self, *, password: str | Bytes | None = None) -> bytes:
        """The contents of this key's file. Without a password, they are the secret itself.

        A compact key has no file format: it gives its bare encoding, and takes no password.
        """
        return _native.secret_bytes(self._key, check.password_bytes(password))

    def save(
        self, prefix: Path, *, password: str | Bytes | None = None, overwrite: bool = False
    ) -> None:
        """Write `PREFIX.pk` and `PREFIX.sk` as `hyperfrog keygen` does: both or neither.

        Raises `FileExistsError` if either exists. `overwrite` replaces them instead, after which
        nothing that was encrypted to the old key can be opened. A compact key has no files.
        """
        prefix = check.path("prefix", prefix)
        overwrite = check.flag("overwrite", overwrite)
        _native.save_pair(self._key, prefix, check.password_bytes(password), overwrite)
        self._public._paths = self._public._paths + _paths_of(prefix + ".sk")

    @property
    def public_key(self) -> PublicKey:
        """The public half."""
        return self._public

    @property
    def suite(self) -> str:
        """One of "paper", "compact" and "hybrid"."""
        return self._public.suite

    def decapsulate(self, ciphertext: Bytes) -> bytes:
        """Recover the shared key. A forged or damaged ciphertext gives an unrelated key.

        Raises `FormatError` only if the length is not that of this suite's ciphertexts.
        """
        return self._key.decapsulate(check.as_bytes("ciphertext", ciphertext))

    def reveal_shapes(self) -> Shapes:
        """The secret shapes, as uint8 of (n, 16, 16, 16): one for a paper key, and otherwise 16.

        They are the secret, and so is a picture of them that a notebook saves.
        """
        bits = np.frombuffer(self._key.shape_bits(), np.uint8)
        return shapes_of(np.unpackbits(bits, bitorder="little"), SIDE)

    def __repr__(self) -> str:
        return f"<hyperfrog.SecretKey {self.suite}, of the public key {self._public.fingerprint}>"

    def __reduce__(self) -> NoReturn:
        raise TypeError("a SecretKey is not pickled; use save() or to_bytes() to store it")

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self


def _seed_bytes(seed: Bytes | str) -> bytes:
    if isinstance(seed, int):
        raise TypeError(
            "a key's seed must be 32 bytes, because it is the secret; "
            "for a throwaway key, pass number.to_bytes(32)"
        )
    return check.from_hex("seed", seed) if isinstance(seed, str) else check.as_bytes("seed", seed)


def _paths_of(source: str | Readable) -> list[str]:
    return [os.path.abspath(source)] if isinstance(source, str) else []


def _only(keys: list[T]) -> T:
    if len(keys) != 1:
        raise FormatError(f"expected one key, but there are {len(keys)}; load_all() reads them")
    return keys[0]


def _is_compact(suite: str | None) -> bool:
    suites = (*check.SUITES, "age-pq")
    return suite is not None and check.choice("suite", suite, suites) == "compact"


def _check_suite(key: _native.PublicKey, suite: str | None) -> None:
    if suite not in (None, key.suite()):
        raise FormatError(f"expected a key of the {suite} suite, but this is {key.suite()}")


def _with_hint(error: FormatError, has_compact_length: bool) -> FormatError:
    hint = '; for a compact key, pass suite="compact"' if has_compact_length else ""
    return FormatError(f"{error}{hint}")
