import pytest

from retake import RetakeError
from retake.text.transcript import read_transcript

TEXT = "It’s a café.\nYes."


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_endings(tmp_path, encoding, newline):
    (tmp_path / "t.txt").write_bytes(TEXT.replace("\n", newline).encode(encoding))
    assert read_transcript(tmp_path / "t.txt") == TEXT


@pytest.mark.parametrize(
    "subtitles",
    [
        "1\n00:00:01,000 --> 00:00:02,000\n<i>Tom</i> & Jerry\n\n2\n00:00:02,000 --> 00:00:03,000\n42\n",
        "WEBVTT\n\nNOTE hi\n\n00:01.000 --> 00:02.000 line:0\n<v A>Tom &amp; Jerry\n\nid\n00:02.000 --> 00:03.000\n42",
    ],
)
def test_subtitles_give_only_their_words(tmp_path, subtitles):
    (tmp_path / "t.srt").write_text(subtitles)
    assert read_transcript(tmp_path / "t.srt") == "Tom & Jerry\n42"


@pytest.mark.parametrize(
    "content",
    [
        b"PK\x03\x04\x14\x00docx",
        b"{\\rtf1 hello}",
        b"\xff\xfea",
        "hi привет".encode("cp1251"),
        "it’s".encode() + b"\xe9",
    ],
)
def test_other_files_are_refused(tmp_path, content):
    (tmp_path / "t.txt").write_bytes(content)
    with pytest.raises(RetakeError, match="not a plain text file"):
        read_transcript(tmp_path / "t.txt")
