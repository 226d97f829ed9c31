"""The decorator for inner loops: small problems run as plain Python, and large ones are compiled by Numba.

Compiling a kernel takes seconds, and even loading one that an earlier run compiled means importing Numba. So
a kernel is interpreted until its estimated work, with the call at hand, passes the price of its compiled
form. A program in which one kernel has earned its compilation is taken to be in earnest, and the others
follow sooner. Both forms come from one source and do the same arithmetic.

A kernel must therefore mean the same in both. Python raises where compiled code gives an infinity, so divide
a NumPy number if the divisor may be 0, and use NumPy's functions where those of ``math`` may overflow.
"""

import hashlib
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, partial, update_wrapper
from pathlib import Path
from types import CodeType, FunctionType, ModuleType, SimpleNamespace
from typing import Any, ClassVar, TypeVar, overload

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

# Rough seconds: to interpret a call, and one pass of an inner loop; to load a kernel, and to import Numba.
_CALL, _STEP, _LOAD, _IMPORT = 2e-5, 5e-7, 0.01, 0.4
# The price of compiling, for each byte of bytecode and at its least and greatest. Later runs gain by it too,
# so it is about half of the time that it takes.
_PRICE_PER_BYTE, _LEAST_PRICE, _GREATEST_PRICE = 4e-4, 1.0, 2.5


@overload
def kernel(function: Function, /) -> Function: ...
@overload
def kernel(
    *, steps: Callable[..., float] | None = None, always: bool = False, **options: Any
) -> Callable[[Function], Function]: ...
def kernel(function: Any = None, /, **settings: Any) -> Any:
    """Mark a function of numbers, arrays and tuples as an inner loop. Kernels may call each other.

    Args:
        steps: Estimates, from the arguments of a call, how often its innermost loop runs. The default is
            twice for each entry of their arrays.
        always: Compile it however small the problem is.
        options: For ``numba.njit``. By default a kernel releases the GIL and divides as NumPy does.
    """
    return partial(Kernel, **settings) if function is None else Kernel(function)


@contextmanager
def forced(*, compiled: bool) -> Iterator[None]:
    """Run every kernel in one form whatever its work, as tests and benchmarks need to."""
    before, Kernel.forced = Kernel.forced, compiled
    try:
        yield
    finally:
        Kernel.forced = before


@contextmanager
def brief_work() -> Iterator[None]:
    """Mark work that is too brief to repay importing Numba, unless a kernel earns its compilation."""
    before, Kernel.brief = Kernel.brief, True
    try:
        yield
    finally:
        Kernel.brief = before


def expect(steps: float) -> None:
    """Announce work that is spread over many kernels, of which none alone may earn its compilation."""
    Kernel._in_earnest |= _STEP * steps > _GREATEST_PRICE


