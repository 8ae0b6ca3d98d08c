"""Having the user say some words into the microphone."""

import threading
from collections.abc import Callable

import numpy as np
from PySide6.QtWidgets import QProgressBar, QWidget

from retake.errors import RetakeError
from retake_app.dialogs.asking import form, present
from retake_app.look.widgets import label, named
from retake_app.sound.microphone import record
from retake_app.work.worker import Task, Worker

_READY = "Press Record, say the words or, better, their whole sentence, and press Stop."
_RECORDING = "Recording…"
_STEPS = 100


def ask_to_say(
    parent: QWidget,
    wording: tuple[str, str, str],
    microphone: str,
    sound: Worker,
    said: Callable[[np.ndarray, int], object],
) -> None:
    """`wording` is the words, between those before and after. `sound` is the thread that PortAudio is used on."""
    before, words, after = wording
    state, meter = label(_READY, wrap=True), named(QProgressBar(textVisible=False, maximum=_STEPS), "Level")
    meter.setFixedHeight(8)
    script = (label(before, "faint"), label(words, "heading", wrap=True, scale=1.8), label(after, "faint"))
    dialog, buttons = form(parent, "Record a take", "Record", *script, meter, state)
    switch, stop = buttons.buttons()[0], threading.Event()
    running: list[Task] = []

    def show_level(level: float) -> None:
        meter.setValue(round(level * _STEPS))

    def done(recorded: tuple[np.ndarray, int]) -> None:
        dialog.accept()
        said(*recorded)

    def failed(error: RetakeError) -> None:
        running.clear()
        switch.setText("Record")
        state.setText(str(error))

    def start_or_stop() -> None:
        if running:
            return stop.set()
        stop.clear()
        switch.setText("Stop")
        state.setText(_RECORDING)
        running.append(sound.start(Task("Recording", lambda level: record(microphone, stop, level), done, failed)))

    def finish() -> None:
        sound.progressed.disconnect(show_level)
        for task in running:
            sound.cancel(task)

    buttons.accepted.disconnect()
    buttons.accepted.connect(start_or_stop)
    sound.progressed.connect(show_level)
    dialog.finished.connect(finish)
    dialog.setMinimumWidth(480)
    present(dialog)
