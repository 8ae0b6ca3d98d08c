"""The system libraries that pip cannot bring. Run as a script, this installs them or says how to."""

import ctypes.util
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence

_MANAGERS = {
    "apt-get": "apt-get install -y",
    "dnf": "dnf install -y",
    "pacman": "pacman -S --needed --noconfirm",
}
# Each library's package, for the managers above in turn.
SOUND = {"portaudio": ("libportaudio2", "portaudio", "portaudio")}
QT = {
    "EGL": ("libegl1", "libglvnd-egl", "libglvnd"),
    "GL": ("libgl1", "libglvnd-glx", "libglvnd"),
    "dbus-1": ("libdbus-1-3", "dbus-libs", "dbus"),
    "fontconfig": ("libfontconfig1", "fontconfig", "fontconfig"),
    "glib-2.0": ("libglib2.0-0", "glib2", "glib2"),
    "xkbcommon": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
}
XCB_PLUGIN = {
    "X11-xcb": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "xcb-cursor": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "xcb-icccm": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "xcb-image": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "xcb-keysyms": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "xcb-randr": ("libxcb-randr0", "libxcb", "libxcb"),
    "xcb-render-util": ("libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"),
    "xcb-shape": ("libxcb-shape0", "libxcb", "libxcb"),
    "xcb-sync": ("libxcb-sync1", "libxcb", "libxcb"),
    "xcb-xfixes": ("libxcb-xfixes0", "libxcb", "libxcb"),
    "xkbcommon-x11": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
}
_PACKAGES = SOUND | QT | XCB_PLUGIN


def missing(libraries: Sequence[str]) -> list[str]:
    """Off Linux, the wheels bring everything."""
    return [name for name in libraries if sys.platform == "linux" and not ctypes.util.find_library(name)]


def install_command(libraries: Sequence[str]) -> list[str] | None:
    for column, (manager, command) in enumerate(_MANAGERS.items()):
        if shutil.which(manager):
            return [*command.split(), *sorted({_PACKAGES[name][column] for name in libraries})]
    return None


def remedy(libraries: Sequence[str]) -> str:
    if command := install_command(libraries):
        return f"run `sudo {' '.join(command)}`"
    return f"install {', '.join('lib' + name for name in libraries)} with your package manager"


def install_missing() -> None:
    absent = missing(list(_PACKAGES))
    command = install_command(absent) if absent else None
    if command and (os.geteuid() == 0 or shutil.which("sudo")):
        # Without a terminal, sudo must not wait for a password.
        as_root = [] if os.geteuid() == 0 else ["sudo"] if sys.stdin.isatty() else ["sudo", "-n"]
        print("Installing system libraries:", *command, flush=True)
        if command[0] == "apt-get":
            subprocess.run([*as_root, "apt-get", "update", "-qq"], check=False)
        subprocess.run([*as_root, *command], check=False)
    if absent := missing(absent):
        print(f"The window needs system libraries that are missing: {remedy(absent)}.", file=sys.stderr)


if __name__ == "__main__":
    install_missing()
