"""What the program's errors and warnings become."""

from __future__ import annotations

import inspect
import warnings


class BspsError(RuntimeError):
    """The program refused its input, or failed. The message names the cause."""


class UsageError(BspsError, ValueError):
    """An option is wrong, or does not go with another."""


class ProgramNotFoundError(BspsError):
    """The `bsps` command is missing, or too old. The message says how to get it."""


class BspsWarning(UserWarning):
    """A doubt of the program's. `code` names its kind, such as "not_converged"."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


def warn(message: str, code: str) -> None:
    """The warning points to the line that called this package."""
    level = 1
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(BspsWarning(f"{message} [{code}]", code), stacklevel=level)
