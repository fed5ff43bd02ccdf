"""Benchmarks: time, memory and scores beside a peer's, measured in one run. docs/performance.md explains each."""

import argparse
import contextlib
import csv
import datetime
import itertools
import json
import math
import os
import random
import signal
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
BIN = HERE.parent.parent / "build" / "bin"


def run(*command: Any) -> tuple[float, float, str]:
    """Seconds, peak megabytes and standard output."""
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        start = time.perf_counter()
        process = subprocess.Popen([str(word) for word in command], stdout=out, stderr=err)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        out.seek(0)
        err.seek(0)
        if status != 0:
            raise SystemExit(f"{command} failed:\n{err.read()}")
        return seconds, usage.ru_maxrss / 1024, out.read()


def peer(*arguments: str) -> tuple[float, float]:
    seconds, score = run("Rscript", HERE / "peer.R", *arguments)[2].split()
    return float(seconds), float(score)


def fit(work: Path, data: Any, response: str, *options: Any, program: Path = BIN / "bsps") -> tuple[float, float, dict[str, Any]]:
    common = ["--test", "split=test", "--threads", 2, "--json", "--overwrite", "--out", work / "fit.gpkg"]
    seconds, memory, text = run(program, "fit", data, "--response", response, *common, *options)
    return seconds, memory, json.loads(text)


def engine(*arguments: Any) -> float:
    return float(run(BIN / "bsps-engine-bench", *arguments)[2])


def simulate(path: Path, rows: int, candidates: int = 3, extra: int = 0) -> Path:
    """Smoothly varying weights on the unit square, with a hundredth of the rows held out."""
    gauss = random.Random(1).gauss
    uniform = random.Random(2).random
    with path.open("w") as file:
        names = [f"m{j}_{part}" for j in range(candidates) for part in ("mean", "var")] + [f"c{k}" for k in range(extra)]
        print("x,y,response,split", *names, sep=",", file=file)
        for row in range(rows):
            x, y, shared = uniform(), uniform(), gauss(0, 1)
            means = [shared + gauss(0, 0.5) for _ in range(candidates)]
            signal = sum((1 + math.sin(5 * x + 3 * j) * math.cos(4 * y - j)) / candidates * m for j, m in enumerate(means))
            response = signal + 0.3 * math.sin(40 * x) * math.cos(35 * y) + gauss(0, 0.5)
            cells = [f"{m:.4f},0.1" for m in means] + [f"{uniform():.4f}" for _ in range(extra)]
            print(f"{x:.7f},{y:.7f},{response:.4f}", "test" if row % 100 == 0 else "train", *cells, sep=",", file=file)
    return path


def bench_fit(work: Path, options: argparse.Namespace) -> None:
    print("| Case | Method | Seconds | Ratio to mgcv | MB | ESS/s | Converged | Scores | mgcv's score |\n" + "|---" * 9 + "|")
    for case in options.cases:
        data, response, *crs = case.split(":", 2)
        peer_seconds, peer_score = peer(data, response)
        for method in options.methods.split(","):
            seconds, memory, summary = fit(work, data, response, "--method", method, *(["--crs", crs[0]] if crs else []))
            own = summary["scores"]["bsps"]
            scores = ", ".join(f"{key} {own[key]:.4g}" for key in ("mse", "crps", "coverage", "auc") if key in own)
            state = summary["diagnostics"]
            pace = f"{state['ess_median'] / seconds:.0f} | {state['converged']}" if state["ess_median"] else " | "
            cost = f"{seconds:.1f} | {seconds / peer_seconds:.2f} | {memory:.0f}"
            print(f"| {Path(data).stem} | {method} | {cost} | {pace} | {scores} | {peer_score:.4g} |")


