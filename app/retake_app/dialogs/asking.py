"""Plain questions, and choosing files."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QLineEdit, QMessageBox, QWidget

from retake_app.look.widgets import Part, column, label, named

Answer = Callable[[], object]


def present(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()


def ask(parent: QWidget, message: str, detail: str = "", answers: Mapping[str, Answer] | None = None) -> None:
    """The first of `answers` is the default. With none, it only tells."""
    box = QMessageBox(parent)
    box.setWindowTitle("Retake")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{message}\n\n{detail}".strip())
    roles = QMessageBox.ButtonRole
    buttons = {box.addButton(text, roles.AcceptRole): run for text, run in (answers or {}).items()}
    last = box.addButton("Cancel" if answers else "OK", roles.RejectRole)
    box.setEscapeButton(last)
    box.setDefaultButton(next(iter(buttons), last))
    box.finished.connect(lambda: buttons.get(box.clickedButton(), lambda: None)())  # type: ignore[call-overload]
    present(box)


def form(parent: QWidget, title: str, accept: str, *parts: Part) -> tuple[QDialog, QDialogButtonBox]:
    """A dialog of `parts`, with Cancel and a button that accepts it."""
    dialog, buttons = QDialog(parent), QDialogButtonBox()
    dialog.setWindowTitle(title)
    buttons.addButton(accept, QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
    buttons.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole).setAutoDefault(False)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    dialog.setLayout(column(*parts, buttons, spacing=12, margins=(20, 18)))
    return dialog, buttons


def ask_name(parent: QWidget, title: str, question: str, name: str, chosen: Callable[[str], object]) -> None:
    field = named(QLineEdit(name), "Name")
    field.setMinimumWidth(320)
    field.selectAll()
    dialog, buttons = form(parent, title, "OK", label(question, "heading"), field)
    field.textChanged.connect(lambda text: buttons.buttons()[0].setEnabled(bool(text.strip())))
    dialog.accepted.connect(lambda: chosen(field.text().strip()))
    present(dialog)
    field.setFocus()


def file_kinds(name: str, suffixes: Iterable[str]) -> str:
    return f"{name} ({' '.join('*' + suffix for suffix in suffixes)})"


def _choose(dialog: QFileDialog, chosen: Callable[[Path], object]) -> None:
    dialog.accepted.connect(lambda: chosen(Path(dialog.selectedFiles()[0])))
    present(dialog)


def choose_file(parent: QWidget, title: str, folder: Path, kinds: str, chosen: Callable[[Path], object]) -> None:
    dialog = QFileDialog(parent, title, str(folder), f"{kinds};;All files (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    _choose(dialog, chosen)


def choose_files(parent: QWidget, title: str, folder: Path, kinds: str, chosen: Callable[[list[Path]], object]) -> None:
    dialog = QFileDialog(parent, title, str(folder), f"{kinds};;All files (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    _choose(dialog, lambda _first: chosen(list(map(Path, dialog.selectedFiles()))))


def choose_folder(parent: QWidget, title: str, chosen: Callable[[Path], object], near: Path | None = None) -> None:
    dialog = QFileDialog(parent, title, str(near or ""))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    _choose(dialog, chosen)


def choose_destination(parent: QWidget, title: str, suggestion: Path, chosen: Callable[[Path], object]) -> None:
    """The name always ends as the suggestion does, so that no other kind of file is written over."""
    suffix = suggestion.suffix
    dialog = QFileDialog(parent, title, str(suggestion), file_kinds(f"{suffix[1:].upper()} files", [suffix]))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix)  # added before the dialog asks about overwriting

    def with_suffix(path: Path) -> None:
        whole = path.with_name(path.name + suffix)
        if path.suffix.lower() == suffix.lower():
            chosen(path)
        elif whole.exists():
            ask(parent, f"{whole.name} already exists.", answers={"Replace": lambda: chosen(whole)})
        else:
            chosen(whole)

    _choose(dialog, with_suffix)
