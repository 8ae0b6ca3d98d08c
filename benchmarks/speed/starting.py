"""The window in a process of its own: how soon it can be used, and how much memory it takes."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
from episodes import Episodes
from timing import beside


def _start(folder: str, *arguments: str) -> psutil.Popen:
    env = os.environ | dict.fromkeys(("XDG_CONFIG_HOME", "XDG_STATE_HOME"), folder)
    return psutil.Popen(
        [sys.executable, Path(__file__).with_name("windows.py"), *arguments], stdout=subprocess.PIPE, env=env
    )


def _seconds_to_paint(kind: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        with _start(folder, kind) as process:
            assert process.stdout.readline().strip() == b"painted"
            return time.perf_counter() - started


def launch(_episodes: Episodes) -> dict[str, Any]:
    times = [(_seconds_to_paint("retake"), _seconds_to_paint("bare")) for _ in range(16)][1:]
    return beside([pair[0] for pair in times], [pair[1] for pair in times])


def memory(episodes: Episodes) -> dict[str, Any]:
    """Three hours are decoded, aligned, drawn, edited and exported. Resident megabytes, with the aligner's workers."""
    audio, peak = episodes.audio(180), 0
    with tempfile.TemporaryDirectory() as folder, _start(folder, "working", str(audio)) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.05)
        assert process.returncode == 0
        return {"peak_mb": round(peak / 1e6), "after_each_step": process.stdout.read().decode().splitlines()}


def first_page(episodes: Episodes) -> dict[str, Any]:
    """Opening an hour until its first page can be played and edited, beside until all of it is aligned."""
    with tempfile.TemporaryDirectory() as folder, _start(folder, "opening", str(episodes.audio(60))) as process:
        first, whole = map(float, process.stdout.readline().split())
        return beside([first], [whole])
