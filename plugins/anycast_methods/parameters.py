"""Every tuning value of `auto` and `search`, in a class for each algorithm.

The stages' shares of a time limit are in auto/schedule.py, and the kernel's own values in the
struct of each of its algorithms. `Parameters("rounding.fewest_steps=20")` changes one for a trial.
"""

from __future__ import annotations


class FirstPlan:
    chunks_per_demand = 16
    """Large demands move in chunks, so the work does not grow with the number of units."""
    moves_per_demand, most_moves = 20, 5_000
    """More make the plan better, and later."""
    hot, cold, search_every = 0.2, 0.05, 5
    """See Schedule in the kernel's annealing.hpp."""
    earlier_hot, earlier_cold = 0.05, 0.02
    """From an installed plan. Hotter runs move more of its units."""
    share_for_order = 0.3
    """Of a time limit, after which units take any route where prices rise in steps. Annealing is
    slow to mend such a plan."""
    too_few_plans = 5
    """With time for fewer first plans than this, the relaxation would not get beyond the first."""
    late_hot, more_routes, share_for_hand_over = 0.1, 1.5, 0.3
    """For the annealing that takes its place: the temperature, by what factor the routes may grow,
    and the share of the first plan's time that it leaves to price its own."""
    fitting_patience = 500
    """Moves without progress, in a first try at keeping the limits."""
    peak_sweeps = 32
    """For the period of peaks. More give a better start, and leave less time to fit each period."""
    many_period_demands = 5_000
    """With more in all periods together, the peaks' routes are handed in as a first plan. That
    takes one more check of a plan, and gives one long before the kernel does."""


class Search:
    fewest_moves, most_moves = 1_000, 300_000
    moves_per_chunk, moves_per_relocating_chunk = 50, 25
    """Backups that cannot relocate are longer and share more, so they take more moves."""
    hot, brief_hot, cold, search_every = 0.7, 0.2, 0.08, 10
    brief_moves_per_chunk = 20
    """With so few moves, a hot start is never made good."""
    sweeps, work = 96, 500_000
    """At most, for the bound where working paths alone prove nothing."""
    fitting_tries, fitting_sweeps, fitting_moves = 4, 300, 5_000
    """Where single moves cannot keep the limits."""
    efforts, fitting_efforts = (0.02, 0.02), (0.3, 1)
    """Where prices rise in steps; the latter only while the plan breaks a limit."""


class Relaxing:
    sweeps_per_pricing = 4
    """More save pricing, and find new working paths later."""
    least_sweeps = 20
    """Before them, the value says little about how near the relaxation is to its optimum."""
    slowing = 1.3
    """Rounds grow slower as flows spread, by up to this factor from one to the next."""
    overrun = 0.3
    """The share of the next stage's time that a round may take before it is cut off. With less,
    more pricings end before they have proved anything."""
    share_of_gap = 0.5
    """Of the gap that is asked for, what the relaxation may take up. The rest is for rounding."""
    own_gap, exact_own_gap = 1 / 6, 1 / 40
    """The share of the gap that it may leave; the latter where an exact finish comes next, or its
    flows are the plan. Less costs sweeps, and leaves fewer routes to list."""
    rounding_loss = 1.1
    """In that gap, a plan counts as at most so many times the flows' cost."""
    first_sweeps, most_doublings = 16, 12
    """Each turn may sweep twice as often as the last. Fewer give a first rounding sooner."""
    certifying_sweeps = 256
    """For a certificate, where the bound itself needs no relaxation. More prove more of it."""
    detour_plans, detour_failures, share_for_backups = 15, 2_000, 0.5
    """With time for so many first plans, and no more failures, shared backups get only this share
    of it. The rest then suffices for a bound on detours. More may give a plan 0.1% cheaper."""
    borrowing_plans = 60
    """With time for fewer first plans, reconfiguration proves no more than restoration does."""
    borrowing_nodes, borrowing_hops, borrowing_turns, borrowing_gap = 60, 2.7, 2, 0.005
    """Restoration borrows reconfiguration's bound at once with so many nodes, and hops on the mean
    working path; or after so many turns, if its own is still that far below its flows. Sooner
    would slow the cases that need no help."""
    failures_per_path = 5
    """Roughly, for estimates of work."""


