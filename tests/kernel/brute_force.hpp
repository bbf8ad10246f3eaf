// Small random problems, and everything about them by enumeration.
#pragma once
#include "harness.hpp"
#include "model/model.hpp"

enum Pricing { FLAT, INSTALLED, MODULES };

// A ring with chords, which no single link's failure cuts, and two servers. Every demand draws its
// own protection from those given.
inline Problem random_problem(Random& random, const std::vector<Protection>& protections,
                              Pricing pricing = FLAT) {
    Problem problem;
    int nodes = problem.nodes = 5 + random.below(2);
    problem.most_units = 100;
    problem.overflow_cost = 1e4;
    for (int link = 0; link < nodes + 3; ++link) {
        int tail = link % nodes;
        int head = (tail + 1 + (link < nodes ? 0 : random.below(nodes - 1))) % nodes;
        double km = 1 + random.below(4);
        problem.arcs.push_back({tail, head, 2 * link, km});
        problem.arcs.push_back({head, tail, 2 * link + 1, km});
        problem.failures.push_back({{2 * link, 2 * link + 1}, {}});
        Offer offer{{2 * link, 2 * link + 1}, 1.0 + random.below(3), pricing == MODULES};
        if (pricing == INSTALLED) offer.installed = {1.0 + random.below(3), 1.0 + random.below(3)};
        if (pricing == MODULES)
            offer.stairs = {{{0, 0}, {4, 4 * offer.unit_price}}, {4, 4 * offer.unit_price}};
        problem.offers.push_back(offer);
    }
    problem.server_resource.assign(nodes, -1);
    for (int node : {0, 2}) {
        problem.server_resource[node] = problem.arcs.size() + node / 2;
        problem.offers.push_back({{problem.server_resource[node]}, 1.0 * random.below(2)});
    }
    Tariff& tariff = problem.tariff;
    for (const Offer& offer : problem.offers) {
        for (int resource : offer.resources) {
            problem.length.push_back(offer.resources.size() - 1);
            tariff.cost.push_back(offer.is_flat() ? offer.unit_price : 0);
            tariff.rise.push_back(offer.unit_price - tariff.cost.back());
            tariff.joint_cost.push_back(0);
            tariff.installed.push_back(offer.installed[offer.side_of(resource)]);
            tariff.limit.push_back(INF);
            tariff.partner.push_back(offer.is_joint ? resource ^ 1 : -1);
        }
    }
    problem.sets = {{}, {0, 2}, {0}, {2}};
    bool relocates = random.below(2);
    if (relocates) problem.failures.push_back({{}, {0}});
    problem.end_lists = {{{0, relocates ? 1 : 2, 0}, {2, relocates ? 1 : 3, 0}}};
    for (int source : {1, 3, 4}) {
        Protection protection = protections[random.below(protections.size())];
        problem.demands.push_back(
            {source, 1.0 + random.below(6), 1, protection, problem.end_lists[0], 1, 0});
    }
    return problem;
}

inline const std::vector<Protection> EVERY_PROTECTION{SHARED, DEDICATED, RESTORATION,
                                                      RECONFIGURATION};

inline bool is_hit(const Model& model, int source, const Ints& path, int state) {
    if (state == model.normal()) return false;
    auto is_cut = [&](int arc) { return contains(model.failures[state].arcs, arc); };
    int last = path.empty() ? source : model.arcs[path.back()].head;
    return contains(model.failures[state].sites, last) ||
           std::any_of(path.begin(), path.end(), is_cut);
}

// The simple paths to these goals that survive all these states.
inline std::vector<Ints> all_paths(const Model& model, int source, const Ints& goals,
                                   const Ints& states = {}) {
    std::vector<Ints> open{{}};
    std::vector<Ints> found;
    for (size_t next = 0; next < open.size(); ++next) {
        Ints path = open[next];
        Ints visited{source};
        for (int arc : path) visited.push_back(model.arcs[arc].head);
        auto hits = [&](int state) { return is_hit(model, source, path, state); };
        if (contains(goals, visited.back()) && std::none_of(states.begin(), states.end(), hits))
            found.push_back(path);
        for (size_t arc = 0; arc < model.arcs.size(); ++arc) {
            if (model.arcs[arc].tail != visited.back() || contains(visited, model.arcs[arc].head))
                continue;
            open.push_back(path);
            open.back().push_back(arc);
        }
    }
    return found;
}

inline Route random_route(const Model& model, Random& random, int index, double units) {
    const Demand& demand = model.demands[index];
    auto any_of = [&](const std::vector<Ints>& paths) { return paths[random.below(paths.size())]; };
    while (true) {
        Ints working = any_of(all_paths(model, demand.source, model.sets[demand.end_nodes]));
        Route route = model.route(index, units, working);
        const Ints& goals = model.sets[model.end_of(*route.working).backup_ends];
        if (!demand.reroutes()) {
            std::vector<Ints> backups = all_paths(model, demand.source, goals, route.working->hits);
            if (backups.empty()) continue;
            return model.route(index, units, working, any_of(backups));
        }
        for (int failure = 0; failure < model.normal(); ++failure) {
            bool diverts = demand.protection == RECONFIGURATION && random.below(4) == 0;
            bool is_cut = is_hit(model, demand.source, working, failure);
            if (!is_cut && !diverts) continue;
            Ints detour = any_of(all_paths(model, demand.source, goals, {failure}));
            route.add({failure, is_cut ? units : 1, model.path(demand, detour)});
        }
        return route;
    }
}

// By state and resource: the paths that each unit takes, added up.
inline std::vector<Reals> dense_loads(const Model& model, const Routes& routes) {
    std::vector<Reals> loads(model.normal() + 1, Reals(model.resources()));
    for (const Route& route : routes) {
        const Demand& demand = model.demands[route.demand()];
        for (int state = 0; state <= model.normal(); ++state) {
            auto add = [&](const Path& path, double units) {
                for (int resource : path.resources) loads[state][resource] += units;
            };
            double staying = route.units;
            for (const Detour& detour : route.detours) {
                if (detour.failure != state) continue;
                add(*detour.path, detour.units);
                staying -= detour.units;
            }
            add(*route.working, staying);
            bool is_cut = is_hit(model, demand.source, route.working->arcs, state);
            if (route.backup && (is_cut || demand.protection == DEDICATED))
                add(*route.backup, route.units);
            CHECK(!is_cut ||
                  (route.backup ? !is_hit(model, demand.source, route.backup->arcs, state)
                                : staying == 0));
        }
    }
    return loads;
}

inline double dense_cost(const Model& model, const Routes& routes) {
    std::vector<Reals> loads = dense_loads(model, routes);
    double total = 0;
    for (const Offer& offer : model.offers) {
        Needs needs{0, 0};
        for (int resource : offer.resources) {
            double& need = needs[offer.side_of(resource)];
            for (const Reals& state : loads) need = std::max(need, state[resource]);
        }
        total += offer.price(needs);
    }
    return total;
}