class Kernel:
    """A function with an interpreted and a compiled form, each made when it is first needed."""

    forced: ClassVar[bool | None] = None
    brief: ClassVar[bool] = False
    _seconds_of_all: ClassVar[float] = 0.0
    _in_earnest: ClassVar[bool] = False

    def __init__(
        self, function: Any, steps: Callable[..., float] | None = None, always: bool = False, **options: Any
    ) -> None:
        update_wrapper(self, function)
        # Numba reads these two names when it inlines a call.
        self.py_func, self.targetoptions = function, {"nogil": True, "error_model": "numpy", **options}
        self._steps, self._always = steps, always
        self._switched, self._seconds = False, 0.0

    def __call__(self, *arguments: Any) -> Any:
        if self._always or (self._worth_compiling(arguments) if Kernel.forced is None else Kernel.forced):
            return self._run_compiled(arguments)
        with np.errstate(all="ignore"):
            return _as_python(self._interpreted(*arguments))

    def _run_compiled(self, arguments: tuple[Any, ...]) -> Any:
        try:
            return self._compiled(*arguments)
        except SystemError as error:
            # A Ctrl-C is felt while Numba hands back an array, and comes out wrapped once for each.
            cause: BaseException = error
            while isinstance(cause, SystemError) and cause.__cause__:
                cause = cause.__cause__
            raise cause from None

    def _worth_compiling(self, arguments: tuple[Any, ...]) -> bool:
        # Work that the cache has made cheap still counts as a sign of earnest.
        if not (self._switched and Kernel._in_earnest):
            seconds = _CALL + _STEP * float((self._steps or _twice_over)(*arguments))
            self._seconds += seconds
            Kernel._seconds_of_all += seconds
            Kernel._in_earnest |= self._seconds > self._price
            may_load = "numba" in sys.modules or (Kernel._seconds_of_all > _IMPORT and not Kernel.brief)
            self._switched |= self._seconds > _LOAD and (Kernel._in_earnest or (may_load and self._is_cached))
        return self._switched

    @cached_property
    def _price(self) -> float:
        size = sum(len(each.py_func.__code__.co_code) for each in self._reached)
        return min(max(_PRICE_PER_BYTE * size, _LEAST_PRICE), _GREATEST_PRICE)

    @cached_property
    def _reached(self) -> list[Any]:
        """This kernel and all that it calls."""
        reached = [self]
        for each in reached:
            called = dict.fromkeys(value for value in _used(each.py_func) if hasattr(value, "py_func"))
            reached += [other for other in called if other not in reached]
        return reached

    @cached_property
    def _interpreted(self) -> FunctionType:
        """The function, calling other kernels directly in their interpreted form."""
        names = _names(self.py_func.__code__)

        def plain(value: Any) -> Any:
            if _is_ours(value):
                members = vars(value).items()
                return SimpleNamespace(**{k: plain(v) for k, v in members if k in names and not _is_ours(v)})
            return value._interpreted if isinstance(value, Kernel) and value is not self else value

        scope = {name: plain(value) for name, value in self.py_func.__globals__.items() if name in names}
        return _copy(self.py_func, scope)

    @cached_property
    def _compiled(self) -> Any:
        from numba import njit

        # Numba files its cache under this name, and by itself notices changes only in the kernel's own file.
        function = _copy(self.py_func, self.py_func.__globals__)
        function.__qualname__ = self._cache_name
        try:
            return njit(cache=True, **self.targetoptions)(function)
        except RuntimeError:  # no folder can be written to
            return njit(**self.targetoptions)(function)

    @property
    def _numba_type_(self) -> Any:
        """What Numba takes this object for, when another kernel calls it."""
        return self._compiled._numba_type_

    @cached_property
    def _is_cached(self) -> bool:
        folder = Path(self.py_func.__code__.co_filename).with_name("__pycache__")
        # Only for a cache that is not in its usual place does Numba have to be imported and asked.
        if "NUMBA_CACHE_DIR" in os.environ or not os.access(
            folder if folder.exists() else folder.parent, os.W_OK
        ):
            folder = Path(self._compiled.stats.cache_path or folder)
        return any(folder.glob(f"*.{self._cache_name}-*.nbi"))

    @cached_property
    def _cache_name(self) -> str:
        """The name, with a digest of the files, constants and options of all the kernels reached."""
        digest = hashlib.sha256()
        for each in self._reached:
            constants = [v for v in _used(each.py_func) if isinstance(v, int | float | complex | np.dtype)]
            digest.update(repr([sorted(each.targetoptions.items()), constants]).encode())
            with suppress(OSError):
                digest.update(Path(each.py_func.__code__.co_filename).read_bytes())
        return f"{self.py_func.__name__}_{digest.hexdigest()[:10]}"


def _is_ours(value: Any) -> bool:
    """Return whether this is a module that holds kernels."""
    return isinstance(value, ModuleType) and any(isinstance(v, Kernel) for v in vars(value).values())


def _names(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_names(c) for c in code.co_consts if isinstance(c, CodeType)))


def _used(function: FunctionType) -> list[Any]:
    """Return the globals that a function names, directly or through a module."""
    names = sorted(_names(function.__code__))
    own = [function.__globals__[name] for name in names if name in function.__globals__]
    return own + [vars(m)[name] for m in own if _is_ours(m) for name in names if name in vars(m)]


def _copy(function: FunctionType, scope: dict[str, Any]) -> FunctionType:
    return FunctionType(function.__code__, scope, None, function.__defaults__, function.__closure__)


def _twice_over(*arguments: Any) -> int:
    return sum(_twice_over(*a) if isinstance(a, tuple) else 2 * getattr(a, "size", 0) for a in arguments)


def _as_python(result: Any) -> Any:
    """Return NumPy's scalars as Python's, as compiled code does."""
    if type(result) is tuple:
        return tuple(map(_as_python, result))
    return result.item() if isinstance(result, np.generic) else result
