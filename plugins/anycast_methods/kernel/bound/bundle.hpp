// The relaxation's fractional routes: for each demand, working paths, each with its backups.
#pragma once
#include "../model/footprint.hpp"

struct Branch {
    Ints arcs;       // of the backup
    Ints resources;  // see Footprint
    double flow = 0;
    double loaded = 0;  // the flow as the rows' loads have it
    double pinned = 0;  // the whole units that the flow may not fall below
    double price = 0;   // of the backup, when it was last looked at

    double movable() const { return flow - pinned; }
};

struct Bundle : Footprint {
    Pair pair;  // without a backup
    std::vector<Branch> branches;
    double price = 0;  // of a unit, with its backup, when it was last looked at
    int idle = 0;      // the sweeps since it last had flow that could move

    Bundle(const Model& model, const Pair& first)
        : Footprint(model, first), pair{first.demand, first.end, first.working, {}} {}

    double movable() const {
        double total = 0;
        for (const Branch& branch : branches) total += branch.movable();
        return total;
    }

    bool has_flow() const {
        auto is_used = [](const Branch& branch) { return branch.flow > 0; };
        return std::any_of(branches.begin(), branches.end(), is_used);
    }

    // The backup's branch, which is created if it is new.
    Branch& add(const Model& model, const Ints& backup) {
        for (Branch& branch : branches) {
            if (branch.arcs == backup) return branch;
        }
        branches.push_back({backup, resources_of(model, pair, backup)});
        return branches.back();
    }

    Pair pair_on(const Branch& branch) const {
        return {pair.demand, pair.end, pair.working, branch.arcs};
    }
};

// Calls shift(dear, cheap) for the dearest item and the cheapest, then for the next two, and so
// on. Moving all to the one cheapest would make it dear at once. `order` is scratch space.
template <class Item, class Shift>
void pair_off(std::vector<Item>& items, Ints& order, double tolerance, Shift shift) {
    order.clear();
    for (size_t i = 0; i < items.size(); ++i) {
        if (items[i].price == INF) continue;
        order.push_back(i);
        for (size_t j = order.size() - 1; j > 0 && items[order[j - 1]].price > items[i].price;
             --j) {
            std::swap(order[j - 1], order[j]);
        }
    }
    for (int low = 0, high = int(order.size()) - 1; low < high; --high) {
        Item& dear = items[order[high]];
        Item& cheap = items[order[low]];
        if (dear.price <= cheap.price + tolerance) break;
        if (dear.movable() <= 0) continue;
        shift(dear, cheap);
        low += dear.movable() > 0;  // otherwise the cheap one may have room for more
    }
}
