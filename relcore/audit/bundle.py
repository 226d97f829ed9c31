"""Replaces a report folder as a whole, and only if everything in it is ours."""

import hashlib
import json
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

MARKER = "relcore-checksums.json"
# What a file browser leaves in a folder that was merely looked at.
_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}


def sha256(path: Path) -> str:
    """Return a file's SHA-256 checksum in hexadecimal."""
    return hashlib.sha256(path.read_bytes()).hexdigest()


def check_replaceable(folder: Path) -> None:
    """Raise ``ValueError`` unless ``folder`` is new, empty, or an earlier report with nothing added."""
    if not folder.exists():
        return
    if not folder.is_dir():
        raise ValueError(f"{folder} is a file; a report needs a folder")
    if Path.cwd().is_relative_to(folder.resolve()):
        raise ValueError(f"{folder} holds the working directory, so it cannot be replaced; name a new folder")
    if all(path.name in _LITTER for path in folder.iterdir()):
        return
    try:
        written = dict(json.loads((folder / MARKER).read_text(encoding="utf-8"))["sha256"])
    except (OSError, ValueError, KeyError, TypeError):
        raise ValueError(f"{folder} is not empty and is no relcore report; name a new folder") from None
    for name in _files(folder):
        if name not in written or (folder / name).is_symlink():
            raise ValueError(
                f"{folder} holds {name}, which relcore did not write; move it, or name a new folder"
            )
        if sha256(folder / name) != written[name]:
            raise ValueError(
                f"{folder / name} was changed after relcore wrote it; move it, or name a new folder"
            )


@contextmanager
def replacing(folder: Path) -> Iterator[Path]:
    """Yield an empty folder that takes the place of ``folder`` once the block has succeeded."""
    check_replaceable(folder)
    target = folder.resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    # A sibling is on the same file system, so the renames below cannot copy or half succeed.
    scratch = Path(tempfile.mkdtemp(prefix=f".{target.name}-", dir=target.parent))
    new, old = scratch / "new", scratch / "old"
    try:
        new.mkdir()
        yield new
        checksums = {name: sha256(new / name) for name in _files(new)}
        (new / MARKER).write_text(json.dumps({"sha256": checksums}, indent=2) + "\n", encoding="utf-8")
        check_replaceable(folder)
        with _uninterrupted():
            if target.exists():
                target.rename(old)
            new.rename(target)
    finally:
        if old.exists() and not target.exists():
            old.rename(target)
        shutil.rmtree(scratch)


def _files(folder: Path) -> list[str]:
    paths = (path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir())
    return sorted(p.relative_to(folder).as_posix() for p in paths if p.name not in {MARKER, *_LITTER})


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and termination until the block is over."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    previous = {
        s: signal.signal(s, lambda number, _: held.append(number)) for s in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
        for pending in held:
            signal.raise_signal(pending)
