"""Encrypting and decrypting, in the formats of the `hyperfrog` command."""

import io
import os
import stat
from collections.abc import Iterable
from typing import Any

from . import _arguments as check
from . import _native
from ._arguments import Bytes, Path, Readable, Writable
from ._keys import PublicKey, SecretKey


def encrypt(
    data: Bytes, recipients: PublicKey | Iterable[PublicKey], *, armor: bool = False
) -> bytes:
    """Return what `encrypt_file` would write for `data`."""
    output = io.BytesIO()
    _encrypt(check.as_bytes("data", data), output, recipients, armor)
    return output.getvalue()


def decrypt(
    data: Bytes, keys: SecretKey | Iterable[SecretKey], *, max_recipients: int = 64
) -> bytes:
    """Return what `decrypt_file` would write for `data`."""
    output = io.BytesIO()
    _decrypt(check.as_bytes("data", data), output, keys, max_recipients)
    return output.getvalue()


def encrypt_file(
    source: Path | Readable,
    destination: Path | Writable,
    recipients: PublicKey | Iterable[PublicKey],
    *,
    armor: bool = False,
) -> None:
    """Encrypt a path or a binary file object, in constant memory.

    A path as `destination` changes only if everything succeeds. File objects are left open.

    Args:
        recipients: Up to 64 hybrid keys, which give an age file, or one paper key, which gives
            an HFCT file.
        armor: Whether to write ASCII text instead of bytes. For hybrid keys only.

    Raises:
        OSError: A file cannot be read or written, or the destination is the source or a key.
        ValueError: The recipients cannot share a file.
    """
    _encrypt(*_ends(source, destination), recipients, armor)


def decrypt_file(
    source: Path | Readable,
    destination: Path | Writable,
    keys: SecretKey | Iterable[SecretKey],
    *,
    max_recipients: int = 64,
) -> None:
    """Decrypt a path or a binary file object with the first key that fits, in constant memory.

    A path as `destination` changes only if everything succeeds, and is for its owner's eyes alone.
    A file object gets only plaintext that has verified, which after a failure may be incomplete.

    Args:
        max_recipients: The most HyperFrog recipients that the file may have. Each costs work.

    Raises:
        OSError: A file cannot be read or written, or the destination is the source or a key.
        DecryptionError: The source is damaged or no encrypted file. If it is for other keys, this
            is a `WrongKeyError`.
    """
    _decrypt(*_ends(source, destination), keys, max_recipients)


def _encrypt(
    source: bytes | str | Readable,
    destination: str | Writable,
    recipients: PublicKey | Iterable[PublicKey],
    armor: bool,
) -> None:
    recipients = check.several("recipients", recipients, PublicKey)
    keys = [key._key for key in recipients]
    paths = [path for key in recipients for path in key._paths]
    _native.encrypt(source, destination, keys, paths, check.flag("armor", armor))


def _decrypt(
    source: bytes | str | Readable,
    destination: str | Writable,
    keys: SecretKey | Iterable[SecretKey],
    max_recipients: int,
) -> None:
    keys = check.several("keys", keys, SecretKey)
    paths = [path for key in keys for path in key.public_key._paths]
    limit = check.integer("max_recipients", max_recipients, 1, 1024)
    _native.decrypt(source, destination, [key._key for key in keys], paths, limit)


def _ends(
    source: Path | Readable, destination: Path | Writable
) -> tuple[str | Readable, str | Writable]:
    """Check both ends. Rust compares paths, but cannot see which file is behind an object."""
    reader = check.path_or_file("source", source, "read")
    writer = check.path_or_file("destination", destination, "write")
    if isinstance(reader, str) and isinstance(writer, str):
        return reader, writer
    identity = _identity(reader)
    is_one_buffer = source is destination and isinstance(source, io.BytesIO)
    if is_one_buffer or (identity is not None and identity == _identity(writer)):
        raise OSError("the output is the same file as the input")
    return reader, writer


def _identity(end: Any) -> tuple[int, int] | None:
    """Which regular file this is, if any."""
    try:
        facts = os.stat(end if isinstance(end, str) else end.fileno())
    except (AttributeError, OSError, TypeError, ValueError):
        return None
    return (facts.st_dev, facts.st_ino) if stat.S_ISREG(facts.st_mode) else None
