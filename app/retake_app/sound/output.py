"""The sound card, through PortAudio. Use it from one thread, which it may keep waiting."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from retake.errors import RetakeError
from retake_app import system

_LATENCY_SECONDS = 0.3  # outlasts the calls in which a render keeps the interpreter to itself


def _portaudio() -> Any:
    try:
        import sounddevice
    except OSError as error:
        raise RetakeError(f"No sound, because PortAudio is missing: {system.remedy(list(system.SOUND))}.") from error
    return sounddevice


def _outputs() -> dict[str, Any]:
    found = (device for device in _portaudio().query_devices() if device["max_output_channels"])
    return {device["name"]: device for device in reversed(list(found))}


def output_names() -> list[str]:
    """Of the devices that are there now: PortAudio looks for them only as it starts."""
    portaudio = _portaudio()
    portaudio._terminate()
    portaudio._initialize()
    return sorted(_outputs())


def find_output(name: str) -> Any:
    """The system's own, if there is no device of that name."""
    if not (_outputs() or output_names()):
        raise RetakeError("No sound, because there is no output device: connect speakers or headphones.")
    portaudio, outputs = _portaudio(), _outputs()
    with suppress(portaudio.PortAudioError):
        return outputs.get(name) or portaudio.query_devices(kind="output")
    return next(iter(outputs.values()))


def _open(portaudio: Any, device: Any, rate: int, channels: int) -> Any:
    """At the recording's own rate and channels, or the nearest that the device will take."""
    stereo, usual = min(device["max_output_channels"], 2), int(device["default_samplerate"])
    options = {"device": device["index"], "dtype": "float32", "latency": _LATENCY_SECONDS, "dither_off": True}
    for tried in ((rate, channels), (rate, stereo), (usual, channels)):
        with suppress(portaudio.PortAudioError):
            return portaudio.OutputStream(samplerate=tried[0], channels=tried[1], **options)
    return portaudio.OutputStream(samplerate=usual, channels=stereo, **options)


@contextmanager
def playing_stream(name: str, rate: int, channels: int) -> Iterator[Any]:
    """What was written is played to its end, unless the block raises."""
    portaudio, device = _portaudio(), find_output(name)
    try:
        stream = _open(portaudio, device, rate, channels)
        try:
            stream.start()
            yield stream
            stream.stop()
        finally:
            stream.close()
    except portaudio.PortAudioError as error:
        cause = f"No sound, because {device['name']} cannot be used ({error.args[0]})"
        raise RetakeError(f"{cause}: choose another output in Preferences.") from error
