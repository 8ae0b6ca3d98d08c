"""The files that a command writes from a document, by the flags of `add_outputs`."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from tqdm import tqdm

from retake.audio.files.encode import check_export
from retake.audio.mix import mix
from retake.audio.recording import Recording
from retake.cli.opening import progress_bar
from retake.display.summary import clock
from retake.document.document import Document
from retake.export.audio import export_audio
from retake.export.stems import check_stems, export_stems, stem_paths
from retake.export.text import plain_text
from retake.export.timelines.export import check_timeline, export_timeline
from retake.files import check_destination, replacing


def warn(notes: Iterable[str]) -> None:
    for note in notes:
        tqdm.write(f"retake: {note}", sys.stderr)


@dataclass(frozen=True)
class Outputs:
    audio: Path
    report: Path | None = None
    stems: Path | None = None  # a folder
    timeline: Path | None = None
    text: Path | None = None

    @classmethod
    def of(cls, options: Namespace) -> "Outputs":
        return cls(options.output, options.report, options.stems, options.timeline, vars(options).get("text"))

    @property
    def named(self) -> list[Path]:
        """The files whose names do not depend on the recording."""
        return [path for path in (self.audio, self.report, self.timeline, self.text) if path]

    def stem_files(self, sources: Sequence[Recording]) -> list[Path]:
        return stem_paths(sources, self.stems) if self.stems else []

    def check(self, protected: Sequence[Path], sources: Sequence[Recording] = ()) -> None:
        """Refuse what could not or must not be written. Ask again once there are `sources`, as more is known then."""
        for number, path in enumerate(self.named):
            check_destination(path, *protected, *self.named[:number])
        if self.timeline:
            check_timeline(self.timeline, sources)
        if self.stems:
            check_stems(sources, self.stems)
        for path in self.stem_files(sources) if self.stems and self.stems.is_dir() else ():
            check_destination(path, *protected, *self.named)
        if sources:
            check_export(self.audio, mix(sources))

    def write(self, document: Document) -> None:
        """Also says what the user should listen for."""
        with ExitStack() as stack:  # the report and the text appear only if all the rest does
            if self.report:
                stack.enter_context(replacing(self.report)).write_text(json.dumps(document.report(), indent=1) + "\n")
            if self.text:
                stack.enter_context(replacing(self.text)).write_text(plain_text(document), encoding="utf-8")
            with progress_bar("export") as progress:
                warn(export_audio(document, self.audio, progress=progress, lower=True))
            for path, export in ((self.stems, export_stems), (self.timeline, export_timeline)):
                if path:
                    with progress_bar(path.name) as progress:
                        warn(export(document, path, progress))
        for patch, (start, _) in zip(document.patches, document.patch_spans, strict=True):
            warn(f"At {clock(start / document.rate, 1)} of {self.audio}: {note}" for note in patch.notes)
