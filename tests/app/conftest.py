import numpy as np
import pytest
from PySide6.QtCore import Qt

from retake_app.dialogs import Dialogs
from retake_app.player import Player
from retake_app.session import Session
from retake_app.window import Window


class Speakers:
    """Stands in for the sounddevice module, and keeps what was played."""

    CallbackStop = StopIteration
    PortAudioError = ConnectionError

    def __init__(self):
        self.played, self.rate, self.connected = [], 16_000, True
        self.active, self.latency = False, 0.0

    def query_devices(self, kind):
        if not self.connected:
            raise ConnectionError("no device")
        return {"default_samplerate": self.rate, "max_output_channels": 2}

    def OutputStream(self, rate, channels, latency, callback):
        self._fill = callback
        return self

    def start(self):
        blocks = []
        with pytest.raises(StopIteration):
            while True:
                blocks.append(np.full((512, 2), np.nan, np.float32))
                self._fill(blocks[-1], 512, None, None)
        self.played.append(np.concatenate(blocks))

    def close(self):
        pass


class Answers(Dialogs):
    """Gives prepared answers in place of the user."""

    def __init__(self):
        self.path, self.unsaved, self.transcripts = None, "discard", []
        self.complaints, self.asked = [], []

    def file_to_open(self, parent):
        return self.path

    def file_to_write(self, parent, title, suggestion, kinds):
        return self.path

    def transcript(self, parent, recording, text, note):
        self.asked.append((text, note))
        return self.transcripts.pop(0)

    def about_unsaved(self, parent):
        return self.unsaved

    def complain(self, parent, message):
        self.complaints.append(message)


@pytest.fixture
def speakers():
    return Speakers()


@pytest.fixture
def answers():
    return Answers()


@pytest.fixture
def window(qtbot, editor, speakers, answers):
    window = Window(Session(lambda: editor, learning_seconds=1), Player(speakers), answers)
    with qtbot.waitActive(window):
        window.show()
    yield window
    answers.unsaved = "discard"
    window.close()


@pytest.fixture
def settle(qtbot, window):
    return lambda: qtbot.waitUntil(
        lambda: not window.session.busy and not window.session.learner.title, timeout=180_000
    )


@pytest.fixture
def demo_window(qtbot, window, settle):
    qtbot.mouseClick(window.start.demo_button, Qt.MouseButton.LeftButton)
    settle()
    return window
