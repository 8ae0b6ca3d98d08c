"""Asking how a word is said."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QWidget

from retake.text.markup import RESPELLING, as_written, respelt
from retake_app.dialogs.asking import form, present
from retake_app.look.widgets import label, named

_ADVICE = "Hyphens join syllables, and capitals mark the stress: shiv-AWN. Leave it empty for the usual way."


def ask_pronunciation(parent: QWidget, token: str, chosen: Callable[[str], object]) -> None:
    """`chosen` is given the token with its respelling."""
    earlier = RESPELLING.search(token)
    field = named(QLineEdit(earlier[1] if earlier else ""), "Pronunciation")
    field.setMinimumWidth(360)
    field.selectAll()
    question = label(f"Spell “{as_written(token)}” the way it sounds.", "heading")
    dialog, _ = form(parent, "Pronounce as", "Say it", question, field, label(_ADVICE, "faint", wrap=True))
    dialog.accepted.connect(lambda: chosen(respelt(token, field.text())))
    present(dialog)
