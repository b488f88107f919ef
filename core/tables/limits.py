"""How large an import may be. Each limit is checked before the memory for it is spent."""

import zipfile
from pathlib import Path

from core.tables.report import BadFile

MB = 1_000_000

FILE_BYTES = 1000 * MB
UNPACKED_BYTES = 2000 * MB
JSON_BYTES = 100 * MB  # parsed whole, at about ten times its size
WORKBOOK_MEMORY_BYTES = 3000 * MB
ROWS = 5_000_000
COLUMNS = 1000
LINE_CHARACTERS = 10_000_000  # a detailed outline fits in one cell


def size_in_words(size: int) -> str:
    return f"{size / MB:,.0f} MB" if size >= MB else f"{size:,} bytes"


def check_size(size: int, limit: int | None = None) -> None:
    limit = limit or FILE_BYTES
    if size > limit:
        raise BadFile(
            f"The file is {size_in_words(size)}; the limit is {size_in_words(limit)}. "
            "Split it into smaller files."
        )
    if size == 0:
        raise BadFile("The file is empty.")


def check_rows(count: int) -> None:
    if count > ROWS:
        raise BadFile(f"The file has more than {ROWS:,} rows. Split it into smaller files.")


def open_zip(path: Path) -> zipfile.ZipFile:
    """The archive, if it unpacks within the limit. `zipfile` never reads past a stated size."""
    try:
        archive = zipfile.ZipFile(path)
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise BadFile("The file is not a whole zip archive. Download or save it again.") from None
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > UNPACKED_BYTES:
        archive.close()
        raise BadFile(
            f"The file unpacks to {size_in_words(unpacked)}; the limit is "
            f"{size_in_words(UNPACKED_BYTES)}. Split it into smaller files."
        )
    if any(member.flag_bits & 1 for member in archive.infolist()):
        archive.close()
        raise BadFile("The file has a password. Save a copy without one.")
    return archive
