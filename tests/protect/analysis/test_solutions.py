"""SNDlib problems and anyone's solutions to them, as users meet them."""

import pytest
from helpers import read_csv, run, run_json
from shared_files import CORPUS, needs_shared
from solution_checker import checked_cost

import anycast_protect as ap
from anycast_protect.study import run_study
from sndlib_io import Flow, Solution, read_network, read_solution

OTHER = CORPUS / "sndlib-other"
NETWORK = """?SNDlib native format; type: network; version: 1.0
NODES (
  A ( 0 0 )
  B ( 4 0 )
  C ( 4 3 )
  D ( 0 3 )
)
LINKS (
  AB ( A B ) 10 7 0 5 ( 10 2 40 3 )
  BC ( B C ) 0 0 1 5 ( 10 2 40 3 )
  CD ( C D ) 0 0 0 5 ( 10 2 40 3 )
  DA ( D A ) 0 0 0 5 ( 10 2 40 3 )
  AC ( A C ) 0 0 0 5 ( 10 4 40 9 )
  BC2 ( B C ) 0 0 0 5 ( 10 9 40 9 )
)
DEMANDS (
  D1 ( A C ) 2 4 2
)
ADMISSIBLE_PATHS (
  D1 ( P1 ( AB BC ) P2 ( DA CD ) )
)
"""
UPPER, LOWER, DIRECT = ("AB", "BC"), ("DA", "CD"), ("AC",)
ALL = {"AB": {10: 1}, **{link: {10: 1} for link in ("BC", "CD", "DA", "AC", "BC2")}}


@pytest.fixture
def square(tmp_path):
    (tmp_path / "square.txt").write_text(NETWORK)
    return tmp_path / "square.txt"


def solution(links=None, **states):
    routings = {state: {"D1": tuple(Flow(*flow) for flow in own)} for state, own in states.items()}
    return Solution(ALL | (links or {}), routings)


ON_TOP, BELOW = [(4, UPPER)], [(4, LOWER)]
SPLIT = [(2, UPPER), (2, LOWER)]
ROUND_SPLIT = {"AB": BELOW, "BC": BELOW, "DA": ON_TOP, "CD": ON_TOP}


@pytest.mark.parametrize(
    ("model", "given", "cost"),
    [
        ("U-U-M-N-C-A-N-N", solution(NOS=ON_TOP), 7 + 19 + 8),
        ("U-U-M-Y-C-A-N-N", solution(NOS=[(4, UPPER[::-1])]), 7 + 19 + 8 + 30),
        ("D-B-M-N-C-A-N-N", solution({"AB": {10: 3}}, NOS=[(5, UPPER)]), 7 + 23 + 10),
        ("D-B-L-N-C-A-N-N", solution({"BC": {40: 0.2}}, NOS=ON_TOP), 7 + 17.6 + 8),
        ("U-U-M-N-S-E-Y-P", solution(NOS=BELOW, DEFAULT_BACKUP=ON_TOP), 7 + 19 + 8),
        ("U-U-M-N-S-E-Y-P", solution(NOS=BELOW, DA=ON_TOP, CD=ON_TOP), 7 + 19 + 8),
        ("U-U-M-N-I-A-N-S", solution(NOS=SPLIT, **ROUND_SPLIT), 7 + 19 + 8),
        ("U-U-M-N-C-A-N-S", solution(NOS=[(5, UPPER)], DEFAULT_BACKUP=BELOW), 7 + 19 + 10),
        ("U-U-M-N-S-A-N-U", solution(NOS=BELOW, DEFAULT_BACKUP=[(4, DIRECT)], AC=ON_TOP), 34),
    ],
)
def test_sound_solutions(square, model, given, cost):
    verdict = ap.verify(given, network=square, model=model)
    assert (verdict.faults, verdict.cost) == ((), pytest.approx(cost))
    assert ap.verify(ap.load_solution(given, square, model).to_dict()).cost == pytest.approx(cost)


