"""Zipped and compressed files. They are unpacked in memory, and only as far as the limit on size."""

import io
import re
from collections.abc import Iterator
from importlib import import_module
from typing import IO, NamedTuple

from crewtui.files import size_limits
from crewtui.files.flights.formats.workbook import ZIP
from crewtui.text import printable
from models.domain.errors import InputError

_COMPRESSED = {"gzip": rb"\x1f\x8b\x08", "bz2": rb"BZh\d1AY&SY", "lzma": rb"\xfd7zXZ\x00"}
_OTHERS = {b"7z\xbc\xaf\x27\x1c": "7z", b"Rar!\x1a\x07": "RAR", b"\x28\xb5\x2f\xfd": "Zstandard"}
_OF_WORKBOOKS = {"mimetype", "[Content_Types].xml", "xl/workbook.xml", "xl/workbook.bin"}
_CLUTTER = re.compile(r"(^|/)(__MACOSX/|\.[^/]|~\$|Thumbs\.db$|desktop\.ini$)")  # what file managers add


class Member(NamedTuple):
    name: str  # the archive's, and after it the member's own
    data: bytes


def _zipped(data: bytes) -> Iterator[tuple[str, IO[bytes]]]:
    import zipfile

    archive = zipfile.ZipFile(io.BytesIO(data))
    for member in archive.infolist():
        if not member.is_dir() and not _CLUTTER.search(member.filename):
            yield member.filename, archive.open(member)


def _tarred(data: bytes) -> Iterator[tuple[str, IO[bytes]]]:
    import tarfile

    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        for member in archive:
            if member.isfile() and not _CLUTTER.search(member.name) and (stream := archive.extractfile(member)):
                yield member.name, stream


def _is_archive(data: bytes) -> bool:
    """A workbook is zipped too. So may one that is damaged be, and its own reader says that."""
    import zipfile

    try:
        return _OF_WORKBOOKS.isdisjoint(zipfile.ZipFile(io.BytesIO(data)).namelist())
    except Exception:
        return False


def _within_limit(streams: Iterator[tuple[str, IO[bytes]]], name: str) -> list[Member]:
    members, room = [], size_limits.FILE_BYTES
    for inner, packed in streams:
        stream = import_module("gzip").open(packed) if inner.lower().endswith(".gz") else packed
        members.append(
            Member(f"{name}/{printable(inner.removeprefix('./'))}" if inner else name, stream.read(room + 1))
        )
        if (room := room - len(members[-1].data)) < 0:
            most = size_limits.FILE_BYTES / size_limits.MEBIBYTE
            raise InputError(f"{name}: it unpacks to more than the limit of {most:,.0f} MiB")
        if len(members) > size_limits.ARCHIVE_MEMBERS:
            raise InputError(f"{name}: it holds more than the limit of {size_limits.ARCHIVE_MEMBERS:,} files")
    if not members:
        raise InputError(f"{name}: the archive is empty")
    return sorted(members, key=lambda member: re.sub(r"\d+", lambda digits: digits[0].zfill(9), member.name))


def unpacked(data: bytes, name: str) -> list[Member]:
    """The files in an archive, in the order of their names. Any other file is its own one member."""
    try:
        for module, mark in _COMPRESSED.items():
            if re.match(mark, data):
                data = _within_limit(iter([("", import_module(module).open(io.BytesIO(data)))]), name)[0].data
                break
        if data.startswith(ZIP) and _is_archive(data):
            return _within_limit(_zipped(data), name)
        if data[257:262] == b"ustar" and b"\0" in data[:257]:
            return _within_limit(_tarred(data), name)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each kind of compression has errors of its own
        cause = "it is protected by a password" if "password" in str(error) else f"it is damaged or cut short ({error})"
        raise InputError(f"{name}: cannot be unpacked: {cause}") from None
    for mark, kind in _OTHERS.items():
        if data.startswith(mark):
            raise InputError(f"{name}: this is a {kind} archive; unpack it first, or pack it as .zip or .gz")
    return [Member(name, data)]
