"""A height array as an elevation file, so that it meets the same checks and can be saved."""

import hashlib
import struct
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from numpy.typing import ArrayLike

from pathfront._arguments import doubles
from pathfront._errors import InputError


class HeightFile(NamedTuple):
    name: str  # From the content, so that saving never replaces the map of another result.
    content: bytes

    @contextmanager
    def written(self) -> Iterator[bytes]:
        """The path of a temporary copy, which errors call "heights"."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, self.name)
            path.write_bytes(self.content)
            try:
                yield bytes(path)
            except InputError as error:
                raise InputError(str(error).replace(str(path), "heights")) from None


def height_file(heights: ArrayLike) -> HeightFile:
    """A TIFF 6.0 file with one strip of 32-bit floats."""
    grid = doubles("heights", heights)
    if grid.ndim != 2 or min(grid.shape) < 2 or 4 * grid.size >= 2**32:
        raise InputError(f"heights must be a grid of 2 x 2 to 10^9 nodes; got shape {grid.shape}")
    rows, columns = grid.shape
    header_size = 256
    tags = {
        256: columns,  # ImageWidth
        257: rows,  # ImageLength
        258: 32,  # BitsPerSample
        262: 1,  # PhotometricInterpretation: grey
        273: header_size,  # StripOffsets
        278: rows,  # RowsPerStrip
        279: 4 * grid.size,  # StripByteCounts
        339: 3,  # SampleFormat: floating point
    }
    header = struct.pack("<2sHIH", b"II", 42, 8, len(tags))
    for tag, value in tags.items():
        short_or_long = 3 if value < 2**16 else 4
        header += struct.pack("<HHII", tag, short_or_long, 1, value)
    content = header.ljust(header_size, b"\0") + grid.astype("<f4").tobytes()
    return HeightFile(f"heights-{hashlib.sha256(content).hexdigest()[:12]}.tif", content)
