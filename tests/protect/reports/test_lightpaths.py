"""Lightpaths in the summary, the tables, the pictures and the other commands."""

import openpyxl
import pytest
from helpers import read_csv, run, run_json
from lxml import etree
from shared_files import DATA

import anycast_protect as ap


@pytest.fixture(scope="module")
def plan():
    return ap.load_result(DATA / "plan-v6.json")


def test_the_summary(plan):
    lines = [" ".join(line.split()) for line in plan.summary().splitlines()]
    assert "Wavelengths 2 in use, proven to be the fewest (191.35 to 191.40 THz)" in lines
    assert "Continuity costs nothing: no plan with converters is cheaper" in lines
    assert "Regenerators 2 at 1 node, for a reach of 100 km" in lines and "H 0 2 2" in lines


def test_each_segment_has_a_row_with_its_frequency(tmp_path, plan):
    for name in ("lightpaths.csv", "regenerators.csv", "plan.xlsx"):
        plan.write(tmp_path / name)
    rows = read_csv(tmp_path / "lightpaths.csv")
    first = [(r["role"], r["segment"], r["path"], r["km"]) for r in rows if r["lightpath"] == "1"]
    assert first == [
        ("working", "1", "A > S", "50"),
        ("backup", "1", "A > H", "60"),
        ("backup", "2", "H > S", "60"),
    ]
    assert {(r["wavelength"], r["frequency_thz"]) for r in rows} == {
        ("1", "191.35"),
        ("2", "191.4"),
    }
    spare = {r["node"]: r["spare_regenerators"] for r in read_csv(tmp_path / "regenerators.csv")}
    assert spare == {"A": "0", "B": "0", "H": "2", "S": "0"}
    heading, *cells = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Lightpaths"].values
    assert [own[heading.index("THz")] for own in cells[:10]] == [
        float(row["frequency_thz"]) for row in rows
    ]


def test_the_spectrum_shows_working_and_spare_apart(tmp_path, plan):
    for name in ("spectrum.svg", "spectrum.png"):
        assert not plan.write(tmp_path / name)
    tips = {title.text for title in etree.parse(tmp_path / "spectrum.svg").iter("{*}title")}
    assert tips >= {
        "A -> S (L0), wavelength 1 to 2: working",
        "H -> S (L4), wavelength 1 to 2: spare",
        "S -> H (L4), wavelength 1 to 2: free",
    }
    assert (tmp_path / "spectrum.png").read_bytes().startswith(b"\x89PNG")


def test_names_that_ask_for_what_the_plan_lacks(tmp_path):
    plan = ap.load_result(DATA / "plan-v1.json")
    for name in ("spectrum.svg", "lightpaths.csv"):
        assert "Without --wavelengths" in plan.write(tmp_path / name)[0]
    with pytest.raises(ap.InputError, match="no wavelengths"):
        plan.plot_spectrum()


def test_diff_sees_a_retuned_lightpath(plan):
    document = plan.to_dict()
    first, second = document["routes"][1]["lightpaths"]
    first["working"], second["working"] = second["working"], first["working"]
    found = ap.diff(plan, document)
    assert (found.same, found.moved, found.retuned) == (False, 0, 2)


def test_compare_and_studies_give_the_wavelengths(tmp_path):
    found = run_json("compare", "eu-base", "--requests", 8, "--wavelengths", "fewest")
    assert all(
        own["wavelengths"] >= own["wavelengths_bound"] > 0 for own in found["designs"].values()
    )
    study = 'network = "eu-base"\nrequests = 8\nwavelengths = ["fewest", 8]\n'
    (tmp_path / "study.toml").write_text(study)
    run("study", tmp_path / "study.toml", "-o", tmp_path / "out")
    fewest, given = read_csv(tmp_path / "out/results.csv")
    assert (fewest["wavelength_limit"], given["wavelength_limit"]) == ("fewest", "8")
    assert int(fewest["wavelengths"]) == found["designs"]["spr-a"]["wavelengths"]
