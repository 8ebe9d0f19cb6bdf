"""Array types, and how kernels are compiled."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic
from numpy.typing import NDArray

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Function = TypeVar("Function", bound=Callable[..., Any])

NEVER = 1e30  # the cost of the impossible; finite, so that sums and differences stay numbers
POSSIBLE = NEVER / 1e6  # every real cost is below this, and every sum with NEVER above it


def _compiler(**options: bool) -> Callable[[Function], Function]:
    def compile_lazily(function: Function) -> Function:
        try:
            return cast(Function, numba.njit(nogil=True, error_model="numpy", **options)(function))
        except RuntimeError:  # neither the install folder nor the user's cache folder can be written
            return _compiler(**options | {"cache": False})(function)

    return compile_lazily


# Compiled on first use and kept on disk; runs without the GIL. The cache notices changes in the kernel's own file
# only, so kernels seldom call across files.
kernel = _compiler(cache=True, no_cfunc_wrapper=True)
# A kernel that makes no array needs no reference counts, which would otherwise take most of its time.
lean_kernel = _compiler(cache=True, no_cfunc_wrapper=True, _nrt=False)
# Only kernels can call these. Going without a way in from Python saves most of the time that compiling takes.
subroutine = _compiler(_nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)
inline = _compiler(_nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True)


@intrinsic  # type: ignore[untyped-decorator]
def lower_row(_: Any, target: Any, row: Any, source: Any, other: Any, step: Any) -> Any:
    """In a kernel, `target[row] = minimum(target[row], source[other] + step)`, for contiguous rows of four floats.

    It is one vector instruction for each operation, which Numba does not find by itself.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        four = ir.VectorType(ir.DoubleType(), 4)

        def address(place: int) -> Any:
            data = context.make_array(signature.args[place])(context, builder, values[place]).data
            index = context.cast(builder, values[place + 1], signature.args[place + 1], numba.intp)
            return builder.gep(builder.bitcast(data, four.as_pointer()), [index])

        added = ir.Constant(four, ir.Undefined)
        for lane in range(4):
            added = builder.insert_element(added, builder.extract_value(values[4], lane), ir.IntType(32)(lane))
        old, new = builder.load(address(0), align=8), builder.fadd(builder.load(address(2), align=8), added)
        builder.store(builder.select(builder.fcmp_ordered("<", new, old), new, old), address(0), align=8)

    return numba.void(target, row, source, other, numba.types.UniTuple(numba.float64, 4)), generate


def sorting_key(group: Ints, minute: Ints) -> Ints:
    """Sorts by group, then by time."""
    return (group.astype(np.int64) << 40) + minute


def stack(blocks: Sequence[Ints]) -> Ints:
    """Rows of several widths in one array, padded with -1 and no wider than they need."""
    blocks = [block[:, : max(1, int((block >= 0).any(axis=0).sum()))] for block in blocks]
    rows = np.full((sum(map(len, blocks)), max(block.shape[1] for block in blocks)), -1, np.int32)
    at = 0
    for block in blocks:
        rows[at : at + len(block), : block.shape[1]] = block
        at += len(block)
    return rows
