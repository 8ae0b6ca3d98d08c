"""What the window shows before anything is open."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QLabel, QPushButton, QVBoxLayout, QWidget

from retake_app import theme
from retake_resources import ICON


class StartPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.open_button, self.demo_button = QPushButton("Open a recording…"), QPushButton("Try the demo")
        icon, title = QLabel(), QLabel("Retake")
        icon.setPixmap(QIcon(str(ICON)).pixmap(88))
        title.setStyleSheet("font-size: 30pt; font-weight: 600")
        promise = QLabel("Retype a word, and hear it in the speaker's voice.")
        credit = QLabel("The demo is from Sense and Sensibility, read for LibriVox (public domain).")
        credit.setStyleSheet(f"color: {theme.FAINT}")
        for button in (self.open_button, self.demo_button):
            button.setMinimumSize(240, 40)
        column = QVBoxLayout(self)
        column.setSpacing(14)
        column.addStretch(2)
        for widget in (icon, title, promise, self.open_button, self.demo_button, credit):
            column.addWidget(widget, alignment=Qt.AlignmentFlag.AlignHCenter)
        column.addStretch(3)
