"""The Python package, against what the command gives for the same files."""

import json
import os
import signal
import subprocess
import sys
import warnings
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rioxarray
import xarray as xr
from conftest import ROOT
from osgeo import gdal

import bsps

QUICK = {"method": "vb"}
pytestmark = pytest.mark.filterwarnings("ignore::bsps.BspsWarning")


def meuse_raster(name):
    bands = rioxarray.open_rasterio(bsps.example(f"meuse/{name}.tif"), masked=True)
    return bands.assign_coords(band=["mean", "var"]).to_dataset("band")


def band(path, number):
    file = gdal.Open(str(path))
    values = file.GetRasterBand(number).ReadAsArray()
    return np.where(values == -9999, np.nan, values)


def test_a_data_frame_gives_the_commands_numbers_on_its_own_index(sales, command):
    sales.to_csv("sales.csv", index=False)
    printed = command("fit", "sales.csv", "--response=log_price", "--test=split=test", "--out=own.gpkg", "--json")
    command("export", "own.gpkg", "--points=own.csv")
    command("areas", "own.gpkg", "--by=hood", "--out=areas.csv")
    before = sales.copy()
    result = bsps.fit(sales, "log_price", ["hood", "gam", "forest"], test={"split": "test"})
    assert result.summary()["scores"] == json.loads(printed)["scores"]
    points = result.points()
    assert points.index.equals(sales.index)
    np.testing.assert_allclose(points["weight_gam"], pd.read_csv("own.csv")["weight_gam"], rtol=1e-12)
    np.testing.assert_allclose(result.areas("hood")["upper"], pd.read_csv("areas.csv")["upper"], rtol=1e-12)
    np.testing.assert_allclose(result.predict(sales.tail(3))["predicted"], points["predicted"].tail(3), rtol=1e-3)
    assert "Is the combination better?" in str(result)
    pd.testing.assert_frame_equal(sales, before)


def test_every_form_of_a_candidate_means_the_same(sales):
    forms = [
        ["gam"],
        {"gam": ("gam_mean", "gam_var")},
        {"gam": (sales["gam_mean"], sales["gam_var"].to_numpy())},
        {"gam": {"mean": "gam_mean", "sd": np.sqrt(sales["gam_var"])}},
        {"gam": "gam_mean:gam_var"},
    ]
    predicted = [bsps.fit(sales, "log_price", form, **QUICK).points()["predicted"] for form in forms]
    predicted.append(bsps.fit(sales, "log_price", candidate="gam=gam_mean:gam_var", **QUICK).points()["predicted"])
    for other in predicted[1:]:
        np.testing.assert_allclose(other, predicted[0], rtol=1e-4)
    with pytest.raises(ValueError, match="another index"):
        bsps.fit(sales, "log_price", {"gam": sales["gam_mean"].reset_index(drop=True)})


def test_spatial_objects_go_in_and_come_out_and_their_rasters_travel_with_the_project(command):
    names = ("river", "flood", "trend")
    sources = [f"--candidate={name}={bsps.example(f'meuse/{name}.tif')}" for name in names]
    command("fit", bsps.example("meuse/samples.shp"), "--response=log_zinc", *sources, "--method=vb", "--out=own.gpkg")
    command("predict", "own.gpkg", "--threshold=6.2", "--out=own.tif")
    command("export", "own.gpkg", "--raster=weights.tif", "--cell=100")
    samples = gpd.read_file(bsps.example("meuse/samples.shp"))
    result = bsps.fit(samples, "log_zinc", {name: meuse_raster(name) for name in names}, **QUICK)
    assert result.points().geometry.geom_equals(samples.geometry).all() and result.points().crs == samples.crs
    surface = result.predict(threshold=6.2)
    assert surface.rio.crs.to_epsg() == 28992
    np.testing.assert_allclose(surface["exceedance"], band("own.tif", 5), atol=1e-6)
    np.testing.assert_allclose(result.weights(cell=100)["weight_river"], band("weights.tif", 3), atol=1e-6)
    fields = gpd.read_file(bsps.example("tutorial/fields.gpkg"))
    means = result.areas(fields, over="cells")
    assert len(means) == 3 and (means["lower"] < means["predicted"]).all() and means.geom_type.str.contains("Polygon").all()
    assert list(result.next_places(3)["rank"]) == [1, 2, 3]

    Path("kept").mkdir()
    temporary = result.path.parent
    result.save("kept/meuse.gpkg")
    with pytest.raises(FileExistsError):
        result.save("kept/meuse.gpkg")
    del result
    assert not temporary.exists()
    xr.testing.assert_equal(bsps.load("kept/meuse.gpkg").predict(threshold=6.2), surface)


