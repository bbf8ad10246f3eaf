// The cheapest backup that avoids some damage.
//
// Label setting on (price, hops, km). Without path limits hops and km stay 0, the first label
// settled at a node dominates the rest, and this is Dijkstra's algorithm. Most arcs are free;
// they go through a plain queue, which is faster than the heap and favours few hops.
#pragma once
#include "damage.hpp"
#include "quest.hpp"

struct Backup {
    double price = 0;
    bool needed = false;  // false while no failure hits the working path
    Ints arcs;
};

template <class Prices>
class BackupSearch {
public:
    BackupSearch(const Model& model, const Damage<Prices>& damage, Quest& quest)
        : model(model), damage(damage), quest(quest), visits(model.nodes) {}

    // Whether some backup costs less than `limit`. If so, the cheapest is put into `backup`.
    bool find(double limit, Backup& backup) {
        ++quest.steps;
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
        if (best < 0) return false;
        backup.price = limit;
        backup.needed = true;
        trace(best, backup.arcs);
        return true;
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
        double price;         // of the latest label offered
        int last_settled;
    };

    const Model& model;
    const Damage<Prices>& damage;
    Quest& quest;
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
        int hops = label.hops + model.limits_paths;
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
        if (visit.search != searches) visit = {searches, INF, -1};
        if (model.limits_paths ? is_dominated(label) : label.price >= visit.price) return;
        visit.price = label.price;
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
