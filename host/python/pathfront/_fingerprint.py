"""A hash of what a user's function would do, so that a study never resumes with stale runs."""

import functools
import hashlib
import inspect
import pickle
import site
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType, SimpleNamespace
from typing import Any

_LIBRARY_FOLDERS = (
    *site.getsitepackages(),
    site.getusersitepackages(),
    sysconfig.get_path("stdlib"),
    str(Path(__file__).parent),
)

# From the fingerprint of an object after a study to the one that the study knew it by.
_earlier: dict[str, str] = {}


def fingerprint(thing: object) -> str:
    """Covers a function's code and the globals, functions and classes that it names, but only the
    versions of installed libraries. It is empty if any of those cannot be read."""
    digest = _digest_of(thing)
    return _earlier.get(digest, digest)


def keep_fingerprint(thing: object, before: str) -> None:
    """Makes what a function did to its own state, such as adding to a log, count as no change."""
    if after := _digest_of(thing):
        _earlier[after] = before


def _digest_of(thing: object) -> str:
    digest = hashlib.sha256()
    try:
        _Describer(digest).dump(thing)
    except Exception:  # Pickling runs the objects' own code, which may raise anything.
        return ""
    return digest.hexdigest()


def _is_library(module: str | None) -> bool:
    if module in sys.builtin_module_names:
        return True
    file = getattr(sys.modules.get(module or ""), "__file__", None) or ""
    return module != "__main__" and file.startswith(_LIBRARY_FOLDERS)


def _version_of(module: str) -> str:
    return f"{module} {getattr(sys.modules.get(module.partition('.')[0]), '__version__', '')}"


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


class _Describer(pickle.Pickler):
    """Pickles data as usual, but code by its content and not by its name."""

    def __init__(self, digest: Any) -> None:
        super().__init__(SimpleNamespace(write=digest.update), protocol=4)
        self.fast = (
            True  # Without a memo, equal values pickle alike whether or not they are shared.
        )
        self._seen: dict[object, int] = {}

    def persistent_id(self, thing: Any) -> object:
        if isinstance(thing, FunctionType | type | ModuleType):
            if thing in self._seen:
                return self._seen[thing]
            self._seen[thing] = len(self._seen)
            return self._definition(thing)
        if isinstance(thing, CodeType):
            return thing.co_code, thing.co_consts, thing.co_names, thing.co_exceptiontable
        if isinstance(thing, set | frozenset):
            return sorted(thing, key=repr)
        if isinstance(thing, property):
            return thing.fget, thing.fset
        if isinstance(thing, functools.cached_property):
            return (thing.func,)
        if callable(thing) and "__wrapped__" in getattr(thing, "__dict__", {}):
            return type(thing), thing.__wrapped__  # Such as a cached or a compiled function.
        if isinstance(thing, staticmethod | classmethod):
            return (thing.__func__,)
        return (thing.__func__, thing.__self__) if inspect.ismethod(thing) else None

    def _definition(self, thing: FunctionType | type | ModuleType) -> object:
        if isinstance(thing, ModuleType):
            if _is_library(thing.__name__):
                return _version_of(thing.__name__)
            return (self._members(thing),)
        if isinstance(thing, type):
            if _is_library(thing.__module__):
                return _version_of(thing.__module__), thing.__qualname__
            return thing.__bases__, self._members(thing)
        cells = [cell.cell_contents for cell in thing.__closure__ or ()]
        module = thing.__globals__.get("__name__")
        if _is_library(module):
            # A decorator's closure may hold a user's function.
            return _version_of(str(module)), thing.__qualname__, list(filter(callable, cells))
        scope = thing.__globals__
        named = {name: scope[name] for name in _names_in(thing.__code__) if name in scope}
        return thing.__code__, thing.__defaults__, thing.__kwdefaults__, cells, named

    @staticmethod
    def _members(holder: type | ModuleType) -> dict[str, object]:
        return {
            name: value
            for name, value in vars(holder).items()
            if isinstance(value, FunctionType)
            or not (name.startswith(("__", "_abc_")) or inspect.ismemberdescriptor(value))
        }
