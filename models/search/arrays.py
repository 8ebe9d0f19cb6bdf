"""Array types, and how kernels are compiled and spread over cores."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")

NEVER = 1e30  # the cost of the impossible; finite, so that sums and differences stay numbers
UNLIMITED = 10**9


def _compiler(**options: bool) -> Callable[[Function], Function]:
    def compile_lazily(function: Function) -> Function:
        try:
            return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function))
        except RuntimeError:  # neither the install folder nor the user's cache folder can be written
            return cast(Function, numba.njit(nogil=True, error_model="numpy", **options)(function))

    return compile_lazily


# Compiled on first use and kept on disk; runs without the GIL. The cache notices changes in the kernel's own file
# only, so kernels never call across files.
kernel = _compiler()
# A kernel that makes no array needs no reference counts, which would otherwise take most of its time.
lean_kernel = _compiler(_nrt=False)
inline = _compiler(_nrt=False, forceinline=True)


def spread(function: Callable[[Item], Result], items: Iterable[Item], workers: int) -> list[Result]:
    if workers == 1:
        return [function(item) for item in items]
    with ThreadPoolExecutor(workers) as threads:
        return list(threads.map(function, items))


def stack(blocks: list[Ints]) -> Ints:
    """Rows of several widths in one array, padded with -1 and no wider than they need."""
    blocks = [block[:, : max(1, int((block >= 0).any(axis=0).sum()))] for block in blocks]
    rows = np.full((sum(map(len, blocks)), max(block.shape[1] for block in blocks)), -1, np.int32)
    at = 0
    for block in blocks:
        rows[at : at + len(block), : block.shape[1]] = block
        at += len(block)
    return rows
