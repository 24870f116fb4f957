"""What all results have in common, and how they are made from the laboratory's JSON."""

import base64
import dataclasses
import functools
import html
import json
import types
import typing
from dataclasses import dataclass, field
from typing import Any, TypeVar

from .. import _native

T = TypeVar("T")


@dataclass(frozen=True)
class Finding:
    """The result of an experiment. `print` shows its tables, and a notebook its plot too."""

    svg: str = field(repr=False)
    """The plot, as the command's `--plot` writes it."""
    _text: str = field(repr=False)
    _json: str = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        fields: dict[str, Any] = json.loads(self._json)
        return fields

    def __str__(self) -> str:
        return self._text.rstrip("\n")

    def _repr_svg_(self) -> str:
        return self.svg

    def _repr_html_(self) -> str:
        # As an image, because notebooks remove SVG markup from HTML that they do not trust.
        plot = base64.b64encode(self.svg.encode()).decode()
        return (
            f'<img src="data:image/svg+xml;base64,{plot}" alt="The plot" style="max-width:100%">'
            f"<pre>{html.escape(str(self))}</pre>"
        )


def finding_of(kind: type[T], report: "_native.Report", **others: object) -> T:
    fields = json.loads(report["json"])
    shown = {"svg": report["svg"], "_text": report["text"], "_json": report["json"]}
    return record_of(kind, fields | shown | others)


def record_of(kind: type[T], fields: dict[str, Any]) -> T:
    """Fill a dataclass, and those within it."""
    hints = _hints(typing.cast(Any, kind))
    return kind(**{name: _convert(hint, fields[name]) for name, hint in hints.items()})


_hints = functools.cache(typing.get_type_hints)


def _convert(hint: Any, value: Any) -> Any:
    if value is None:
        return None
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        return record_of(hint, value)
    container = typing.get_origin(hint)
    if container is types.UnionType:
        return _convert(typing.get_args(hint)[0], value)
    if container is list:
        (item_hint,) = typing.get_args(hint)
        return [_convert(item_hint, item) for item in value]
    if container is tuple:
        return tuple(value)
    if container is dict:
        # The keys of a histogram are numbers, which JSON writes as text.
        return {int(key): count for key, count in value.items()}
    return value
