"""Recording from a microphone."""

import threading

import numpy as np

from retake.errors import RetakeError
from retake.progress import Progress
from retake_app.sound.devices import find_device, forget_devices, portaudio

LONGEST_SECONDS = 60
_BLOCKS_A_SECOND = 20
_METER_DECIBELS = 60


def record(name: str, stop: threading.Event, meter: Progress) -> tuple[np.ndarray, int]:
    """Mono floats and their rate. `meter` is given the level, from 0 to 1, and may cancel."""
    library, device = portaudio(), find_device("input", name)
    blocks: list[np.ndarray] = []
    options = device.options | {"samplerate": device.rate, "channels": min(device.channels, 2), "dtype": "float32"}
    try:
        with library.InputStream(**options) as stream:
            while not blocks or (not stop.is_set() and len(blocks) < LONGEST_SECONDS * _BLOCKS_A_SECOND):
                blocks.append(stream.read(device.rate // _BLOCKS_A_SECOND)[0])
                meter(float(np.clip(1 + 20 * np.log10(np.abs(blocks[-1]).max() + 1e-9) / _METER_DECIBELS, 0, 1)))
    except library.PortAudioError as error:
        forget_devices()
        raise RetakeError(
            f"Cannot record from {device.name} ({error.args[0]}): choose another in Preferences."
        ) from error
    samples = np.concatenate(blocks)
    if not samples.any():
        raise RetakeError(f"{device.name} gave only silence: unmute it, and allow Retake to use the microphone.")
    return samples[:, [np.square(samples).sum(axis=0).argmax()]], device.rate  # an interface has one input in use
