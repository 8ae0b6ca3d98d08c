from fractions import Fraction

import av
import pytest
import soundfile
import soxr

from retake.audio.files import cache


@pytest.fixture(autouse=True)
def entries(tmp_path, monkeypatch):
    monkeypatch.setenv("RETAKE_CACHE", str(tmp_path / "cache"))
    return lambda: sorted(cache.cache_folder().glob("*"))


@pytest.fixture(scope="session")
def speech(clip):
    return soundfile.read(clip)[0]


@pytest.fixture
def mux(tmp_path):
    """Writes tracks of 16 kHz samples with FFmpeg. `stamp` turns a packet's time into another, or None to lose it."""

    def write(name, codec, *tracks, rate=16_000, picture=False, stamp=lambda time: time, titles=(), **options):
        with av.open(str(tmp_path / name), "w", options=options) as container:
            video = container.add_stream("mpeg4", rate=25, width=16, height=16) if picture else None
            streams = [container.add_stream(codec, rate=rate, layout="mono") for _ in tracks]
            for stream, title in zip(streams, titles, strict=False):
                stream.metadata["title"] = title
            for stream, samples in zip(streams, tracks, strict=True):
                floats = soxr.resample(samples, 16_000, rate).astype("f4")[None]
                frame = av.AudioFrame.from_ndarray(floats, "fltp", "mono")
                frame.sample_rate, frame.pts, frame.time_base = rate, 0, Fraction(1, rate)
                for packet in [*stream.encode(frame), *stream.encode(None)]:
                    if (time := stamp(float(packet.pts * packet.time_base))) is not None:
                        packet.pts = packet.dts = round(time / packet.time_base)
                        container.mux(packet)
            if video:
                container.mux([*video.encode(av.VideoFrame(16, 16, "yuv420p")), *video.encode(None)])
        return tmp_path / name

    return write
