"""How the kernel's functions are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.extending import intrinsic, register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# Without Numba's runtime, arrays are passed on with no reference counting.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "fastmath": {"contract"}}


def compiled(function: Function) -> Function:
    return cast(Function, numba.njit(forceinline=False, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """For a function that only compiled code calls. It becomes a part of each caller."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def _mark_as_cold(typing_context: Any) -> Any:
    def mark(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.function.attributes.add("cold")
        builder.function.attributes.add("noinline")
        return context.get_dummy_value()

    return numba.void(), mark


is_seldom_called: Callable[[], None] = intrinsic(_mark_as_cold)
"""A function starts with this, so that loops which may call it keep their values in registers."""


def _mark_as_disjoint(typing_context: Any) -> Any:
    def mark(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        for argument in builder.function.args:
            if isinstance(argument.type, ir.PointerType):
                argument.add_attribute("noalias")
        return context.get_dummy_value()

    return numba.void(), mark


has_disjoint_arguments: Callable[[], None] = intrinsic(_mark_as_disjoint)
"""A function whose arrays and records do not overlap starts with this, and rereads them less."""
