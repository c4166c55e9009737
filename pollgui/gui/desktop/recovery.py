"""Autosave. Each running copy holds a lock beside its own file, so a free lock means a crash."""

import json
import uuid
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QStandardPaths, QTimer, Signal

from pollgui.basics.errors import InputError
from pollgui.files import project_json
from pollgui.files.disk import write_bytes
from pollgui.gui.state.document import Document, Origin
from pollgui.model.project import Project

_SUFFIX = ".unsaved"
_DELAY_MILLISECONDS = 1000
_RETRY_MILLISECONDS = 15_000


def data_folder() -> Path:
    return Path(
        QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation)
    )


def _lock_for(file: Path) -> QLockFile:
    lock = QLockFile(str(file.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process is gone, however old it is
    return lock


@dataclass(frozen=True)
class Unsaved:
    """Work that a copy which is no longer running left behind."""

    project: Project
    title: str
    origin: Origin | None
    file: Path


class Recovery(QObject):
    _write_failed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._file = data_folder() / "recovery" / (uuid.uuid4().hex + _SUFFIX)
        self._lock = _lock_for(self._file)
        # One thread, so that a removal never overtakes the write before it.
        self._writer = ThreadPoolExecutor(1)
        self._last: Future[None] | None = None
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MILLISECONDS)
        self._timer.timeout.connect(self._autosave)
        self._write_failed.connect(self._report_failure)
        document.changed.connect(self._follow)
        document.undo_stack.cleanChanged.connect(self._follow)

    def orphans(self) -> Iterator[Unsaved]:
        """Each is locked while the caller deals with it, so no other copy offers it too."""
        for file in sorted(self._file.parent.glob("*" + _SUFFIX)):
            lock = _lock_for(file)
            if file != self._file and lock.tryLock(0):
                try:
                    if unsaved := _read(file):
                        yield unsaved
                finally:
                    lock.unlock()

    def adopt(self, unsaved: Unsaved) -> None:
        self._document.open(unsaved.project, unsaved.title, unsaved.origin, unsaved=True)
        if self._hold_lock():
            with suppress(OSError):
                unsaved.file.replace(self._file)

    def discard(self, unsaved: Unsaved) -> None:
        _remove(unsaved.file)

    def close(self) -> None:
        """After the user has saved the work, or chosen to lose it."""
        self._timer.stop()
        self._writer.submit(_remove, self._file).result()
        self._lock.unlock()

    def _follow(self) -> None:
        if not self._document.is_modified:
            self._timer.stop()
            if self._lock.isLocked():
                self._writer.submit(_remove, self._file)
        elif not 0 <= self._timer.remainingTime() <= _DELAY_MILLISECONDS:
            self._timer.start(_DELAY_MILLISECONDS)  # Steady typing must not put it off for ever.

    def _autosave(self) -> None:
        document = self._document
        if self._last and not self._last.done():
            self._timer.start(_DELAY_MILLISECONDS)
        elif not self._hold_lock():
            self._report_failure()
        else:
            work = document.project, document.title, document.origin
            self._last = self._writer.submit(_write, self._file, *work)
            self._last.add_done_callback(self._check_write)

    def _check_write(self, write: Future[None]) -> None:
        """This runs on the writer's thread."""
        if write.exception():
            self._write_failed.emit()

    def _report_failure(self) -> None:
        self._document.rejected.emit(f"Autosave cannot write to {self._file.parent}; save often.")
        if not self._timer.isActive():
            self._timer.start(_RETRY_MILLISECONDS)

    def _hold_lock(self) -> bool:
        with suppress(OSError):
            self._file.parent.mkdir(parents=True, exist_ok=True)
        return self._lock.isLocked() or self._lock.tryLock(0)


def _write(file: Path, project: Project, title: str, origin: Origin | None) -> None:
    """A line that says where the project came from, and then the project."""
    heading = {"title": title, "origin": origin and [str(origin.path), origin.digest]}
    write_bytes(file, json.dumps(heading).encode() + b"\n" + project_json.to_bytes(project))


def _read(file: Path) -> Unsaved | None:
    try:
        first_line, _, content = file.read_bytes().partition(b"\n")
        heading = json.loads(first_line)
        origin = heading["origin"] and Origin(Path(heading["origin"][0]), heading["origin"][1])
        return Unsaved(project_json.from_bytes(content), heading["title"], origin, file)
    except (OSError, InputError, ValueError, LookupError, TypeError):
        return None  # perhaps from a newer Pollgui, so it stays for that one


def _remove(file: Path) -> None:
    with suppress(OSError):
        file.unlink()