class Pooling:
    most_work, fewest_plans = 2e7, 8
    """It is tried on up to so many arcs times failures, and with time for so many first plans.
    Beyond either it seldom finishes, and only takes time from the plans."""
    rounds_per_pricing, most_rounds = 5, 400
    """More of the first save pricing, and notice the end later."""
    own_gap = 0.003
    """It ends once its own gap has twice been so small. Less raises the bound a little, and leaves
    less time for plans."""
    rough_gap = 0.015
    """If it is cut off at a wider one, its capacities are no better than shared backups."""
    first_dive, longest_dive, share_for_dive = 12, 400, 0.5
    """In rounds, and as a share of the time left. More lose less by rounding."""
    rounds_for_detours, time_for_turns = 30, 6
    """Under restoration, before each dive. With time for fewer dives than the second, there is only
    one more, and the relaxation gets the rest."""
    dives = 4
    """Unless the user has set a gap or a time limit."""
    few_links = 60
    """Up to here the relaxation over routes takes its turns too. It is quick there, and its
    annealing does better than a dive where units are few."""


class ManyFailures:
    per_arc = 12
    """Failures are many where on average more than this hit an arc, as under pairs of cuts."""
    moves = 300
    """For each annealing then. A move reroutes hundreds of detours, so dives gain more."""
    gap_ratio = 2
    """The dearest failures are bounded alone while the bound is so many times further from the
    flows than the plan is. With less, that takes time from the dives."""
    kept_per_link = 5
    """So many of them, for each link. More can prove more, and take longer to."""
    first_sweeps, own_gap = 240, 0.003
    """That takes so many sweeps, and twice as many each time that it is repeated. It ends sooner
    once its bound is this near to its flows."""
    time_to_repeat = 4
    """It is repeated only with so many times its last seconds left. Else dives make better use of
    them."""
    pricing_steps, pricing_pause = 600_000, 20
    """For all demands together, and the sweeps between pricings. Good working paths are found only
    by a search that nearly finishes, so few long ones gain more than many short ones."""
    borrowing_nodes, borrowing_pause, share_for_borrowing = 40, 8, 0.2
    """From so many nodes on that search may not finish, so reconfiguration comes first: it proves
    more there, and finds better working paths. Its pricings are quick."""


class Pricing:
    quick_steps, long_hops = 10, 6
    """Enough to find most new working paths. Where the mean one has more hops than the second, it
    finds few, and is left to the kernel's swaps."""
    first_steps, growth, long_growth = 2_000, 4, 8
    """For a thorough pricing, and how the last of each turn grows: usually, and on long paths. More
    prove more, and take longer. Many periods get less."""
    thorough_growth, thorough_pause = 1.2, 12
    """The next thorough one is due once the sweeps have grown by this factor, and so many more."""
    detour_steps = 200_000
    """At first, for all demands together under restoration, whose searches always use them up."""
    most_quick_work, most_thorough_work = 1e5, 5e7
    """Pricing detours takes a search for each failure and set of goals, over nodes in proportion to
    the way to those goals. Beyond so much of that work, there is no pricing."""


