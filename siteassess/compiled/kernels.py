"""Declaring compiled functions, so that all of them can be compiled before they are needed."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numba
from numba.core.sigutils import normalize_signature

from siteassess.compiled import store

Function = TypeVar("Function", bound=Callable[..., Any])
_LOCATOR = f"{store.Locator.__module__}.{store.Locator.__name__}"
_CONFIG: Any = numba.config
_NJIT: Any = numba.njit
_DECLARING = threading.Lock()


@dataclass(frozen=True)
class Kernel:
    function: Any  # Numba's dispatcher
    signatures: tuple[Any, ...]

    def compile(self) -> None:
        """Or load it, if it has been compiled before."""
        for signature in self.signatures:
            types = tuple(normalize_signature(signature)[0])  # the form in which a call would look it up
            if types not in self.function.signatures:
                self.function.compile(types)


KERNELS: list[Kernel] = []  # those of every module imported so far


def kernel(*signatures: Any, **options: Any) -> Callable[[Function], Function]:
    """Compile a function that Python calls, on first use, and keep the result.

    The signatures are the argument types that it is called with, in Numba's notation: f8 and f4 are floats of 8 and 4
    bytes, i8 an integer, u1 a byte and b1 a boolean; [::1] is a row of them, and [:, ::1] a table.
    """

    def declare(function: Function) -> Function:
        with _DECLARING:
            # Numba reads this setting here and nowhere later, so other libraries' kernels are left alone.
            theirs = _CONFIG.CACHE_LOCATOR_CLASSES
            _CONFIG.CACHE_LOCATOR_CLASSES = _LOCATOR
            try:
                compiled = _NJIT(cache=store.folder() is not None, nogil=True, **options)(function)
            finally:
                _CONFIG.CACHE_LOCATOR_CLASSES = theirs
        KERNELS.append(Kernel(compiled, signatures))
        return compiled

    return declare


def helper(**options: Any) -> Callable[[Function], Function]:
    """A function that only kernels call. It is compiled into them, without the slow glue that Python would need."""
    return _NJIT(no_cpython_wrapper=True, no_cfunc_wrapper=True, **options)
