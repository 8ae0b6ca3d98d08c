"""Each timeline is read back by opentimelineio or rpp, and played from the files that it names."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import av
import numpy as np
import opentimelineio as otio
import pytest
import rpp
import soundfile

from retake import RetakeError
from retake.audio.chapters import Chapter
from retake.audio.files.decode import load_tracks
from retake.document.tracks.settings import with_track
from retake.export.stems import export_stems, stem_paths
from retake.export.timelines.export import export_timeline

NAME = 'Ann <&> "A" \x01'
NTSC = Fraction(30_000, 1001)


class Item(NamedTuple):
    path: Path
    start: float  # seconds, on the timeline
    length: float
    first: float  # in the file


def read_back(path):
    """The items of each track by name, and the start, end and name of each marker."""
    if path.suffix == ".rpp":
        project = rpp.loads(path.read_text("utf-8"))
        tracks = {
            track.find("NAME")[1]: [
                Item(
                    Path(item.find("SOURCE").find("FILE")[1]),
                    *(float(item.find(key)[1]) for key in ("POSITION", "LENGTH", "SOFFS")),
                )
                for item in track.findall("ITEM")
            ]
            for track in project.findall("TRACK")
        }
        lines = project.findall("MARKER")
        ends = {number: float(time) for _, number, time, _, _ in lines}
        return tracks, [(float(time), ends[number], name) for _, number, time, name, _ in lines if name]
    timeline = otio.adapters.read_from_string(
        path.read_text("utf-8"), "fcp_xml" if path.suffix == ".xml" else "otio_json"
    )
    tracks = {
        track.name: [
            Item(
                Path(otio.url_utils.filepath_from_url(clip.media_reference.target_url)),
                clip.range_in_parent().start_time.to_seconds(),
                clip.duration().to_seconds(),
                clip.source_range.start_time.to_seconds(),
            )
            for clip in track.find_clips()
        ]
        for track in timeline.tracks
    }
    ranges = ((marker.marked_range, marker.name) for marker in timeline.tracks.markers)
    return tracks, [
        (each.start_time.to_seconds(), each.end_time_exclusive().to_seconds(), name) for each, name in ranges
    ]


def samples_of(path):
    if path.suffix != ".mov":
        return soundfile.read(path, always_2d=True)[0]
    with av.open(str(path)) as container:
        return np.concatenate([frame.to_ndarray().T for frame in container.decode(audio=0)]) / 2**15


def played(items, rate, shape):
    output = np.zeros((shape[0] + rate, shape[1]))
    for path, *times in items:
        start, length, first = (round(time * rate) for time in times)
        piece = samples_of(path)[first : first + length]
        output[start : start + len(piece)] += piece
    assert not output[shape[0] + rate // 20 :].any()
    return output[: shape[0]]


def assert_plays_the_stems(document, path):
    export_stems(document, path.parent / "stems")
    tracks, _ = read_back(path)
    for track, stem in zip(document.tracks, stem_paths(document.sources, path.parent / "stems"), strict=True):
        wanted, rate = soundfile.read(stem, always_2d=True)
        np.testing.assert_array_equal(played(tracks[track.name.replace("\x01", " ")], rate, wanted.shape), wanted)


@pytest.fixture
def episode(write_clip, with_edits):
    paths = write_clip("é #1 100%.wav", 44_100), write_clip("bob's.flac", 48_000, "PCM_24", (0.5, 0.2))
    document = with_track(with_edits(load_tracks(paths), (0, 5000)), 0, name=NAME)
    return replace(document, chapters=(Chapter(document.source_words[-1].start, "Café"),))


@pytest.fixture
def video(clip, tmp_path):
    speech = soundfile.read(clip, dtype="int16")[0]
    with av.open(str(tmp_path / "show.mov"), "w") as container:
        picture = container.add_stream("mpeg4", rate=NTSC, width=32, height=16)
        for stream, samples in [
            (container.add_stream("pcm_s16le", 16_000, layout="mono"), each) for each in (speech, speech // 2)
        ]:
            frame = av.AudioFrame.from_ndarray(samples[None], "s16", "mono")
            frame.sample_rate, frame.pts = 16_000, 0
            container.mux(stream.encode(frame))
        for frame in [*(av.VideoFrame(32, 16, "yuv420p") for _ in range(90)), None]:
            container.mux(picture.encode(frame))
    return tmp_path / "show.mov"


@pytest.mark.parametrize("suffix", [".otio", ".rpp"])
def test_the_clips_are_the_export_sample_for_sample(episode, tmp_path, suffix):
    path = tmp_path / f"cut{suffix}"
    assert export_timeline(episode, path) == []
    assert_plays_the_stems(episode, path)
    for items, source in zip(read_back(path)[0].values(), episode.sources, strict=True):
        assert items[0].path == source.path
        assert {item.path.parent for item in items if item.path != source.path} == {tmp_path / "cut-edits"}


def test_the_xml_is_the_export_to_within_a_frame(episode, tmp_path):
    export_timeline(episode, tmp_path / "cut.xml")
    for number, items in enumerate(read_back(tmp_path / "cut.xml")[0].values()):
        stem = episode.stem(number)
        wanted, frame = stem.read(0, stem.length), stem.rate // 60
        heard = played(items, stem.rate, wanted.shape)
        cuts = np.ravel([*stem.renderer.spans, (stem.part.offset, stem.length)])
        inside = [at for at in range(frame, stem.length - frame, frame // 3) if np.abs(cuts - at).min() > frame]
        assert len(inside) > 2.5 * stem.length / frame
        for at in inside:
            assert heard[at : at + 16].tobytes() in wanted[at - frame : at + frame].tobytes()


@pytest.mark.parametrize("suffix", [".otio", ".xml", ".rpp"])
def test_generated_stretches_and_chapters_are_marked(episode, tmp_path, suffix):
    export_timeline(episode, path := tmp_path / f"cut{suffix}")
    markers = read_back(path)[1]
    assert [name for *_, name in markers] == ["Generated by Retake", "Generated by Retake", "Café"]
    wanted = np.array([*episode.patch_spans[1:], [episode.words[-1].start] * 2]) / episode.rate
    np.testing.assert_allclose([marker[:2] for marker in markers], wanted, atol=1 / 60 if suffix == ".xml" else 1e-9)
    if suffix != ".rpp":
        clips = otio.adapters.read_from_file(str(path)).find_clips()
        assert [clip.markers[0].marked_range == clip.source_range for clip in clips if clip.markers] == [True, True]


@pytest.mark.parametrize("suffix", [".otio", ".xml", ".rpp"])
def test_the_picture_stays_in_step_with_the_sound(video, with_edits, tmp_path, suffix):
    document = with_edits(load_tracks([video]))
    (note,) = export_timeline(document, path := tmp_path / f"cut{suffix}")
    assert "show 2 points to a WAV" in note
    tracks = read_back(path)[0]
    shots, frame = tracks["show picture"], float(1 / NTSC)
    assert {shot.path for shot in shots} == {video} and shots[0].start == 0
    assert sum(shot.length for shot in shots) == pytest.approx(document.length / document.rate, abs=frame)
    for sound in (item for item in tracks["show 1"] if item.path == video):
        (shot,) = (shot for shot in shots if 0 <= sound.start + sound.length / 2 - shot.start < shot.length)
        assert shot.first - shot.start == pytest.approx(sound.first - sound.start, abs=frame / 2)
    if suffix == ".xml":
        assert "<ntsc>TRUE</ntsc>" in path.read_text("utf-8") and "<width>32</width>" in path.read_text("utf-8")
    else:
        assert_plays_the_stems(document, path)


def test_a_levelled_track_and_a_faulty_file_play_as_their_exports(write_clip, with_edits, tmp_path):
    source = write_clip()
    source.write_bytes(source.read_bytes()[:40] + bytes(4) + source.read_bytes()[44:])
    document = with_edits(load_tracks([source]))
    for each, reason in ((document, "read its file differently"), (replace(document, levels=(-3.0,)), "levelled")):
        assert reason in export_timeline(each, tmp_path / "cut.otio")[0]
        assert_plays_the_stems(each, tmp_path / "cut.otio")


def test_a_later_export_leaves_an_earlier_one_whole(episode, tmp_path):
    export_timeline(episode, tmp_path / "cut.rpp")
    export_timeline(episode.with_edit(1, None), tmp_path / "cut.otio")
    assert_plays_the_stems(episode, tmp_path / "cut.rpp")


def test_gain_and_mute_are_set_on_the_tracks(episode, tmp_path):
    document = with_track(with_track(episode, 0, gain=-20), 1, muted=True)
    for suffix in ("rpp", "otio", "xml"):
        export_timeline(document, tmp_path / f"cut.{suffix}")
    tracks = rpp.loads((tmp_path / "cut.rpp").read_text("utf-8")).findall("TRACK")
    assert [(track.find("VOLPAN")[1], track.find("MUTESOLO")[1]) for track in tracks] == [("0.1", "0"), ("1", "1")]
    timeline = otio.adapters.read_from_file(str(tmp_path / "cut.otio"))
    assert [track.enabled for track in timeline.tracks] == [True, False]
    assert all(part in (tmp_path / "cut.xml").read_text("utf-8") for part in ("<value>0.1<", "<enabled>FALSE<"))


def test_an_unknown_kind_of_timeline_is_refused(episode, tmp_path):
    with pytest.raises(RetakeError, match=r"\.otio, \.xml or \.rpp"):
        export_timeline(episode, tmp_path / "cut.aaf")
    assert not (tmp_path / "cut-edits").exists()
