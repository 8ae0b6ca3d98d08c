"""The timeline under the mouse and keys."""

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QMenu

from retake.audio.time import to_samples
from retake.document.retiming import move_edge
from retake.document.words import indices_touching
from retake_app.commands import Commands
from retake_app.timeline.clips import Grip, Handle
from retake_app.timeline.marks import LANE_HEIGHT, NARROWEST_WORD
from retake_app.timeline.plot import Plot
from retake_app.tracks.clip_header import add_clip_actions, remove_music
from retake_app.tracks.sliding import slide_track
from retake_app.work.focus import Focus
from retake_app.work.session import Session

_GRAB_PIXELS = 4
_NOTCH = 120  # of a wheel
_SCROLL_KEYS = {Qt.Key.Key_Left: -0.1, Qt.Key.Key_Right: 0.1, Qt.Key.Key_PageUp: -0.9, Qt.Key.Key_PageDown: 0.9}
_CONTEXT_MENU = (
    ("preview",),
    ("silence", "bleep", "cut sound", "revert"),
    ("add speech", "record here", "add sting", "add bed"),
    ("add chapter",),
)
_CURSORS = {Handle.BODY: Qt.CursorShape.OpenHandCursor}  # the other handles go from side to side


class Timeline(Plot):
    picked = Signal()  # the user put the playhead, or the selection, somewhere

    def __init__(self, session: Session, focus: Focus, commands: Commands) -> None:
        self._session, self._focus, self._commands = session, focus, commands
        self._pressed: QPointF | None = None
        self._edge: tuple[int, bool] | None = None  # a word, and whether it is its end
        self._sliding: int | None = None  # a track
        self._grip: Grip | None = None
        self.lane: int | None = None  # the track in whose lane the selection was made
        self._dragged = False
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.viewport().setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)
        session.opened.connect(lambda: self.show_document(session.document if session.history else None, True))
        for signal in (session.changed, session.amended):
            signal.connect(lambda: self.show_document(session.document))
        focus.changed.connect(self._show_selection)
        session.changed.connect(lambda: self._choose(None, None))
        commands.bind("zoom in", lambda: self.zoom(2))
        commands.bind("zoom out", lambda: self.zoom(0.5))
        commands.bind("fit", lambda: self.look_at(0, float("inf")))
        commands.bind("show spectrogram", self.toggle_spectrogram, checked=self.spectrogram.isVisible)

    def point_at(self, point: QPoint) -> None:
        """Put the caret at a point of the viewport, unless that is in the selection."""
        sample, (start, end) = self._sample_at(QPointF(point)), self._focus.span
        if not start <= sample < end:
            self._focus.show_span(sample, sample)

    def _choose(self, lane: int | None, clip: int | None) -> None:
        if (lane, clip) != (self.lane, self.clips.chosen):  # every keystroke comes here
            self.lane, self.clips.chosen = lane, clip
            self.marks.lane = lane if len(self.lanes.boxes) > 1 else None
            self.marks.update()

    def _show_selection(self) -> None:
        if self._pressed is None:
            self._choose(None, None)
        if self._focus.words:
            self.analyse_track(self._session.document.words[self._focus.words[0]].track)
        span = self._focus.span if self._focus.span[0] < self._focus.span[1] else (0, 0)
        if span != self.marks.selection:
            self.marks.selection = span
            self.marks.update()

    def _place(self, point: QPointF) -> QPointF:
        return self.box.mapSceneToView(self.mapToScene(point.toPoint()))

    def _sample_at(self, point: QPointF) -> int:
        document = self._session.document
        return min(max(to_samples(self._place(point).x(), document.rate), 0), document.length)

    def _is_on_words(self, point: QPointF) -> bool:
        return 0 <= self._place(point).y() <= LANE_HEIGHT

    def _edge_at(self, point: QPointF) -> tuple[int, bool] | None:
        if not (self._is_on_words(point) and self._session.settled and self._session.complete):
            return None
        words, sample = self._session.document.words, self._sample_at(point)
        reach = (self.view[1] - self.view[0]) * self._session.document.rate / self.box.width() * _GRAB_PIXELS
        near = (i for i in indices_touching(words, int(sample - reach), int(sample + reach) + 1))
        roomy = [i for i in near if (words[i].end - words[i].start) * _GRAB_PIXELS > 2 * NARROWEST_WORD * reach]
        edges = [
            (abs(at - sample), i, is_end)
            for i in roomy
            for is_end, at in ((False, words[i].start), (True, words[i].end))
        ]
        return min(edges)[1:] if edges and min(edges)[0] <= reach else None

    def _grip_at(self, point: QPointF) -> Grip | None:
        return self.clips.grip_at(self.box.mapFromScene(self.mapToScene(point.toPoint())))

    def _drag_of(self, pressed: QPointF, point: QPointF) -> int:
        return to_samples(self._place(point).x() - self._place(pressed).x(), self._session.document.rate)

    def _show_edge(self, sample: int | None) -> None:
        if sample != self.marks.edge:
            self.marks.edge = sample
            self.marks.update()
            self.viewport().setCursor(Qt.CursorShape.ArrowCursor if sample is None else Qt.CursorShape.SplitHCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed, self._edge, self._dragged = event.position(), self._edge_at(event.position()), False
            slides = event.modifiers() & Qt.KeyboardModifier.ShiftModifier and len(self.lanes.boxes) > 1
            lane, self._grip = self.lanes.at(self._place(event.position()).y()), self._grip_at(event.position())
            self._sliding = lane if slides else None
            self._choose(lane, self._grip.cue.number if self._grip else None)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu, point = QMenu(self), QPointF(event.pos())
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if grip := self._grip_at(point):
            self._choose(None, grip.cue.number)
            add_clip_actions(menu, self, self._session, grip.cue.number)
            return menu.popup(event.globalPos())
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            self.point_at(event.pos())
            lane = self.lanes.at(self._place(point).y())
            self._choose(self.lane if lane is None else lane, None)
        for group in _CONTEXT_MENU:
            menu.addSeparator()
            menu.addActions([self._commands[name] for name in group])
        menu.popup(event.globalPos())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self._pressed is None:
            edge = self._edge_at(point)
            self._show_edge(self._session.document.words[edge[0]].edges[-1 if edge[1] else 0] if edge else None)
            if grip := self._grip_at(point):
                self.viewport().setCursor(_CURSORS.get(grip.handle, Qt.CursorShape.SizeHorCursor))
            elif not edge:
                self.viewport().unsetCursor()
            return
        self._dragged |= abs(point.x() - self._pressed.x()) > 2
        if self._sliding is not None:
            self.lanes.curves[self._sliding].setX(self._place(point).x() - self._place(self._pressed).x())
        elif self._grip:
            self.clips.moving = self._grip.dragged(self._drag_of(self._pressed, point), self._session.document.rate)
            self._draw()
        elif self._edge:
            self._show_edge(self._sample_at(point))
        elif self._dragged:
            self._focus.show_span(*sorted((self._sample_at(self._pressed), self._sample_at(point))))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None or event.button() != Qt.MouseButton.LeftButton:
            return
        document, sample, lane = self._session.document, self._sample_at(event.position()), self.lane
        by, self._pressed = self._drag_of(self._pressed, event.position()), None
        if grip := self._grip:
            self.clips.moving = None
            if self._dragged:
                name = "Moving music" if grip.handle is Handle.BODY else "Shaping music"
                self._session.rearrange(name, lambda now: grip.dropped(by, now))
            return self._draw()
        if self._sliding is not None:
            curve = self.lanes.curves[self._sliding]
            slide_track(self._session, self._sliding, curve.x() if self._dragged else 0)
            curve.setX(0)
            return
        if self._dragged and self._edge:
            self._session.commit("Moving a word's edge", move_edge(document, *self._edge, sample))
            self._show_edge(None)
            return
        if not self._dragged:
            under = indices_touching(document.words, sample, sample + 1) if self._is_on_words(event.position()) else ()
            word = document.words[under[0]] if under else None
            self._focus.show_span(*((word.start, word.end) if word else (sample, sample)))
        self.picked.emit()
        self._choose(lane, None)

    def leaveEvent(self, _event: QEvent) -> None:
        self._show_edge(None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        turned = event.angleDelta()
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(1.4 ** (turned.y() / _NOTCH), self._place(event.position()).x())
        else:
            self._scroll(-0.1 * max(turned.x(), turned.y(), key=abs) / _NOTCH)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self._commands["play"].trigger()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace) and self.clips.chosen is not None:
            remove_music(self._session, self.clips.chosen)
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self._commands["cut sound"].trigger()
        elif share := _SCROLL_KEYS.get(Qt.Key(event.key())):
            self._scroll(share)
        else:
            event.ignore()

    def _scroll(self, share: float) -> None:
        left, right = self.view
        self.look_at(left + share * (right - left), right - left)
