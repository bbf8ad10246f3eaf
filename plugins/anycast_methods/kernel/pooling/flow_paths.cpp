#include "flow_paths.hpp"

#include "../model/workers.hpp"

namespace {

using Changes = std::vector<std::pair<int, Detour>>;  // each with the number of its route

// Paths that are sent within it share out this flow.
MaximumFlow to_split(const Model& model, const Reals& flow) {
    return {model, flow, Reals(model.nodes), model.sets[model.demands[0].end_nodes]};
}

// `flow` is that of the routes. Units that the failure does not hit move only where they must.
Changes changes_for(const Model& model, const Routes& routes, MaximumFlow flow, int failure) {
    Reals moving = release(model, routes, failure, flow);
    Reals staying = flow.flow;
    auto demand_of = [&](int route) -> const Demand& {
        return model.demands[routes[route].demand()];
    };
    for (size_t i = 0; i < routes.size(); ++i)
        flow.send_from(demand_of(i).source, moving[i], [](const Ints&, double) {});
    flow.send();
    for (size_t i = 0; i < routes.size(); ++i) {
        const WorkingPath& working = *routes[i].working;
        double too_many = 0;
        for (int arc : working.arcs) too_many = std::max(too_many, staying[arc] - flow.flow[arc]);
        if (too_many == 0 || working.is_released_by(failure)) continue;
        moving[i] = std::min(too_many, routes[i].units);
        for (int arc : working.arcs) staying[arc] -= moving[i];
    }
    for (size_t arc = 0; arc < staying.size(); ++arc) flow.flow[arc] -= staying[arc];
    MaximumFlow paths = to_split(model, flow.flow);
    paths.fail(model.failures[failure]);
    Changes changes;
    for (size_t i = 0; i < routes.size(); ++i) {
        paths.send_from(demand_of(i).source, moving[i], [&](const Ints& arcs, double units) {
            changes.push_back({int(i), {failure, units, model.path(demand_of(i), arcs)}});
        });
    }
    return changes;
}

}  // namespace

Routes working_paths_within(const Model& model, MaximumFlow flow) {
    flow.send();
    MaximumFlow paths = to_split(model, flow.flow);
    Routes routes;
    for (size_t index = 0; index < model.demands.size(); ++index) {
        const Demand& demand = model.demands[index];
        paths.send_from(demand.source, demand.units, [&](const Ints& arcs, double units) {
            routes.push_back(model.route(index, units, arcs));
        });
    }
    return routes;
}

MaximumFlow loaded_with(const Routes& routes, MaximumFlow flow) {
    for (const Route& route : routes) {
        for (int arc : route.working->arcs) flow.push(arc, route.units);
    }
    return flow;
}

Reals release(const Model& model, const Routes& routes, int failure, MaximumFlow& flow) {
    Reals moving(routes.size());
    for (size_t i = 0; i < routes.size(); ++i) {
        const WorkingPath& working = *routes[i].working;
        if (!working.is_released_by(failure)) continue;
        for (int arc : working.arcs) flow.push(arc, -routes[i].units);
        bool is_excused = !contains(working.hits, failure);
        if (is_excused) flow.excess[model.demands[working.demand].source] -= routes[i].units;
        moving[i] = !is_excused * routes[i].units;
    }
    flow.fail(model.failures[failure]);
    if (model.demands[0].protection == RESTORATION) flow.fixed = flow.flow;
    return moving;
}

Routes with_detours(const Model& model, Routes routes, const MaximumFlow& empty) {
    MaximumFlow intact = loaded_with(routes, empty);
    std::vector<Changes> changes(model.failures.size());
    share_out(changes.size(), model.threads, [&](int failure, int) {
        changes[failure] = changes_for(model, routes, intact, failure);
    });
    for (const Changes& own : changes) {
        for (const auto& [route, detour] : own) routes[route].add(detour);
    }
    return routes;
}
