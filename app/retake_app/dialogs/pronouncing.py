"""Asking how a word is said."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QLineEdit, QRadioButton, QWidget

from retake.text.markup import RESPELLING, as_written, respelt
from retake.text.readings import Reading
from retake_app.dialogs.asking import form, present
from retake_app.look.widgets import column, label, literal, named

_ADVICE = "Hyphens join syllables, and capitals mark the stress: shiv-AWN. Leave it empty for the usual way."


def ask_pronunciation(
    parent: QWidget, token: str, readings: Sequence[Reading], chosen: Callable[[str], object]
) -> None:
    """`chosen` is given the token with its respelling."""
    earlier = None if any(reading.current for reading in readings) else RESPELLING.search(token)
    field = named(QLineEdit(earlier[1] if earlier else ""), "Pronunciation")
    field.setMinimumWidth(360)
    field.selectAll()
    listed, own = {QRadioButton(literal(each.label)): each for each in readings}, QRadioButton("As I spell it:")
    question = f"How is “{as_written(token)}” said?" if listed else f"Spell “{as_written(token)}” the way it sounds."
    choices = column(*listed, own, field, spacing=6)
    dialog, _ = form(
        parent, "Pronounce as", "Say it", label(question, "heading"), choices, label(_ADVICE, "faint", True)
    )
    own.setVisible(bool(listed))
    next((choice for choice, reading in listed.items() if reading.current), own).setChecked(True)
    field.textEdited.connect(lambda: own.setChecked(True))

    def answer() -> None:
        picked = (reading.token for choice, reading in listed.items() if choice.isChecked())
        chosen(next(picked, respelt(token, field.text())))

    dialog.accepted.connect(answer)
    present(dialog)
    field.setFocus()
