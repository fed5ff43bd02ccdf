"""Turns the forms that candidates take in Python into the program's NAME=SOURCE."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ._options import quoted
from ._out_of_fold import OutOfFold
from ._workspace import Workspace, free_name, is_raster

# Of a candidate that is given by its parts, those that are columns, in the order that the program takes them.
COLUMN_PARTS = ("mean", "var", "sd", "se", "lower", "upper")


@dataclass
class Candidates:
    """`data` gains a column for each candidate that came as values."""

    data: Any
    workspace: Workspace
    sources: list[str] = field(default_factory=list)

    def add_all(self, candidates: Any) -> None:
        if isinstance(candidates, OutOfFold):
            self.add_all(candidates.as_candidates(candidates.predictions))
        elif isinstance(candidates, Mapping):  # which a Dataset is too, with a variable for each model
            for name, source in candidates.items():
                self.sources.append(f"{quoted(name)}={self._source(str(name), source)}")
        elif isinstance(candidates, str):
            self.add_all({candidates: self._parts_named(candidates)})
        elif isinstance(candidates, (list, tuple, pd.Index)):
            for each in candidates:
                self.add_all(each)
        elif candidates is not None:
            raise TypeError(f"Candidates are names, a dict or the result of out_of_fold, and not {type(candidates).__name__}.")

    def add_option(self, given: Any) -> None:
        """The keyword `candidate`, which may also have the command's own NAME=SOURCE."""
        if given is None or isinstance(given, Mapping):
            self.add_all(given)
        else:
            self.sources += [given] if isinstance(given, str) else list(given)

    def _columns(self) -> list[Any]:
        return list(self.data.columns) if isinstance(self.data, pd.DataFrame) else []

    def _parts_named(self, name: str) -> dict[str, str]:
        """NAME_mean or NAME, with NAME_var, NAME_sd, NAME_se, or NAME_lower and NAME_upper."""
        if not isinstance(self.data, pd.DataFrame):
            raise TypeError("With a path for the data, give the candidates as a dict, or leave them to be detected.")
        mean = next((column for column in (f"{name}_mean", name) if column in self.data), None)
        if mean is None:
            raise KeyError(f"The data have no column {name}_mean or {name}.")
        for parts in (["var"], ["sd"], ["se"], ["lower", "upper"]):
            if all(f"{name}_{part}" in self.data for part in parts):
                return {"mean": mean} | {part: f"{name}_{part}" for part in parts}
        return {"mean": mean}

    def _source(self, name: str, source: Any) -> str:
        if isinstance(source, tuple) and len(source) == 2:
            source = dict(zip(("mean", "var"), source))
        if isinstance(source, Mapping) and not is_raster(source):
            return self._source_of_parts(name, source)
        if isinstance(source, str) and source in self._columns():
            return quoted(source)
        if isinstance(source, (str, os.PathLike, pd.DataFrame)) or is_raster(source):
            return self.workspace.source_of_raster(source)
        return self._column(f"{name}_mean", source)

    def _source_of_parts(self, name: str, parts: Mapping[str, Any]) -> str:
        words = [self.workspace.source_of_raster(parts["file"])] if "file" in parts else []
        words += [f"{key}={self._column(f'{name}_{key}', parts[key])}" for key in COLUMN_PARTS if key in parts]
        words += [f"{key}={quoted(value)}" for key, value in parts.items() if key not in ("file", *COLUMN_PARTS)]
        return ":".join(words)

    def _column(self, wanted: str, values: Any) -> str:
        """A column's name, or else values, which become one."""
        if isinstance(values, str):
            return quoted(values)
        if not isinstance(self.data, pd.DataFrame):
            raise TypeError("Candidates can be given as values only if the data are a DataFrame.")
        if isinstance(values, pd.Series) and not values.index.equals(self.data.index):
            raise ValueError(f"The values of {wanted} have another index than the data.")
        if np.shape(values) != (len(self.data),):
            raise ValueError(f"{wanted} needs one value for each of the {len(self.data)} rows.")
        column = free_name(wanted, self.data.columns)
        self.data = self.data.copy(deep=False)
        self.data[column] = np.asarray(values)
        return quoted(column)


def own_models(candidates: Any) -> list[OutOfFold]:
    each = candidates if isinstance(candidates, (list, tuple)) else [candidates]
    return [one for one in each if isinstance(one, OutOfFold)]
