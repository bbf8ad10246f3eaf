#include <numeric>

#include "brute_force.hpp"
#include "paths/path_search.hpp"
#include "purchases/purchases.hpp"
#include "routing/backup_estimates.hpp"
#include "routing/pricing.hpp"

TEST(a_heap_breaks_ties_whatever_the_order_of_arrival, 20) {
    Ints nodes(30);
    std::iota(nodes.begin(), nodes.end(), 0);
    random.shuffle(nodes);
    NodeHeap heap;
    for (int node : nodes) heap.push(-(node / 8), node);
    for (int node = nodes.size(); node-- > 0;) CHECK(heap.pop().node == node);
    CHECK(heap.empty());
}

TEST(a_path_is_the_cheapest_within_its_limits, 300) {
    Model model(random_problem(random, {SHARED}));
    Reals price;
    for (int resource = 0; resource < model.resources(); ++resource)
        price.push_back(random.below(2) * random.below(5));
    Limits limits;
    if (random.below(2)) limits = {1 + random.below(4), 2.0 + random.below(8)};
    const Demand& demand = model.demands[random.below(model.demands.size())];
    Query query{demand, demand.end_nodes + random.below(3), limits};
    Ints states = states_of(model, demand);
    int state = states[random.below(states.size())];
    auto price_of = [&](const Ints& arcs) {
        PathPointer path = model.path(query.demand, arcs);
        double total = 0;
        for (Use use : path->uses) total += use.amount * price[use.resource];
        return total;
    };
    std::vector<Ints> paths =
        all_paths(model, query.demand.source, model.sets[query.goals], {state});
    double least = INF;
    for (const Ints& path : paths)
        least = std::min(least, model.keeps(limits, path) ? price_of(path) : INF);

    Reals guide(model.nodes / model.layers, INF);  // half of the way on, where nothing fails
    for (int node = 0; node < int(guide.size()); ++node) {
        int own = model.layer_of(demand.source) * guide.size() + node;
        for (const Ints& path : all_paths(model, own, model.sets[query.goals])) {
            double total = 0;
            for (int arc : path)
                total += model.arcs[arc].uses.sum([&](Use use) { return price[use.resource]; });
            guide[node] = std::min(guide[node], total / 2);
        }
    }
    if (random.below(2)) query.guide = guide.data();

    PathSearch search(model);
    Ints found;
    auto of_resource = [&](Use use) { return use.amount * price[use.resource]; };
    CHECK(search.find(query, state, least, of_resource, found) == INF);
    CHECK(search.find(query, state, INF, of_resource, found) == least);
    CHECK(least == INF || (std::count(paths.begin(), paths.end(), found) &&
                           price_of(found) == least && model.keeps(limits, found)));
}

static DualPrices random_prices(const Model& model, Random& random) {
    StatePrices prices(model.states());
    for (int resource = 0; resource < model.resources(); ++resource) {
        for (int state : states_of(model, model.demands[SERVICES * model.period_of(resource)])) {
            if (random.below(3) == 0) prices[state].push_back({resource, random.uniform()});
        }
    }
    Reals surcharges(model.resources());
    for (double& surcharge : surcharges) surcharge = random.uniform();
    return DualPrices(model, prices, surcharges);
}

// What one unit pays in each state, added up. Returns INF if a failure leaves it no way.
static double least_with(const Model& model, const DualPrices& prices, int index,
                         const Ints& working) {
    const Demand& demand = model.demands[index];
    Route route = model.route(index, 1, working);
    const Ints& goals = model.sets[model.end_of(*route.working).backup_ends];
    if (demand.protection == PREEMPTIBLE)
        return price_of(prices, *route.working, route.working->normal);
    if (!demand.reroutes()) {
        double least = INF;
        for (const Ints& backup : all_paths(model, demand.source, goals, route.working->hits)) {
            if (!model.keeps(demand.backup_limits, backup)) continue;
            std::vector<Reals> loads = dense_loads(model, {model.route(index, 1, working, backup)});
            double total = 0;
            for (int state : states_of(model, demand)) {
                for (int resource = 0; resource < model.resources(); ++resource)
                    total += loads[state][resource] *
                             prices.price({resource}, prices.weight({resource}, state));
            }
            least = std::min(least, total);
        }
        return least;
    }
    double total = 0;
    for (int state : states_of(model, demand)) {
        bool is_cut = is_hit(model, demand.source, working, state);
        double least = is_cut ? INF : price_of(prices, *route.working, state);
        if (is_cut || (demand.protection == RECONFIGURATION && model.is_failure(state))) {
            for (const Ints& detour : all_paths(model, demand.source, goals, {state})) {
                least = std::min(least, price_of(prices, *model.path(demand, detour), state));
            }
        }
        total += least;
    }
    return total;
}

