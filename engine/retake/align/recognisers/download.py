"""Fetching a Whisper model into the Hugging Face cache, from a child process."""

import errno
import io
import ssl
import time
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any, ClassVar

from tqdm import tqdm

from retake.align.recognisers.child import POLL_SECONDS, child_process
from retake.progress import Downloading

_FILES = ["config.json", "preprocessor_config.json", "model.bin", "tokenizer.json", "vocabulary.*"]
_fetches: dict[str, Future[Any]] = {}


class DownloadFailed(Exception):
    """Its arguments are the cause and the remedy."""


class _Counter(tqdm):
    """The hub's client reports only to progress bars."""

    of_bytes: ClassVar[list[tqdm]] = []

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options | {"file": io.StringIO(), "disable": False})
        if self.unit == "B":
            self.of_bytes.append(self)


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__cause__ or error.__context__


def explain(error: BaseException, cache: str) -> DownloadFailed:
    """The client wraps most failures in one kind of error, and has changed its HTTP library, so names are read."""
    causes = list(_causes(error))
    kinds = " ".join(type(cause).__name__ for cause in causes)
    codes = {cause.errno for cause in causes if isinstance(cause, OSError)}
    statuses = [status for cause in causes if (status := getattr(getattr(cause, "response", 0), "status_code", 0))]
    if "OfflineMode" in kinds:
        return DownloadFailed("HF_HUB_OFFLINE is set", "unset it")
    if any(isinstance(cause, ssl.SSLCertVerificationError) for cause in causes):
        return DownloadFailed("the server's certificate is not trusted", "check the clock and any proxy")
    if codes & {errno.ENOSPC, errno.EDQUOT} or "No space left" in str(error):
        return DownloadFailed("the disk is full", f"make room in {cache}")
    if codes & {errno.EACCES, errno.EPERM, errno.EROFS, errno.ENOTDIR, errno.EEXIST} and "Connect" not in kinds:
        return DownloadFailed(f"{cache} cannot be written", "set HF_HOME to a folder that can")
    if "Proxy" in kinds:
        return DownloadFailed("the proxy refused", "check its settings")
    if statuses:
        busy = statuses[0] == 429 or statuses[0] >= 500
        remedy = "wait a while" if busy else "check HF_ENDPOINT, HF_TOKEN and any firewall"
        return DownloadFailed(f"the server answered {statuses[0]}", remedy)
    if "Connect" in kinds:
        return DownloadFailed("the server cannot be reached", "go online")
    return DownloadFailed(" ".join(str(error).split())[:100] or type(error).__name__, "check the connection")


def _start(name: str) -> Path:
    """Gives the folder that unfinished files lie in."""
    import huggingface_hub as hub
    from faster_whisper.utils import _MODELS  # its own `download_model` hides the progress

    hub.logging.set_verbosity_error()
    fetch = ThreadPoolExecutor(1).submit
    _fetches[name] = fetch(hub.snapshot_download, _MODELS[name], allow_patterns=_FILES, tqdm_class=_Counter)
    return Path(hub.constants.HF_HUB_CACHE, "models--" + _MODELS[name].replace("/", "--"), "blobs")


def _poll(name: str) -> tuple[int, int, bool]:
    """The bytes so far, their total, and whether that is all."""
    from huggingface_hub.constants import HF_HUB_CACHE

    finished = _fetches[name].done()
    if finished and (error := _fetches[name].exception()):
        raise explain(error, HF_HUB_CACHE)
    done, total = (max((int(getattr(bar, key) or 0) for bar in _Counter.of_bytes), default=0) for key in ("n", "total"))
    return min(done, total), total, finished


def download(name: str, downloading: Downloading) -> None:
    """Raises DownloadFailed."""
    blobs, done, total, finished = None, 0, 0, False
    try:
        with child_process(lambda: downloading(done, total)) as call:
            blobs = call(_start, name)
            while not finished:
                time.sleep(POLL_SECONDS)
                done, total, finished = call(_poll, name)
                downloading(done, total)
    finally:
        with suppress(OSError):  # the client never resumes these, and a stopped child cannot remove them
            for partial in blobs.glob("*.incomplete") if blobs else ():
                partial.unlink()
