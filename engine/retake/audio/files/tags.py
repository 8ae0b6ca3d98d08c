"""A recording's title, artist, cover and other tags, carried from one kind of file to another."""

from pathlib import Path
from typing import NamedTuple

import soundfile
import taglib

# These describe one encoding of the audio, and would be false of another.
_STALE = ("REPLAYGAIN_", "R128_", "ITUNSMPB", "ITUNNORM", "LENGTH", "ENCODER", "ENCODING")
_BASIC = ("title", "artist", "album", "date", "comment", "genre", "copyright", "tracknumber")


class Tags(NamedTuple):
    fields: dict[str, list[str]]
    pictures: list[taglib.Picture]


def read_tags(path: Path) -> Tags:
    """None from a file that has none, or that has gone since it was opened."""
    try:
        with taglib.File(path) as file:
            return Tags({key: values for key, values in file.tags.items() if not key.startswith(_STALE)}, file.pictures)
    except OSError:
        pass
    try:  # TagLib does not know RF64
        with soundfile.SoundFile(path) as sound:
            return Tags({name.upper(): [value] for name in _BASIC if (value := getattr(sound, name))}, [])
    except soundfile.SoundFileError:
        return Tags({}, [])


def write_tags(path: Path, tags: Tags) -> None:
    if tags.fields or tags.pictures:
        with taglib.File(path) as file:
            file.tags, file.pictures = tags
            file.save()


def write_basic_tags(file: soundfile.SoundFile, tags: Tags) -> None:
    """Those that libsndfile can write, to a file that has no samples yet."""
    for name in _BASIC:
        if value := "; ".join(tags.fields.get(name.upper(), ())):
            setattr(file, name, value)