def weights(work: Path, case: str, *options: Any, program: Path = BIN / "bsps") -> dict[str, list[float]]:
    """Each weight's posterior mean and sd at every row."""
    data, response, *crs = case.split(":", 2)
    fit(work, data, response, *(["--crs", crs[0]] if crs else []), *options, program=program)
    run(program, "export", work / "fit.gpkg", "--overwrite", "--points", work / "points.csv")
    with (work / "points.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    return {name: [float(row[name]) for row in rows] for name in rows[0] if name.startswith("weight_")}


def bench_agreement(work: Path, options: argparse.Namespace) -> None:
    print("| Case | Method | Weight | RMS gap in sds | Mean ratio of the sds | RMS gap of the sds |\n" + "|---" * 6 + "|")
    for case in options.cases:
        long = weights(work, case, "--draws", 4000, "--seed", 99, program=options.reference)
        for method in ("mcmc", "vb"):
            own = weights(work, case, "--method", method)
            for name in (name for name in long if f"{name}_sd" in long):
                gaps = [((a - b) / sd) ** 2 for a, b, sd in zip(own[name], long[name], long[f"{name}_sd"], strict=True)]
                ratios = [a / b for a, b in zip(own[f"{name}_sd"], long[f"{name}_sd"], strict=True)]
                scatter = math.sqrt(statistics.fmean((ratio - 1) ** 2 for ratio in ratios))
                figures = f"{math.sqrt(statistics.fmean(gaps)):.2f} | {statistics.fmean(ratios):.2f} | {scatter:.0%}"
                print(f"| {Path(case.split(':')[0]).stem} | {method} | {name.removeprefix('weight_')} | {figures} |")


def bench_models(work: Path, options: argparse.Namespace) -> None:
    data, response = options.case.split(":")[:2]
    table = [line.split(",") for line in Path(data).read_text().splitlines()]
    columns = options.covariates.split(",")
    distinct = {name: len({row[table[0].index(name)] for row in table[1:]}) for name in columns}
    terms = [f"s({name}, bs = 'cr', k = {min(10, count)})" if count >= 5 else name for name, count in distinct.items()]
    bam_seconds, _ = peer(data, response, " + ".join([*terms, "te(px, py, bs = 'ps', k = 17)"]))
    gam_seconds = engine("models", data, response, f"gam:{options.covariates},@xy")
    print(f"gam and its cross-fits: {gam_seconds:.1f} s, {gam_seconds / bam_seconds:.2f} of one bam fit ({bam_seconds:.1f} s)")
    terms = options.covariates
    formulas = [f"linear/{options.group}:{terms}", f"gam:{terms},@xy", f"boosted:{terms},@xy"]
    seconds = engine("models", data, response, *formulas)
    print(f"three candidates: {seconds:.1f} s, {seconds / peer(data, response)[0]:.2f} of the varying-weights peer")
    models = [word for j, formula in enumerate(formulas) for word in ("--model", f"m{j}={formula}")]
    print("their synthesis:", fit(work, data, response, *models)[2]["scores"]["bsps"])


def bench_maps(work: Path, _: argparse.Namespace) -> None:
    print("| Case | RMSE | Coverage | Seconds | gstat's RMSE | gstat's seconds |\n" + "|---" * 6 + "|")
    for line in run("Rscript", HERE / "maps.R", work)[2].splitlines():
        name, peer_seconds, peer_error = line.split()
        seconds, _memory, summary = fit(work, work / f"{name}.csv", "response", "--auto")
        own = summary["scores"]["bsps"]
        scores = f"{math.sqrt(own['mse']):.4g} | {own['coverage']:.1%}"
        print(f"| {name} | {scores} | {seconds:.1f} | {float(peer_error):.4g} | {peer_seconds} |")


def simulate_survey(path: Path, covariates: int) -> Path:
    """A thousand scattered rows on a square of 10 km, whose response follows the map and the first few covariates."""
    source = random.Random(3)
    with path.open("w") as file:
        print("x,y,response", *(f"c{k}" for k in range(covariates)), sep=",", file=file)
        for _ in range(1000):
            x, y = source.random(), source.random()
            values = [source.gauss(0, 1) for _ in range(covariates)]
            signal = 2 * math.sin(7 * x) * math.cos(5 * y) + math.sin(23 * x + 17 * y) + sum(map(math.sin, values[:4]))
            cells = [500_000 + 10_000 * x, 5_000_000 + 10_000 * y, 50 + signal + source.gauss(0, 0.5), *values]
            print(*(f"{cell:.3f}" for cell in cells), sep=",", file=file)
    return path


def write_squares(path: Path, across: int) -> Path:
    """Polygons that tile the survey's square."""
    side = 10_000 / across
    corners = ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))
    features = []
    for column, row in itertools.product(range(across), repeat=2):
        ring = [[500_000 + (column + i) * side, 5_000_000 + (row + j) * side] for i, j in corners]
        features.append({"type": "Feature", "properties": {}, "geometry": {"type": "Polygon", "coordinates": [ring]}})
    crs = {"type": "name", "properties": {"name": "EPSG:32633"}}
    path.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}))
    return path


