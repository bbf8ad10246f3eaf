"""Where files are written, and how."""

import os

import pytest

from sndlib_io import InputError, write_network
from sndlib_io.files.atomic import check_writable, write_atomically

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and pipes")


def test_standard_output(rhine, parse, capsysbinary):
    write_network(rhine(), "-", format="graphml")
    assert parse(capsysbinary.readouterr().out) == rhine()
    with pytest.raises(InputError, match="needs a format"):
        write_network(rhine(), "-")


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("a.gml", {}, "extension does not name"),
        ("a.txt", {"format": "gml"}, "no format 'gml'"),
        ("a.graphml", {"flavor": "mint"}, "no flavor 'mint'"),
    ],
)
def test_unknown_format(rhine, tmp_path, name, options, expected):
    with pytest.raises(InputError, match=expected):
        write_network(rhine(), tmp_path / name, **options)


def test_inconsistent_network_is_not_written(rhine, tmp_path):
    network = rhine()
    network.nodes.pop()
    with pytest.raises(InputError, match="refers to node 'Mainz'"):
        write_network(network, tmp_path / "a.graphml")


def test_checking_leaves_nothing_behind(tmp_path):
    check_writable(tmp_path / "new.txt")
    assert list(tmp_path.iterdir()) == []
    for name, expected in (("", "is a folder"), ("no/a", "does not exist"), ("a" * 300, "written")):
        with pytest.raises(InputError, match=expected):
            check_writable(tmp_path / name)


def test_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "plan"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "replace", fail)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(path, b"new")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


@posix_only
def test_permissions_and_links_are_kept(tmp_path):
    usual, path, link = tmp_path / "usual", tmp_path / "plan", tmp_path / "link"
    usual.touch()
    write_atomically(path, b"old")
    assert path.stat().st_mode == usual.stat().st_mode
    path.chmod(0o600)
    link.symlink_to(path)
    write_atomically(link, b"new")
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (b"new", 0o600)


@posix_only
def test_pipe_is_written_to_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_atomically(tmp_path / "pipe", b"data")
        assert reader.read() == b"data"
