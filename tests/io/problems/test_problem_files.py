"""SNDlib's model and solution files."""

import pytest
from lxml import etree
from shared_files import CORPUS, needs_shared

from sndlib_io import (
    Flow,
    InputError,
    Model,
    Solution,
    read_model,
    read_solution,
    write_model,
    write_solution,
)

OTHER = CORPUS / "sndlib-other"
SOLUTION = Solution(
    {"L1": {155: 2, 1e10: 3e-9}, "L2": {}, "L3": {2.5: 1}},
    {
        "NOS": {"D1": (Flow(1 / 3, ("L1", "L2")), Flow(2, ("L3",)))},
        "L3": {"D1": (Flow(7 / 3, ("L1", "L2")),)},
    },
)


def refusal(read, path):
    with pytest.raises(InputError) as caught:
        read(path)
    assert caught.value.remedy
    return str(caught.value)


@pytest.mark.parametrize("name", ["file.txt", "file.xml", "file.xml.gz"])
def test_what_is_written_reads_back(name, tmp_path):
    write_solution(SOLUTION, tmp_path / name)
    assert read_solution(tmp_path / name) == SOLUTION
    for letters in ("U-U-L-Y-C-A-N-N", "D-B-S-N-I-E-Y-S", "D-D-E-N-S-A-N-P", "D-B-M-N-C-A-N-U"):
        write_model(read_model(letters), tmp_path / name)
        assert str(read_model(tmp_path / name)) == letters


def test_numbers_have_no_exponent(tmp_path):
    write_solution(SOLUTION, tmp_path / "s.txt")
    assert "  L1 ( 155.0 2.0 10000000000.0 0.000000003 )" in (tmp_path / "s.txt").read_text()


@needs_shared
def test_both_forms_of_the_real_files_agree():
    assert read_solution(OTHER / "example-solution.txt") == read_solution(
        OTHER / "example-solution.xml"
    )
    files = sorted(OTHER.glob("model-*"))
    assert len(files) >= 12
    for file in files:
        assert read_model(file) == Model.from_letters(file.stem)


@needs_shared
def test_xml_passes_sndlibs_schemas(tmp_path):
    write_solution(SOLUTION, tmp_path / "solution.xml")
    assert write_model(read_model("D-B-M-Y-S-E-Y-P"), tmp_path / "model.xml") == []
    for kind in ("model", "solution"):
        schema = etree.XMLSchema(etree.parse(OTHER / f"xsd/{kind}.xsd"))
        schema.assertValid(etree.parse(tmp_path / f"{kind}.xml"))
    assert "schema" in write_model(read_model("D-B-S-N-C-A-N-N"), tmp_path / "model.xml")[0]