def test_a_cube_goes_in_and_a_cube_comes_out():
    folder = bsps.example("valparaiso")
    gauges = pd.read_csv(folder / "rain_by_station.csv").query("date >= '1983-07-01' and date <= '1983-07-12'")
    options = {"stations": pd.read_csv(folder / "stations.csv"), "time": "date", "family": "amount"} | QUICK
    from_file = bsps.fit(gauges, "rain", {"chirps": folder / "chirps.nc"}, **options)
    result = bsps.fit(gauges, "rain", {"chirps": xr.load_dataset(folder / "chirps.nc")}, **options)
    pd.testing.assert_frame_equal(result.points(), from_file.points())
    days = result.predict(when="1983-07-05..1983-07-06")
    assert [str(day)[:10] for day in days["time"].to_numpy()] == ["1983-07-05", "1983-07-06"]
    total = result.predict(when="1983-07-05..1983-07-06", sum=True)
    assert float(total["predicted"].mean()) == pytest.approx(float(days["predicted"].mean()) * 2, rel=1e-3)


def test_users_text_stays_text(sales):
    odd = '-a, "b": c=$(touch run) 東京'
    table = sales.rename(columns={"log_price": "--out", "gam_mean": odd, "split": "a=b", "area": "x,y"})
    table["a=b"] = table["a=b"].replace("test", '=a"t')
    table["hood"] = "=" + table["hood"]
    table["key"] = [f"{k:05}" for k in range(len(table))]
    options = {"test": {"a=b": '=a"t'}, "id": "key", "weights_by": ["x,y", "factor(fireplaces)"], "label": "", "units": "-$"}
    result = bsps.fit(table, "--out", {"; touch run": odd, "hood": "hood_mean"}, **options, **QUICK)
    summary = result.summary()
    assert (summary["response"], summary["rows"]["test"]) == ("--out", (sales["split"] == "test").sum())
    assert set(summary["candidates"]) == {"; touch run", "hood"} and "x,y" in summary["weights_follow"]
    points = result.points(keep=[odd, "hood"])
    assert list(points["key"]) == list(table["key"]) and list(points["hood"]) == list(table["hood"])
    np.testing.assert_allclose(points[odd], table[odd])
    assert not Path("run").exists()


def test_warnings_and_errors_are_pythons_own(sales):
    with pytest.warns(bsps.BspsWarning, match="quick fit") as caught:
        bsps.fit(sales, "log_price", **QUICK)
    assert [each.filename for each in caught if each.message.code == "approximate_intervals"] == [__file__]
    with pytest.warns(bsps.BspsWarning, match=r"factor\(fireplaces\)"):
        bsps.fit(sales.astype({"fireplaces": "category"}), "log_price", model={"line": "linear:fireplaces"}, **QUICK)
    with pytest.raises(bsps.BspsError, match="absent"):
        bsps.fit(sales, "absent")
    with pytest.raises(bsps.UsageError, match="mcmc"):
        bsps.fit(sales, "log_price", method="fast")
    with pytest.raises(TypeError, match="Did you mean 'holdout'"):
        bsps.fit(sales, "log_price", hold_out=0.2)
    with pytest.raises(TypeError, match="True or False"):
        bsps.fit(sales, "log_price", auto="no")