class Rounding:
    small_demands = 60
    """Up to here annealing is as good as diving, and every turn tries both."""
    polish_per_demand, polished_demands = 20, (60, 2_000)
    """The moves after a dive. They mend what its last steps got wrong, and gain little beyond."""
    polish_hot, polish_cold = 0.06, 0.03
    first_moves, most_moves = 6_000, 6_000_000
    """For annealing in place of a dive. They double while rounding accounts for most of the gap."""
    moves_per_unit = 200
    """For each turn so far, at most. Few units have few plans, and more moves find no better."""
    temperatures = 0.08, 0.13, 0.08, 0.2
    """Later turns take them in rotation. Hotter runs leave the relaxation further behind."""
    first_steps, demands_per_step = (20, 60), 5
    """The first dive has the fewest of these, and one more for so many demands, up to the most."""
    fewest_steps = 15
    """Where there is no time for so many, a dive is worse than annealing."""
    most_steps = 2_000
    """Each dive takes twice the steps of the last, and loses less by rounding, up to here."""
    steps_per_pricing = 8
    """More make a dive quicker, and leave it fewer working paths to turn to."""
    steps_for_annealing = 8
    """A dive leaves out so many last steps. They would round much at once, which annealing does
    better. With more, it must place more units."""
    share_for_last_dive = 0.35
    """Of the time. The rest goes to the bound."""
    sweeps_for_turns = 250
    """With time for fewer, there is only one rounding. More would take the relaxation's time."""
    sweeps_for_only_turn, share_for_only_turn = 40, 0.22
    """It is left as long as so many sweeps take, or that share of the time if that is less. More
    lose less by rounding, and leave a weaker bound."""
    many_routes = 6
    """For each demand. With more, on short paths, that one annealing searches afresh, which also
    combines the relaxation's pairs. Otherwise it gains more by choosing among them."""
    first_plans = 1.5
    """In any case it is left the time of so many first plans, or it would come too late."""
    share_for_moves = 0.9
    """Of the time left. In the rest, the kernel prices the plan and hands it over."""


class Listing:
    tiny_arcs, tiny_order_arcs = 40, 30
    """Up to here, all pairs that matter can often be listed whatever the gap. Steps in the prices
    widen the gap, and so the list."""
    first_turn = 4
    """Before it, rounding is the quicker way to narrow the gap."""
    closable_arcs = 6
    """The widest gap, in typical arc costs, that a listing may be able to close."""
    most_promising, most_promising_if_waiting = 550, 5_000
    """The most pairs for the quick integer program."""
    margins = 0.002, 0.1, 0.3, 1, 1
    """For each attempt, the most reduced cost of a promising pair, in typical costs."""
    routes = 1_000, 2_000, 6_000, 20_000, 50_000
    nodes = 100, 300, 2_000, 20_000, 10**9
    """For each attempt, the most pairs that are listed, and nodes that are branched on."""
    halvings = 2
    """Of the gap, where the pairs within it are too many."""
    order_routes, order_growth, order_nodes = 1_500, 4, 2_000
    """Where prices rise in steps. Each attempt may list so many times the pairs of the last."""
    order_period, timed_order_period = 3, 8
    """There is one attempt in so many turns."""


class FlowProgram:
    tiny_columns, soon_columns = 1_500, 15_000
    """A program is tried at once, or if the user waits, where it has only so many columns."""
    long_wait = 30
    """Seconds that make still larger ones worth a try."""
    first_turn = 2
    """Before it, rounding is the quicker way to narrow the gap."""
    first_nodes, node_growth = 300, 4
    """For each try at branching. More waste less on restarts, and keep other stages waiting."""
    share_for_dive = 0.8
    """Of the time left. A dive that would take longer takes larger steps."""
    steps_per_cutting, diving_cuts = 3, 40
    """Once in so many steps, a dive adds so many cuts. More lead to better plans, more slowly."""
    nearly_whole = 0.85
    """A step rounds up half of the purchases whose fraction is above this, and one more. With less,
    a dive is quicker and rougher."""
    noise = 0.2
    """The share by which fractions are raised at random before the largest are chosen. More makes
    the dives differ more, and the mean one worse."""
    share_for_branching = 0.95
    """Of the time left, so that what HiGHS finds last can still be used."""
    tiny_terms, terms_per_path = 12_000, 12
    """Up to so many, paths are listed even where flows on arcs would be as exact. The second turns
    a number of columns into one of terms."""
    most_path_terms, most_arcs = 300_000, 45_000
    """Beyond these, the root alone would outlast most time limits."""
    few_terms = 10_000
    """Up to here a listing of paths goes on, however fast it grows."""
    long_hops = 12
    """A limit from here on hardly ever matters, so flows on arcs may ignore it."""
    most_entries = 6_000
    """Rows by which any flow takes a whole module. More slow the program more than they help."""
    cutting_rounds = 30
    """At its root. More raise the bound a little, and leave less time for branching."""


