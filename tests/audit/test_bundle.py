import signal
from pathlib import Path

import pytest

from relcore.audit.bundle import MARKER, replacing


def write(folder, text, name="a.txt"):
    with replacing(folder) as new:
        (new / name).write_text(text)


def contents(folder):
    return {str(p.relative_to(folder)): p.read_text() for p in folder.rglob("*.txt")}


def test_a_report_replaces_an_earlier_one_whole(tmp_path):
    write(tmp_path / "report", "first")
    write(tmp_path / "report", "second", "b.txt")
    assert contents(tmp_path) == {str(Path("report/b.txt")): "second"}


def test_a_folder_of_someone_else_is_left_alone(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(ValueError, match="is no relcore report"):
        write(tmp_path, "new")
    with pytest.raises(ValueError, match="is a file"):
        write(tmp_path / "notes.txt", "new")
    assert contents(tmp_path) == {"notes.txt": "mine"}


@pytest.mark.parametrize(("name", "cause"), [("notes.txt", "did not write"), ("a.txt", "was changed")])
def test_work_added_to_a_report_is_not_lost(tmp_path, name, cause):
    write(tmp_path / "report", "first")
    (tmp_path / "report" / name).write_text("mine")
    with pytest.raises(ValueError, match=cause):
        write(tmp_path / "report", "second")
    assert contents(tmp_path / "report")[name] == "mine"


def test_an_interrupted_run_leaves_the_earlier_report(tmp_path):
    write(tmp_path / "report", "first")
    with pytest.raises(KeyboardInterrupt), replacing(tmp_path / "report") as new:
        (new / "a.txt").write_text("half")
        raise KeyboardInterrupt
    assert contents(tmp_path) == {str(Path("report/a.txt")): "first"}


@pytest.fixture
def ctrl_c_interrupts():
    # A shell starts a background job with Ctrl-C ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.mark.usefixtures("ctrl_c_interrupts")
@pytest.mark.parametrize(("accident", "survivor"), [(KeyboardInterrupt, "second"), (OSError, "first")])
def test_an_accident_between_the_two_renames_leaves_a_whole_report(tmp_path, monkeypatch, accident, survivor):
    write(tmp_path / "report", "first")
    rename = Path.rename

    def unlucky(source, target):
        if source.name == "new":
            if accident is OSError:
                raise OSError
            signal.raise_signal(signal.SIGINT)
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", unlucky)
    with pytest.raises(accident):
        write(tmp_path / "report", "second")
    assert contents(tmp_path) == {str(Path("report/a.txt")): survivor}
    assert (tmp_path / "report" / MARKER).exists()
