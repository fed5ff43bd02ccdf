"""Bayesian spatial predictive synthesis: combine the predictions of several models over a map.

The package runs the `bsps` command, and so gives its numbers. Start with `fit`.
"""

from ._errors import BspsError, BspsWarning, ProgramNotFoundError, UsageError
from ._fit import fit
from ._options import run
from ._out_of_fold import OutOfFold, out_of_fold
from ._picture import Picture
from ._program import Progress, example, find_program, set_progress
from ._result import Result, load

__version__ = "3.0.0"
__all__ = [
    "BspsError",
    "BspsWarning",
    "OutOfFold",
    "Picture",
    "ProgramNotFoundError",
    "Progress",
    "Result",
    "UsageError",
    "example",
    "find_program",
    "fit",
    "load",
    "out_of_fold",
    "run",
    "set_progress",
]
