"""A stream to the sound card."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from retake.errors import RetakeError
from retake_app.sound.devices import Device, find_device, forget_devices, portaudio

_LATENCY_SECONDS = 0.3  # outlasts the calls in which a render keeps the interpreter to itself


def _open(library: Any, device: Device, rate: int, channels: int) -> Any:
    """At the recording's own rate and channels, or the nearest that the device will take."""
    stereo = min(device.channels, 2)
    options = device.options | {"dtype": "float32", "latency": _LATENCY_SECONDS, "dither_off": True}
    for tried in ((rate, channels), (rate, stereo), (device.rate, channels)):
        with suppress(library.PortAudioError):
            return library.OutputStream(samplerate=tried[0], channels=tried[1], **options)
    return library.OutputStream(samplerate=device.rate, channels=stereo, **options)


@contextmanager
def playing_stream(name: str, rate: int, channels: int) -> Iterator[Any]:
    """What was written is played to its end, unless the block raises."""
    library, device = portaudio(), find_device("output", name)
    try:
        stream = _open(library, device, rate, channels)
        try:
            stream.start()
            yield stream
            # Stopping should wait for the buffer to be played, but through PulseAudio it drops it.
            stream.write(np.zeros((round(1.5 * stream.latency * stream.samplerate), stream.channels), np.float32))
            stream.stop()
        finally:
            stream.close()
    except library.PortAudioError as error:
        forget_devices()
        cause = f"No sound, because {device.name} cannot be used ({error.args[0]})"
        raise RetakeError(f"{cause}: press Play again, or choose another output in Preferences.") from error