class Buying:
    fewest_sweeps, most_sweeps, most_work = 24, 256, 150_000
    """For the relaxation: as many sweeps as make so many searches. More give a better start and
    bound, and leave less time to anneal."""
    own_gap = 0.02
    """It stops sooner once it leaves only this share of the gap."""
    steps_per_link, most_steps = 150_000, 10_000_000
    """For a run of effort 1. More give better plans, and fewer tries."""
    few_links = 20
    """Below this, runs are shorter still."""
    opening_effort = 0.12
    """Of the first two runs: from the greedy plan, and from the relaxation's. Either may lead to
    the better design."""
    efforts = 0.2, 0.4, 0.3, 0.5, 0.5, 1, 1, 2, 2, 2
    """Of each turn without a time limit."""
    first_effort, least_effort, growth = 0.15, 0.05, 1.25
    """Under a time limit. Faster growth spends the time on fewer, longer runs."""
    shrinking = 0.3
    """After one slow run, the next still has this share of its effort."""
    longest_share = 0.3
    """Of the time that is left, for one run."""
    steps_per_move = 500
    """For each so many steps, a run waits one move longer for its plan to keep the limits."""
    recipes = (0.06, 0.03, 16, 0.05), (0.1, 0.03, 24, 0), (0.4, 0.06, 45, 0), (0.06, 0.03, 16, 0.3)
    """See Recipe in buying.py. The first starts from the relaxation's plan."""
    spread = 0.7
    """Each run varies a recipe's values by up to this power of two."""
    memory, least_merit = 0.6, 0.1
    """How much of a recipe's merit a run leaves, and adds if it fails. Success adds 1."""
    weight_of_dive = 4
    """At equal merit, a dive is drawn as often as so many recipes."""
    route_temperature, protected_route_temperature = 0.015, 0.005
    """For annealing routes. The peaks of failures are easily upset."""


class PurchaseProgram:
    cutting_rounds = 80
    """With cuts alone. More raise the bound a little, and leave less time for branching."""
    rounds_times_links, fewest_rounds = 1_200, 3
    """In one step with Benders' rows, which are slow on a large network."""
    few_links = 20
    """A smaller network gets no more of those rounds."""
    patience = 2
    """Of those rounds, so many with little progress make branching the better use of time."""
    most_work, most_work_if_waiting = 5_000, 50_000
    """Of a sweep. With more, rows come from cuts alone."""
    thoroughness = 0.05
    """Of the pricing behind each row, as a share of a thorough one."""
    relaxing, detour_relaxing = (12, 8), (4, 4)
    """Pricings, and sweeps before each, for one row. More give a deeper one, and fewer of them."""
    steeper = 3.0
    """The factor on a module's price for each unit that the purchases lack."""
    tries, steps_for_routing = 3, 3e8
    """To cut off whole purchases, and the tree's steps that this counts as. If all fail, the bound
    can rise no further. More succeed more often, and waste time where the purchases do suffice."""
    branched_links = 250
    """Beyond this, branching does nothing for the bound."""
    tree_steps, brief_steps = 2e9, 2e8
    """In one step of branching, and in one that has a share of the time to keep. More keep the
    other thread waiting."""
    first_interval, longest_interval, interval_growth = 5e7, 5e8, 1.3
    """The tree's steps between two searches for rows. Fewer find more rows, and branch less."""
    untimed_steps = 2e10
    """Without a time limit, the schedule's shares are of so many."""
    few_columns, clear_lead = 2_000, 1 / 3
    """So small a program over flows branches quickly too, and the tree must have closed that share
    of its root's gap to go first. With less, it takes time from flows that would overtake it."""
    least_gain = 3e-3
    """As a share of the bound, what counts as a gain. More gives up on a means of proof sooner."""
    few_steps, waiting = 6, 3
    """The bound has stalled after so many steps, and so many times those that it had taken at its
    last gain. Each gain of branching takes longer than the one before."""


