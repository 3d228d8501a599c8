"""What Quoin raises, and what it warns of."""

from quoin import _core
from quoin._result import Result


class Error(Exception):
    """Its text is a finished line for the user, with file, line and cause."""


class BadInput(Error, ValueError):
    """A file, an option or a rule is wrong, or an output cannot be written."""


class NoPlacement(Error):
    """No legal placement exists, or none was found."""

    def __init__(self, message: str, attempt: _core.Floorplan | None = None) -> None:
        super().__init__(message)
        self.attempt = None if attempt is None else Result(attempt)
        """The nearest miss. There is none if the rules were proven to conflict."""

    def __reduce__(self) -> tuple[object, ...]:
        """On its way to another process it loses the attempt, which cannot be pickled."""
        return NoPlacement, self.args


class InputWarning(UserWarning):
    """A file could be read, but perhaps not as its author meant."""
