"""Encodings, compression, files of the wrong kind, and limits."""

import gzip
import io
import subprocess
import sys

import pytest
from shared_files import ROOT

from sndlib_io import InputError, Link, Network, Node, read_network
from sndlib_io.files import source


@pytest.fixture(scope="module", params=["native", "graphml"])
def text(request, native, rhine, written):
    return native if request.param == "native" else written(rhine()).read_text("utf-8")


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1", "cp1252"]
)
def test_saved_in_any_way(parse, rhine, text, encoding, newline):
    assert parse(("\n" + text).replace("\n", newline).encode(encoding)) == rhine()


def test_guessed_code_page_is_said(parse, native):
    assert "(see line 8) and was read as Windows-1252" in parse(native.encode("cp1252")).notices[0]


def test_stray_byte_spoils_nothing_else(parse, native, rhine):
    assert parse(native.encode() + b"# caf\xe9") == rhine()


def test_declared_encoding(parse):
    text = (
        '<?xml version="1.0" encoding="KOI8-R"?><graphml><graph><node id="Омск"/></graph></graphml>'
    )
    network = parse(text.encode("koi8-r"))
    assert (network.nodes[0].id, network.notices) == ("Омск", [])


def test_gzip_on_standard_input(monkeypatch, rhine, text):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(text.encode()))))
    network = read_network("-")
    assert (network, network.file) == (rhine(), "standard input")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"<!DOCTYPE html>\n<html><body>404<br></body>", "web page"),
        (b'<?xml version="1.0"?><!-- <network> --><model/>', "element <model>: this is an SNDlib"),
        (b"<solution/>", "SNDlib solution file"),
        (b"<svg/>", "not SNDlib, GraphML or GEXF"),
        (b'<?xml version="1.0"', "no elements"),
        (b"graph [ node [ id 0 ]", "GML"),
        (b'{"nodes": []}', "JSON"),
        (b"source,units\nA,1", "line 1: this is text that begins 'source,units'"),
        (b"PK\x03\x04....", "zip archive"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "a picture"),
        (b"\x7fELF\x02\x00\x01", "not plain text"),
        (gzip.compress(b"NODES ( A )", mtime=0)[:-9], "gzip data is cut short"),
        ("NODES ( A )".encode("utf-16")[:-1], "cut short"),
        (b'<?xml version="1.0" encoding="nope"?><a>\xff</a>', "encoding 'nope' is unknown"),
        (b"<graphml/>", "no <graph>"),
        (b"<graphml><graph/></graphml>", "no nodes"),
    ],
)
def test_not_a_network(refusal, content, expected):
    assert expected in refusal(content)


def test_unreadable_paths(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_network(tmp_path / "missing.txt")
    with pytest.raises(InputError, match=r"folder|cannot be read"):
        read_network(tmp_path)


def test_size_limit_before_and_after_unpacking(monkeypatch, tmp_path, refusal):
    with open(tmp_path / "huge.txt", "wb") as sparse:
        sparse.truncate(source.MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit of 256 MiB"):
        read_network(tmp_path / "huge.txt")
    monkeypatch.setattr(source, "MAX_BYTES", 2**20)
    assert "limit of 1 MiB" in refusal(gzip.compress(b" " * 2**22))


@pytest.mark.parametrize("start", ["<network>", "<graphml>", "<graphml><graph><data>"])
def test_nesting_limit(refusal, start):
    assert "limit of 200" in refusal(start + "<a>" * 100_000)


@pytest.mark.parametrize("root", ["graphml", "network"])
def test_entities_from_outside_are_refused(refusal, tmp_path, root):
    outside = tmp_path / "outside.dtd"
    outside.write_text('<!ENTITY e "text">')
    body = f"<{root}>&e;</{root}>"
    for subset in (f'e SYSTEM "{outside.as_uri()}">', f'% p SYSTEM "{outside.as_uri()}"> %p;'):
        assert "outside the file" in refusal(f"<!DOCTYPE {root} [<!ENTITY {subset}]>{body}")
    assert "not defined" in refusal(f'<!DOCTYPE {root} SYSTEM "{outside.as_uri()}">{body}')


def test_entities_are_plain_and_small(parse, refusal):
    def document(entities, name):
        return (
            f'<!DOCTYPE graphml [{entities}]><graphml><graph><node id="{name}"/></graph></graphml>'
        )

    assert parse(document('<!ENTITY a "Ulm">', "&a;")).nodes == [Node("Ulm")]
    assert "not plain text" in refusal(document('<!ENTITY a "x"><!ENTITY b "&a;&a;">', "&b;"))
    assert "limit" in refusal(document(f'<!ENTITY a "{"x" * 10_000}">', "&a;" * 2_000))


def test_converting_imports_no_large_library(written, tmp_path):
    path = written(Network("n", [Node("A", x=0, y=0), Node("B", x=1, y=1)], [Link("L", "A", "B")]))
    script = (
        "import sys, sndlib_io as s; s.write_network(s.read_network(sys.argv[1]), sys.argv[2]);"
        "print({'networkx', 'igraph', 'numpy', 'topohub'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, path, tmp_path / "out.graphml"]
    assert subprocess.check_output(command, cwd=ROOT, text=True).strip() == "set()"
