"""Writing files without losing anything, and fingerprinting them."""

import hashlib
import os
import secrets
from collections.abc import Generator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import OutputError


def sha256(path: Path) -> str:
    """Return the file's SHA-256 checksum in hexadecimal."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def writing_to(path: Path) -> Generator[None]:
    """Turn the operating system's refusal to write at ``path`` into an ``OutputError``."""
    try:
        yield
    except OSError as error:
        raise OutputError(
            f"cannot write here ({error.strerror or error})",
            "Choose another place, or free space and check the permissions",
            file=path,
        ) from error


@contextmanager
def replacing(path: Path) -> Generator[Path]:
    """Yield a hidden name beside ``path``; it becomes ``path`` only if the block succeeds."""
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}.part")
    try:
        with writing_to(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            yield draft
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
            draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()
