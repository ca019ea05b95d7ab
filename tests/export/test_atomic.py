import errno
import os
import stat
import subprocess
import sys

import pytest

from lhrs._errors import LhrsError, OptionError
from lhrs.export.atomic import write_all, write_texts


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "old"
    path.write_text("old")
    return path


@pytest.mark.parametrize("name", ["missing/file", "old/file", ".", "n" * 300])
def test_bad_path_is_named_and_nothing_changes(tmp_path, old, name):
    with pytest.raises(LhrsError) as caught:
        write_texts({old: "new", tmp_path / name: "new"})
    assert str(caught.value).startswith(f"cannot write {tmp_path / name}: ")
    assert list(tmp_path.iterdir()) == [old]
    assert old.read_text() == "old"


def test_full_disk_in_a_later_file_keeps_the_earlier_one(tmp_path, old):
    def fills_the_disk():
        yield b"some"
        raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(LhrsError, match="big: No space left"):
        write_all([(old, [b"new"]), (tmp_path / "big", fills_the_disk())])
    assert list(tmp_path.iterdir()) == [old]
    assert old.read_text() == "old"


def test_new_files_follow_the_umask_and_old_ones_keep_their_mode(tmp_path, old):
    old.chmod(0o600)
    new = tmp_path / ("n" * 255)
    before = os.umask(0o027)
    try:
        write_texts({old: "größe", new: ""})
    finally:
        os.umask(before)
    assert [stat.S_IMODE(path.stat().st_mode) for path in (old, new)] == [0o600, 0o640]
    assert old.read_bytes() == "größe".encode()


@pytest.mark.parametrize("target", ["old", "not yet there"])
def test_links_are_followed(tmp_path, old, target):
    link = old.with_name("link")
    link.symlink_to(target)
    write_texts({link: "new"})
    assert link.is_symlink()
    assert (tmp_path / target).read_text() == "new"


def test_two_names_of_one_file_are_refused(tmp_path, old):
    link = tmp_path / "link"
    link.symlink_to(old)
    with pytest.raises(OptionError, match="same file"):
        write_texts({old: "one", link: "other"})
    assert sorted(tmp_path.iterdir()) == [link, old]
    assert old.read_text() == "old"


def test_pipe_is_written_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        write_texts({pipe: "text"})
        assert reader.read() == "text"
    assert pipe.is_fifo()


def test_redirected_stdout_is_appended_to(old):
    program = "import pathlib, lhrs.export.atomic as a; a.write_texts({pathlib.Path('/dev/stdout'): ' and new'})"
    with old.open("a") as log:
        subprocess.run([sys.executable, "-c", program], stdout=log, check=True)
    assert old.read_text() == "old and new"
