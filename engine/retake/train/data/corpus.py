"""Finding transcribed speech in a folder."""

from dataclasses import dataclass
from pathlib import Path

from retake.errors import RetakeError
from retake.text.transcript import read_text, read_transcript

_AUDIO_SUFFIXES = (".flac", ".wav", ".opus", ".ogg", ".mp3")  # in order of preference
_TRANSCRIPT_SUFFIXES = (".txt", ".normalized.txt", ".lab")


@dataclass(frozen=True)
class Transcribed:
    audio: Path
    text: str
    speaker: str
    sitting: str
    """Utterances of one sitting share a voice, a microphone and a room."""


def _listed_texts(folder: Path) -> dict[str, str]:
    lines = (line for path in folder.glob("[!.]*.trans.txt") for line in read_transcript(path).splitlines())
    return {name: text for name, _, text in (line.partition(" ") for line in lines)}


def _tabled_texts(folder: Path) -> dict[str, str]:
    """LJSpeech's table lies beside its folder of recordings. The last column has the numbers spelt out."""
    tables = [path for place in (folder, folder.parent) if (path := place / "metadata.csv").is_file()]
    rows = [line.split("|") for line in read_text(tables[0]).splitlines()] if tables else []
    return {row[0]: row[-1] for row in rows if len(row) > 1}


def _utterances_in(folder: Path, recordings: list[Path]) -> list[Transcribed]:
    listed, tabled = _listed_texts(folder), _tabled_texts(folder)
    preferred = sorted(recordings, key=lambda path: _AUDIO_SUFFIXES.index(path.suffix.lower()), reverse=True)
    found = []
    for name, audio in sorted({path.stem: path for path in preferred}.items()):
        beside = [path for suffix in _TRANSCRIPT_SUFFIXES if (path := folder / (name + suffix)).is_file()]
        if name in listed:
            found.append(Transcribed(audio, listed[name], name.partition("-")[0], str(folder)))
        elif name in tabled:
            found.append(Transcribed(audio, tabled[name], folder.parent.name, str(folder)))
        elif beside:
            in_chapter = name.startswith(f"{folder.parent.name}_{folder.name}_")  # as in LibriTTS
            speaker = folder.parent.name if in_chapter else folder.name
            found.append(Transcribed(audio, read_transcript(beside[0]), speaker, str(folder)))
    return found


def find_utterances(root: Path) -> list[Transcribed]:
    """Reads LibriSpeech, LibriTTS, LJSpeech, or a folder for each speaker with a text file beside each recording."""
    folders: dict[Path, list[Path]] = {}
    for path in sorted(root.resolve().rglob("*")):
        if path.suffix.lower() in _AUDIO_SUFFIXES and not path.name.startswith("."):
            folders.setdefault(path.parent, []).append(path)
    found = [utterance for folder, paths in folders.items() for utterance in _utterances_in(folder, paths)]
    if not found:
        raise RetakeError(f"No transcribed speech in {root}: put a .txt file beside each recording.")
    return found
