"""Pictures to binarize, in any format that pillow reads."""

import io
import math
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from qubo_mip.applications.binarization import MOST_PIXELS, Binarization, BinarizationData
from qubo_mip.core.errors import InputError
from qubo_mip.core.extras import optional_module
from qubo_mip.core.process_state import shared_by_threads
from qubo_mip.formats.output import Output
from qubo_mip.formats.request import Request

_LARGEST_FILE = 25 * MOST_PIXELS


class _Stream(io.BytesIO):
    """Pillow passes over any padding in a header a byte at a time."""

    reads_left: float = 1_000_000

    def read(self, size: int | None = -1) -> bytes:
        self.reads_left -= 1
        if self.reads_left < 0:
            raise ValueError("its header is nearly all padding")
        return super().read(size)


@shared_by_threads
@contextmanager
def _pillow_strict() -> Iterator[None]:
    """Pillow only warns of some damage. The filters belong to the whole process."""
    with warnings.catch_warnings():
        warnings.filterwarnings("error", module=r"PIL\b")
        yield


def read(request: Request) -> Binarization:
    pillow = optional_module("PIL.Image", "image")
    stream = _Stream(request.source.content(_LARGEST_FILE))
    try:
        with _pillow_strict():
            image = pillow.open(stream, formats=["PNG", "JPEG", "BMP", "TIFF", "PPM", "GIF"])
            if image.width * image.height > MOST_PIXELS:
                raise ValueError(f"it has over {MOST_PIXELS:,} pixels")
            stream.reads_left = math.inf
            image.load()
            if image.has_transparency_data:  # on white paper
                paper = pillow.new("RGBA", image.size, "white")
                image = pillow.alpha_composite(paper, image.convert("RGBA"))
    except Exception as error:  # its decoders raise many kinds
        raise InputError(f"{request.path} is not a usable image: {error}") from None
    return Binarization(image, **request.settings)


def write(output: Output) -> Iterable[str] | bytes:
    if not isinstance(output.data, BinarizationData):
        raise output.refusal()
    if output.data.weights != (12, 2, 1):
        raise output.refusal("the weights of the blur")
    return png_of(output.data.grey)


def png_of(grey: object) -> bytes:
    stream = io.BytesIO()
    optional_module("PIL.Image", "image").fromarray(np.array(grey, np.uint8)).save(stream, "PNG")
    return stream.getvalue()
