"""What Quoin raises, and what it warns of."""


class Error(Exception):
    """Its text is a finished line for the user, with file, line and cause."""


class BadInput(Error, ValueError):
    """A file, an option or a rule is wrong, or an output cannot be written."""


class InputWarning(UserWarning):
    """A file could be read, but perhaps not as its author meant."""
