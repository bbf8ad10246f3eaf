// The cheapest backup that keeps the path limits: label setting on (price, hops, km).
//
// Most arcs are free; they go through a plain queue, which is faster than the heap and favours
// few hops.
#pragma once
#include "damage.hpp"

template <class Prices>
class LimitedSearch {
public:
    LimitedSearch(const Model& model, const Damage<Prices>& damage)
        : model(model), damage(damage), visits(model.limits_paths ? model.nodes : 0) {}

    // The price of the cheapest backup, which is put into `arcs`, if that is below `limit`.
    double find(double limit, Ints& arcs) {
        ++searches;
        labels.clear();
        heap.clear();
        queue.clear();
        int best = -1;
        offer({0, 0, damage.demand->source, 0, -1, -1}, true);
        for (size_t next = 0; next < queue.size() || !heap.empty(); ++next) {
            if (next == queue.size()) queue.push_back(pop_cheapest());
            int index = queue[next];
            const Label label = labels[index];
            if (label.price >= limit) break;
            if (is_dominated(label)) continue;
            labels[index].settled_before = visits[label.node].last_settled;
            visits[label.node].last_settled = index;
            double total = label.price + damage.stop_price(label.node);
            if (total < limit) {
                limit = total;
                best = index;
            }
            if (label.hops < damage.demand->max_hops) extend(label, index, limit);
        }
        if (best < 0) return INF;
        trace(best, arcs);
        return limit;
    }

private:
    // A path from the source.
    struct Label {
        double price;
        double km;
        int node;
        int hops;
        int arc;                  // its last
        int parent;               // the label that it extends
        int settled_before = -1;  // the label settled before it at this node
    };

    // What the current search knows of a node.
    struct Visit {
        int64_t search = -1;  // which search that is; older entries count as empty
        int last_settled;
    };

    const Model& model;
    const Damage<Prices>& damage;
    int64_t searches = 0;
    std::vector<Visit> visits;  // of each node
    std::vector<Label> labels;
    Ints queue;                                // labels in the order in which they are settled
    std::vector<std::pair<double, int>> heap;  // dearer labels: price and index, both negated

    int pop_cheapest() {
        int index = -heap.front().second;
        std::pop_heap(heap.begin(), heap.end());
        heap.pop_back();
        return index;
    }

    void extend(const Label& label, int index, double limit) {
        int hops = label.hops + 1;
        for (int arc : model.arcs_from[label.node]) {
            if (damage.is_cut(arc)) continue;
            double price = label.price + damage.arc_price(arc);
            double km = label.km + model.arcs[arc].km;
            if (price < limit && km <= model.max_km) {
                offer({price, km, model.arcs[arc].head, hops, arc, index}, price == label.price);
            }
        }
    }

    void offer(const Label& label, bool is_free) {
        Visit& visit = visits[label.node];
        if (visit.search != searches) visit = {searches, -1};
        if (is_dominated(label)) return;
        int index = labels.size();
        labels.push_back(label);
        if (is_free) {
            queue.push_back(index);
        } else {
            heap.push_back({-label.price, -index});
            std::push_heap(heap.begin(), heap.end());
        }
    }

    // Settled labels are no dearer, so only hops and km need comparing.
    bool is_dominated(const Label& label) const {
        for (int i = visits[label.node].last_settled; i >= 0; i = labels[i].settled_before) {
            if (labels[i].hops <= label.hops && labels[i].km <= label.km) return true;
        }
        return false;
    }

    void trace(int index, Ints& arcs) const {
        arcs.clear();
        for (int i = index; labels[i].parent >= 0; i = labels[i].parent) {
            arcs.push_back(labels[i].arc);
        }
        std::reverse(arcs.begin(), arcs.end());
    }
};
