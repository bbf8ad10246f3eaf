// Some valid pair for a demand whose short working paths all block their own backup.
//
// A depth-first search can spend forever in such a trap. Here the working path is rerouted
// instead: wherever the backup could not avoid it, it gets dearer, until the two come apart.
#pragma once
#include <optional>

#include "model.hpp"

class TrapEscape {
public:
    TrapEscape(const Model& model, int k) : model(model), demand(model.demands[k]), k(k) {}

    std::optional<Pair> to_end(int e) const {
        const End& end = demand.ends[e];
        Reals length, dearer(model.arcs.size());
        double apart = 1;  // more than any path is long
        for (const Arc& arc : model.arcs) {
            length.push_back(arc.km > 0 ? arc.km : 1);
            apart += length.back();
        }
        double typical = apart / std::max<size_t>(1, length.size());
        for (int tries = 0; tries < 100; ++tries) {
            Ints working = path_to({end.node}, [&](int a) { return length[a] + dearer[a]; });
            Ints hit = model.failures_hitting(end, working), cut(length.size()),
                 goals = model.sets[end.backup_ends];
            for (int f : hit) {
                for (int a : model.failures[f].arcs) ++cut[a];
                for (int site : model.failures[f].sites)
                    goals.erase(std::remove(goals.begin(), goals.end(), site), goals.end());
            }
            Ints backup = path_to(goals, [&](int a) { return length[a] + apart * cut[a]; });
            Pair pair{k, e, working, backup};
            bool is_clear = std::count(goals.begin(), goals.end(), model.last_node(pair, backup));
            for (int a : backup) {
                if (!cut[a]) continue;
                is_clear = false;
                for (int f : model.failures_of_arc[a])
                    for (int other : model.failures[f].arcs)
                        dearer[other] += typical + dearer[other] / 2;
            }
            if (is_clear) return fits(working) && fits(backup) ? std::optional(pair) : std::nullopt;
        }
        return std::nullopt;
    }

private:
    const Model& model;
    const Demand& demand;
    int k;

    // Empty where no goal can be reached.
    template <class Length>
    Ints path_to(const Ints& goals, Length length) const {
        Ints entry(model.nodes, -1), path;
        Reals distance = model.distances(demand.source, length, &entry);
        auto nearer = [&](int u, int v) { return distance[u] < distance[v]; };
        int node =
            goals.empty() ? demand.source : *std::min_element(goals.begin(), goals.end(), nearer);
        for (; entry[node] >= 0; node = model.arcs[entry[node]].tail) path.push_back(entry[node]);
        return Ints(path.rbegin(), path.rend());
    }

    bool fits(const Ints& path) const {
        double km = 0;
        for (int a : path) km += model.arcs[a].km;
        return static_cast<int>(path.size()) <= demand.max_hops && km <= model.max_km;
    }
};
