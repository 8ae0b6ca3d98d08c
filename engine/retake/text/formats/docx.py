"""The text of a Word document."""

import io
import zipfile
import zlib

# Tracked insertions and links count. Tracked deletions, and text boxes, do not.
_OUTSIDE = "not(ancestor::w:del or ancestor::w:moveFrom or ancestor::w:txbxContent)"
_HEADINGS = ("Title", "Subtitle", "Heading")
_LARGEST_UNPACKED_MEGABYTES = 100


def is_zip(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def _unpacked(data: bytes) -> io.BytesIO:
    """The archive without compression. No member is read past its stated size, which may be false."""
    plain = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(plain, "w") as copy:
        members = {member.filename: member for member in archive.infolist()}
        if sum(member.file_size for member in members.values()) > _LARGEST_UNPACKED_MEGABYTES * 2**20:
            raise OverflowError(f"it unpacks to over {_LARGEST_UNPACKED_MEGABYTES} MB")
        for name, member in members.items():
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # the rest unpack all at once
                raise zipfile.BadZipFile(name)
            with archive.open(member) as file:
                copy.writestr(name, file.read(member.file_size))
    return plain


def docx_text(data: bytes) -> str:
    """A line for each paragraph, in tables too, with "# " before a heading. Raises ValueError for any other file."""
    import docx

    try:
        document = docx.Document(_unpacked(data))
    except OverflowError as error:
        raise ValueError(error) from error
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError, SyntaxError, ValueError) as error:
        raise ValueError("it is not a whole Word document") from error
    headings = {style.style_id for style in document.styles if (style.name or "").startswith(_HEADINGS)}
    lines = []
    for paragraph in document.element.body.xpath(f".//w:p[{_OUTSIDE}]"):
        line = "".join(run.text for run in paragraph.xpath(f".//w:r[{_OUTSIDE}]"))
        lines.append(f"# {' '.join(line.split())}" if paragraph.style in headings and line.strip() else line)
    return "\n".join(lines)
