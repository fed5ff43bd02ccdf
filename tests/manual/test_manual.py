"""Runs the manual's examples, and checks its links and the options and scripts that it names.

The program is that of BSPS_PROGRAM, in a build folder.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ["BSPS_PROGRAM"])
BUILD = PROGRAM.parents[1]
MANUAL = [*sorted((ROOT / "docs").rglob("*.md")), ROOT / "app/python/README.md", ROOT / "app/r/README.md"]
PAGES = [*MANUAL, *sorted(ROOT.glob("*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", flags=re.MULTILINE | re.DOTALL)


def name_of(page):
    return str(page.relative_to(ROOT))


def prose_of(page):
    return FENCE.sub("", page.read_text())


def examples_of(page):
    """By language, all its blocks in order."""
    examples = {}
    for language, code in FENCE.findall(page.read_text()):
        examples[language] = examples.get(language, "") + code
    return examples


def call(*words, **more):
    outcome = subprocess.run(words, capture_output=True, text=True, check=False, **more)
    assert outcome.returncode == 0, outcome.stdout + outcome.stderr
    return outcome.stdout


@pytest.fixture
def in_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "resources/examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path / "examples")
    monkeypatch.setenv("PATH", f"{tmp_path}:{PROGRAM.parent}:{os.environ['PATH']}")
    return tmp_path


def set_up_qgis(folder, monkeypatch):
    zipfile.ZipFile(BUILD / "share/bsps-studio/bsps-studio-qgis.zip").extractall(folder / "plugins")
    monkeypatch.setenv("QGIS_PLUGINPATH", str(folder / "plugins"))
    monkeypatch.setenv("QGIS_CUSTOM_CONFIG_PATH", str(folder))
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    # QGIS takes the first Python on the path for its own.
    monkeypatch.setenv("PATH", f"{folder}:{Path(sys.executable).parent}:{os.environ['PATH']}")
    if of_debian_12 := shutil.which("qgis_process.bin"):
        (folder / "qgis_process").symlink_to(of_debian_12)


def build_against_installed_library(examples, folder):
    call("cmake", "--install", BUILD, "--prefix", folder / "prefix")
    Path("CMakeLists.txt").write_text(examples["cmake"])
    Path("example.cpp").write_text(examples["cpp"])
    # A library that was built under a sanitizer needs the same in its user.
    cache = dict(re.findall(r"^(\w+):\w+=(.*)$", (BUILD / "CMakeCache.txt").read_text(), flags=re.MULTILINE))
    settings = [f"-DCMAKE_CXX_COMPILER={cache['CMAKE_CXX_COMPILER']}"]
    settings += [f"-DCMAKE_CXX_FLAGS=-fsanitize={cache['BSPS_SANITIZE']}"] if cache.get("BSPS_SANITIZE") else []
    call("cmake", "-G", "Ninja", "-B", "built", f"-DCMAKE_PREFIX_PATH={folder / 'prefix'}", *settings)
    call("cmake", "--build", "built")
    assert 0 < float(call("built/example")) < 1


@pytest.mark.parametrize("page", [page for page in MANUAL if examples_of(page)], ids=name_of)
def test_its_examples_run(page, in_examples, monkeypatch):
    examples = examples_of(page)
    assert set(examples) <= {"sh", "python", "r", "cmake", "cpp"}
    if "qgis_process" in examples.get("sh", ""):
        set_up_qgis(in_examples, monkeypatch)
    if "sh" in examples:
        call("bash", "-euo", "pipefail", "-c", examples["sh"])
    if "python" in examples:
        call(sys.executable, "-B", "-c", examples["python"], env=os.environ | {"PYTHONPATH": str(ROOT / "app/python/src")})
    if "r" in examples:
        call("R", "CMD", "INSTALL", f"--library={in_examples}", ROOT / "app/r")
        Path("example.R").write_text(examples["r"])
        call("Rscript", "example.R", env=os.environ | {"R_LIBS": str(in_examples)})
    if "cpp" in examples:
        build_against_installed_library(examples, in_examples)


def test_the_papers_studies_run_for_one_replicate():
    commands = re.findall(r"`(bsps study [^`]+)`", prose_of(ROOT / "docs/validation.md"))
    assert len(commands) == 2
    for command in commands:
        assert "MSE" in call(PROGRAM, *shlex.split(re.sub(r"(replicates) \d+", r"\1 1", command))[1:])


def anchors_of(page):
    headings = re.findall(r"^#+ (.+)$", prose_of(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links_of(page):
    for link in re.findall(r"\]\(([^)]+)\)", prose_of(page)):
        file, _, anchor = link.partition("#")
        yield (page.parent / file).resolve() if file else page, anchor


def test_every_link_leads_somewhere_and_every_page_is_listed():
    broken = [
        (name_of(page), target.name, anchor)
        for page in PAGES
        for target, anchor in links_of(page)
        if not target.exists() or (anchor and anchor not in anchors_of(target))
    ]
    assert broken == []
    contents = ROOT / "docs/README.md"
    assert {target for target, _ in links_of(contents)} | {contents} == set((ROOT / "docs").rglob("*.md"))


def test_the_commands_options_and_files_that_it_names_exist():
    commands = json.loads(call(PROGRAM, "describe"))["commands"]
    flags = {option["name"] for command in commands.values() for option in command["options"]}
    flags |= {"--help", "--version"}
    benchmarks = call(sys.executable, ROOT / "tests/bench/bench.py", "--help")
    unknown = []
    for page in PAGES:
        for code in re.findall(r"`([^`]+)`", prose_of(page)):
            first, second, *_ = [*code.split(), ""]
            if first == "bsps" and second.isalpha() and second.islower() and second not in commands:
                unknown.append(code)
            if first in ("bsps", *commands) or first.startswith("--"):
                unknown += [flag for flag in re.findall(r"(?<!\S)--[a-z-]+", code) if flag not in flags]
            if re.fullmatch(r"(app|core|docs|packaging|resources|scripts|tests|ui)/[a-z_./-]+", first):
                unknown += [] if (ROOT / first).exists() else [first]
            if first == "scripts/bench" and second not in benchmarks:
                unknown.append(code)
    assert unknown == []
