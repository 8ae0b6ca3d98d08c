"""A recording's title, artist, cover and other tags, carried from one kind of file to another."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import soundfile
import taglib
from mutagen import MutagenError
from mutagen.id3 import ID3

from retake.audio.files.riff import read_descriptions, read_info

# These describe one encoding or one cut of the audio, and would be false of another.
_STALE = re.compile(r"REPLAYGAIN_|R128_|ITUNSMPB|ITUNNORM|LENGTH|ENCODER|ENCODING|CHAPTER\d|CUESHEET|WAVEFORMAT")
_BASIC = ("title", "artist", "album", "date", "comment", "genre", "copyright", "tracknumber")


class Tags(NamedTuple):
    fields: dict[str, list[str]]
    pictures: list[taglib.Picture]
    descriptions: bytes = b""  # which only a WAV file can hold


def read_tags(path: Path) -> Tags:
    """None from a file that has none, or that has gone since it was opened."""
    try:
        with taglib.File(path) as file:
            fields = {key: values for key, values in file.tags.items() if any(values) and not _STALE.match(key)}
            return Tags(read_info(path) | fields, file.pictures, read_descriptions(path))
    except OSError:
        pass
    try:  # TagLib does not know RF64
        with soundfile.SoundFile(path) as sound:
            fields = {name.upper(): [value] for name in _BASIC if (value := getattr(sound, name))}
            return Tags(fields | read_info(path), [], read_descriptions(path))
    except soundfile.SoundFileError:
        return Tags({}, [])


def write_tags(path: Path, tags: Tags) -> None:
    if tags.fields or tags.pictures:
        with taglib.File(path) as file:
            file.tags, file.pictures = tags.fields, tags.pictures
            file.save()


def write_basic_tags(file: soundfile.SoundFile, tags: Tags) -> None:
    """Those that libsndfile can write, to a file that has no samples yet."""
    for name in _BASIC:
        if value := "; ".join(tags.fields.get(name.upper(), ())):
            setattr(file, name, value)


def _titled_chapters(tag: ID3) -> list[tuple[list[str], Any]]:
    chapters = sorted(tag.getall("CHAP"), key=lambda chapter: chapter.start_time)
    return [(str(chapter.sub_frames.get("TIT2", "")).split(), chapter) for chapter in chapters]


def copy_chapter_frames(source: Path, path: Path) -> None:
    """Give each chapter of an MP3 the picture and link of the source's chapter of that title. TagLib hides them."""
    try:
        old = _titled_chapters(ID3(source))
    except MutagenError:
        return
    try:
        for title, chapter in _titled_chapters(tag := ID3(path)):
            if same := next((each for each in old if each[0] == title), None):
                old.remove(same)
                chapter.sub_frames = same[1].sub_frames
        tag.save(path)
    except MutagenError as error:
        raise OSError("the write failed") from error
