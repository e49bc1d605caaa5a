"""Picture files as grey pages, as a person sees them."""

import io
from collections.abc import Iterator

import cv2
import numpy as np
from PIL import Image, ImageOps, ImageSequence

from cenik_schemas.messages import Message
from ingest import limits
from ingest.errors import RefusedError

DEEP_MODES = ("I", "F", "I;16", "I;16L", "I;16B", "I;16N")
DEEP_WHITES = (1, 2**8 - 1, 2**12 - 1, 2**16 - 1, 2**31 - 1)  # the values that files use for white
SMALLEST_LETTER, USUAL_LETTER, LARGEST_LETTER = 12, 24, 42  # pixels: type of about 4.5, 9 and 16 points
FEWEST_LETTERS = 50
MOST_PIXELS, LONGEST_SIDE = 18_000_000, 16_000  # an A3 page
PHOTOMETRIC, WHITE_IS_ZERO = 262, 0  # a TIFF tag, and its value for tones that count ink
SUBFILE, THUMBNAIL = 254, 1  # a TIFF tag, and its bit for a small copy of another page


def open_pages(data: bytes) -> Iterator[Image.Image]:
    """Each page of a picture file, or RefusedError. Only TIFF has pages: other frames are previews or animation."""
    try:
        with Image.open(io.BytesIO(data)) as image:
            if image.format != "TIFF":
                yield as_seen(image)
                return
            limits.enforce(getattr(image, "n_frames", 1), limits.SCANNED_PAGES, Message("scanned pages"))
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
    if across > 0 and down > 0 and 1.2 < max(down / across, across / down) < 4:
        image = image.resize((image.width, max(round(image.height * across / down), 1)), Image.Resampling.NEAREST)
    image = ImageOps.exif_transpose(image)
    if image.mode in DEEP_MODES:
        grey = _narrow(image)
        return ImageOps.invert(grey) if inked else grey
    if image.has_transparency_data:
        return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA")).convert("L")
    return image.getchannel("L") if image.mode == "LAB" else image.convert("L")


def fit(grey: Image.Image, zoom: float) -> Image.Image:
    """The picture enlarged by `zoom`, or by whatever gives its letters a usual size, as a cutting or a poster needs."""
    letter = _letter_size(grey)
    if letter and not SMALLEST_LETTER <= letter * zoom <= LARGEST_LETTER:
        zoom = USUAL_LETTER / letter
    zoom = min(zoom, (MOST_PIXELS / (grey.width * grey.height)) ** 0.5, LONGEST_SIDE / max(grey.size))
    size = max(round(grey.width * zoom), 1), max(round(grey.height * zoom), 1)
    return grey if abs(zoom - 1) < 0.02 else grey.resize(size, Image.Resampling.LANCZOS)


def _letter_size(grey: Image.Image) -> float | None:
    """The longer side of the usual letter, in pixels. It is weighted by ink, so that specks do not count."""
    step = int((grey.width * grey.height / MOST_PIXELS) ** 0.5) + 1
    ink = cv2.threshold(np.asarray(grey.reduce(step)), 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]
    stats = cv2.connectedComponentsWithStats(ink)[2][1:]
    long, short = stats[:, 2:4].max(axis=1), stats[:, 2:4].min(axis=1)
    sizes = np.sort(long[(short > 2) & (long < 2.5 * short) & (long < max(ink.shape) / 20)])
    if len(sizes) < FEWEST_LETTERS:
        return None
    return step * float(sizes[np.searchsorted(np.cumsum(sizes), sizes.sum() / 2)])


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
