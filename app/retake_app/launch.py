"""Starting the window."""

import ctypes
import os
import signal
import sys
from argparse import Namespace

from platformdirs import user_state_path

from retake.errors import RetakeError
from retake_app import system

SWITCH_SECONDS = 0.0005  # a painting asks for the interpreter hundreds of times, and waits this long for a busy worker
_FIRST_PAINT_MILLISECONDS = 300  # after which the model loads, while the user picks a file


def _load_qt(platform: str) -> None:
    from PySide6 import QtCore, QtWidgets  # noqa: F401

    if platform == "xcb":
        ctypes.CDLL(f"{QtCore.QLibraryInfo.path(QtCore.QLibraryInfo.LibraryPath.PluginsPath)}/platforms/libqxcb.so")


def check_desktop() -> None:
    """Qt aborts, rather than raises, when it has no display or lacks a library."""
    if sys.platform != "linux":
        return
    platform = os.environ.get("QT_QPA_PLATFORM") or ("wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb")
    try:
        _load_qt(platform)
    except (ImportError, OSError) as error:
        absent = system.missing([*system.QT, *(system.XCB_PLUGIN if platform == "xcb" else ())])
        remedy = system.remedy(absent) if absent else f"install what this names ({error})"
        raise RetakeError(f"The window needs system libraries that are missing: {remedy}.") from error
    if platform == "xcb" and not os.environ.get("DISPLAY"):
        raise RetakeError("There is no display for the window: start Retake on a desktop, or use `retake edit`.")


def launch(options: Namespace) -> int:
    if options.file and not options.file.is_file():
        raise RetakeError(f"There is no file {options.file}: check the path.")
    check_desktop()
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from retake_app.preferences import saved_preferences
    from retake_app.window import Window

    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Qt's loop would swallow Ctrl+C
    sys.setswitchinterval(SWITCH_SECONDS)
    application = QApplication(["retake"])
    application.setStyle("Fusion")
    application.setDesktopFileName("retake")
    window = Window(saved_preferences(), user_state_path("retake", False) / "autosaves")
    window.show()
    QTimer.singleShot(_FIRST_PAINT_MILLISECONDS, window, window.voices.warm_up)
    if options.file:
        window.files.opening.open(options.file)
    return application.exec()