@pytest.mark.parametrize(
    ("letters", "expected"),
    [
        ("D-U-M-N-C-A-N-N", "DIRECTED demands (D) cannot go with UNDIRECTED links (U)"),
        ("U-B-M-N-C-A-N-N", "must be U-U, D-B or D-D"),
        ("D-B-M-N-C-A-N-P", "1+1 protection (P) cannot go with CONTINUOUS routing"),
        ("D-B-M-N-O-A-N-N", "OSPF_SINGLE_PATH, which SNDlib reserves"),
        ("D-B-M-N-E-A-N-N", "OSPF_EQUAL_SPLIT_PATH, which SNDlib reserves"),
        ("D-B-X-N-C-A-N-N", "LINK_CAPACITY_MODEL cannot be 'X'"),
        ("D-B-M-N-C-A-N", "neither a file nor eight letters"),
        ("model.txt", "no such file"),
    ],
)
def test_impossible_letters(letters, expected):
    assert expected in refusal(read_model, letters)


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        (
            "m.txt",
            "= CONTINUOUS",
            "= OSPF_SINGLE_PATH",
            "line 8: ROUTING_MODEL is OSPF_SINGLE_PATH",
        ),
        ("m.txt", "= NO_NODE_HARDWARE", "= NODE_HARDWARE", "reserves"),
        ("m.txt", "= CONTINUOUS", "= CONTINOUS", "Did you mean 'CONTINUOUS'?"),
        ("m.txt", "ROUTING_MODEL =", "ROUTING_MODEL", "line 8: 'ROUTING_MODEL CONTINUOUS' is not"),
        ("m.txt", "ROUTING_MODEL", "ROUTE_MODEL", "Did you mean 'ROUTING_MODEL'?"),
        ("m.txt", "ROUTING_MODEL", "# ", "lacks ROUTING_MODEL"),
        ("m.txt", "# model", "LINK_MODEL = DIRECTED #", "LINK_MODEL is given twice"),
        ("m.txt", "type: model", "type: solution", "solution file, not a model"),
        ("m.xml", ">CONTINUOUS", ">OSPF_EQUAL_COST_MULTI_PATH", "line 7: ROUTING_MODEL is OSPF"),
        ("m.xml", ">BIDIRECTED", ">UNDIRECTED", "must be U-U, D-B or D-D"),
    ],
)
def test_faulty_models(name, old, new, expected, tmp_path):
    write_model(read_model("D-B-M-N-C-A-N-N"), file := tmp_path / name)
    file.write_text(file.read_text().replace(old, new))
    assert expected in refusal(read_model, file)


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("s.txt", "155.0 2.0", "155.0", "line 4: link L1 has a capacity without a count"),
        ("s.txt", "155.0 2.0", "155.0 -2", "line 4: a count of link L1 is '-2', which is negative"),
        ("s.txt", "2.5 1.0", "2.5 1 2.50 1", "line 6: link L3 lists the capacity 2.50 twice"),
        ("s.txt", "L2 ( )", "L1 ( )", "line 5: link 'L1' is configured twice"),
        ("s.txt", "ROUTINGS L3", "ROUTINGS NOS", "'D1' is routed twice in the state NOS"),
        ("s.txt", "2.0 ( L3 )", "2.0 ( )", "line 12: a path of demand D1 has no link"),
        ("s.txt", "2.0 ( L3 )", "2,0 ( L3 )", "line 12: a flow of demand D1 is '2,0'"),
        ("s.txt", "  )\n)\n\nROUTINGS L3", "ROUTINGS L3", "expected '('"),
        ("s.txt", "ROUTINGS L3", "ROUTES L3", "'ROUTES' does not start a section"),
        ("s.xml", "<installCount>1.0</installCount>", "", "<installedModule> is not complete"),
        ("s.xml", ' demandId="D1"', "", "<demandRouting> has no demandId"),
        ("s.xml", 'state="L3"', 'State="L3"', "has no attribute 'State'"),
        ("s.xml", "<linkId>L3</linkId>", "<link>L3</link>", "<link> does not belong here"),
    ],
)
def test_faulty_solutions(name, old, new, expected, tmp_path):
    write_solution(SOLUTION, file := tmp_path / name)
    file.write_text(file.read_text().replace(old, new))
    assert expected in refusal(read_solution, file)


def test_every_truncation_is_refused_or_loses_only_whole_states(tmp_path):
    write_solution(SOLUTION, file := tmp_path / "s.txt")
    text = file.read_text().rstrip()
    for length in range(len(text)):
        file.write_text(text[:length])
        try:
            assert read_solution(file).routings == {"NOS": SOLUTION.routings["NOS"]}
        except InputError as error:
            assert error.file == str(file)


def test_the_spellings_of_sndlibs_pages_are_read_with_a_notice(tmp_path):
    (file := tmp_path / "s.txt").write_text("LINK_CONFIGURATIONS (\nL ( )\n)\nROUTING (\n)\n")
    solution = read_solution(file)
    assert (solution.links, solution.routings, len(solution.notices)) == ({"L": {}}, {"NOS": {}}, 2)


def test_an_id_that_the_format_cannot_hold(tmp_path):
    with pytest.raises(InputError, match="cannot hold the id"):
        write_solution(Solution({"a (b)": {}}), tmp_path / "s.txt")
    assert not list(tmp_path.iterdir())