def test_a_missing_or_old_program_is_named_with_a_remedy(sales, monkeypatch):
    old = Path("old").absolute()
    old.write_text("#!/bin/sh\necho 'A subcommand is required' >&2\nexit 2\n")
    old.chmod(0o755)
    for program, cause in ((old, "too old"), ("absent", "cannot be run"), ("", "was not found")):
        monkeypatch.setenv("BSPS_PROGRAM", str(program))
        monkeypatch.setenv("PATH", str(Path.cwd()))
        monkeypatch.setenv("HOME", str(Path.cwd()))
        with pytest.raises(bsps.ProgramNotFoundError, match=f"{cause}.*Install BSPS Studio"):
            bsps.fit(sales, "log_price")


def test_progress_shows(sales, capsys):
    bsps.set_progress(True)
    bsps.fit(sales, "log_price")
    assert "\rChecking the data: 0%" in capsys.readouterr().err
    seen = []
    bsps.set_progress(seen.append)
    bsps.fit(sales, "log_price")
    assert len({each.phase for each in seen}) > 2 and all(0 <= each.fraction <= 1 for each in seen)


def test_an_interrupt_stops_the_run_and_keeps_its_draws(sales, capsys):
    def interrupt_while_drawing(progress):
        if progress.phase == "Drawing from the posterior" and progress.fraction > 0:
            os.kill(os.getpid(), signal.SIGINT)

    bsps.set_progress(interrupt_while_drawing)
    with pytest.raises(KeyboardInterrupt):
        bsps.fit(sales, "log_price", draws=9_000_000, out="long.gpkg")
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)
    assert "bsps continue" in capsys.readouterr().err
    assert [path.name for path in Path().iterdir()] == ["long.recovery.gpkg"]


def test_a_plot_is_the_commands_figure(sales, command):
    result = bsps.fit(sales, "log_price", **QUICK)
    command("figure", result.path, "--map=weight", "--model=gam", "--locator=no", "--dpi=72", "--out=own.png")
    picture = result.plot("weight", model="gam", locator=False, dpi=72)
    assert picture._repr_png_() == Path("own.png").read_bytes()
    assert picture.draw().images[0].get_array().shape[1] == round(180 / 25.4 * 72)
    assert result.plot(chart="comparison", out="scores.svg").read_text().count("<svg") == 1


def test_the_window_gets_the_project(sales, monkeypatch):
    result = bsps.fit(sales, "log_price", **QUICK)
    Path("bsps").symlink_to(bsps.find_program())
    window = Path("bsps-studio")
    window.write_text('#!/bin/sh\nprintf %s "$1" > partial && mv partial opened\n')
    window.chmod(0o755)
    monkeypatch.setenv("BSPS_PROGRAM", "./bsps")
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ResourceWarning)
        result.open()
    os.wait()
    assert Path("opened").read_text() == str(result.path)


def test_the_geospatial_packages_are_optional():
    script = """
import sys
sys.modules.update(dict.fromkeys(["geopandas", "xarray", "rioxarray", "rasterio", "sklearn", "matplotlib"]))
import bsps, pandas
result = bsps.fit(pandas.read_csv(bsps.example("ames.csv")).iloc[::8], "log_price", method="vb")
print(len(result.points()), result.weights(cell=0.01, out="weights.tif").name)
result.weights(cell=0.01)
"""
    environment = os.environ | {"PYTHONPATH": str(ROOT / "app/python/src")}
    outcome = subprocess.run([sys.executable, "-B", "-c", script], env=environment, capture_output=True, text=True, check=False)
    assert outcome.stdout == "367 weights.tif\n"
    assert "This needs rioxarray" in outcome.stderr


def test_the_version_is_the_programs(command):
    assert command("--version") == f"bsps {bsps.__version__}\n"
