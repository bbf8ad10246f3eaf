// What one unit on a pair asks of the resources.
#pragma once
#include "model.hpp"

// Of the working path.
struct Footprint {
    Ints working;          // resources, with the server's
    Ints counted;          // those whose units must be counted: the server, and any not flat
    Ints scenarios;        // those that light the backup, in order
    double cost = 0;       // of the working resources, at the tariff's `cost`
    double flat_cost = 0;  // the part of that for the resources not counted

    // With `counts_all`, the working units of flat resources are counted too.
    Footprint(const Model& model, const Pair& pair, bool counts_all = false)
        : scenarios(model.failures_hitting(pair)) {
        if (model.dedicated && !scenarios.empty()) scenarios = {model.all_at_once()};
        int server = model.server_resource[model.last_node(pair, pair.working)];
        working.reserve(pair.working.size() + 1);
        for (int arc : pair.working) working.push_back(model.arcs[arc].resource);
        if (server >= 0) working.push_back(server);
        for (int resource : working) {
            cost += model.tariff.cost[resource];
            if (counts_all || resource == server || !model.tariff.is_flat(resource)) {
                counted.push_back(resource);
            } else {
                flat_cost += model.tariff.cost[resource];
            }
        }
    }

    // The resources of a backup for the pair's working path; none if no failure activates it.
    Ints resources_of(const Model& model, const Pair& pair, const Ints& backup) const {
        Ints resources;
        if (scenarios.empty()) return resources;
        resources.reserve(backup.size() + 1);
        for (int arc : backup) resources.push_back(model.arcs[arc].resource);
        int refuge = model.last_node(pair, backup);
        if (refuge != model.last_node(pair, pair.working) && model.server_resource[refuge] >= 0) {
            resources.push_back(model.server_resource[refuge]);
        }
        return resources;
    }
};
