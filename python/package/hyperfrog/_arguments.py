"""Checks of the arguments. No message quotes a value that could be secret."""

import io
import numbers
import operator
import os
import re
from collections.abc import Iterable
from typing import Any, Literal, Protocol, TypeAlias, TypeVar

T = TypeVar("T")

Bytes: TypeAlias = bytes | bytearray | memoryview
Path: TypeAlias = str | os.PathLike[str]
Suite: TypeAlias = Literal["paper", "compact", "hybrid"]

SUITES = ("paper", "compact", "hybrid")
MAX_U32 = 2**32 - 1
_SECRET_KEY = re.compile(r"AGE-(PLUGIN|SECRET-KEY)-[A-Z0-9-]*1[A-Z0-9]{40}", re.IGNORECASE)


class Readable(Protocol):
    """A binary file object to read."""

    def read(self, size: int, /) -> bytes: ...


class Writable(Protocol):
    """A binary file object to write."""

    def write(self, data: bytes, /) -> int | None: ...


def wrong_type(name: str, expected: str, value: object) -> TypeError:
    return TypeError(f"{name} must be {expected}, not {type(value).__name__}")


def integer(name: str, value: int, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise wrong_type(name, "an integer", value)
    if not least <= operator.index(value) <= most:
        raise ValueError(f"{name} must be from {least:,} to {most:,}")
    return operator.index(value)


def positive(name: str, value: float, most: float) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise wrong_type(name, "a number", value)
    if not (value > 0 and value <= most):
        raise ValueError(f"{name} must be above 0 and at most {most:g}")
    return float(value)


def flag(name: str, value: bool) -> bool:
    """Refuse what is merely truthy, such as the text "no"."""
    if value not in (True, False):
        raise wrong_type(name, "True or False", value)
    return bool(value)


def choice(name: str, value: str, choices: tuple[str, ...]) -> str:
    expected = "one of " + ", ".join(map(repr, choices))
    if not isinstance(value, str):
        raise wrong_type(name, expected, value)
    if value not in choices:
        raise ValueError(f"{name} must be {expected}")
    return value


def as_bytes(name: str, value: Bytes) -> bytes:
    """Copy a mutable buffer, which another thread could change while Rust reads it."""
    if isinstance(value, bytes):
        return value
    try:
        view = memoryview(value)
    except TypeError:
        raise wrong_type(name, "bytes", value) from None
    with view:
        if view.itemsize != 1:
            raise TypeError(f"{name} must be bytes, not items of {view.itemsize} bytes")
        return view.tobytes()


def password_bytes(password: str | Bytes | None) -> bytes | None:
    if password is None:
        return None
    if not isinstance(password, str):
        return as_bytes("password", password)
    # `UnicodeEncodeError` would carry the whole password.
    if any("\ud800" <= character <= "\udfff" for character in password):
        raise ValueError("password is not valid Unicode; pass it as bytes")
    return password.encode()


def from_hex(name: str, digits: str) -> bytes:
    try:
        return bytes.fromhex(digits)
    except ValueError:
        raise ValueError(f"{name} must be hex digits") from None


def path(name: str, value: Path) -> str:
    if not isinstance(value, str | os.PathLike):
        raise wrong_type(name, "a path", value)
    text = os.fsdecode(value)
    if b"\0" in os.fsencode(text):
        raise ValueError(f"{name} has a null character")
    # An `OSError` would quote it.
    if _SECRET_KEY.search(text):
        raise ValueError(f"{name} is the text of a secret key, not a path; use from_bytes()")
    return text


def path_or_file(name: str, value: Path | T, method: Literal["read", "write"]) -> str | T:
    if isinstance(value, str | os.PathLike):
        return path(name, value)
    if isinstance(value, io.TextIOBase):
        raise TypeError(f"{name} is open in text mode; open it with '{method[0]}b'")
    if not callable(getattr(value, method, None)):
        raise wrong_type(name, "a path or a binary file object", value)
    return value


def several(name: str, values: T | Iterable[T], kind: type[T]) -> list[T]:
    """One value of `kind`, or any number of them."""
    items: list[Any] = list(values) if isinstance(values, Iterable) else [values]
    for item in items:
        if not isinstance(item, kind):
            raise wrong_type(f"each of {name}", f"a {kind.__name__}", item)
    return items
