// Finds cheap routes and detours for a plan at given prices, whatever the protection.
#pragma once
#include <stdexcept>

#include "../loads/plan.hpp"
#include "pair_search.hpp"

template <class AnyPrices>
class Router {
public:
    // A search for a pair gives up after `pair_steps`: see SearchState.
    Router(const Model& model, Plan& plan, AnyPrices& prices, double pair_steps)
        : model(model),
          plan(plan),
          prices(prices),
          paths(model),
          pairs(model, prices),
          pair_steps(pair_steps) {}

    // The nodes settled so far, as a measure of time.
    int64_t steps() const { return paths.steps + pairs.steps(); }

    // See PairSearch.
    void set_hasty(bool is_hasty) { pairs.is_hasty = is_hasty; }

    // A cheap route for a chunk, if one may cost less than `limit` for each unit. It lacks any
    // detours that it needs, and then its working path survives the state `avoided`.
    std::optional<Route> find(int index, double limit = INF, int avoided = NO_FAILURE) {
        const Demand& demand = model.demands[index];
        if (!demand.reroutes()) {
            Found found = pairs.cheapest(index, limit, 0, pair_steps);
            if (found.routes.empty()) return std::nullopt;
            found.routes.back().units = prices.chunk;
            return std::move(found.routes.back());
        }
        auto price = [&](Use use) {
            return prices.always(use) + prices.per_length * model.length[use.resource];
        };
        Query query{demand, demand.end_nodes, demand.working_limits};
        if (paths.find(query, avoided, limit, price, arcs) == INF) return std::nullopt;
        return model.route(index, prices.chunk, arcs);
    }

    // The cheapest path during the failure, if that costs less than `limit` for each unit.
    PathPointer find_detour(const WorkingPath& working, int failure, double limit = INF) {
        const Demand& demand = model.demands[working.demand];
        auto price = [&](Use use) {
            return price_of(prices, use, failure) +
                   prices.per_backup_length() * model.length[use.resource];
        };
        Query query{demand, model.end_of(working).backup_ends, demand.backup_limits};
        return paths.find(query, failure, limit, price, arcs) < INF ? model.path(demand, arcs)
                                                                    : nullptr;
    }

    // Gives the route the detours that it lacks. If it `is_loaded`, each is loaded too, and the
    // next is found with it in place.
    void complete(Route& route, bool is_loaded) {
        if (!model.demands[route.demand()].reroutes()) return;
        for (int failure : route.working->hits) {
            if (route.staying(failure) <= 0) continue;
            prices.chunk = route.staying(failure);
            Detour detour{failure, prices.chunk, find_detour(*route.working, failure)};
            if (!detour.path) throw std::logic_error("a failure leaves no detour");
            if (is_loaded) plan.loads.carry(*route.working, detour, 1);
            route.add(detour);
        }
    }

    // Adds the route's loads, with those of the detours that it lacked.
    void load(Route& route) {
        plan.loads.carry(route, 1);
        complete(route, true);
    }

    void insert(Route route) {
        load(route);
        plan.adopt(std::move(route));
    }

    // Takes `from` off a route's path during a failure, which may be its working path. Puts those
    // units on the path that choose() returns, or back if that is none. Returns whether they moved.
    template <class Choose>
    bool redirect(int demand, int index, const Detour from, Choose choose) {
        prices.chunk = from.units;
        plan.loads.add(*from.path, from.failure, -from.units);
        PathPointer to = choose();
        plan.loads.add(to ? *to : *from.path, from.failure, from.units);
        if (!to || *to == *from.path) return false;
        plan.redirect(demand, index, from, to);
        return true;
    }

    // The same, to the cheapest path.
    bool redirect(int demand, int index, const Detour from) {
        return redirect(demand, index, from, [&] {
            double limit = price_of(prices, *from.path, from.failure) * (1 - 1e-9);
            return find_detour(*plan.of(demand)[index].working, from.failure, limit);
        });
    }

private:
    const Model& model;
    Plan& plan;
    AnyPrices& prices;
    PathSearch paths;
    PairSearch<AnyPrices> pairs;
    double pair_steps;
    Ints arcs;
};
