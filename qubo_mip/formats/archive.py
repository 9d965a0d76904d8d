"""Zip archives, which workbooks and numpy's .npz files are."""

import io
import zipfile

from qubo_mip.core.errors import InputError
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.source import LARGEST_CONTENT


def archive_members(request: Request) -> dict[str, int]:
    """The unpacked size of each, by name. An archive that is too large to unpack is refused."""
    try:
        members = zipfile.ZipFile(io.BytesIO(request.content)).infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        raise InputError(f"{request.path} is a zip archive, but damaged or truncated") from None
    if sum(member.file_size for member in members) > LARGEST_CONTENT:
        raise InputError(f"{request.path} holds more than the limit of {LARGEST_CONTENT:,} bytes")
    return {member.filename: member.file_size for member in members}
