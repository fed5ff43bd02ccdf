"""Each way to install the package, into an environment outside the checkout that has the system's libraries."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import ROOT

import bsps

BOTH_FITS = """
import json, bsps, geopandas, pandas
ames = bsps.fit(pandas.read_csv(bsps.example("ames.csv")), "log_price", test={"split": "test"})
meuse = bsps.fit(geopandas.read_file(bsps.example("meuse/samples.shp")), "log_zinc", holdout=0.2)
print(json.dumps([bsps.__file__, ames.summary()["scores"], meuse.summary()["scores"]]))
"""


def call(*words, **more):
    outcome = subprocess.run(words, capture_output=True, text=True, check=False, **more)
    assert outcome.returncode == 0, outcome.stderr
    return outcome.stdout


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    clone = tmp_path_factory.mktemp("clone")
    shutil.copytree(ROOT / "app/python", clone / "app/python")
    call("git", "init", "--quiet", cwd=clone)
    call("git", "add", ".", cwd=clone)
    call("git", "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "--quiet", "-m", "Test", cwd=clone)
    call(sys.executable, "-m", "build", "--no-isolation", "--outdir", clone / "dist", clone / "app/python")
    return {
        "wheel": next(clone.glob("dist/*.whl")),
        "tarball": next(clone.glob("dist/*.tar.gz")),
        "git": f"git+{clone.as_uri()}#subdirectory=app/python",
    }


@pytest.mark.parametrize("kind", ["wheel", "tarball", "git"])
def test_it_gives_the_commands_numbers(kind, sources, command):
    call(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "own")
    python = Path("own/bin/python").absolute()
    # Debian 13's pyproj looks for its data under the prefix of the Python that runs it.
    Path("own/share").mkdir()
    Path("own/share/proj").symlink_to(Path(sys.base_prefix) / "share/proj")
    call(python, "-m", "pip", "install", "--no-index", "--no-build-isolation", "--no-cache-dir", sources[kind])
    location, ames, meuse = json.loads(call(python, "-I", "-c", BOTH_FITS))
    assert Path(location).is_relative_to(Path("own").absolute()) and Path(location).with_name("py.typed").exists()
    for found, data, *options in (
        (ames, "ames.csv", "--response=log_price", "--test=split=test"),
        (meuse, "meuse/samples.shp", "--response=log_zinc", "--holdout=0.2"),
    ):
        printed = command("fit", bsps.example(data), *options, "--out=own.gpkg", "--overwrite", "--json")
        assert found == json.loads(printed)["scores"]
