"""Finds the bsps program and runs it, with its progress, warnings and interruption."""

from __future__ import annotations

import functools
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._errors import BspsError, ProgramNotFoundError, UsageError, warn

VARIABLE = "BSPS_PROGRAM"
HOW_TO_GET_IT = (
    "Install BSPS Studio 3 or later, or unpack its portable archive; its README says how. If bsps is then not on the PATH, "
    f"name it in the environment variable {VARIABLE}."
)
# An environment such as conda's points these to its own GDAL, PROJ and Qt, whose versions may not be the program's.
OF_OTHER_LIBRARIES = ("GDAL_DATA", "GDAL_DRIVER_PATH", "PROJ_DATA", "PROJ_LIB", "QT_PLUGIN_PATH", "QT_QPA_PLATFORM_PLUGIN_PATH")
SECONDS_TO_STOP = 10
STATUS_OF_WRONG_USAGE = 2


@dataclass(frozen=True)
class Progress:
    """How far one phase of the work has come. The fraction can fall, and the time may be unknown."""

    phase: str
    fraction: float
    seconds_left: float | None


_progress: bool | Callable[[Progress], None] | None = None


def set_progress(progress: bool | Callable[[Progress], None] | None) -> None:
    """Turns the progress line on or off, or hands the progress to a function instead.

    With None, the default, the line shows in a terminal or a notebook.
    """
    global _progress
    _progress = progress


def find_program() -> Path:
    """The `bsps` command: the one that BSPS_PROGRAM names, or else the first on the PATH or where the installers put it."""
    if chosen := os.environ.get(VARIABLE):
        if program := shutil.which(chosen):
            return Path(program).absolute()
        raise ProgramNotFoundError(f"{VARIABLE} names {chosen}, which cannot be run. {HOW_TO_GET_IT}")
    usual = (Path.home() / ".local/bin", Path(os.environ.get("LOCALAPPDATA", Path.home())) / "Programs/BSPS Studio/bin")
    if program := shutil.which("bsps") or shutil.which("bsps", path=os.pathsep.join(map(str, usual))):
        return Path(program).absolute()
    raise ProgramNotFoundError(f"The bsps program was not found. {HOW_TO_GET_IT}")


def _start(line: Sequence[str | Path], output: Any, errors: Any) -> subprocess.Popen[str]:
    """In a session of its own, so that Ctrl-C reaches it only once: a second one would end it before it has cleared up."""
    try:
        return subprocess.Popen(
            line,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=errors,
            encoding="utf-8",
            errors="replace",
            env={name: value for name, value in os.environ.items() if name not in OF_OTHER_LIBRARIES},
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        raise ProgramNotFoundError(f"{line[0]} cannot be run: {error.strerror}. {HOW_TO_GET_IT}") from error


@functools.cache
def _description_of(program: Path) -> dict[str, Any]:
    process = _start([program, "describe"], subprocess.PIPE, subprocess.PIPE)
    text, complaint = process.communicate()
    if process.returncode != 0:
        raise ProgramNotFoundError(f"{program} is too old for this package, or is broken: {complaint.strip()} {HOW_TO_GET_IT}")
    return dict(json.loads(text))


def description() -> dict[str, Any]:
    """The program's version, its folder of examples, and its commands with their options."""
    return _description_of(find_program())


def example(name: str) -> Path:
    """The path of a file that comes with the program, such as "ames.csv" or "meuse/samples.shp"."""
    path = Path(description()["examples"]) / name
    if not path.exists():
        raise FileNotFoundError(f"There is no example {name} in {description()['examples']}.")
    return path


def open_window(project: Path) -> None:
    window = shutil.which("bsps-studio", path=find_program().parent) or shutil.which("bsps-studio")
    if window is None:
        raise ProgramNotFoundError(f"bsps-studio is neither beside {find_program()} nor on the PATH. {HOW_TO_GET_IT}")
    has_display = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    if sys.platform == "linux" and not has_display:
        raise BspsError("There is no display to open the window on.")
    _start([window, project], subprocess.DEVNULL, subprocess.DEVNULL)


class _Listener:
    """Follows the lines of JSON that the program writes to standard error."""

    WIDTH = 70

    def __init__(self) -> None:
        self.phase = ""
        self.has_line = False
        self.warnings: list[tuple[str, str]] = []
        self.messages: list[str] = []
        self.complaints: list[str] = []

    def follow(self, lines: Iterable[str]) -> None:
        for line in lines:
            try:
                event = json.loads(line)
                kind = event["event"]
            except (ValueError, TypeError, KeyError):
                self.complaints.append(line.strip())  # from a library, or from the loader
                continue
            if kind == "phase":
                self.phase = event["phase"]
            elif kind == "progress":
                self.show(Progress(self.phase, event["fraction"], event["seconds_left"]))
            elif kind == "warning":
                self.warnings.append((event["message"], event["code"]))
            elif kind == "message":
                self.messages.append(event["message"])
            elif kind == "error":
                self.complaints = [event["message"]]

    def show(self, progress: Progress) -> None:
        if callable(_progress):
            _progress(progress)
        elif _progress or (_progress is None and (sys.stderr.isatty() or "ipykernel" in sys.modules)):
            left = "" if progress.seconds_left is None else f", {progress.seconds_left:.0f} s left"
            line = f"{progress.phase}: {progress.fraction:.0%}{left}"
            print(f"\r{line:{self.WIDTH}.{self.WIDTH}}", end="", file=sys.stderr, flush=True)
            self.has_line = True

    def finish(self) -> None:
        if self.has_line:
            print(f"\r{'':{self.WIDTH}}\r", end="", file=sys.stderr, flush=True)
        for message in self.messages:
            print(message, file=sys.stderr)


def _stop(process: subprocess.Popen[str]) -> str:
    """It is asked first, so that it can clear up and keep its draws. Returns its last words."""
    process.terminate()
    try:
        return process.communicate(timeout=SECONDS_TO_STOP)[1]
    except subprocess.TimeoutExpired:
        return ""
    finally:
        process.kill()


def execute(command: str, words: Sequence[str], quiet: bool = False) -> str:
    """Returns what the program printed. No shell sees the words. With `quiet`, its warnings are not passed on."""
    listener = _Listener()
    progress = [] if command == "describe" else ["--progress=json"]
    with tempfile.TemporaryFile() as output:
        with _start([find_program(), command, *progress, *words], output, subprocess.PIPE) as process:
            try:
                listener.follow(process.stderr or ())
            except BaseException:
                listener.follow(line for line in _stop(process).splitlines() if '"message"' in line)
                raise
            finally:
                listener.finish()
        output.seek(0)
        printed = output.read().decode("utf-8", errors="replace")
    for message, code in [] if quiet else listener.warnings:
        warn(message, code)
    if process.returncode != 0:
        kind = UsageError if process.returncode == STATUS_OF_WRONG_USAGE else BspsError
        raise kind("\n".join(listener.complaints) or f"bsps ended with the status {process.returncode}.")
    return printed
