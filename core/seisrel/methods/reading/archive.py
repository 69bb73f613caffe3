"""Guards against content that expands: zip archives, and the entities of XML.

Archives are read in memory. Nothing is unpacked to the disk, so a member's name cannot place a file anywhere.
"""

import io
import zipfile
import zlib

from seisrel.interfaces.errors import InputError

LARGEST_FILE, _MOST_MEMBERS = 500_000_000, 20_000
# Other methods unpack a whole block at once, whatever size the archive declares for it.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError, OverflowError)


def is_archive(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def open_archive(name: str, content: bytes) -> zipfile.ZipFile:
    """An archive that would expand past the limit is refused before any of it is unpacked."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except _DAMAGE as error:
        raise InputError(f"{name} is damaged or cut short: {error}.", "Fetch or save it again.") from None
    members = archive.infolist()
    if (size := sum(member.file_size for member in members)) > LARGEST_FILE:
        cause = f"{name} unpacks to {size // 10**6:,} MB, and the limit is {LARGEST_FILE // 10**6} MB."
        raise InputError(cause, "Unpack it yourself, and name the files that are needed.")
    if len(members) > _MOST_MEMBERS:
        cause = f"{name} holds {len(members):,} files, and the limit is {_MOST_MEMBERS:,}."
        raise InputError(cause, "Unpack it yourself, and name the files that are needed.")
    if any(member.flag_bits & 1 or member.compress_type not in _METHODS for member in members):
        raise InputError(f"{name} has a password, or an unusual kind of compression.", "Unpack it yourself.")
    return archive


def read_member(name: str, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """No more is unpacked than the archive declared. If that was false, the checksum fails."""
    try:
        with archive.open(member) as file:
            return file.read(member.file_size + 1)
    except _DAMAGE as error:
        raise InputError(f"{member.filename} in {name} is damaged: {error}.", "Fetch the archive again.") from None


def refuse_entities(name: str, content: bytes) -> None:
    """An entity of XML can expand to gigabytes, or pull in another file. No format that we read has a use for one."""
    # Without its NUL bytes, UTF-16 shows the same letters.
    if b"<!ENTITY" in content.replace(b"\0", b""):
        raise InputError(
            f"{name} declares XML entities, which are not read.", "Remove its DOCTYPE, or export it again."
        )