@pytest.mark.parametrize(
    ("model", "given", "fault"),
    [
        (
            "U-U-M-N-C-A-N-N",
            solution(NOS=[(3.9, UPPER)]),
            "asks for 8 unit(s), but routes carry 7.8",
        ),
        ("U-U-M-N-C-A-N-N", solution(NOS=[(6, UPPER)]), "link AB needs 12 units"),
        ("U-U-M-N-C-A-N-N", solution(NOS=[(4, ("AB", "CD"))]), "is not a path from A to C"),
        ("D-B-M-N-C-A-N-N", solution(NOS=[(4, UPPER[::-1])]), "is not a path from A to C"),
        ("D-D-M-N-C-A-N-N", solution(NOS=BELOW), "is not a path from A to C"),
        (
            "U-U-M-N-C-A-N-N",
            solution({"AB": {40: 1}}, NOS=ON_TOP),
            "does not list its pre-installed",
        ),
        ("U-U-M-N-C-A-N-N", solution({"BC": {20: 1}}, NOS=BELOW), "modules of 20, which"),
        ("U-U-S-N-C-A-N-N", solution({"BC": {40: 1}}, NOS=BELOW), "modules of 40, which"),
        ("U-U-M-N-C-A-N-N", solution({"BC": {40: 0.5}}, NOS=BELOW), "buys 0.5 module(s)"),
        ("U-U-E-N-C-A-N-N", solution({"BC": {10: 1, 40: 1}}, NOS=BELOW), "may buy only one"),
        ("U-U-M-N-I-A-N-N", solution(NOS=[(1.5, UPPER), (2.5, LOWER)]), "not a multiple of 2"),
        ("U-U-M-N-S-A-N-N", solution(NOS=SPLIT), "takes 2 routes"),
        ("U-U-M-N-C-E-N-N", solution(NOS=[(4, DIRECT)]), "not among the demand's admissible"),
        ("U-U-M-N-C-A-Y-N", solution(NOS=[(1, ("AB", "AB", "AC")), (3, DIRECT)]), "has 3 hops"),
        ("U-U-M-N-S-A-N-P", solution(NOS=ON_TOP), "lose both"),
        ("U-U-M-N-S-A-N-P", solution(NOS=ON_TOP, DEFAULT_BACKUP=[(3, LOWER)]), "routes carry 6"),
        ("U-U-M-N-S-A-N-P", solution(NOS=ON_TOP, AB=BELOW, BC=[(4, DIRECT)]), "has 2 backups"),
        ("U-U-M-N-S-A-N-P", solution(NOS=ON_TOP, AB=BELOW), "no routing for the loss of BC"),
        # A backup that shares a later link than the first.
        (
            "U-U-M-N-S-A-N-P",
            solution(
                {"BC": {40: 1}, "BC2": {40: 1}},
                NOS=[(4, ("AC", "BC2", "BC"))],
                DEFAULT_BACKUP=ON_TOP,
            ),
            "when link BC ",
        ),
        (
            "U-U-M-N-C-A-N-S",
            solution(NOS=ON_TOP, AB=BELOW),
            "when link BC (B - C) fails, A to C (D1) lacks",
        ),
        (
            "U-U-M-N-C-A-N-S",
            solution(NOS=SPLIT, DEFAULT_BACKUP=[(4, DIRECT)]),
            "restoration forbids",
        ),
        ("U-U-M-N-S-A-N-S", solution(NOS=[(4, DIRECT)], AC=SPLIT), "takes 2 paths"),
        (
            "U-U-M-N-C-A-N-S",
            solution({"CD": {}}, NOS=ON_TOP, DEFAULT_BACKUP=BELOW),
            "link CD needs 8",
        ),
        ("U-U-M-N-C-E-N-S", solution(NOS=ON_TOP, DEFAULT_BACKUP=[(4, DIRECT)]), "admissible"),
        # States that do not hit the working path.
        (
            "U-U-M-N-C-A-N-U",
            solution(NOS=ON_TOP, DEFAULT_BACKUP=BELOW, AC=[(3, LOWER)]),
            "lacks a path for 2",
        ),
        (
            "U-U-M-N-C-A-N-U",
            solution(NOS=ON_TOP, DEFAULT_BACKUP=BELOW, AC=[(4, DIRECT)]),
            "does not survive",
        ),
        (
            "U-U-M-N-C-A-N-S",
            solution(NOS=ON_TOP, DEFAULT_BACKUP=BELOW, AC=BELOW),
            "restoration forbids",
        ),
    ],
)
def test_faulty_solutions(square, model, given, fault):
    assert fault in "\n".join(ap.verify(given, network=square, model=model).faults)
    with pytest.raises(ap.VerificationError):
        ap.load_solution(given, square, model)


