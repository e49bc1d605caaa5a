"""Expected failures. Their messages are written for the user and shown without a traceback."""


class CenikError(Exception):
    """A call cannot be carried out; the message says why and what is needed."""

    @property
    def message(self) -> str:
        """The `Message` that it was raised with, which `str` would turn into plain text."""
        return self.args[0] if self.args and isinstance(self.args[0], str) else str(self)


class RefusedError(CenikError):
    """A file gives no price list at all."""


class PassingError(RefusedError):
    """A file could not be read this time, for want of time or memory. Another try may succeed."""


class StaleError(CenikError):
    """A decision was made on a view of a list that has changed since."""


def explain(error: Exception) -> str:
    """One line on any failure."""
    if isinstance(error, CenikError):
        return error.message
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}" if error.filename else str(error)
    return f"{type(error).__name__}: {error}"
