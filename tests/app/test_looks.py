from collections import Counter

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible, QColor, QGuiApplication
from PySide6.QtWidgets import QWidget

from retake_app.look.theme import DARK, LIGHT


def contrast(first, second):
    def luminance(colour):
        linear = [
            part / 12.92 if part < 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in QColor(colour).getRgbF()
        ]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05

    return max(luminance(first), luminance(second)) / min(luminance(first), luminance(second))


@pytest.mark.parametrize("theme", [LIGHT, DARK], ids=["light", "dark"])
def test_text_has_enough_contrast(theme):
    pairs = [
        (ink, paper)
        for ink in (theme.text, theme.faint, theme.unsure, *theme.speakers)
        for paper in (theme.page, theme.window)
    ]
    pairs += [(theme.on_accent, theme.accent), (theme.on_accent, theme.correcting), (theme.text, theme.selection)]
    assert min(contrast(*pair) for pair in pairs) >= 4.5


def test_the_theme_follows_the_system(user):
    for scheme, theme in ((Qt.ColorScheme.Dark, DARK), (Qt.ColorScheme.Light, LIGHT)):
        QGuiApplication.styleHints().colorSchemeChanged.emit(scheme)
        for widget in (user.transcript, user.timeline):
            assert widget.grab().toImage().pixelColor(3, 3).name() == theme.page


def test_every_control_has_a_name_and_no_keys_are_shared(user):
    controls = [
        widget for widget in user.window.findChildren(QWidget) if widget.focusPolicy() & Qt.FocusPolicy.TabFocus
    ]
    inner = ("qt_spinbox_lineedit", "qt_tabwidget_tabbar", "qt_scrollarea_viewport")
    names = {
        w: QAccessible.queryAccessibleInterface(w).text(QAccessible.Text.Name)
        for w in controls
        if w.objectName() not in inner
    }
    assert len(names) > 30
    assert [widget for widget, name in names.items() if not name and widget.window() is user.window] == []
    keys = Counter(key.toString() for action in user.window.commands.with_keys() for key in action.shortcuts())
    assert keys.most_common(1)[0][1] == 1


def test_the_window_fits_a_small_laptop(user):
    user.retype("still ", "")
    user.press("Ctrl+2", "Ctrl+F")
    size = user.window.minimumSizeHint()
    assert size.width() <= 1024 and size.height() <= 690
