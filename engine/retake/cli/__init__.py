"""The command line."""

import io
import sys
from collections.abc import Sequence

from retake.cli.parser import parse
from retake.errors import RetakeError

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may not have the letters of a word or a path
    try:
        options = parse(sys.argv[1:] if arguments is None else arguments)
        return int(options.run(options) or 0)
    except RetakeError as error:
        message = str(error)
    except OSError as error:
        message = f"Cannot use {error.filename or 'a file'} ({error.strerror or error}): check the path and the disk."
    except MemoryError:
        message = "Out of memory: close other programs, or split the recording."
    except KeyboardInterrupt:
        print("retake: Interrupted.", file=sys.stderr)
        return 130
    print("retake:", " ".join(message.split()), file=sys.stderr)
    return 1
