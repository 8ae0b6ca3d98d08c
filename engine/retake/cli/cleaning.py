"""`retake clean`."""

import json
from argparse import Namespace
from contextlib import ExitStack

import retake
from retake.audio.files.encode import check_export
from retake.cleanup.fillers import find_fillers, without_fillers
from retake.cleanup.finding import Finding
from retake.cleanup.pauses import find_pauses, shorten_pauses
from retake.display.summary import clock
from retake.document.document import Document
from retake.document.opening import open_document
from retake.errors import RetakeError
from retake.export.text import plain_text
from retake.files import check_destination, replacing
from retake.text.transcript import read_transcript


def _ticked(found: list[Finding], options: Namespace) -> list[Finding]:
    if unknown := {*options.tick, *options.untick} - set(range(1, len(found) + 1)):
        raise RetakeError(f"The list has no entry {min(unknown)}: see the numbers with --list.")
    return [each for n, each in enumerate(found, 1) if (each.sure or n in options.tick) and n not in options.untick]


def _clean(document: Document, ticked: list[Finding], options: Namespace) -> Document:
    if options.pauses:
        document = shorten_pauses(document, [each for each in ticked if not each.words], options.pauses)
    if fillers := [each for each in ticked if each.words]:
        document = retake.Editor(options.model, device=options.device).render(without_fillers(document, fillers))
    return document


def clean(options: Namespace) -> None:
    if not (options.fillers or options.pauses):
        raise RetakeError("There is nothing to clean: give --fillers, --pauses SECONDS, or both.")
    outputs = [path for path in (options.output, options.text, options.report) if path]
    for number, path in enumerate(outputs):
        check_destination(path, options.audio, options.transcript, *outputs[:number])
    document = open_document(options.audio, read_transcript(options.transcript))
    found = find_fillers(document) if options.fillers else []
    found += find_pauses(document, options.pauses) if options.pauses else ()
    ticked = _ticked(found, options)
    if options.list:
        for number, each in enumerate(found, 1):
            print(f"{number}\t[{'x' if each in ticked else ' '}]\t{clock(each.start / document.rate)}\t{each.label}")
        return
    check_export(options.output, document.recording)
    document = _clean(document, ticked, options)
    texts = ((options.text, plain_text(document)), (options.report, json.dumps(document.report(), indent=1) + "\n"))
    with ExitStack() as stack:  # the others appear only if the audio does
        for path, text in texts:
            if path:
                stack.enter_context(replacing(path)).write_text(text, encoding="utf-8")
        document.export(options.output)
