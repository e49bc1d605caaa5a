"""Expected failures. Their messages are written for the user and shown without a traceback."""


class CenikError(Exception):
    """A call cannot be carried out; the message says why and what is needed."""


class RefusedError(CenikError):
    """A file gives no price list at all."""
