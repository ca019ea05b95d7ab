"""Write several files so that none is replaced until all are complete."""

import errno
import os
import secrets
import stat
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from lhrs._errors import LhrsError, OptionError

Content = Iterable[bytes | memoryview]
"""A file in pieces. Each piece is valid only until the next is asked for."""

_STANDARD_STREAMS = (1, 2)
_TEMPORARIES: set[Path] = set()
_FILE_NAMES = threading.Lock()


def write_texts(texts: Mapping[Path, str | bytes]) -> None:
    """Write UTF-8 text files, all or none."""
    write_all(encoded(texts))


def encoded(texts: Mapping[Path, str | bytes]) -> list[tuple[Path, Content]]:
    return [
        (path, [text if isinstance(text, bytes) else text.encode("utf-8", "surrogateescape")])
        for path, text in texts.items()
    ]


def write_all(files: Sequence[tuple[Path, Content]]) -> None:
    """Write the files, all or none. Devices and pipes are written directly, as they cannot be replaced."""
    drafts = [_Draft(path) for path, _ in files]
    with ExitStack() as cleanup:
        # Everything is opened first, so that a bad path fails before the long part.
        claimed: dict[Path, Path] = {}
        streams = []
        for draft in drafts:
            cleanup.callback(draft.discard)
            with _blame(draft.path):
                streams.append(draft.open())
            if draft.target in claimed:
                raise OptionError(f"{claimed[draft.target]} and {draft.path} are the same file")
            if draft.target is not None:
                claimed[draft.target] = draft.path
        for stream, (path, content) in zip(streams, files, strict=True):
            with _blame(path):
                stream.writelines(content)
                stream.close()
        with _FILE_NAMES:
            for draft in drafts:
                with _blame(draft.path):
                    draft.publish()


def check_writable(paths: Sequence[Path]) -> None:
    """Rehearse the writing, and give up once all files are open. Not for pipes, whose readers would see an end."""

    class OpenedError(Exception):
        pass

    def give_up() -> Iterator[bytes]:
        yield b""
        raise OpenedError

    with suppress(OpenedError):
        # Unlike Path's, these tests do not raise in a folder that is closed to us.
        files = [path for path in paths if os.path.isfile(path) or os.path.isdir(path) or not os.path.exists(path)]  # noqa: PTH110, PTH112, PTH113
        write_all([(path, give_up()) for path in files])


def abandon_drafts() -> None:
    """Remove the temporary files, and let no thread make or publish another. The process must end next."""
    _FILE_NAMES.acquire()
    for temporary in list(_TEMPORARIES):
        with suppress(OSError):
            temporary.unlink()


class _Draft:
    """A file being written under a temporary name beside its target."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.target: Path | None = None
        self._temporary: Path | None = None
        self._stream: BinaryIO | None = None

    def open(self) -> BinaryIO:
        try:
            old = self.path.stat()
        except FileNotFoundError:
            old = None
        if old is not None and (not stat.S_ISREG(old.st_mode) or _is_standard_stream(old)):
            self._stream = self.path.open("ab")
            return self._stream
        # A rename would get past the write protection.
        if old is not None and not os.access(self.path, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        self.target = self.path.resolve()
        self._temporary = self.target.with_name(f".lhrs-{secrets.token_hex(8)}.tmp")
        with _FILE_NAMES:
            _TEMPORARIES.add(self._temporary)
            self._stream = self._temporary.open("xb")
        if old is not None:
            with suppress(OSError):  # Some file systems have no permissions.
                self._temporary.chmod(old.st_mode & 0o777)
        return self._stream

    def publish(self) -> None:
        if self._temporary is not None and self.target is not None:
            self._temporary.replace(self.target)
            _TEMPORARIES.discard(self._temporary)
            self._temporary = None

    def discard(self) -> None:
        with suppress(OSError):
            if self._stream is not None:
                self._stream.close()
        if self._temporary is not None:
            with suppress(OSError):
                self._temporary.unlink()
            _TEMPORARIES.discard(self._temporary)


def _is_standard_stream(status: os.stat_result) -> bool:
    """Whether this is the file that stdout or stderr is redirected to, as /dev/stdout may be."""
    for descriptor in _STANDARD_STREAMS:
        with suppress(OSError):
            if os.path.samestat(status, os.fstat(descriptor)):
                return True
    return False


@contextmanager
def _blame(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise LhrsError(f"cannot write {path}: {error.strerror or error}") from error
