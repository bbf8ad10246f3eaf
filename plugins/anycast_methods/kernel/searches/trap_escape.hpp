// Some valid pair for a demand whose short working paths all block their own backup.
//
// A depth-first search can spend forever in such a trap. Here the working path is rerouted
// instead: wherever the backup could not avoid it, it gets dearer, until the two come apart.
#pragma once
#include <optional>

#include "../model/model.hpp"

class TrapEscape {
public:
    TrapEscape(const Model& model, int demand_index)
        : model(model), demand(model.demands[demand_index]), demand_index(demand_index) {
        for (const Arc& arc : model.arcs) {
            length.push_back(arc.km > 0 ? arc.km : 1);
            beyond_any_path += length.back();
        }
    }

    std::optional<Pair> to_end(int end_index) const {
        const End& end = demand.ends[end_index];
        Reals surcharge(length.size());  // on the working path
        double typical_length = beyond_any_path / std::max<size_t>(1, length.size());
        for (int tries = 0; tries < MOST_TRIES; ++tries) {
            Pair pair{demand_index, end_index, {}, {}};
            pair.working =
                path_to({end.node}, [&](int arc) { return length[arc] + surcharge[arc]; });
            Ints cuts(length.size());
            Ints goals = model.sets[end.backup_ends];
            for (int failure : model.failures_hitting(pair)) {
                for (int arc : model.failures[failure].arcs) ++cuts[arc];
                for (int site : model.failures[failure].sites) remove_value(goals, site);
            }
            pair.backup =
                path_to(goals, [&](int arc) { return length[arc] + beyond_any_path * cuts[arc]; });

            int refuge = model.last_node(pair, pair.backup);
            bool is_clear = std::count(goals.begin(), goals.end(), refuge);
            for (int arc : pair.backup) {
                if (!cuts[arc]) continue;
                is_clear = false;
                for (int failure : model.failures_of_arc[arc]) {
                    for (int other : model.failures[failure].arcs) {
                        surcharge[other] += typical_length + surcharge[other] / 2;
                    }
                }
            }
            if (!is_clear) continue;
            bool fits = model.keeps(model.limits(demand, true), pair.working);
            if (fits && model.keeps(model.limits(demand, false), pair.backup)) return pair;
            break;
        }
        return std::nullopt;
    }

private:
    static constexpr int MOST_TRIES = 100;

    const Model& model;
    const Demand& demand;
    int demand_index;
    Reals length;  // of each arc: its km where they are limited, else 1
    double beyond_any_path = 1;

    // The shortest path to the nearest goal; empty where none can be reached.
    template <class Length>
    Ints path_to(const Ints& goals, Length arc_length) const {
        if (goals.empty()) return {};
        Ints entry(model.nodes, -1);
        Reals distance = model.distances(demand.source, arc_length, &entry);
        auto is_nearer = [&](int one, int other) { return distance[one] < distance[other]; };
        int node = *std::min_element(goals.begin(), goals.end(), is_nearer);
        Ints path;
        while (entry[node] >= 0) {
            path.push_back(entry[node]);
            node = model.arcs[entry[node]].tail;
        }
        return Ints(path.rbegin(), path.rend());
    }
};
