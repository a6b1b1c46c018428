"""Pictures of the X server's screen."""

import struct
import zlib
from pathlib import Path
from typing import NamedTuple, Self

BYTES_PER_PIXEL = 4
# A smaller change in one colour is antialiasing.
FAINT = 40


class Picture(NamedTuple):
    rows: list[bytes]
    """Blue, green, red and a spare byte for each pixel."""

    @classmethod
    def from_xwd(cls, path: Path) -> Self:
        data = path.read_bytes()
        header = struct.unpack(">25I", data[:100])
        header_size, height, stride, colours = header[0], header[5], header[12], header[19]
        start = header_size + 12 * colours
        return cls([data[start + row * stride : start + (row + 1) * stride] for row in range(height)])

    def cropped(self, width: int, height: int) -> "Picture":
        return Picture([row[: width * BYTES_PER_PIXEL] for row in self.rows[:height]])

    def pixels_unlike(self, other: "Picture") -> int:
        count = 0
        for ours, theirs in zip(self.rows, other.rows, strict=True):
            if ours != theirs:
                changed = (at for at, (a, b) in enumerate(zip(ours, theirs, strict=True)) if abs(a - b) > FAINT)
                count += len({at // BYTES_PER_PIXEL for at in changed if at % BYTES_PER_PIXEL < 3})
        return count

    def ink(self) -> int:
        """How far all pixels together are from the background, whose colour the last one has."""
        background = self.rows[-1][-BYTES_PER_PIXEL + 1]
        return sum(abs(green - background) for row in self.rows for green in row[1::BYTES_PER_PIXEL])

    def save_png(self, path: Path) -> None:
        def chunk(kind: bytes, data: bytes) -> bytes:
            return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

        width = len(self.rows[0]) // BYTES_PER_PIXEL
        lines = []
        for row in self.rows:
            line = bytearray(1 + 3 * width)  # the first byte says that no filter is used
            for colour in range(3):
                line[1 + colour :: 3] = row[2 - colour :: BYTES_PER_PIXEL]
            lines.append(line)
        header = struct.pack(">IIBBBBB", width, len(self.rows), 8, 2, 0, 0, 0)
        body = chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(b"".join(lines), 1)) + chunk(b"IEND", b"")
        path.write_bytes(b"\x89PNG\r\n\x1a\n" + body)
