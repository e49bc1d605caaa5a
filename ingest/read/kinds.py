"""Telling a file's kind from its content."""

_SIGNATURES = {b"PK\x03\x04": "xlsx", b"\x89PNG": "png", b"\xff\xd8\xff": "jpg", b"II*\0": "tif", b"MM\0*": "tif"}


def kind_of(data: bytes) -> str:
    """The suffix that such a file would usually have; every kind of text is "txt"."""
    kind = next((kind for signature, kind in _SIGNATURES.items() if data.startswith(signature)), None)
    return kind or ("pdf" if b"%PDF-" in data[:1024] else "txt")
