// Every backup of one working path that keeps the pair below the quest's price, depth first.
// A backup that passes a free place to stop is dominated, and left out.
#pragma once
#include "damage.hpp"
#include "quest.hpp"

template <class Prices>
class BackupListing {
public:
    BackupListing(const Model& model, const Damage<Prices>& damage, Quest& quest)
        : model(model), damage(damage), quest(quest), to_stop(model.nodes), on_path(model.nodes) {}

    // Adds the pairs to the quest. `start` has the working path, which costs `price`.
    void list(const Pair& start, double price) {
        pair = start;
        pair.backup.clear();
        measure_to_stops();
        grow(damage.demand->source, price, 0);
    }

private:
    const Model& model;
    const Damage<Prices>& damage;
    Quest& quest;
    Pair pair;      // with the backup so far
    Reals to_stop;  // for each node, the least that a backup still pays from there
    Flags on_path;  // for each node

    // Bellman and Ford's algorithm.
    void measure_to_stops() {
        for (int node = 0; node < model.nodes; ++node) to_stop[node] = damage.stop_price(node);
        bool changed = true;
        while (changed) {
            changed = false;
            for (size_t arc = 0; arc < model.arcs.size(); ++arc) {
                if (damage.is_cut(arc)) continue;
                double total = damage.arc_price(arc) + to_stop[model.arcs[arc].head];
                if (total < to_stop[model.arcs[arc].tail]) {
                    to_stop[model.arcs[arc].tail] = total;
                    changed = true;
                }
            }
        }
    }

    void grow(int node, double price, double km) {
        if (price + to_stop[node] >= quest.cutoff()) return;
        ++quest.steps;
        if (quest.is_over(model)) return quest.miss(price);
        double stop = damage.stop_price(node);
        if (price + stop < quest.cutoff()) quest.found.pairs.push_back(pair);
        if (stop < INF && damage.stops_free(node)) return;
        if (static_cast<int>(pair.backup.size()) >= damage.demand->max_hops) return;
        on_path[node] = true;
        for (int arc : model.arcs_from[node]) {
            int head = model.arcs[arc].head;
            double longer = km + model.arcs[arc].km;
            if (damage.is_cut(arc) || on_path[head] || longer > model.max_km) continue;
            pair.backup.push_back(arc);
            grow(head, price + damage.arc_price(arc), longer);
            pair.backup.pop_back();
        }
        on_path[node] = false;
    }
};
