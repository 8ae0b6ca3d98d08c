import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
# Each row may import the rows above it.
ROWS = [
    {"retake_resources", "retake.errors", "retake.files", "retake.progress"},
    {"retake.audio", "retake.text"},
    {"retake.align", "retake.models"},
    {"retake.edit", "retake.train"},
    {"retake", "retake.editor"},
    {"retake.cli", "retake.__main__", "retake_app"},
]
QT = {"PySide6", "shiboken6", "pyqtgraph"}


def part_of(module):
    package, *inside = module.split(".")
    if package == "retake" and inside and inside[0].islower() and inside[0] not in ("__init__", "open_document"):
        return f"retake.{inside[0]}"
    return package


def row_of(part):
    return next(number for number, row in enumerate(ROWS) if part in row)


def forbidden(module, source):
    """Imports inside functions count too."""
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module} has a relative import"
            names += [f"{node.module}.{alias.name}" for alias in node.names]
    own, parts = part_of(module), set(map(part_of, names))
    upwards = {part for part in parts if part.startswith("retake") and row_of(part) > row_of(own)}
    return upwards | (set() if own == "retake_app" else parts & {*QT, "retake_app"})


def test_imports_run_one_way():
    modules = {
        ".".join(path.relative_to(ROOT / folder).with_suffix("").parts): path.read_text(encoding="utf-8")
        for folder in ("engine", "app", "resources")
        for path in (ROOT / folder).rglob("*.py")
    }
    assert set(map(part_of, modules)) == set.union(*ROWS)
    assert {module: found for module, source in modules.items() if (found := forbidden(module, source))} == {}


@pytest.mark.parametrize(
    ("module", "source", "found"),
    [
        ("retake.audio.cache", "from retake.edit.document import Document", "retake.edit"),
        ("retake.models.flow", "def f():\n    from retake import train", "retake.train"),
        ("retake.edit.cut", "from retake import Editor", "retake"),
        ("retake.cli.parser", "import PySide6.QtCore", "PySide6"),
    ],
)
def test_an_import_the_wrong_way_is_found(module, source, found):
    assert forbidden(module, source) == {found}
