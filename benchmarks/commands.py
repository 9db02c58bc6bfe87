"""Runs the command as a user would, and measures its time and memory."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

POLL_SECONDS = 0.25
CHECKOUT = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Run:
    seconds: float
    # The command's and its workers'.
    cpu_seconds: float
    # The most that they held at one time.
    megabytes: float
    messages: str


def run_command(*arguments: object, checkout: Path = CHECKOUT, **variables: str) -> Run:
    command = [sys.executable, "-P", "-m", "epibulletin", *map(str, arguments)]
    environment = os.environ | variables | {"PYTHONPATH": str(checkout)}
    # An installed program has its bytecode.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    sizes, ended = [0], threading.Event()

    def watch() -> None:
        while not ended.wait(POLL_SECONDS):
            sizes.append(_resident_bytes(process.pid))

    with tempfile.TemporaryFile("w+", encoding="utf-8") as log:
        start, cpu = time.perf_counter(), sum(os.times()[2:4])
        process = subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=log)
        threading.Thread(target=watch, daemon=True).start()
        code = process.wait()
        seconds, cpu = time.perf_counter() - start, sum(os.times()[2:4]) - cpu
        ended.set()
        log.seek(0)
        if code:
            raise RuntimeError(f"{command} exited with {code}:\n{log.read()}")
        return Run(seconds, cpu, max(sizes) / 1e6, log.read())


def _resident_bytes(pid: int) -> int:
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        return sum(each.memory_info().rss for each in [process, *process.children(recursive=True)])
    return 0
