from dataclasses import replace

import numpy as np
import pytest
import pyworld
import soundfile
from huggingface_hub import constants as hub_settings

from retake import Document
from retake.align.listener import LISTENER, cached_listener
from retake.align.placement import spread
from retake.assembly.music import with_room
from retake.audio.files.decode import load_recording
from retake.audio.mix import mix
from retake.cleanup import unwritten
from retake.cleanup.all_fillers import find_all_fillers
from retake.cleanup.hesitations import Hesitation
from retake.cleanup.listening import overhear
from retake.cleanup.missing import find_missing_words, with_missing_words
from retake.cleanup.pauses import lengthen_pause
from retake.cleanup.removal import without
from retake.cleanup.second_opinion import may_be_article
from retake.cleanup.unwritten import find_unwritten_fillers
from retake.cli import main
from retake.display.layout import lay_out
from retake.document.opening.aligning import align_document
from retake.document.retiming import move_edge
from retake.errors import Cancelled

RATE = 16_000
YOUNG = 6


@pytest.fixture(autouse=True)
def listener(with_model):
    with_model(LISTENER)


@pytest.fixture(scope="module")
def voiced(short):
    """Half a second of the vowel of "young", at these pitches and loudnesses."""
    speech, word = short.read(0, short.length)[:, 0].astype(float), short.words[YOUNG]
    times = np.full(100, (word.edges[1] + word.edges[2]) / 2 / RATE)
    envelopes = pyworld.cheaptrick(speech, np.full(100, 95.0), times, RATE)

    def sound(pitches, gains=(0, 1, 1, 1, 1, 1, 0)):
        pitch = np.interp(np.linspace(0, 1, 100), np.linspace(0, 1, len(pitches)), pitches)
        samples = pyworld.synthesize(pitch, envelopes, np.full(envelopes.shape, 0.05), RATE)
        return samples * np.interp(np.linspace(0, 1, len(samples)), np.linspace(0, 1, len(gains)), gains)

    return sound


@pytest.fixture
def before_young(short, tmp_path):
    """The clip with a sound put between two words, and where that sound is."""

    def document(sound):
        speech, at = short.read(0, short.length)[:, 0], short.words[YOUNG].start
        quiet = speech[:1600]
        soundfile.write(tmp_path / "in.wav", np.concatenate([speech[:at], quiet, sound, quiet, speech[at:]]), RATE)
        opened = align_document(load_recording(tmp_path / "in.wav"), short.text)
        return opened, at + len(quiet), at + len(quiet) + len(sound)

    return document


def ticked(document):
    return [each for each in find_unwritten_fillers(document) if each.sure]


def test_a_held_vowel_is_found_and_cut_even_from_under_a_word(before_young, voiced):
    document, start, end = before_young(voiced([95, 88]))
    for lying in (document, move_edge(document, YOUNG - 1, True, end)):
        (found,) = ticked(lying)
        assert found.words == range(YOUNG, YOUNG) and "disposed [u" in found.label
        assert abs(found.start - start) < 1600 and abs(found.end - end) < 1600
        draft = without(lying, [found])
        cleaned = draft.document
        assert not draft.pending and cleaned.text == document.text and not ticked(cleaned)
        assert document.length - cleaned.length > 0.8 * (end - start)
        assert cleaned.words[YOUNG - 1].end <= found.start


def test_one_that_runs_on_from_a_preposition_may_be_an_article(before_young, voiced):
    document = before_young(voiced([95, 88]))[0]
    (found,), words = ticked(document), list(document.words)
    heard = overhear(document, cached_listener(), 0, found.start, found.end)
    before = [spread([text], words[YOUNG - 1].start, found.start) for text in ("of", "so")]
    assert [may_be_article(heard, found.start, found.end, written) for written in before] == [True, False]


