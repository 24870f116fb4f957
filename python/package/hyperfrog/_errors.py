"""The exceptions. Files raise `OSError`, and bad arguments `TypeError` or `ValueError`."""


class Error(Exception):
    """The base of HyperFrog's own exceptions."""

    __module__ = "hyperfrog"


class FormatError(Error, ValueError):
    """Bytes or a file are not the key or the KEM ciphertext that was asked for."""

    __module__ = "hyperfrog"


class PasswordError(Error):
    """A key's password is missing, wrong or unusable."""

    __module__ = "hyperfrog"


class DecryptionError(Error):
    """The input does not decrypt: it is damaged, cut short, or no encrypted file."""

    __module__ = "hyperfrog"


class WrongKeyError(DecryptionError):
    """The input was encrypted to none of the keys.

    A paper-suite file of format 07 does not name its key, so there a wrong one looks like damage.
    """

    __module__ = "hyperfrog"


class MiningTimeoutError(Error):
    """The time ran out before a shape reached `min_cycle_rank`."""

    __module__ = "hyperfrog"


class HyperFrogWarning(UserWarning):
    """Something to know about a call that goes on, such as a key that was moved out of the way."""

    __module__ = "hyperfrog"
