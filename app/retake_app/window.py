"""The main window: its pages, menus and status bar."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QStackedWidget

from retake_app.activity import Activity
from retake_app.dialogs import Dialogs
from retake_app.documents import Documents
from retake_app.editor_page import EditorPage
from retake_app.player import Player
from retake_app.session import Session
from retake_app.start_page import StartPage
from retake_resources import DEMO_AUDIO

_Keys = QKeySequence.StandardKey
_NOTE_MILLISECONDS = 12_000


class Window(QMainWindow):
    def __init__(self, session: Session, player: Player, dialogs: Dialogs) -> None:
        super().__init__()
        self.session, self._player = session, player
        self.start, self.editor = StartPage(), EditorPage(session, player)
        self.documents = Documents(self, session, dialogs, lambda: self.editor.transcript.retyped)
        self.working, self.learning = Activity(session.worker), Activity(session.learner)
        self.commands: dict[str, QAction] = {}
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start)
        self._pages.addWidget(self.editor)
        self.setCentralWidget(self._pages)
        self.statusBar().addPermanentWidget(self.learning)
        self.statusBar().addPermanentWidget(self.working)
        self.setAcceptDrops(True)
        self.resize(1280, 760)
        self._add_commands()

        self.start.open_button.clicked.connect(self.documents.choose_and_open)
        self.start.demo_button.clicked.connect(lambda: self.documents.open(DEMO_AUDIO))
        session.opened.connect(self._show_editor)
        for worker in (session.worker, session.learner):
            worker.failed.connect(self.documents.complain)
            worker.changed.connect(self._refresh)
        for signal in (session.changed, player.changed, self.editor.transcript.textChanged):
            signal.connect(self._refresh)
        for signal in (session.noted, self.editor.noted):
            signal.connect(self._note)
        self._refresh()

    def _add(self, menu: QMenu, name: str, text: str, keys: str | _Keys, run: Callable[[], object]) -> None:
        action = self.commands[name] = menu.addAction(text)
        action.setShortcuts([QKeySequence(keys)] if isinstance(keys, str) else QKeySequence.keyBindings(keys))
        action.triggered.connect(lambda: run())

    def _add_commands(self) -> None:
        editor, documents = self.editor, self.documents
        file, edit, listen, view = (self.menuBar().addMenu(name) for name in ("&File", "&Edit", "&Listen", "&View"))
        self._add(file, "open", "&Open…", _Keys.Open, documents.choose_and_open)
        self._add(file, "save", "&Save project", _Keys.Save, documents.save)
        self._add(file, "save as", "Save project &as…", "Ctrl+Shift+S", lambda: documents.save(choose_name=True))
        self._add(file, "export", "&Export…", "Ctrl+E", documents.export)
        self._add(file, "quit", "&Quit", "Ctrl+Q", self.close)
        self._add(edit, "undo", "&Undo", _Keys.Undo, editor.undo)
        self._add(edit, "redo", "&Redo", _Keys.Redo, editor.redo)
        self._add(edit, "render", "Re&nder", "", editor.render_typing)
        self._add(edit, "again", "Say it &again", "Ctrl+R", editor.say_again)
        self._add(edit, "learn", "&Learn this voice", "Ctrl+L", lambda: self.session.learn_voice(editor.position))
        self._add(listen, "play", "&Play", "Ctrl+Space", editor.toggle_playing)
        self._add(listen, "preview", "Preview &edit", "Ctrl+P", editor.preview)
        self._add(view, "zoom in", "Zoom &in", _Keys.ZoomIn, lambda: editor.timeline.zoom(2))
        self._add(view, "zoom out", "Zoom &out", _Keys.ZoomOut, lambda: editor.timeline.zoom(0.5))
        self._toolbar = self.addToolBar("Tools")
        self._toolbar.setMovable(False)
        self._toolbar.toggleViewAction().setVisible(False)
        for group in (
            ("open", "export"),
            ("play", "preview"),
            ("undo", "redo"),
            ("render", "again", "learn"),
        ):
            self._toolbar.addActions([self.commands[name] for name in group])
            self._toolbar.addSeparator()

    def _refresh(self) -> None:
        session, history = self.session, self.session.history
        typing = self.editor.transcript.retyped
        idle = history is not None and not session.busy
        enabled = dict.fromkeys(self.commands, history is not None) | {
            "open": not session.busy,
            "quit": True,
            "save": idle,
            "save as": idle,
            "export": idle,
            "undo": typing or bool(idle and history and history.can_move(-1)),
            "redo": self.editor.transcript.document().isRedoAvailable()
            or bool(idle and history and history.can_move(1)),
            "render": idle and typing,
            "again": idle and not typing,
            "learn": idle and not session.learner.title,
            "preview": bool(history and history.step.revision.span),
        }
        for name, action in self.commands.items():
            action.setEnabled(enabled[name])
        self.commands["play"].setText("&Pause" if self._player.playing else "&Play")
        self.start.setEnabled(not session.busy)
        # Edits to a document that is about to be replaced would be lost.
        self.editor.setEnabled(session.worker.title not in ("Reading", "Recognising", "Opening"))
        self._toolbar.setVisible(history is not None)
        opened = (session.path or session.document.recording.path).name if history else None
        self.setWindowTitle(f"{opened}[*] – Retake" if opened else "Retake[*]")
        self.setWindowModified(session.unsaved)

    def _show_editor(self) -> None:
        self._pages.setCurrentWidget(self.editor)
        self.editor.setEnabled(True)
        self.editor.transcript.setFocus()

    def _note(self, message: str) -> None:
        self.statusBar().showMessage(message, _NOTE_MILLISECONDS)
        self._refresh()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.documents.open(next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.documents.may_leave():
            return event.ignore()
        self._player.stop()
        self.session.close()
        event.accept()