class Cutting:
    first_sets, added_sets = 6_000, 12_000
    """Of nodes. More give more cuts, and take longer to list and to check."""
    most_cells = 3e7
    """Sets, times all that is worked out for each. On a large network it leaves room for fewer."""
    guidance, enough_sets = (0.93, 0.85, 0.6, 0), 60
    """Minimum cuts are sought at these shares of the way from the purchases to a known plan, until
    there are enough. Nearer that plan, they are the cuts that will matter in the end, but few."""
    varied_sets = 10
    """In a round without new minimum cuts, the sets behind so many rows are tried with one node
    more or less. More find deeper rows, and make later rounds slower."""
    most_arcs_times_failures = 500_000
    """Beyond this, no minimum cuts are sought: their rows would take minutes to make a bound."""
    most_divisors, tightest_cuts = 8, 1_500
    """In each round, so many cuts are rounded, by so many of the most common module sizes. More
    find a few more rows, and take longer."""
    rows_per_round = 100
    """More need fewer rounds, and make each slower."""
    patience, slow_progress = 10, 3e-3
    """Rounds end once so many have raised the bound by less than this share."""
    most_idle_rounds = 5
    """After which a row without a price is dropped. It may have to be found again."""
    most_choices = 1_500
    """Nodes times servers. With more, rows on their choice slow a program more than they help."""
    counted_share = 0.7
    """A rounded row counts a node's units if more than this share of them chose to cross its cut.
    With less, the row asks for more, and gives more of it back."""
    connected_nodes = 1_000
    """Rows on connectivity take a maximum flow for each node, which beyond this is too slow."""


class ZeroHalf:
    most_slack = 0.9
    """Of the rows together, with what rounding their factors up adds. At 1, the cut would just be
    met. More gives more cuts, and shallower ones."""
    most_rows = 600
    """The tightest that are combined. The time grows with their square."""
    most_summed, most_cuts = 7, 30
    """The rows in one cut, and the cuts in one round. More raise the bound a little, and make a
    program dense and slow."""


class Patience:
    """When a run without a time limit gives up. More finds a little more, and takes far longer."""

    turns, attempts = 7, 2
    """The most turns, and attempts at an exact finish."""
    turns_for_gap, attempts_for_gap = 12, 4
    """The same where a gap was asked for."""
    most_detour_work = 2e6
    """The searches after which a plan with detours, whose sweeps are slow, takes no more turns."""
    idle_turns = 3
    """It also ends after so many turns that changed neither cost nor bound, as does a run whose
    bound is 0. No gap is within its reach."""
    most_idle_work = 5e4
    """The searches after which such a run ends at its first idle turn, since the next is slow."""
    idle_order_turns, order_turns = 2, 4
    """Where prices rise in steps, and no gap was asked for: the most turns without a gain, and in
    all."""


