"""Colours."""

from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from retake_resources import ICON

BACKGROUND = "#15181d"
PANEL = "#20252d"
RAISED = "#2d343f"
TEXT = "#e6e9ee"
FAINT = "#8f99a8"
WAVE = "#6fb7ff"
EDIT = "#ffb347"
SELECTION = "#3d7fd6"
PLAYHEAD = "#ff5d6c"


def tint(colour: str, alpha: int) -> QColor:
    tinted = QColor(colour)
    tinted.setAlpha(alpha)
    return tinted


def apply_theme(application: QApplication) -> None:
    application.setStyle("Fusion")
    application.setWindowIcon(QIcon(str(ICON)))
    role = QPalette.ColorRole
    palette = QPalette(QColor(RAISED), QColor(PANEL))
    colours = {role.Base: BACKGROUND, role.Highlight: SELECTION, role.PlaceholderText: FAINT}
    for each, colour in colours.items():
        palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText, role.HighlightedText):
        palette.setColor(each, QColor(TEXT))
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(FAINT).darker(130))
    application.setPalette(palette)
