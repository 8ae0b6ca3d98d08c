import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import espeakng_loader
import pytest

from retake import RetakeError
from retake.text.phonetics.ascii_folder import ascii_folder

# In a process of its own, since eSpeak NG would end it. The path is garbled as Windows garbles it.
AS_ON_WINDOWS = """
import os, sys, espeakng_loader
from phonemizer.backend.espeak.api import EspeakAPI
from retake.text.phonetics import espeak
argument = EspeakAPI._data_path_argument
EspeakAPI._data_path_argument = staticmethod(lambda *given: argument(*given).decode("cp1252").encode())
espeakng_loader.get_data_path = lambda: os.environ["DATA"]
espeak._NEEDS_ASCII_PATH = True
print(*espeak.guess_pronunciation("zorblatt"))
"""


def test_espeak_speaks_under_a_user_name_with_an_accent(tmp_path):
    user, shared = tmp_path / "Zoë", tmp_path / "shared"
    only_english = shutil.ignore_patterns("[!e]*_dict")
    shutil.copytree(espeakng_loader.get_data_path(), user / "espeak-ng-data", ignore=only_english)
    shared.mkdir()
    folders = {"DATA": user / "espeak-ng-data", "TMPDIR": user, "ProgramData": shared}
    environment = os.environ | {name: str(folder) for name, folder in folders.items()}
    done = subprocess.run([sys.executable, "-c", AS_ON_WINDOWS], env=environment, capture_output=True, text=True)
    assert done.stdout.startswith("Z AO1 R"), done.stderr
    assert not list(shared.iterdir())


def test_with_no_such_folder_there_is_a_message(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "Zoë"))
    monkeypatch.setenv("ProgramData", str(tmp_path / "missing"))
    monkeypatch.delenv("PUBLIC", raising=False)
    assert ascii_folder(Path(tmp_path.anchor)) == Path(tmp_path.anchor)
    with pytest.raises(RetakeError, match="unaccented"):
        ascii_folder(tmp_path / "Zoë")
