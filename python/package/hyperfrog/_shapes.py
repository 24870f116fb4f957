"""Arrays of voxels that draw themselves."""

import base64
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

SIDE = 16
# How many shapes of a stack a notebook shows.
_SHOWN = 4


class Shapes(np.ndarray[Any, np.dtype[np.uint8]]):
    """A NumPy array of zeros and ones, indexed [shape, z, y, x], that a notebook draws.

    So does `shapes[i]`. Arithmetic gives ordinary arrays, and so does `numpy.asarray`.
    """

    __module__ = "hyperfrog"

    def __array_wrap__(
        self, array: NDArray[Any], context: object = None, return_scalar: bool = False, /
    ) -> Any:
        plain = array.view(np.ndarray)
        return plain[()] if plain.ndim == 0 else plain

    def _has_cubes(self) -> bool:
        """Slicing and reshaping keep the class, but may leave nothing to draw."""
        if self.ndim not in (3, 4) or self.size == 0 or self.dtype != np.uint8:
            return False
        return len(set(self.shape[-3:])) == 1 and self.shape[-1] <= SIDE and self.max() <= 1

    def _repr_png_(self) -> bytes | None:
        if self.ndim != 3 or not self._has_cubes():
            return None
        return _native.draw(self.tobytes(), len(self))["png"]

    def _repr_html_(self) -> str | None:
        if self.ndim != 4 or not self._has_cubes():
            return None
        figures = []
        for number, shape in enumerate(self[:_SHOWN]):
            png = base64.b64encode(_native.draw(shape.tobytes(), len(shape))["png"]).decode()
            figures.append(
                f'<img src="data:image/png;base64,{png}" alt="shape {number}" width="300">'
            )
        caption = f"{len(figures)} of {len(self):,} shapes, in an array of {self.shape}"
        return f"<div>{''.join(figures)}<p>{caption}</p></div>"


def shapes_of(cells: _native.Array | NDArray[np.uint8], side: int) -> Shapes:
    return np.asarray(cells).reshape(-1, side, side, side).view(Shapes)


def voxels(shape: ArrayLike) -> NDArray[np.uint8]:
    """Check that `shape` is a three-dimensional array of zeros and ones."""
    array = np.asarray(shape)
    if array.dtype.kind not in "biu":
        raise TypeError(f"a shape must have booleans or integers, not {array.dtype}")
    if array.ndim != 3:
        hint = "; take one shape of a stack with shapes[i]" if array.ndim == 4 else ""
        raise ValueError(f"a shape must have 3 dimensions, not {array.ndim}{hint}")
    # Before any pass over the array, which as a view may be far larger than its memory.
    if array.size > 256**3:
        raise ValueError("a shape may have at most 256³ cells")
    if array.size and (array.min() < 0 or array.max() > 1):
        raise ValueError("a shape must have only zeros and ones")
    return array.astype(np.uint8, copy=False)
