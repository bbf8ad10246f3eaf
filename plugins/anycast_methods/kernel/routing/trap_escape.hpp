// Some valid pair for a demand whose short working paths all block their own backup.
//
// A depth-first search can spend forever in such a trap. Here the working path is rerouted
// instead: wherever the backup could not avoid it, it gets dearer, until the two come apart.
#pragma once
#include "../paths/lazy_distances.hpp"

class TrapEscape {
public:
    TrapEscape(const Model& model, int index)
        : model(model), demand(model.demands[index]), index(index), distances(model.hops_to) {
        for (const Arc& arc : model.arcs) {
            length.push_back(arc.km > 0 ? arc.km : 1);
            beyond_any_path += length.back();
        }
    }

    std::optional<Route> to(const End& end) {
        Reals surcharged = length;  // for the working path
        double typical_length = beyond_any_path / std::max<size_t>(1, length.size());
        for (int tries = 0; tries < MOST_TRIES; ++tries) {
            Ints working = path_to({end.node}, surcharged);
            Reals obstructed = length;
            Ints goals = model.sets[end.backup_ends];
            Route route = model.route(index, 0, working);
            for (int failure : route.working->hits) {
                for (int arc : model.failures[failure].arcs) obstructed[arc] += beyond_any_path;
                for (int site : model.failures[failure].sites) remove_value(goals, site);
            }
            Ints backup = path_to(goals, obstructed);
            bool is_clear = contains(goals, model.last_node(demand, backup));
            for (int arc : backup) {
                if (obstructed[arc] == length[arc]) continue;
                is_clear = false;
                for (int failure : model.failures_of_arc[arc]) {
                    for (int other : model.failures[failure].arcs) {
                        surcharged[other] +=
                            typical_length + (surcharged[other] - length[other]) / 2;
                    }
                }
            }
            if (!is_clear) continue;
            bool fits = model.keeps(demand.working_limits, working) &&
                        model.keeps(demand.backup_limits, backup);
            if (fits) return model.route(index, 0, working, backup);
            break;
        }
        return std::nullopt;
    }

private:
    static constexpr int MOST_TRIES = 100;  // after which the depth-first search goes on instead

    const Model& model;
    const Demand& demand;
    int index;
    LazyDistances distances;
    Reals length;  // of each arc: its km where they are limited, else 1
    double beyond_any_path = 1;

    // The shortest path to the nearest goal; empty where none can be reached.
    Ints path_to(const Ints& goals, const Reals& lengths) {
        distances.measure(
            goals, [](int) { return 0; }, [&](const Hop& hop) { return lengths[hop.arc]; });
        Ints path;
        for (int node = demand.source; distances.arc_into(node) >= 0;
             node = model.arcs[path.back()].head) {
            path.push_back(distances.arc_into(node));
        }
        return path;
    }
};
