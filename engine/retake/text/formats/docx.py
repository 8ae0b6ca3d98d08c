"""The text of a Word document."""

import io
import zipfile
import zlib

# Tracked insertions and links count. Tracked deletions, and text boxes, do not.
_OUTSIDE = "not(ancestor::w:del or ancestor::w:moveFrom or ancestor::w:txbxContent)"
_HEADINGS = ("Title", "Subtitle", "Heading")


def is_zip(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def docx_text(data: bytes) -> str:
    """A line for each paragraph, in tables too, with "# " before a heading. Raises ValueError for any other file."""
    import docx

    try:
        document = docx.Document(io.BytesIO(data))
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, SyntaxError, ValueError) as error:
        raise ValueError("it is not a whole Word document") from error
    headings = {style.style_id for style in document.styles if (style.name or "").startswith(_HEADINGS)}
    lines = []
    for paragraph in document.element.body.xpath(f".//w:p[{_OUTSIDE}]"):
        line = "".join(run.text for run in paragraph.xpath(f".//w:r[{_OUTSIDE}]"))
        lines.append(f"# {' '.join(line.split())}" if paragraph.style in headings and line.strip() else line)
    return "\n".join(lines)