class Wavelengths:
    most_channels = 10_000_000
    """Arcs times wavelengths. Each takes about 100 bytes."""
    steps_per_unit, steps_per_call = 30_000, (2e6, 3e8)
    """For one call of the search for clashes. After each, both replicas go on from the better one.
    Fewer cost more handing over, and more notice a time limit later."""
    quick_patience, first_patience, stride_patience, patience, patience_for_gap = 1, 2, 3, 8, 40
    """The calls without progress after which a number of wavelengths is given up: in `search`, on
    the routes with converters, in a stride, usually, and where a gap was asked for."""
    progress = 0.9
    """The share of the fewest clashes so far that a call must get below."""
    stride = 0.4
    """The share of the way to the bound that is tried at once. More fails more often."""
    first_sweeps, most_sweeps = 48, 1_500
    """For the bound. It gets more only where those could prove the plan to have the fewest."""
    share_for_bound = 0.3
    """Of the time that is left, each time."""
    penalty = 64
    """The kernel's `penalty`, times the arcs and the root of the start's highest load. More evens
    out the loads sooner, and makes the prices swing."""
    sweeps_per_pricing, pricings_per_thorough = 2, 8
    """More of either save pricing, and find new paths or a better bound later."""
    settled = 0.02
    """The relaxation's value is only an estimate of its optimum, good to about this many units."""
    many_demands, cost_work, own_gap = 1_000, 600_000, 0.05
    """With more demands, a plan that has the fewest wavelengths only gets its cost bounded: by so
    many searches, or until the relaxation leaves only this share of the gap."""


class Designing:
    quick_passes, passes = 1, 4
    """Over all demands: after the first design, in `search` or on top of a plan, and after each
    later one. More gain little."""
    branches = 128, 2_000
    """For each search for a lightpath. The next is taken once no new column is found. More raise
    the bound where paths are long, and take longer."""
    smoothing = 0.8
    """The share of the best prices so far in the next. More swings less, and moves more slowly."""
    tolerance, rough_tolerance, most_work = 1e-5, 0.01, 3e8
    """Column generation ends once its bound is within this share of its value, or within the second
    where that is not the price's. Unless the user waits, it also ends after so many simplex steps
    times rows."""
    most_columns, most_tight_rows = 1_500, 600
    """For an integer program on the columns found, unless the user waits; the second where the
    spectrum is tight, and the program seldom helps. More take long."""
    nodes, waiting_nodes = 100, 20_000
    """For an integer program; the second where the user has set a gap or a time limit."""
    listing_branches: tuple[int, ...] = 24, 200
    waiting_branches = 24, 200, 200, 1_500, 1_500, 10_000, 10_000
    """For each demand and mode, in one listing after another. More relax fewer columns."""
    most_listed, waiting_listed, most_halvings = 2_500, 20_000, 4
    """A longer list is tried with half the gap. More prove more, in a far slower program."""
    fitting_patience = 3
    """See `Wavelengths`. More fit a design into the spectrum more often, at a higher price."""
    first_reluctance, relenting = 60.0, 2.5
    """While clashes are resolved, so many clashing slots count as much as the cheapest transponder.
    That is divided by the second after each call without progress. Less fits sooner, and buys
    more."""
    fitting = ("channel_price", 0.05), ("congestion_price", 0.2), ("weight_step", 0.3)
    """In place of the kernel's. A wide path pays for each slot, but often clashes in only a few, so
    with the fixed grid's prices it would rather clash than go round."""
    shares_of_room = 0.96, 0.9, 0.8
    """Of each fibre's slots, for designs that are tried until one fits at its own price."""


class ChannelAnnealing:
    room = 1.6
    """It uses at most so many times the wavelengths of its start. More make each move slower."""
    steps_per_unit, first_steps = 125_000, (2e6, 2e8)
    """For the first run, which has at least and at most so many."""
    growth, runs, runs_for_gap = 4, 2, 4
    """Each run takes so many times longer than the last. Without a time limit there are so many."""
    quick_share = 0.3
    """Of the first run's steps, for `search`."""
    tidying_share = 0.5
    """The same for saving slots once the price is low enough. More save a few more."""
    hot, cold = 0.35, 0.1
    """In typical costs. A hotter start leaves the plan with converters further behind."""
    share_for_last_run = 0.95
    """Of the steps that the time left would allow. With more, it may be cut off while still hot."""