@needs_shared
@pytest.mark.parametrize("form", ["txt", "xml"])
@pytest.mark.parametrize(
    ("model", "cost"),
    [
        (OTHER / "example-model.xml", 14_090),
        ("U-U-E-N-S-E-Y-S", 13_590),
        ("U-U-E-Y-S-E-Y-P", 20_090),
    ],
)
def test_sndlibs_example(form, model, cost):
    problem = "--network", OTHER / f"example-network.{form}", "--model", model
    assert f"cost {cost:,} " in run("verify", OTHER / f"example-solution.{form}", *problem).stdout


@needs_shared
def test_real_problems(tmp_path):
    for name, model, cost in (
        ("atlanta", "U-U-S-N-C-A-N-N", 241310715.2),
        ("janos-us", "D-D-L-N-C-A-N-N", 1488134.75),
    ):
        file = CORPUS / f"sndlib-native/{name}.txt"
        result = ap.solve(file, model=f"{name}--{model}", gap=1e-6)
        result.write(tmp_path / "s.txt")
        result.write(tmp_path / "p.graphml")
        checked = checked_cost(
            (tmp_path / "s.txt").read_text(), read_network(file, twins="keep"), model
        )
        assert [result.cost, checked, ap.verify(tmp_path / "p.graphml").cost] == pytest.approx(
            [cost] * 3
        )
    with pytest.raises(ap.InfeasibleError, match=r"4 demand.*\n.*Demand_1_6.*admissible paths"):
        ap.solve(CORPUS / "sndlib-native/polska.txt", model="U-U-M-N-S-E-N-P")


def test_solve_verify_and_convert(square, tmp_path):
    problem = "--network", square, "--model", "model.xml"
    run("convert", "D-B-M-Y-C-A-N-S", "model.txt", cwd=tmp_path)
    run("convert", "model.txt", "model.xml", cwd=tmp_path)
    outputs = "-o", "s.txt", "-o", "p.graphml", "-o", "routes.csv"
    plan = run_json("solve", square, "--model", "model.txt", *outputs, cwd=tmp_path)
    assert (plan["format_version"], plan["model"], plan["status"]) == (
        3,
        "D-B-M-Y-C-A-N-S",
        "optimal",
    )
    run("convert", "s.txt", "s.xml", cwd=tmp_path)
    assert read_solution(tmp_path / "s.xml") == read_solution(tmp_path / "s.txt")
    assert run_json("verify", "s.xml", *problem, cwd=tmp_path)["cost"] == plan["cost"]
    for name in ("again.graphml", "again.svg", "again.html"):
        run("convert", "s.xml", name, *problem, cwd=tmp_path)
    assert (
        ap.verify(tmp_path / "again.graphml").cost
        == ap.verify(tmp_path / "p.graphml").cost
        == plan["cost"]
    )
    rows = read_csv(tmp_path / "routes.csv")
    assert sum(float(row["units"]) for row in rows if not row["failure"]) == 8
    assert {row["demand"] for row in rows} == {"D1"} and any(row["failure"] for row in rows)
    assert ap.solve(tmp_path / "p.graphml", model="D-B-M-Y-C-A-N-S").cost == plan["cost"]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["--protection", "shared"], "--protection shared contradicts the model"),
        (["--routing", "integer"], "means --routing continuous"),
        (["--capacity", "directed"], "means --capacity symmetric"),
        (["--failures", "link,node"], "--failures link,node contradicts"),
        (["--demand-hop-limits"], "ignores hop limits"),
        (["--twins", "merge"], "means --twins keep"),
        (["--servers", "A"], "--servers cannot go with --model"),
        (["--modules", "10:1"], "--modules cannot go with --model"),
        (["--growth", "2"], "--growth cannot go with --model"),
        (["--method", "h1"], "does not support"),
    ],
)
def test_options_that_contradict_the_model(square, arguments, expected):
    assert (
        expected in run("solve", square, "--model", "U-U-M-N-C-A-N-S", *arguments, status=2).stderr
    )


