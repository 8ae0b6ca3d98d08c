"""The failures that a user can put right."""


class RetakeError(Exception):
    """Its message is one line that names the cause and the remedy."""


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that it watches."""


def install_extra(name: str) -> str:
    """The remedy for a missing extra."""
    return f'run `pip install ".[{name}]"` in Retake\'s folder.'