class Settling:
    share, share_with_periods = 0.04, 0.1
    """Of a time limit. With less, a large plan may be handed in with needlessly long paths, or with
    more units rerouted."""
    most_for_shortening = 0.1
    """The share that comes on top at most, for the working paths of an order."""
    moves_per_earlier_route, most_moves = 1_000, 200_000
    """For putting units back on their earlier routes. More put back a few more."""
    most_routes, most_tiny_routes, most_nodes = 500, 1_500, 200
    """For an integer program to find the fewest moves. Beyond them it takes many seconds."""
    pricings, sweeps = 24, 4
    """For solving a tiny relaxation again, to list those routes. More make the list shorter."""
    moves_per_demand, moves_times_links = 100, 2_000_000
    """For keeping routes from period to period. On many links a move is slow."""
    steps_per_unit, steps_per_link, most_steps = 8_000, 70_000, 8_000_000
    """For annealing lengths; the least of the three counts. Four times as many gain about 1%."""
    quick_share = 0.1
    """Of those, for `search`, and where capacity is bought by the unit and leaves little spare."""
    hot, cold, patience = 2, 0.01, 24
    """See PurchaseSchedule. Temperatures are in the units of a typical step, times a typical
    length. Hotter runs try more other purchases."""
    steps_per_second = 2e6
    """On a slow machine. A lower figure takes more time from the search for the price."""


class Metrics:
    steps_per_square_link, most_steps = 1e5, 1.5e9
    """Without a time limit. A step takes about 8 ns, and ten times as many save 1 to 4%."""
    quick_share = 0.03
    """Of those, for `search`."""
    hot, cold = 0.15, 0.025
    """See metrics/metrics.hpp. Hotter runs need more steps to pay."""
    hot_steps_per_square_link, cooling_power, steps_per_second = 30_000, 0.25, 1e8
    """A run with fewer steps than that is colder, by this power of the share that it has."""
    restoring_share, restoring_hot, restoring_cold = 0.15, 0.3, 0.1
    """For putting today's metrics back. More steps put back a few more."""
    most_solved_work = 5_000
    """The searches in a sweep up to which the problem with explicit paths is solved for the bound.
    That proves more than its relaxation and cuts do, and takes longer."""
    most_sweeps, relaxing_work = 64, 4e6
    """For that relaxation: its sweeps, and those times their searches."""
    most_brief_work = 500_000
    """The searches in a sweep up to which a first bound comes before the search for metrics."""
    least_bounding_seconds, most_bounding_share = 0.6, 0.4
    """Of a short time limit, the relaxation gets so much. With less it may prove nothing."""
    seconds_for_highs = 1.0
    """With less left, loading HiGHS for a better bound would pass the limit."""
    bound_tolerance = 1e-6
    """The share by which fractional flows may overstate their bound."""
    check_seconds_per_step, check_seconds_per_item = 4e-7, 1e-4
    """For verifying the plan on a slow machine: by the kernel's work, and by demands and links."""


class Parameters:
    def __init__(self, changes: str = "") -> None:
        """`changes` is a list such as `dives,rounding.fewest_steps=20,crowding=0`. It names parts
        to leave out, values of the classes above, and values of the kernel's."""
        self.designing = Designing()
        self.first_plan, self.search, self.patience = FirstPlan(), Search(), Patience()
        self.relaxing, self.pricing, self.rounding = Relaxing(), Pricing(), Rounding()
        self.listing, self.flow_program = Listing(), FlowProgram()
        self.buying, self.purchase_program = Buying(), PurchaseProgram()
        self.wavelengths, self.channel_annealing = Wavelengths(), ChannelAnnealing()
        self.settling, self.many_failures = Settling(), ManyFailures()
        self.metrics, self.pooling = Metrics(), Pooling()
        self.cutting, self.zero_half = Cutting(), ZeroHalf()
        self.without: set[str] = set()
        self.kernel: dict[str, float] = {}
        for name, _, value in (change.partition("=") for change in changes.split(",") if change):
            group, _, key = name.rpartition(".")
            if not value:
                self.without.add(name)
            elif not group:
                self.kernel[name] = float(value)
            else:
                getattr(own := getattr(self, group), key)  # fails on a misspelt name
                setattr(own, key, int(value) if value.isdigit() else float(value))
