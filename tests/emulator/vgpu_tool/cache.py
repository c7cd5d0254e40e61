"""Primitives for a disk cache that several processes fill at once."""

from __future__ import annotations

import fcntl
import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

HOME = Path(__file__).resolve().parent.parent
ROOT = HOME.parent.parent  # includes are written from the root of the checkout


class ToolError(Exception):
    """A failure whose message is meant for the user."""


def cache_root() -> Path:
    if explicit := os.environ.get("VGPU_CACHE"):
        return Path(explicit).resolve()
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").resolve() / "vgpu"


def digest(*parts: str | bytes) -> str:
    state = hashlib.sha256()
    for part in parts:
        state.update(part.encode() if isinstance(part, str) else part)
        state.update(b"\0")
    return state.hexdigest()[:24]


@contextmanager
def locked(target: Path) -> Iterator[None]:
    """Hold the exclusive right to create `target`."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with open(f"{target}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


@contextmanager
def staged(target: Path) -> Iterator[Path]:
    """Yield a scratch path that becomes `target` atomically on success."""
    scratch = target.with_name(f"{target.name}.{os.getpid()}.tmp")
    try:
        yield scratch
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def publish(target: Path, content: str | bytes) -> None:
    with staged(target) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)