def run_with_progress(*words: Any) -> tuple[float, float]:
    """Seconds in all, and the longest that the progress stood still."""
    times = [time.perf_counter()]
    command = [str(word) for word in (BIN / "bsps", *words, "--threads", 2, "--overwrite", "--progress", "json")]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        times += [time.perf_counter() for _ in itertools.groupby(process.stderr or [])]
    if process.returncode != 0:
        raise SystemExit(f"{command} failed")
    times.append(time.perf_counter())
    return times[-1] - times[0], max(after - before for before, after in itertools.pairwise(times))


def bench_auto(work: Path, options: argparse.Namespace) -> None:
    peer_seconds = peer(*options.case.split(":")[:2])[0]
    print(f"mgcv takes {peer_seconds:.1f} s.\n| Job | Seconds | Ratio to mgcv | Longest pause |\n" + "|---" * 4 + "|")
    project = work / "fit.gpkg"
    common = ["--response", "response", "--crs", "EPSG:32633", "--auto", "--out", project]
    jobs: dict[str, list[Any]] = {
        f"--auto with {count} covariates": ["fit", simulate_survey(work / f"{count}.csv", count), *common] for count in (50, 5, 0)
    }
    extent = "500000,5000000,510000,5010000"
    jobs["A million cells"] = ["predict", project, "--cell", 10, "--extent", extent, "--out", work / "map.tif"]
    squares = write_squares(work / "squares.geojson", 32)
    areas = ["areas", project, "--by", squares, "--over", "cells", "--out", work / "areas.csv"]
    jobs["1,024 polygons"] = areas
    jobs["The same, over a million cells"] = [*areas, "--cell", 10]
    for name, words in jobs.items():
        seconds, pause = run_with_progress(*words)
        print(f"| {name} | {seconds:.1f} | {seconds / peer_seconds:.2f} | {pause:.1f} |")


def simulate_days(path: Path, days: int) -> Path:
    """100 stations, with two products and a wave of error that drifts from day to day."""
    generator = random.Random(1)
    places = [(generator.random(), generator.random()) for _ in range(100)]
    phase = 0.0
    with path.open("w") as file:
        file.write("x,y,date,response,a_mean,b_mean,split\n")
        for day in range(days):
            date = datetime.date(2010, 1, 1) + datetime.timedelta(day)
            phase += generator.gauss(0, 1)
            for station, (x, y) in enumerate(places):
                a, b = generator.gauss(10, 2), generator.gauss(10, 2)
                response = x * a + (1 - x) * b + 2 * math.sin(4 * x + 3 * y + phase) + generator.gauss(0, 0.4)
                file.write(f"{x},{y},{date},{response:.3f},{a:.3f},{b:.3f},{'test' if station % 10 == 0 else 'train'}\n")
    return path


def seconds_to_stop(after: float, *words: Any) -> float:
    command = [str(word) for word in (BIN / "bsps", *words, "--threads", 2, "--overwrite")]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        time.sleep(after)
        start = time.perf_counter()
        process.send_signal(signal.SIGINT)
        if process.wait() != 130:
            raise SystemExit(f"{command} ended before it could be stopped")
    return time.perf_counter() - start


