"""Checks that Retake installs from wheels, at its pinned versions, on every system and Python that it claims.

It asks the package index, so it needs the network. Nothing is installed.
"""

import os
import re
import subprocess
import sys
from itertools import product
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CONSTRAINTS = ROOT / "packaging" / "constraints.txt"
SYSTEMS = {
    "Windows": "x86_64-pc-windows-msvc",
    "Apple silicon": "aarch64-apple-darwin",
    "Linux": "x86_64-manylinux_2_34",
}
PYTHONS = ("3.11", "3.12", "3.13")
OLDEST_MACOS = "14.0"
_NEED_NO_COMPILER = ("retake", "docopt")  # pure Python, with no wheel
_TORCH_PINS_THESE = ("nvidia-", "cuda-", "triton", "setuptools")


def _pinned(text: str) -> set[str]:
    return {re.sub("[_.]", "-", name).lower() for name in re.findall(r"^([\w.-]+)==", text, re.MULTILINE)}


def fault(system: str, python: str) -> str:
    """Empty if there is none."""
    command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", str(ROOT / "pyproject.toml")]
    command += ["--extra", "bundle", "--constraint", str(CONSTRAINTS), "--python", sys.executable]
    command += ["--python-platform", SYSTEMS[system], "--python-version", python, "--only-binary", ":all:"]
    command += [f"--no-binary={name}" for name in _NEED_NO_COMPILER]
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if done.returncode:
        return done.stderr.strip()
    loose = _pinned(done.stdout) - _pinned(CONSTRAINTS.read_text(encoding="utf-8"))
    names = sorted(name for name in loose if not name.startswith(_TORCH_PINS_THESE))
    return f"not pinned: {', '.join(names)}" if names else ""


def main() -> None:
    faults = {target: fault(*target) for target in product(SYSTEMS, PYTHONS)}
    for (system, python), found in faults.items():
        print(f"{system}, Python {python}: {found or 'ok'}")
    sys.exit(any(faults.values()))


if __name__ == "__main__":
    main()
