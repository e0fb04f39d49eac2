"""Remembering how a report was made, so that it can be made again."""

import functools
import inspect
import os
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, ParamSpec

import numpy as np

from ..clean.options import ReadOptions
from ..clean.readers.selection import check_where
from .document import Report

P = ParamSpec("P")

ANALYSES: dict[str, Callable[..., Report]] = {}
IN_MEMORY = "in_memory"

# These say where to compute, not what. They are neither recorded nor taken from a record.
OF_THE_MACHINE = ("workers", "scheduler")


def analysis(command: str) -> Callable[[Callable[P, Report]], Callable[P, Report]]:
    """Register the function behind a command, and record its arguments in its report."""

    def register(function: Callable[P, Report]) -> Callable[P, Report]:
        @functools.wraps(function)
        def recorded(*args: P.args, **kwargs: P.kwargs) -> Report:
            call = inspect.signature(function).bind(*args, **kwargs)
            call.apply_defaults()
            report = function(*args, **kwargs)
            check_where(call.arguments.get("reading"), report.accounts)
            parameters = _plain(without_machine(call.arguments))
            return replace(report, command=command, parameters=parameters, directory=Path.cwd())

        ANALYSES[command] = recorded
        return recorded

    return register


def without_machine(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Return the arguments that bear on the results."""
    return {name: value for name, value in arguments.items() if name not in OF_THE_MACHINE}


def _plain(value: object) -> Any:
    """Return the value as JSON holds it. An object such as a DataFrame is only named."""
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, os.PathLike):
        return Path(value).as_posix()
    if isinstance(value, ReadOptions):
        return _plain(asdict(value))
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    return {IN_MEMORY: type(value).__name__}