def bench_blend(work: Path, options: argparse.Namespace) -> None:
    seconds, memory, summary = fit(work, *options.case.split(":"), "--time", options.time)
    ratio = seconds / peer(*options.peer.split(":"))[0]
    print(f"{seconds:.1f} s, {ratio:.2f} of the peer, {memory:.0f} MB, converged {summary['diagnostics']['converged']}")
    data, response = options.case.split(":")
    fitting = ["fit", data, "--response", response, "--time", options.time, "--out", work / "stopped.gpkg"]
    slowest = max(seconds_to_stop(seconds * tenths / 10, *fitting) for tenths in range(1, 9))
    print(f"Stopping it takes at most {slowest:.2f} s.")


def bench_dates(work: Path, _: argparse.Namespace) -> None:
    for days in (365, 3650):
        seconds, memory, summary = fit(work, simulate_days(work / "days.csv", days), "response", "--time", "date")
        print(f"{days} dates: {seconds:.1f} s, {memory:.0f} MB, converged {summary['diagnostics']['converged']}")
    models = ["--model", "near=idw", "--time", "date", "--method", "vb"]
    fit(work, simulate_days(work / "days.csv", 200), "response", *models)
    writing = ["predict", work / "fit.gpkg", "--cell", 0.01, "--out", work / "cube.nc", "--when"]
    for last in ("2010-01-10", "2010-04-10"):
        seconds, memory, _text = run(BIN / "bsps", *writing, f"2010-01-01..{last}", "--threads", 2, "--overwrite")
        print(f"A cube up to {last}: {seconds:.1f} s, {memory:.0f} MB")
    print(f"Stopping it takes {seconds_to_stop(seconds / 2, *writing, '2010'):.2f} s.")


def bench_decisions(work: Path, options: argparse.Namespace) -> None:
    """The first two columns are the coordinates. The study area is their bounding box."""
    data, response, *crs = options.case.split(":", 2)
    peer_seconds, _ = peer(data, response)
    with Path(data).open() as file:
        xs, ys = zip(*[(float(row[0]), float(row[1])) for row in itertools.islice(csv.reader(file), 1, None)], strict=True)
    west, east, south, north = min(xs), max(xs), min(ys), max(ys)
    box = f"POLYGON(({west} {south},{east} {south},{east} {north},{west} {north},{west} {south}))"
    models = ["--model", "kriging=kriging", "--model", "idw=idw", "--method", "vb", "--boundary", box]
    fit(work, data, response, *models, *(["--crs", crs[0]] if crs else []))
    print("| Job | Cells | Seconds | Ratio to mgcv | MB |\n" + "|---" * 5 + "|")
    jobs: dict[str, list[Any]] = {
        "50 places": ["next", "--count", 50, "--out", work / "next.csv"],
        "100 realisations": ["predict", "--realisations", 100, "--out", work / "maps.tif"],
    }
    for (name, (command, *words)), cells in itertools.product(jobs.items(), (100_000, 1_000_000)):
        cell = math.sqrt((east - west) * (north - south) / cells)
        seconds, memory, _ = run(BIN / "bsps", command, work / "fit.gpkg", *words, "--cell", cell, "--threads", 2, "--overwrite")
        print(f"| {name} | {cells:,} | {seconds:.1f} | {seconds / peer_seconds:.2f} | {memory:.0f} |")


def bench_scale(work: Path, _: argparse.Namespace) -> None:
    for rows in (100_000, 1_000_000):
        data = simulate(work / "sites.csv", rows)
        seconds, memory, summary = fit(work, data, "response", "--method", "vb")
        print(f"{rows} sites: vb {seconds:.1f} s, {memory:.0f} MB, MSE {summary['scores']['bsps']['mse']:.3f}; "
              f"one mcmc iteration {engine('iteration', data, 'response'):.3f} s")


def bench_draws(work: Path, _: argparse.Namespace) -> None:
    data = simulate(work / "sites.csv", 3000)
    for draws in (5000, 20000):
        print(f"{draws} draws a chain: {fit(work, data, 'response', '--draws', draws)[1]:.0f} MB")
    for candidates in (1, 3, 7, 20):
        seconds, _, summary = fit(work, simulate(data, 5000, candidates), "response")
        print(f"{candidates} candidates at 5,000 sites: {seconds:.1f} s, converged: {summary['diagnostics']['converged']}")


