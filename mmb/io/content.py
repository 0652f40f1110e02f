"""From a path or bytes to unpacked bytes, within the limits."""

import bz2
import gzip
import io
import lzma
import os
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import IO, cast

from mmb.errors import InputError
from mmb.io import limits
from mmb.phrases import listed

Source = str | os.PathLike[str] | bytes | bytearray | memoryview

ZIP, OLE, PARQUET, HDF5 = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1", b"\x89HDF"
_GZIP, _XZ, _BZIP2_BLOCK = b"\x1f\x8b", b"\xfd7zXZ", b"1AY&SY"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_BLOCK = 1 << 22
_MOST_WRAPPINGS = 3


def name_of(source: Source) -> str:
    return Path(source).name if isinstance(source, str | os.PathLike) else "the file"


def load(source: Source) -> bytes:
    """The content of a file, out of any gzip, bzip2, xz or zip wrapping. A str is a path."""
    if isinstance(source, str | os.PathLike):
        content = _read_path(Path(source))
    else:
        content = bytes(source)
        limits.check_bytes(len(content))
    try:
        for _ in range(_MOST_WRAPPINGS):
            unpacked = _unwrap(content)
            if unpacked is None:
                break
            content = unpacked
    except (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as e:
        raise InputError(
            f"The compressed file is damaged, cut off or locked ({e}). Download or pack it again."
        ) from e
    return content


def _read_path(path: Path) -> bytes:
    try:
        with path.expanduser().open("rb") as stream:
            return _read_stream(stream, os.fstat(stream.fileno()).st_size)
    except FileNotFoundError:
        raise InputError(f"There is no file '{path}'. Check the path.") from None
    except OSError as error:
        raise InputError(f"'{path}' cannot be opened: {error.strerror}.") from error


def _unwrap(content: bytes) -> bytes | None:
    packed = io.BytesIO(content)
    if content.startswith(_GZIP):
        return _read_stream(cast(IO[bytes], gzip.open(packed)), _gzip_size(content))  # noqa: SIM115
    if content.startswith(b"BZh") and content[4:10] == _BZIP2_BLOCK:
        return _read_stream(bz2.BZ2File(packed), 0)
    if content.startswith(_XZ):
        return _read_stream(lzma.LZMAFile(packed), 0)
    if content.startswith(ZIP):
        return _only_member(zipfile.ZipFile(packed))
    return None


def _gzip_size(content: bytes) -> int:
    """The size that the trailer declares. A cut-off file ends in noise, so it must be plausible."""
    declared = int.from_bytes(content[-4:], "little")
    start = content[: 1 << 16]
    ratio = len(zlib.decompressobj(wbits=31).decompress(start)) / len(start)
    return declared if declared <= 1.5 * ratio * len(content) else 0


def _only_member(archive: zipfile.ZipFile) -> bytes | None:
    """The one file in an archive, or None when the archive is a workbook."""
    limits.check_bytes(sum(member.file_size for member in archive.infolist()))
    if _WORKBOOK_PARTS & set(archive.namelist()):
        return None
    files = [
        member
        for member in archive.infolist()
        if not member.is_dir() and not PurePosixPath(member.filename).name.startswith(".")
    ]
    if len(files) != 1:
        raise InputError(
            f"The archive holds {len(files)} files ({listed(f.filename for f in files)}). "
            "Unpack it, and open the table or graph itself."
        )
    return _read_stream(archive.open(files[0]), files[0].file_size)


def _read_stream(stream: IO[bytes], expected_size: int) -> bytes:
    limits.check_bytes(expected_size)
    block = stream.read(_BLOCK)
    density = _cells_per_byte(block)
    content = io.BytesIO()
    while block:
        content.write(block)
        limits.check_bytes(content.tell())
        # An estimate from the first block: a table near the limit is counted exactly later.
        estimate = density * max(expected_size, content.tell())
        if estimate > 1.2 * limits.MAX_CELLS:
            limits.check_cells(estimate)
        block = stream.read(_BLOCK)
    return content.getvalue()


def _cells_per_byte(block: bytes) -> float:
    if not block or block.startswith((ZIP, OLE, PARQUET, HDF5, _GZIP, _XZ, b"BZh", b"<")):
        return 0.0
    separators = max(block.count(delimiter) for delimiter in b",\t;|")
    return (separators or len(block.split())) / len(block)
