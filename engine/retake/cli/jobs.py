"""An edit's files, and the JSON Lines file that lists many."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from retake.errors import RetakeError
from retake.files import check_destination, identity
from retake.text.transcript import read_text

_REQUIRED = ("audio", "from", "to", "output")


@dataclass(frozen=True)
class Job:
    audio: Path
    old: Path
    new: Path
    output: Path
    report: Path | None = None

    @property
    def reads(self) -> list[Path]:
        return [self.audio, self.old, self.new]

    @property
    def writes(self) -> list[Path]:
        return [self.output, self.report] if self.report else [self.output]

    def check_destinations(self) -> None:
        check_destination(self.output, *self.reads)
        if self.report:
            check_destination(self.report, self.output, *self.reads)


def _parse_job(line: str) -> Job:
    entry = json.loads(line)
    if not isinstance(entry, dict):
        raise ValueError("it is not an object")
    keys = [*_REQUIRED, *(["report"] if entry.get("report") is not None else [])]
    for key in keys:
        if not isinstance(entry.get(key), str) or not entry[key] or "\0" in entry[key]:
            raise ValueError(f'"{key}" must be a path')
    return Job(*(Path(entry[key]) for key in keys))


def _check_clashes(jobs: Sequence[Job], listing: Path) -> None:
    taken = {identity(path) for path in (listing, *(path for job in jobs for path in job.reads))}
    for path in (path for job in jobs for path in job.writes):
        if identity(path) in taken:
            raise RetakeError(f"Writing {path} would overwrite a file that this batch uses: choose another name.")
        taken.add(identity(path))


def read_jobs(path: Path) -> dict[int, Job]:
    """The jobs by line number. No job may write a file that any job reads or writes."""
    jobs = {}
    for number, line in enumerate(read_text(path).split("\n"), 1):
        try:
            if line.strip():
                jobs[number] = _parse_job(line)
        except ValueError as error:
            raise RetakeError(
                f"Line {number} of {path} is not a job ({error}): give a JSON object with {', '.join(_REQUIRED)}."
            ) from error
    if not jobs:
        raise RetakeError(f"{path} lists no jobs: give one JSON object on each line.")
    _check_clashes(list(jobs.values()), path)
    return jobs
