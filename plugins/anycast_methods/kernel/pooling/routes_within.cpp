#include "../model/workers.hpp"
#include "pooling.hpp"

namespace {

using Changes = std::vector<std::pair<int, Detour>>;  // each with the number of its route

// Calls visit(number, arcs, units) for paths that share out a flow among the items' units. Each
// item has a demand.
template <class Visit>
void split_flow(const Model& model, const Reals& flow, const Failure& failure,
                const std::vector<std::pair<int, double>>& items, Visit visit) {
    MaximumFlow paths(model, flow, Reals(model.nodes), model.sets[model.demands[0].end_nodes]);
    paths.fail(failure);
    for (size_t i = 0; i < items.size(); ++i) {
        auto [demand, units] = items[i];
        paths.send_from(model.demands[demand].source, units,
                        [&](const Ints& arcs, double sent) { visit(i, arcs, sent); });
    }
}

// `flow` is that of the routes. Units that the failure does not hit move only where they must.
Changes changes_for(const Model& model, const Routes& routes, MaximumFlow flow, int failure) {
    std::vector<std::pair<int, double>> moving;  // of each route: its demand, and units
    for (const Route& route : routes) {
        const WorkingPath& working = *route.working;
        moving.push_back({route.demand(), 0});
        if (!working.is_released_by(failure)) continue;
        for (int arc : working.arcs) flow.push(arc, -route.units);
        if (contains(working.hits, failure)) {
            moving.back().second = route.units;
        } else {
            flow.excess[model.demands[route.demand()].source] -= route.units;
        }
    }
    flow.fail(model.failures[failure]);
    Reals staying = flow.flow;
    for (auto [demand, units] : moving) {
        if (units > 0)
            flow.send_from(model.demands[demand].source, units, [](const Ints&, double) {});
    }
    flow.send();
    for (size_t i = 0; i < routes.size(); ++i) {
        const WorkingPath& working = *routes[i].working;
        double too_many = 0;
        for (int arc : working.arcs) too_many = std::max(too_many, staying[arc] - flow.flow[arc]);
        if (too_many == 0 || working.is_released_by(failure)) continue;
        moving[i].second = std::min(too_many, routes[i].units);
        for (int arc : working.arcs) staying[arc] -= moving[i].second;
    }
    for (size_t arc = 0; arc < staying.size(); ++arc) flow.flow[arc] -= staying[arc];
    Changes changes;
    split_flow(model, flow.flow, model.failures[failure], moving,
               [&](int i, const Ints& arcs, double units) {
                   changes.push_back(
                       {i, {failure, units, model.path(model.demands[moving[i].first], arcs)}});
               });
    return changes;
}

}  // namespace

Routes routes_within(const Model& model, const MaximumFlow& empty) {
    MaximumFlow any = empty;
    any.send();
    std::vector<std::pair<int, double>> demands;
    for (const Demand& demand : model.demands) demands.push_back({demands.size(), demand.units});
    Routes routes;
    MaximumFlow intact = empty;
    split_flow(model, any.flow, {}, demands, [&](int demand, const Ints& arcs, double units) {
        routes.push_back(model.route(demand, units, arcs));
        for (int arc : arcs) intact.push(arc, units);
    });
    std::vector<Changes> changes(model.failures.size());
    share_out(changes.size(), model.threads, [&](int failure, int) {
        changes[failure] = changes_for(model, routes, intact, failure);
    });
    for (const Changes& own : changes) {
        for (const auto& [route, detour] : own) routes[route].add(detour);
    }
    return routes;
}
