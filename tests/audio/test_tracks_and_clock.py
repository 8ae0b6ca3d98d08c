import numpy as np
import pytest

from retake import RetakeError
from retake.audio.files.decode import load_recording, load_tracks
from retake.audio.files.readers.clock import on_the_clock
from retake.audio.formats import FLOAT, Block
from retake.audio.recording import FIRST_DECODING


def place_of(piece, recording):
    """In seconds."""
    decoded = recording.read(0, recording.length)[:: recording.rate // 16_000, 0]
    return np.fft.irfft(np.fft.rfft(decoded, 2**18) * np.fft.rfft(piece, 2**18).conj()).argmax() / 16_000


@pytest.mark.parametrize(("name", "codec"), [("a.mp4", "aac"), ("a.mkv", "flac"), ("a.ogg", "libopus")])
def test_every_track_is_read(mux, speech, name, codec):
    path = mux(name, codec, 0 * speech, speech, np.roll(speech, 8000), picture=name != "a.ogg", rate=48_000)
    for _ in ("decoded", "from the cache"):
        tracks = load_tracks([path])
        assert [(track.track, track.name) for track in tracks] == [(1, "a 1"), (2, "a 2"), (3, "a 3")]
        assert len({track.key for track in tracks}) == 3 and not any(track.notes for track in tracks)
        places = [place_of(speech[:30_000], track) for track in tracks[1:]]
        assert places == pytest.approx([0, 0.5], abs=0.002)
    np.testing.assert_array_equal(load_tracks([path], track=3)[0].samples, tracks[2].samples)


def test_a_silent_track_is_passed_over_unless_it_is_asked_for(mux, speech, clip):
    path = mux("a.mkv", "flac", 0 * speech, speech, titles=["Desktop", "Mic"])
    assert [(track.name, track.silent) for track in load_tracks([path])] == [("Desktop", True), ("Mic", False)]
    assert (load_recording(path).track, load_recording(path, track=1).silent) == (2, True)
    assert len(load_tracks([path, clip])) == 3
    with pytest.raises(RetakeError, match=r"Track 1 of .* is silent"):
        load_tracks([path], track=1)
    for source, track in ((path, 3), (path, 0), (clip, 2)):
        with pytest.raises(RetakeError, match=f"no audio track {track}"):
            load_tracks([source], track=track)


def test_progress_runs_once_through_all_tracks(mux, speech, clip):
    shares = []
    load_tracks([mux("a.mkv", "flac", speech, speech), clip], shares.append)
    assert shares == sorted(shares) and 0.25 in shares and 0.5 in shares


@pytest.mark.parametrize(("name", "codec"), [("a.mp4", "aac"), ("a.mkv", "aac"), ("a.mkv", "flac"), ("a.ts", "mp2")])
def test_sound_that_starts_late_keeps_its_place_in_the_video(mux, speech, name, codec):
    path = mux(name, codec, speech, picture=True, rate=48_000, stamp=lambda time: time + 2)
    assert place_of(speech, load_recording(path)) == pytest.approx(2, abs=0.002)
    assert not load_recording(path).notes
    assert place_of(speech, load_recording(path, decoding=FIRST_DECODING)) < 0.03


@pytest.mark.parametrize(("name", "codec"), [("a.mp4", "aac"), ("a.mkv", "aac"), ("a.webm", "libopus")])
@pytest.mark.parametrize("lost", [0.022, 0.6])
def test_a_dropout_moves_nothing_after_it(mux, speech, name, codec, lost):
    whole = load_recording(mux(name, codec, speech, rate=48_000))
    path = mux(name, codec, speech, rate=48_000, stamp=lambda time: None if 1 < time < 1 + lost else time)
    recording, ending = load_recording(path), speech[28_000:]
    assert place_of(ending, recording) == pytest.approx(place_of(ending, whole), abs=0.002)
    (note,) = recording.notes
    assert "a dropout at 1.0 s" in note
    first = load_recording(path, decoding=FIRST_DECODING)
    assert first.length < whole.length - 900 and first.mended and not first.notes


@pytest.mark.parametrize(("delay", "place"), [(0.1, 0), (2, 2), (900, 0)])
def test_sound_taken_out_of_a_video_keeps_its_delay(mux, speech, delay, place):
    recording = load_recording(mux("a.mka", "flac", speech, stamp=lambda time: time + delay))
    assert (place_of(speech, recording), recording.notes) == (place, ())


def silences(times):
    block, gaps = Block(1000, FLOAT, np.ones((20, 1), "f4")), []
    assert sum(each.samples.sum() for each in on_the_clock(((time, block) for time in times), gaps)) == 20 * len(times)
    return gaps


def test_only_real_gaps_are_filled():
    steady = np.arange(3000) * 0.02
    jitter = np.random.default_rng(0).exponential(0.02, 3000)
    jitter[[0, -1]] = 0
    assert silences(steady + jitter) == []
    assert silences(np.where(np.arange(3000) == 70, 500, steady)) == []  # one wild stamp
    assert silences(np.r_[steady, steady + 90_000]) == []  # a new clock
    assert silences(np.r_[steady, steady[:100], steady[150:]]) == [pytest.approx((62, 1))]  # joined, then a dropout
    assert len(silences(steady * 1.004)) == 2  # a slow clock