def test_a_breath_a_laugh_and_plain_reading_are_left_alone(before_young, voiced, demo):
    breath = pyworld.synthesize(np.zeros(100), np.full((100, 513), 1e-4), np.ones((100, 513)), RATE)
    laugh = voiced([260, 170] * 4, [0, 1] * 4 + [0])
    assert not ticked(before_young(breath)[0]) and not ticked(before_young(laugh)[0]) and not ticked(demo)


def test_a_word_that_the_text_lacks_is_no_filler(short):
    assert not ticked(align_document(short.recording, short.text.replace("disposed", "")))


def test_the_listener_spells_speech_and_tells_a_wrong_text(short):
    hearing = cached_listener().hear(short.read(0, short.length)[:, 0])
    assert [word.text for word in hearing.words][-2:] == ["young", "man"]
    assert hearing.words[-1].start == pytest.approx(short.words[-1].start / RATE, abs=0.1)
    right, wrong = hearing.misfits([short.text, short.text.replace("young", "old")])
    assert right + 20 < wrong
    assert not cached_listener().hear(np.zeros(0)).words


def test_a_word_that_sounds_like_a_filler_is_not_ticked_but_offered(short, monkeypatch):
    document = align_document(short.recording, short.text.replace("young ", ""))
    frames = (edge * 100 // RATE for edge in (short.words[YOUNG].start, short.words[YOUNG].end))
    mistaken = [Hesitation(YOUNG, *frames, "um", True, {})]
    monkeypatch.setattr(unwritten, "hear_hesitations", lambda speech, words: mistaken)
    document = replace(
        document, recording=replace(short.recording), source_words=short.words[:YOUNG] + short.words[-1:]
    )
    (found,) = find_unwritten_fillers(replace(document, gaps=()))
    assert not found.sure and "or “young”" in found.label
    assert [each.said for each in find_missing_words(replace(document, gaps=()))] == [("young",)]


@pytest.mark.parametrize(("index", "written"), [(YOUNG, "um"), (3, "uh")])
def test_a_filler_that_was_written_for_a_word_is_not_ticked(short, index, written):
    word, words = short.words[index], list(short.words)
    words[index] = replace(spread([written], word.start, word.end)[0], unsure=False)
    document = replace(short, text=short.text.replace(f" {word.text} ", f" {written} "), source_words=tuple(words))
    assert [each.sure for each in find_all_fillers(document) if each.kind == "filler"] == [False]


def test_words_that_the_text_lacks_are_offered_and_added(demo, tmp_path, capsys):
    lacking = demo.text.replace("to consider ", "", 1)
    (offer,) = find_missing_words(document := align_document(demo.recording, lacking))
    added = with_missing_words(document, [offer])
    assert not offer.sure and (added.text, added.edits, added.gaps) == (demo.text, (), ())
    assert max(abs(ours.start - true.start) for ours, true in zip(added.words, demo.words, strict=True)) < 1600
    (tmp_path / "in.txt").write_text(lacking)
    command = ["clean", demo.recording.path, "--transcript", tmp_path / "in.txt", "--words", "--speakers", 1]
    assert main([*map(str, command), "--list"]) == 0 and "[+ to consider]" in capsys.readouterr().out
    outputs = ["--tick", 1, "-o", tmp_path / "out.wav", "--text", tmp_path / "out.txt"]
    assert main([*map(str, command + outputs)]) == 0
    assert (tmp_path / "out.txt").read_text().strip() == demo.text.strip()


def test_without_the_listener_nothing_is_ticked_and_the_user_is_told(
    before_young, voiced, tmp_path, capsys, monkeypatch
):
    document = before_young(voiced([95, 88]))[0]
    (tmp_path / "in.txt").write_text(document.text)
    monkeypatch.setattr(hub_settings, "HF_HUB_CACHE", str(tmp_path / "empty"))
    command = ["clean", document.recording.path, "--transcript", tmp_path / "in.txt", "--fillers", "--speakers", 1]
    assert main([*map(str, command), "--list"]) == 0
    listed, told = capsys.readouterr()
    assert "[ ]" in listed and "[x]" not in listed
    assert "wav2vec2-base-960h (378 MB)" in told and "no sound with no text is ticked" in told


def test_a_filler_that_has_its_text_is_not_found_again(before_young, voiced):
    document, _, end = before_young(voiced([95, 88]))
    written = align_document(document.recording, document.text.replace("young", "uh young"))
    assert not find_unwritten_fillers(move_edge(written, YOUNG, True, end))


def test_after_an_edit_only_its_own_stretch_is_heard_again(demo, monkeypatch):
    document, heard = replace(demo, recording=replace(demo.recording)), []
    monkeypatch.setattr(unwritten, "hear_hesitations", lambda speech, words: heard.append(words) or [])
    find_unwritten_fillers(document)
    assert len(heard) == 2
    find_unwritten_fillers(lengthen_pause(document, len(document.words) - 2, 0.2))
    assert heard[2:] == heard[1:2]


def test_after_an_intro_only_the_first_stretch_is_heard_again(demo, monkeypatch):
    document, heard = replace(demo, recording=replace(demo.recording)), []
    monkeypatch.setattr(unwritten, "hear_hesitations", lambda speech, words: heard.append(words) or [])
    find_unwritten_fillers(document)
    find_unwritten_fillers(with_room(document, 7 * document.rate, 0))
    assert heard[2:] == heard[:1]


def test_it_can_be_cancelled(short):
    def cancel(_share):
        raise Cancelled

    with pytest.raises(Cancelled):
        find_unwritten_fillers(short, cancel)


def test_the_command_removes_it(before_young, voiced, short, tmp_path):
    document, start, end = before_young(voiced([95, 88]))
    (tmp_path / "in.txt").write_text(short.text)
    files = [document.recording.path, "--transcript", tmp_path / "in.txt", "-o", tmp_path / "out.wav"]
    assert main(["clean", *map(str, files), "--fillers", "--speakers", "1"]) == 0
    assert soundfile.info(tmp_path / "out.wav").frames == pytest.approx(document.length - (end - start), abs=2400)


@pytest.mark.parametrize("talked_over", [True, False])
def test_on_a_second_track_it_is_silenced_under_speech_and_cut_elsewhere(short, voiced, editor, tmp_path, talked_over):
    speech, filler = short.read(0, short.length)[:, 0], voiced([120, 112])
    at = short.words[3].start if talked_over else len(speech) + 1600
    dry = np.zeros((2, 2 * len(speech) + RATE))
    dry[0, : len(speech)], dry[1, -len(speech) :], dry[1, at : at + len(filler)] = speech, speech, filler
    for track, heard in enumerate(dry + 0.1 * dry[::-1] + np.random.default_rng(0).normal(0, 2e-4, dry.shape)):
        soundfile.write(tmp_path / f"{track}.wav", heard, RATE)
    later = (replace(word.moved(len(speech) + RATE), track=1, speaker=1) for word in short.words)
    recording = mix([load_recording(tmp_path / f"{track}.wav") for track in range(2)])
    document = replace(Document.aligned(recording, f"{short.text} {short.text}", [*short.words, *later]), diarised=True)
    (found,) = ticked(document)
    assert abs(found.start - at) < 1600 and (found.track, found.talked_over) == (1, talked_over)
    cleaned = without(document, [found]).document
    assert not ticked(cleaned) and cleaned.words.texts() == document.words.texts()
    if not talked_over:
        assert document.length - cleaned.length > 0.8 * len(filler)
        return
    first, second = (cleaned.stem(track).read(at, at + len(filler))[:, 0] for track in range(2))
    assert cleaned.length == document.length and list(cleaned.words) == list(document.words)
    assert second.std() < 0.05 * filler.std() and np.corrcoef(first, speech[at : at + len(filler)])[0, 1] > 0.95
    assert [note.label for note in lay_out(cleaned).notes] == ["silenced"]
    retyped = editor.retype(cleaned, cleaned.text.replace("ill-disposed", "honest", 1))
    assert retyped.typed.spoken == retyped.words.texts() and "honest" in retyped.words.texts()
