from typing import Any, Final, Self, TypedDict, final, type_check_only

from ._arguments import Readable, Writable

__all__ = [
    "VERSION",
    "Array",
    "Lab",
    "PublicKey",
    "SecretKey",
    "decrypt",
    "draw",
    "encrypt",
    "public_bytes",
    "read_public",
    "read_secret",
    "save_pair",
    "secret_bytes",
    "set_threads",
    "topology",
]

VERSION: Final[str]

@type_check_only
class Report(TypedDict):
    json: str
    text: str
    svg: str

@type_check_only
class Picture(TypedDict):
    report: Report
    cells: Array
    png: bytes
    html: str

@final
class Array:
    @property
    def __array_interface__(self) -> dict[str, Any]: ...

@final
class PublicKey:
    @staticmethod
    def compact(bytes: bytes) -> PublicKey: ...
    def suite(self) -> str: ...
    def fingerprint(self) -> bytes: ...
    def encapsulate(self, coins: bytes | None) -> tuple[bytes, bytes]: ...
    def lwe(self) -> tuple[Array, Array]: ...

@final
class SecretKey:
    @staticmethod
    def generate(
        suite: str, min_cycle_rank: int, timeout_ms: int | None, seed: bytes | None
    ) -> SecretKey: ...
    @staticmethod
    def compact(bytes: bytes) -> SecretKey: ...
    def public_key(self) -> PublicKey: ...
    def decapsulate(self, bytes: bytes) -> bytes: ...
    def shape_bits(self) -> bytes: ...

@final
class Lab:
    def __new__(
        cls, seed: bytes, law: str, min_cycle_rank: int, side: int, start: list[int] | None
    ) -> Self: ...
    def sample(self, samples: int) -> Array: ...
    def export(self, destination: str | Writable, samples: int, as_csv: bool) -> Report: ...
    def calibrate(self, settings: dict[str, object]) -> Report: ...
    def structure(self, samples: int) -> Report: ...
    def noise(self, is_paper: bool, samples: int) -> Report: ...
    def estimate(self, samples: int, guess: bool) -> Report: ...
    def render(self) -> Picture: ...

def set_threads(count: int) -> None: ...
def read_public(source: bytes | str | Readable) -> list[PublicKey]: ...
def read_secret(source: bytes | str | Readable, password: bytes | None) -> list[SecretKey]: ...
def public_bytes(key: PublicKey) -> bytes: ...
def secret_bytes(key: SecretKey, password: bytes | None) -> bytes: ...
def save_pair(key: SecretKey, prefix: str, password: bytes | None, overwrite: bool) -> None: ...
def encrypt(
    source: bytes | str | Readable,
    destination: str | Writable,
    recipients: list[PublicKey],
    key_paths: list[str],
    armor: bool,
) -> None: ...
def decrypt(
    source: bytes | str | Readable,
    destination: str | Writable,
    keys: list[SecretKey],
    key_paths: list[str],
    max_recipients: int,
) -> None: ...
def draw(cells: bytes, side: int) -> Picture: ...
def topology(cells: bytes, lengths: tuple[int, ...]) -> str: ...
