"""Finds the bsps program and runs it, with its progress, warnings and cancelling."""

from __future__ import annotations

import json
import os
import queue
import shutil
import subprocess
import tempfile
import threading
from pathlib import Path
from typing import IO

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import QgsProcessingException, QgsProcessingFeedback

SETTING = "BSPS_PROGRAM"
HOW_TO_GET_IT = (
    "Install BSPS Studio, or unpack its portable archive; its README says how. If bsps is then not on the PATH, choose it "
    f"under Settings > Options > Processing > Providers > BSPS Studio, or name it in the environment variable {SETTING}."
)
# These point to the data and plug-ins of QGIS's own GDAL, PROJ and Qt, whose versions may not be the program's.
OF_QGIS = ("GDAL_DATA", "GDAL_DRIVER_PATH", "PROJ_DATA", "PROJ_LIB", "QT_PLUGIN_PATH", "QT_QPA_PLATFORM_PLUGIN_PATH")
SECONDS_TO_STOP = 1.0


def find() -> str:
    if chosen := ProcessingConfig.getSetting(SETTING) or os.environ.get(SETTING):
        if program := shutil.which(str(chosen)):
            return program
        raise QgsProcessingException(f"{chosen} was chosen as the bsps program, but cannot be run. {HOW_TO_GET_IT}")
    usual = (Path.home() / ".local/bin", Path(os.environ.get("LOCALAPPDATA", Path.home())) / "Programs/BSPS Studio/bin")
    if program := shutil.which("bsps") or shutil.which("bsps", path=os.pathsep.join(map(str, usual))):
        return program
    raise QgsProcessingException(f"The bsps program was not found. {HOW_TO_GET_IT}")


def check_cancel(feedback: QgsProcessingFeedback) -> None:
    if feedback.isCanceled():
        raise QgsProcessingException("The run was cancelled.")


def quoted(name: str) -> str:
    """A name or path as a part of NAME=SOURCE, whatever it holds."""
    return '"' + name.replace('"', '""') + '"'


def options(**given: object) -> list[str]:
    """Each value is joined to its flag, so that none is taken for a flag. Those that are None or empty are left out."""
    return [f"--{flag}={value}" for flag, value in given.items() if value is not None and value != ""]


def _relay(stream: IO[str], lines: queue.Queue[str | None]) -> None:
    for line in stream:
        lines.put(line)
    lines.put(None)


def _show(line: str, feedback: QgsProcessingFeedback) -> str:
    """Returns the line's text if it may say why the program failed."""
    try:
        event = json.loads(line)
        kind = event["event"]
    except (ValueError, TypeError, KeyError):
        return line.strip()  # from a library, or from the loader
    if kind == "progress":
        feedback.setProgress(100 * event["fraction"])
    elif kind == "phase":
        feedback.setProgressText(event["phase"])
    elif kind == "warning":
        feedback.pushWarning(event["message"])
    elif kind == "message":
        feedback.pushInfo(event["message"])
    return str(event["message"]) if kind == "error" else ""


def _follow(process: subprocess.Popen[str], feedback: QgsProcessingFeedback) -> list[str]:
    """Until the program ends or the user cancels. Returns its complaints."""
    lines: queue.Queue[str | None] = queue.Queue()
    threading.Thread(target=_relay, args=(process.stderr, lines), daemon=True).start()
    complaints: list[str] = []
    try:
        while not feedback.isCanceled():
            try:
                line = lines.get(timeout=0.05)
            except queue.Empty:
                continue
            if line is None:
                process.wait()
                break
            complaints.append(_show(line, feedback))
    finally:
        # Asked first, so that it can clear up and keep its draws.
        process.terminate()
        try:
            process.wait(SECONDS_TO_STOP)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
    return [complaint for complaint in complaints if complaint]


def _remove_unfinished(words: list[str], process_id: int) -> None:
    """The program writes in a hidden folder beside each output, which is left there if it is killed."""
    for flag, _, path in (word.partition("=") for word in words):
        if flag in ("--out", "--raster"):
            for folder in Path(path).parent.glob(f".bsps-writing-*-{process_id}-*"):
                shutil.rmtree(folder, ignore_errors=True)


def run(command: str, words: list[str], feedback: QgsProcessingFeedback) -> str:
    """Returns what the program printed. Raises QgsProcessingException if it fails or is cancelled."""
    program = find()
    line = [program, command, "--progress=json", *words]
    feedback.pushCommandInfo(subprocess.list2cmdline(line))
    with tempfile.TemporaryFile() as output:
        try:
            process = subprocess.Popen(
                line,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
                env={name: value for name, value in os.environ.items() if name not in OF_QGIS},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise QgsProcessingException(f"{program} cannot be run: {error.strerror}. {HOW_TO_GET_IT}") from error
        with process:
            complaints = "\n".join(_follow(process, feedback))
        if feedback.isCanceled():
            _remove_unfinished(words, process.pid)
        check_cancel(feedback)
        if process.returncode != 0 and "--progress" in complaints:
            raise QgsProcessingException(f"{program} is too old for this plug-in. {HOW_TO_GET_IT}")
        if process.returncode != 0:
            raise QgsProcessingException(complaints or f"{program} ended with the status {process.returncode}.")
        output.seek(0)
        return output.read().decode("utf-8", errors="replace")