def test_options_that_repeat_the_model(square):
    same = {
        "protection": "restoration",
        "routing": "continuous",
        "capacity": "symmetric",
        "scheme": "csp",
    }
    plain = ap.solve(square, model="U-U-M-N-C-A-N-S")
    assert (
        ap.solve(square, model="U-U-M-N-C-A-N-S", modules="network", **same).routes == plain.routes
    )


def test_misplaced_files(square, tmp_path):
    run("solve", square, "--model", "U-U-M-N-C-A-N-N", "-o", "s.txt", cwd=tmp_path)
    (tmp_path / "other.txt").write_text(NETWORK.replace("D1", "D2"))
    for arguments, expected in (
        (["verify", "s.txt"], "its --network and its --model"),
        (["verify", "s.txt", "--network", square], "needs --model too"),
        (
            ["verify", "s.txt", "--network", "other.txt", "--model", "U-U-M-N-C-A-N-N"],
            "line 13: the solution is for another network: other has no demand 'D1'",
        ),
        (["convert", "s.txt", "s.graphml"], "add --network and --model"),
        (["solve", square, "-o", "t.txt"], "Add --model"),
        (
            ["solve", square, "--model", "polska--U-U-M-N-C-A-N-N"],
            "on polska, but the network is square",
        ),
        (["solve", square, "--model", "U-U-M-N-C-A-N-N", "-o", square], "would overwrite an input"),
        (["solve", "eu-base", "--model", "U-U-M-N-C-A-N-N"], "no link has modules"),
    ):
        assert expected in run(*arguments, status=2, cwd=tmp_path).stderr


@pytest.mark.parametrize(
    ("old", "new", "model", "expected"),
    [
        ("2 4 2", "2 400 2", "U-U-E-N-C-A-N-N", r"800 units must leave or enter .* holds only"),
        ("2 4 2", "2 25 2", "U-U-E-N-S-A-N-S", "no plan keeps the capacity limits.* link "),
        ("D1 ( A C )", "D1 ( B A )", "D-D-M-N-C-A-Y-N", r"B to A \(D1\): no path .* 2 hop"),
    ],
)
def test_an_infeasible_problem_names_the_demand_or_the_cut(square, old, new, model, expected):
    square.write_text(NETWORK.replace(old, new))
    with pytest.raises(ap.InfeasibleError, match=expected):
        ap.solve(square, model=model)


def test_a_study_of_models(square, tmp_path):
    run("convert", "U-U-M-N-C-A-N-U", tmp_path / "model.txt")
    (tmp_path / "s.toml").write_text(
        'network = "square.txt"\nmodel = ["U-U-M-N-C-A-N-N", "model.txt"]'
    )
    run_study(tmp_path / "s.toml", tmp_path / "out")
    costs = {row["model"]: float(row["cost"]) for row in read_csv(tmp_path / "out/results.csv")}
    assert costs == {"U-U-M-N-C-A-N-N": 11, "model.txt": 15}
