"""Large libraries are linked before their import, which would hold the window still while it linked them."""

import subprocess
import sys

import pytest


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize(
    ("link", "module", "library"),
    [("link_torch", "torch", "libtorch_python.so"), ("link_praat", "parselmouth", "parselmouth.cpython")],
)
def test_a_library_is_linked_without_its_import_and_imports_afterwards(link, module, library):
    script = f"""
import sys
from pathlib import Path
from retake_app.work import loading

assert {library!r} not in Path("/proc/self/maps").read_text()
loading.{link}()
assert {library!r} in Path("/proc/self/maps").read_text() and {module!r} not in sys.modules
import {module}
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
