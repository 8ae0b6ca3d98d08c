"""`retake edit` and `retake batch`."""

import json
import sys
from argparse import Namespace
from contextlib import ExitStack

from tqdm import tqdm

import retake
from retake.audio.files.decode import load_recording
from retake.audio.files.encode import check_export
from retake.cli.jobs import Job, read_jobs
from retake.document.opening import align_document
from retake.document.words import words_touching
from retake.errors import RetakeError
from retake.files import replacing
from retake.text.transcript import read_transcript


def _editor(options: Namespace) -> "retake.Editor":
    return retake.Editor(options.model, steps=options.steps, device=options.device)


def _run(job: Job, editor: "retake.Editor", options: Namespace) -> None:
    job.check_destinations()
    old, new = read_transcript(job.old), read_transcript(job.new)
    recording = load_recording(job.audio)
    check_export(job.output, recording)
    aligned = align_document(recording, old, options.aligner)
    document = editor.retype(aligned, new, seed=options.seed, adapt=options.adapt)
    with ExitStack() as outputs:  # the report appears only if the audio does
        if job.report:
            outputs.enter_context(replacing(job.report)).write_text(json.dumps(document.report(), indent=1) + "\n")
        document.export(job.output)
    touched = (word for patch in document.patches for word in words_touching(aligned.words, patch.start, patch.end))
    if unsure := " ".join(word.text for word in touched if word.unsure):
        tqdm.write(f'retake: "{unsure}" was not clearly heard in {job.audio}: listen to the edit there.', sys.stderr)


def edit(options: Namespace) -> None:
    job = Job(options.audio, options.old, options.new, options.output, options.report)
    job.check_destinations()  # before the wait for the model
    _run(job, _editor(options), options)


def batch(options: Namespace) -> int:
    """A job that fails is reported, and the rest still run."""
    jobs = read_jobs(options.jobs)
    editor = _editor(options)
    failed = False
    for number, job in tqdm(jobs.items(), "batch", unit="job", disable=None):
        try:
            _run(job, editor, options)
        except (RetakeError, OSError) as error:
            tqdm.write(f"retake: line {number}: {' '.join(str(error).split())}", file=sys.stderr)
            failed = True
    return int(failed)
