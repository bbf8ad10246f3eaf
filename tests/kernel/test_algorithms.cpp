// Each demand has a protection of its own here, so these also show that protection is only data.
#include "annealing/annealing.hpp"
#include "brute_force.hpp"
#include "purchases/purchases.hpp"
#include "relaxation/relaxation.hpp"
#include "routing/pricing.hpp"

// It fails unless the plan carries every unit through every failure.
static double checked_cost(const Model& model, const Routes& routes) {
    Reals carried(model.demands.size());
    for (const Route& route : routes) carried[route.demand()] += route.units;
    for (size_t demand = 0; demand < carried.size(); ++demand)
        CHECK(carried[demand] == model.demands[demand].units);
    return dense_cost(model, routes);
}

static Routes annealed(const Model& model, const Routes& start, double moves) {
    Overrides none;
    return anneal(model, {none}, {start}, {moves, INF, 2, 1, {0.3, 0.05}, 1.05}, 1, 1)[0].routes;
}

TEST(the_relaxation_closes_its_gap_below_every_plan, 10) {
    Model model(random_problem(random, EVERY_PROTECTION, Pricing(random.below(3))));
    Overrides none;
    RelaxationParameters parameters{none};
    Relaxation relaxation(model, parameters, annealed(model, {}, 0));
    double bound = 0;
    for (int round = 0; round < 60; ++round) {
        relaxation.sweep(4);
        DualPrices prices = relaxation.prices();
        Reals least;
        for (const Found& found :
             cheapest_routes(model, prices, relaxation.least_prices(prices), INF)) {
            least.push_back(found.bound);
            for (const Route& route : found.routes) relaxation.add(route);
        }
        relaxation.allow_diversions(prices);
        bound = std::max(bound, prices.bound(prices.revenue(least)));
    }
    CHECK(std::abs(relaxation.value() - bound) <= 0.02 * bound + 0.05);
    for (int left = 20; left > 0 && relaxation.pin(left); --left) relaxation.sweep(1);
    CHECK(bound <= checked_cost(model, annealed(model, relaxation.columns(0.3), 200)));
}

TEST(buying_and_shortening_keep_a_plan_whole_and_no_dearer, 10) {
    Model model(random_problem(random, EVERY_PROTECTION, MODULES));
    Routes start;
    for (size_t demand = 0; demand < model.demands.size(); ++demand)
        start.push_back(random_route(model, random, demand, model.demands[demand].units));
    Overrides none;
    Cuts cuts(model);
    Routes bought = buy(model, {none}, cuts, start, {}, 100, {30'000, {0.3, 0.05}, 16}, 1);
    CHECK(checked_cost(model, bought) < checked_cost(model, start));
    CHECK(checked_cost(model, shorten(model, bought)) <= checked_cost(model, bought));

    for (const Route& route : start)
        model.earlier[route.demand()] = {{route.working, route.backup, route.units}};
    Routes restored =
        restore_earlier(model, {none}, bought, Reals(model.resources(), INF), 1000, 1);
    checked_cost(model, restored);
    for (const Route& route : start) CHECK(units_like(restored, route) == route.units);
}

TEST(annealing_lengths_shortens_working_paths_and_adds_no_cost, 10) {
    Model model(random_problem(random, EVERY_PROTECTION, MODULES));
    Routes start;
    for (size_t demand = 0; demand < model.demands.size(); ++demand)
        start.push_back(random_route(model, random, demand, model.demands[demand].units));
    auto length = [](const Routes& routes) {
        double total = 0;
        for (const Route& route : routes) total += route.units * route.working->length;
        return total;
    };
    Overrides none;
    Shortened found = shorten_working_paths(model, {none}, start, {30'000, {0.1, 0.005}, 16}, 1);
    CHECK(std::abs(checked_cost(model, found.routes) - found.price) < 1e-6);
    CHECK(found.price <= checked_cost(model, start));
    CHECK(length(found.routes) < length(start));
}

TEST(with_room_enough_units_keep_their_route_from_period_to_period, 10) {
    Model model(random_problem(random, EVERY_PROTECTION));
    Routes start;
    for (size_t demand = 0; demand < model.demands.size(); ++demand)
        start.push_back(random_route(model, random, demand, model.demands[demand].units));
    Overrides none;
    Routes aligned = align_periods(model, {none}, start, Reals(model.resources(), INF), 1000, 1);
    checked_cost(model, aligned);
    for (int later = SERVICES; later < int(model.demands.size()); ++later) {
        double staying = 0;
        for (const Route& one : aligned) {
            for (const Route& other : aligned) {
                bool is_same =
                    one.demand() == later - SERVICES && other.demand() == later &&
                    shifted(one.working->arcs, model.arcs.size() / 2) == other.working->arcs;
                staying += is_same * std::min(one.units, other.units);
            }
        }
        CHECK(staying >=
              std::min(model.demands[later].units, model.demands[later - SERVICES].units));
    }
}
