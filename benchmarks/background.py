"""Scores edits over simulated music, noise and rooms, and noise removal, on speakers that the model has not heard.

    python benchmarks/background.py LibriSpeech/dev-clean --speakers 1272 1462 3000 7850

Beds lie 14 dB under the speech, and reverberation 6 dB. Every 14 words, one is retyped, and then deleted instead.
The listeners are DNSMOS P.808 and Whisper tiny.
"""

import argparse
import json
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import jiwer
import numpy as np
import scenes
import soundfile
from held_out import episodes, retyped, swaps_in
from listeners import AROUND, Listeners
from scenes import RATE

from retake import Document, Editor, open_document
from retake.audio.enhance.denoise import denoised
from retake.audio.formats import DOUBLE
from retake.audio.spectra import spectra
from retake.text.normalise.spoken import spoken_text
from retake.train.data.corpus import Transcribed, find_utterances

SCENES = ("clean", "band", "strings", "street", "cafe", "room")
EPISODE_SECONDS = 40


def sound_of(scene: str, speech: np.ndarray, others: Sequence[np.ndarray], seed: int) -> np.ndarray:
    random, length = np.random.default_rng(seed), len(speech)
    if scene == "room":
        return scenes.under(speech, scenes.reverberation(speech, random.uniform(0.5, 1.4), random), 6)
    if scene in ("band", "strings"):
        return scenes.under(speech, scenes.music(length, random, scene == "band"), 14)
    if scene == "clean":
        return np.zeros(length)
    return scenes.under(
        speech, scenes.cafe(length, random, others) if scene == "cafe" else scenes.street(length, random), 14
    )


def bed_followed(bed: np.ndarray, start: int, end: int, edit: np.ndarray) -> float:
    """The correlation of an edit's spectrogram with that of the bed, run on from both ends, each less its means."""
    half = len(edit) // 2
    wanted = np.concatenate(
        [bed.take(range(start, start + half), mode="clip"), bed.take(range(end + half - len(edit), end), mode="clip")]
    )
    usual, *pictures = (np.log(np.abs(spectra(each, 1024))[2:-2, 3:300] + 1e-4) for each in (bed, wanted, edit))
    changes = (picture - usual.mean(axis=0) for picture in pictures)
    return float(np.corrcoef([(each - each.mean(axis=1, keepdims=True)).ravel() for each in changes])[0, 1])


def edit_scores(
    editor: Editor, real: Document, bed: np.ndarray | None, listeners: Listeners
) -> Iterator[tuple[str, float]]:
    words = [word.text for word in real.words]
    swaps = swaps_in(words)
    for task, new in (("swap", swaps), ("delete", dict.fromkeys(swaps, ""))):
        edited = editor.retype(real, retyped(words, new))
        output = edited.read(0, edited.length)[:, 0]
        for patch, (first, last) in zip(edited.patches, edited.patch_spans, strict=True):
            start, end = patch.spans[0].start, patch.spans[-1].end - (last - first)
            was = real.read(patch.start + start - AROUND, patch.end + end + AROUND)[:, 0]
            now = output[max(first + start - AROUND, 0) : last + end + AROUND]
            yield f"{task}_mos_drop", listeners.mos(was) - listeners.mos(now)
            if task == "swap" and bed is not None:
                yield "bed", bed_followed(bed, patch.start, patch.end, output[first:last])
        heard = listeners.words(output)
        yield f"{task}_wer", jiwer.wer(edited.text, " ".join(heard))
        yield from (("swap_heard", word in heard) for word in new.values() if word)


def denoise_scores(
    speech: np.ndarray, noise: np.ndarray, utterances: Sequence[Transcribed], listeners: Listeners
) -> Iterator[tuple[str, float]]:
    """`speech` joins the first `utterances`. Each is heard alone: Whisper skips sentences in a long clip."""
    noisy = (speech + scenes.under(speech, noise, 10))[:, None]
    cleaned = denoised(lambda start, stop: noisy[start:stop], len(noisy), RATE)(0, len(noisy))
    start = 0
    for utterance in utterances:
        if start >= len(speech):
            break
        stop, said = start + soundfile.info(utterance.audio).frames, spoken_text(utterance.text)
        for name, mono in (("noisy", noisy[start:stop, 0]), ("denoised", cleaned[start:stop, 0])):
            yield f"{name}_mos", listeners.mos(mono)
            error = jiwer.wer(" ".join(said), " ".join(listeners.words(mono)))
            yield from [(f"{name}_wer", error)] * len(said)  # so that the mean is by word
        start = stop


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("corpus", type=Path, help="16 kHz speech in LibriSpeech's layout")
    parser.add_argument("--speakers", nargs="+", required=True, help="at least two: the others talk in the cafe")
    parser.add_argument("--scenes", nargs="+", choices=SCENES, default=SCENES)
    parser.add_argument("--denoise", action="store_true", help="score noise removal instead, with the bed at -10 dB")
    options = parser.parse_args()
    editor, listeners, utterances = Editor(), Listeners(), find_utterances(options.corpus)
    own = [[each for each in utterances if each.speaker == name] for name in options.speakers]
    said = [(samples[:, 0], text) for samples, text in (next(episodes(each, EPISODE_SECONDS, 1)) for each in own)]
    scores: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    with tempfile.TemporaryDirectory() as folder:
        for seed, (speech, text) in enumerate(said):
            soundfile.write(Path(folder, "episode.wav"), speech, RATE)
            clean = open_document(Path(folder, "episode.wav"), text)
            for scene in options.scenes:
                sound = sound_of(scene, speech, [other for other, _ in said if other is not speech], seed)
                mixed = replace(
                    clean.recording, samples=(speech + sound)[:, None], format=DOUBLE, digest=f"{scene}{seed}"
                )
                bed = None if scene in ("clean", "room") else sound
                if not options.denoise:
                    found = edit_scores(editor, replace(clean, recording=mixed), bed, listeners)
                else:
                    found = iter(()) if bed is None else denoise_scores(speech, bed, own[seed], listeners)
                for name, value in found:
                    scores[scene][name].append(value)
    for scene, figures in scores.items():
        print(scene, json.dumps({name: round(float(np.mean(values)), 3) for name, values in figures.items()}))


if __name__ == "__main__":
    main()