def bench_files(work: Path, _: argparse.Namespace) -> None:
    data = simulate(work / "wide.csv", 1_000_000, extra=10)
    seconds, other = engine("read", data), run("ogr2ogr", work / "wide.gpkg", data)[0]
    print(f"1,000,000 rows of 20 columns: {seconds:.1f} s, {seconds / other:.2f} of ogr2ogr's {other:.1f} s")
    fit(work, simulate(data, 5000), "response", "--method", "vb")
    (work / "seed.asc").write_text("ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 0.5\n-1.0 0.5\n0.2 1.0\n")
    for side in (1000, 3163):
        raster = work / f"{side}.tif"
        run("gdal_translate", "-r", "bilinear", "-outsize", side, side, work / "seed.asc", raster)
        sources = [word for j in range(3) for word in ("--candidate", f"m{j}={raster}")]
        seconds, memory, _ = run(BIN / "bsps", "predict", work / "fit.gpkg", *sources, "--out", work / f"out{side}.tif")
        print(f"{side * side} cells: {seconds:.1f} s, {memory:.0f} MB")


def bench_profile(work: Path, options: argparse.Namespace) -> None:
    cases = [(Path(data).resolve(), response) for data, response in (case.split(":")[:2] for case in options.cases)]
    with contextlib.chdir(work):
        for data, response in cases:
            print(data.name, run(BIN / "bsps-engine-bench", "profile", data, response)[2], sep="\n")


def bench_splits(_: Path, options: argparse.Namespace) -> None:
    print(run(BIN / "bsps-splits", *options.case.split(":")[:2], options.covariates, 20)[2])


def bench_window(work: Path, options: argparse.Namespace) -> None:
    alps = "+proj=laea +lat_0=46 +lon_0=7 +datum=WGS84 +to_meter=200000"  # so that the maps have towns, rivers and borders
    for case in options.cases or [f"{simulate(work / 'million.csv', 1_000_000)}:response:{alps}"]:
        print(Path(case).name, run(BIN / "bsps-window-bench", *case.split(":", 2))[2], sep="\n")


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    commands = parser.add_subparsers(required=True)
    parsers = {}
    of_speed = (bench_fit, bench_auto, bench_profile, bench_models, bench_scale, bench_draws, bench_files, bench_window)
    for function in (*of_speed, bench_dates, bench_blend, bench_decisions, bench_agreement, bench_maps, bench_splits):
        parsers[function] = commands.add_parser(function.__name__.removeprefix("bench_"))
        parsers[function].set_defaults(function=function)
    parsers[bench_fit].add_argument("cases", nargs="+", metavar="FILE:RESPONSE[:CRS]")
    parsers[bench_fit].add_argument("--methods", default="mcmc,vb")
    parsers[bench_agreement].add_argument("cases", nargs="+", metavar="FILE:RESPONSE[:CRS]")
    parsers[bench_agreement].add_argument("--reference", type=Path, default=BIN / "bsps", help="the program for the long run")
    parsers[bench_auto].add_argument("case", metavar="FILE:RESPONSE", help="the table on which the peer is timed")
    parsers[bench_blend].add_argument("case", metavar="FILE:RESPONSE", help="a table of dated rows")
    parsers[bench_blend].add_argument("peer", metavar="FILE:RESPONSE", help="the table on which the peer is timed")
    parsers[bench_blend].add_argument("--time", default="date")
    parsers[bench_decisions].add_argument("case", metavar="FILE:RESPONSE[:CRS]")
    parsers[bench_profile].add_argument("cases", nargs="+", metavar="FILE:RESPONSE")
    parsers[bench_window].add_argument("cases", nargs="*", metavar="FILE:RESPONSE[:CRS]")
    for name in ("case", "group", "covariates"):
        parsers[bench_models].add_argument(name)
    for name in ("case", "covariates"):
        parsers[bench_splits].add_argument(name)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as work:
        options.function(Path(work), options)


if __name__ == "__main__":
    main()