// Adds to some links' failures the arcs at one node, and its site.
static void with_zones(Problem& problem, Random& random) {
    int nodes = problem.nodes / problem.layers;
    for (Failure& failure : problem.failures) {
        if (failure.arcs.empty() || random.below(2)) continue;
        int node = problem.arcs[failure.arcs[0]].tail / nodes * nodes + random.below(nodes);
        auto starts_there = [&](const Demand& demand) { return demand.source == node; };
        if (std::any_of(problem.demands.begin(), problem.demands.end(), starts_there)) continue;
        failure.sites.push_back(node);
        for (int arc = 0; arc < int(problem.arcs.size()); ++arc) {
            bool is_there = problem.arcs[arc].tail == node || problem.arcs[arc].head == node;
            if (is_there && !contains(failure.arcs, arc)) failure.arcs.push_back(arc);
        }
        std::sort(failure.arcs.begin(), failure.arcs.end());
    }
}

TEST(a_zone_adds_to_the_price_of_a_backup_only_once, 200) {
    Problem problem = random_problem(random, {SHARED});
    with_zones(problem, random);
    Model model(std::move(problem));
    DualPrices prices = random_prices(model, random);
    for (size_t index = 0; index < model.demands.size(); ++index) {
        const Demand& demand = model.demands[index];
        for (const End& end : demand.ends) {
            BackupTables tables;
            DistancesWithBackup distances(model, prices);
            distances.start(demand, end, INF, tables);
            double least = INF;
            for (const Ints& working : all_paths(model, demand.source, {end.node}))
                least = std::min(least, least_with(model, prices, index, working));
            CHECK(distances.to(end.node, INF) <= least + 1e-9);
        }
    }
}

TEST(pricing_finds_the_cheapest_route_and_never_proves_more, 40) {
    Problem problem = random_problem(random, EVERY_PROTECTION);
    for (Demand& demand : problem.demands) {
        if (random.below(3) == 0) demand.working_limits = {3, INF};
    }
    Model model(std::move(problem));
    DualPrices prices = random_prices(model, random);
    std::vector<Found> exact =
        cheapest_routes(model, prices, Reals(model.demands.size(), INF), INF);
    std::vector<Found> hasty = cheapest_routes(model, prices, Reals(model.demands.size(), 1000), 1);
    for (size_t index = 0; index < model.demands.size(); ++index) {
        const Demand& demand = model.demands[index];
        double least = INF;
        for (const Ints& working : all_paths(model, demand.source, model.sets[demand.end_nodes])) {
            if (model.keeps(demand.working_limits, working))
                least = std::min(least, least_with(model, prices, index, working));
        }
        CHECK(is_near(exact[index].bound, least));
        CHECK(hasty[index].bound <= least + 1e-9);
        CHECK(std::abs(least_with(model, prices, index, exact[index].routes.back().working->arcs) -
                       least) < 1e-4);
    }
}

TEST(a_listing_has_every_pair_below_the_price, 20) {
    Model model(random_problem(random, {SHARED}));
    DualPrices prices = random_prices(model, random);
    Reals most;
    for (const Found& found : cheapest_routes(model, prices, Reals(model.demands.size(), INF), INF))
        most.push_back(found.bound + 2);
    Routes listed = pairs_below(model, prices, most, 10'000).value();
    for (const Route& route : listed) CHECK(price_of(prices, route) < most[route.demand()]);
    for (size_t index = 0; index < model.demands.size(); ++index) {
        const Demand& demand = model.demands[index];
        for (const Ints& working : all_paths(model, demand.source, model.sets[demand.end_nodes])) {
            double least = least_with(model, prices, index, working);
            auto is_it = [&](const Route& route) {
                return route.working->arcs == working && is_near(price_of(prices, route), least);
            };
            CHECK(least >= most[index] || std::any_of(listed.begin(), listed.end(), is_it));
        }
    }
    CHECK(!pairs_below(model, prices, most, 2));
}

TEST(minimum_cuts_are_too_small_and_found_where_any_is, 60) {
    Model model(random_problem(random, {SHARED}));
    int nodes = model.nodes / model.layers;
    Reals capacity(model.arcs.size() / model.layers), supply(nodes);
    for (double& units : capacity) units = random.below(9) / 2.0;
    for (double& units : supply) units = random.below(3);
    Ints failed{random.below(capacity.size()), random.below(capacity.size())};
    auto is_too_small = [&](int members) {
        double lacking = 0;
        for (int node = 0; node < nodes; ++node) lacking += (members >> node & 1) * supply[node];
        for (int arc = 0; arc < int(capacity.size()); ++arc) {
            bool leaves = members >> model.arcs[arc].tail & ~(members >> model.arcs[arc].head) & 1;
            if (leaves && !contains(failed, arc)) lacking -= capacity[arc];
        }
        return members % 4 == 0 && lacking > 0;  // nodes 0 and 1 are the goals
    };
    bool exists = false;
    for (int members = 0; members < 1 << nodes; ++members) exists |= is_too_small(members);
    std::vector<Ints> found = minimum_cuts(model, capacity, supply, {0, 1}, {failed});
    CHECK(found.empty() != exists);
    for (const Ints& part : found) {
        int members = 0;
        for (int node : part) members |= 1 << node;
        CHECK(is_too_small(members));
    }
}
