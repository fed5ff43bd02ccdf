"""The tests take the program from BSPS_PROGRAM, and the package from the checkout."""

import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "app/python/src"))

import bsps  # noqa: E402


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    bsps.set_progress(None)


@pytest.fixture
def command():
    """Runs the program without the package."""
    return lambda *words: subprocess.run([bsps.find_program(), *words], check=True, capture_output=True, text=True).stdout


@pytest.fixture
def sales():
    return pd.read_csv(bsps.example("ames.csv"), float_precision="round_trip").iloc[::8]
