"""Reading text as people save it, and writing files whole or not at all."""

import codecs
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from cells.kernel.core.errors import InputError

Source = str | os.PathLike[str]

# UTF-32 comes first because its mark begins like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def flattened(sources: Iterable[Source | Iterable[Source]]) -> Iterator[Source]:
    """Lists among the arguments count as their items."""
    for source in sources:
        items: Iterable[object] = [source]
        if isinstance(source, Iterable) and not isinstance(source, str | bytes):
            items = source
        for item in items:
            if not isinstance(item, str | os.PathLike):
                raise InputError(f"expected a path or a name, but got {type(item).__name__}")
            yield item


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Our formats are mostly ASCII, whose zero bytes give away UTF-16 without a mark.
    start = data[:200]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) * 2 > len(zeros):
            return encoding
    return "utf-8"


def read_text(path: Path, max_bytes: int, errors: str = "strict") -> str:
    """The file's text with plain newlines, in any Unicode encoding. `errors` is as in `decode`."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: not a regular file")
        with path.open("rb") as file:
            data = file.read(min(max_bytes, os.fstat(file.fileno()).st_size) + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if len(data) > max_bytes:
        raise InputError(f"{path}: larger than the limit of {max_bytes:,} bytes")
    try:
        text = data.decode(_encoding(data), errors)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}: line {line} is not Unicode text; save it as UTF-8") from None
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if not text or text.isspace():
        raise InputError(f"{path}: the file is empty")
    return text


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {path}: {error.strerror}") from None


def write_atomically(path: Path, data: bytes, *, mode: int = 0o666, replace: bool = True) -> None:
    """Readers see the old file or the new one. Without `replace`, an old file is an error."""
    make_folder(path.parent)
    draft = path.parent / f".{os.urandom(8).hex()}.tmp"
    try:
        try:
            with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            (os.replace if replace else os.link)(draft, path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
