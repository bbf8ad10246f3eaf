// The cheapest path that keeps hop and km limits: label setting on (price, hops, km).
//
// Free arcs go through a plain queue, which is faster than the heap and favours few hops.
#pragma once
#include <functional>

#include "node_heap.hpp"
#include "query.hpp"

class LabelSearch {
public:
    using Price = std::function<double(Use)>;

    LabelSearch(const Model& model, const Surviving& surviving, int64_t& steps)
        : model(model), surviving(surviving), steps(steps) {}

    // The price of the cheapest path, which is put into `arcs`, if that is below `limit`.
    double find(const Query& query, double limit, const Price& price, Ints& arcs) {
        last_settled.resize(model.nodes, -1);
        labels.assign(1, {0, 0, query.demand.source, 0, -1, -1});
        queue.assign(1, 0);
        heap.clear();
        int best = -1;
        for (size_t next = 0; next < queue.size() || !heap.empty(); ++next) {
            if (next == queue.size()) queue.push_back(-heap.pop().node);
            int index = queue[next];
            const Label label = labels[index];
            if (label.price >= limit) break;
            if (is_dominated(label)) continue;
            ++steps;
            labels[index].settled_before = std::exchange(last_settled[label.node], index);
            if (double total = label.price + surviving.stop_price(label.node, price);
                total < limit) {
                limit = total;
                best = index;
            }
            if (label.hops < query.limits.hops) extend(index, query.limits.km, limit, price);
        }
        for (int index : queue) last_settled[labels[index].node] = -1;
        if (best < 0) return INF;
        arcs.resize(labels[best].hops);
        for (int i = best; i > 0; i = labels[i].parent) arcs[labels[i].hops - 1] = labels[i].arc;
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

    const Model& model;
    const Surviving& surviving;
    int64_t& steps;
    Ints last_settled;  // for each node, a label or -1
    std::vector<Label> labels;
    Ints queue;     // labels in the order in which they are settled
    NodeHeap heap;  // dearer labels, negated so that the older of two comes first

    void extend(int index, double most_km, double limit, const Price& price) {
        const Label label = labels[index];
        for (const Hop& hop : model.hops_from[label.node]) {
            Label next{0,    label.km + model.arcs[hop.arc].km, hop.node, label.hops + 1, hop.arc,
                       index};
            if (surviving.is_cut(hop.arc) || next.km > most_km || is_dominated(next)) continue;
            next.price = label.price + hop.uses.sum(price);
            if (next.price >= limit) continue;
            if (next.price == label.price) {
                queue.push_back(labels.size());
            } else {
                heap.push(next.price, -int(labels.size()));
            }
            labels.push_back(next);
        }
    }

    // Settled labels are no dearer, so only hops and km need comparing.
    bool is_dominated(const Label& label) const {
        for (int i = last_settled[label.node]; i >= 0; i = labels[i].settled_before) {
            if (labels[i].hops <= label.hops && labels[i].km <= label.km) return true;
        }
        return false;
    }
};
