"""Passing on what the engine warns of, from whichever thread."""

import logging

from PySide6.QtCore import QObject, Signal


class _Relay(logging.Handler):
    def __init__(self, warnings: "Warnings") -> None:
        super().__init__(logging.WARNING)
        self._warnings = warnings

    def emit(self, record: logging.LogRecord) -> None:
        self._warnings.heard.emit(record.getMessage())


class Warnings(QObject):
    heard = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._relay = _Relay(self)
        logging.getLogger("retake").addHandler(self._relay)

    def close(self) -> None:
        logging.getLogger("retake").removeHandler(self._relay)
