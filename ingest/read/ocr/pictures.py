"""Picture files as grey pages, as a person sees them."""

import io
from collections.abc import Iterator

import numpy as np
from PIL import Image, ImageOps, ImageSequence

from cenik_schemas.messages import Message
from ingest import limits
from ingest.errors import RefusedError

DEEP_MODES = ("I", "F", "I;16", "I;16L", "I;16B", "I;16N")
DEEP_WHITES = (1, 2**8 - 1, 2**12 - 1, 2**16 - 1, 2**31 - 1)  # the values that files use for white
PHOTOMETRIC, WHITE_IS_ZERO = 262, 0  # a TIFF tag, and its value for tones that count ink
SUBFILE, THUMBNAIL = 254, 1  # a TIFF tag, and its bit for a small copy of another page


def open_pages(data: bytes) -> Iterator[Image.Image]:
    """Each page of a picture file, or RefusedError. Only TIFF has pages: other frames are previews or animation."""
    try:
        with Image.open(io.BytesIO(data)) as image:
            if image.format != "TIFF":
                yield as_seen(image)
                return
            limits.enforce(getattr(image, "n_frames", 1), limits.SCANNED_PAGES, "scanned pages")
            for frame in ImageSequence.Iterator(image):
                if not (frame.tell() and _tag(frame, SUBFILE, 0) & THUMBNAIL):
                    yield as_seen(frame)
    except (OSError, ValueError, SyntaxError, TypeError, EOFError, Image.DecompressionBombError) as error:
        raise RefusedError(Message("the image is damaged or too large ({error})", error=str(error))) from error


def as_seen(image: Image.Image) -> Image.Image:
    """Eight bits of grey, on white paper, turned as the camera asks, and with square pixels (a fax has none)."""
    inked = _tag(image, PHOTOMETRIC, 1) == WHITE_IS_ZERO
    image.load()
    across, down = (float(each) for each in image.info.get("dpi", (1, 1)))
    if across and 1.2 < max(down / across, across / (down or across)) < 4:
        stretched = image.resize((image.width, round(image.height * across / down)), Image.Resampling.NEAREST)
        image = stretched
    image = ImageOps.exif_transpose(image)
    if image.mode in DEEP_MODES:
        grey = _narrow(image)
        return ImageOps.invert(grey) if inked else grey
    if image.has_transparency_data:
        return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA")).convert("L")
    return image.getchannel("L") if image.mode == "LAB" else image.convert("L")


def _tag(image: Image.Image, number: int, default: int) -> int:
    return int(getattr(image, "tag_v2", {}).get(number, default))


def _narrow(image: Image.Image) -> Image.Image:
    """Scale deep tones to eight bits. Pillow's own conversion clips them, which leaves a white page."""
    tones = np.nan_to_num(np.asarray(image, dtype=np.float32), posinf=0, neginf=0)
    white = next((each for each in DEEP_WHITES if each >= tones.max()), tones.max())
    grey = np.clip(tones * (255 / white), 0, 255).round().astype(np.uint8)
    if "transparency" in image.info:
        grey[tones == image.info["transparency"]] = 255
    return Image.fromarray(grey)
