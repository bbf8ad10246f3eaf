// The relaxation's fractional routes: for each demand, working paths, each with its fallbacks.
#pragma once
#include "../model/model.hpp"

// A backup or a detour.
struct Branch {
    PathPointer path;
    double flow = 0;
    double loaded = 0;  // the flow as the rows' loads have it
    double pinned = 0;  // the whole units that the flow may not fall below
    double price = 0;   // when it was last looked at

    double movable() const { return flow - pinned; }
};

// Where the whole flow of a working path goes in some states. Shared backups have one fallback for
// all the failures that hit the path, and detours have one for each.
struct Fallback {
    Ints states;
    bool releases;  // whether the working path is free for others in those states
    bool is_empty;  // whether its one branch loads nothing: no failure hits, or this one is excused
    std::vector<Branch> branches{};

    double sum(double Branch::* part) const {
        double total = 0;
        for (const Branch& branch : branches) total += branch.*part;
        return total;
    }

    double movable() const { return sum(&Branch::flow) - sum(&Branch::pinned); }

    Branch* find(const Ints& arcs) {
        for (Branch& branch : branches) {
            if (branch.path->arcs == arcs) return &branch;
        }
        return nullptr;
    }

    // The path's branch, which is created if it is new.
    Branch& add(const PathPointer& path) {
        Branch* known = find(path->arcs);
        return known ? *known : branches.emplace_back(Branch{path});
    }
};

struct Flow {
    Route route;                      // what is loaded in every state
    std::vector<Fallback> fallbacks;  // at least one
    Ints counted;       // the resources of `route` that are not flat, so that their units matter
    double cost = 0;    // of a unit on `route`, at the tariff's `cost`
    double loaded = 0;  // the flow as the counted resources have it
    double price = 0;   // of a unit, with its fallbacks, when it was last looked at
    int idle = 0;       // the sweeps since it last had flow that could move

    Flow(const Model& model, const Route& first) : route{first.working, nullptr} {
        const WorkingPath& working = *route.working;
        if (working.protection == DEDICATED) route.backup = first.backup;
        for (const Path* path : {static_cast<const Path*>(&working), route.backup.get()}) {
            for (size_t i = 0; path && i < path->resources.size(); ++i) {
                cost += model.tariff.cost[path->resources[i]];
                if (!model.tariff.is_flat(path->resources[i]))
                    counted.push_back(path->resources[i]);
            }
        }
        if (working.protection == SHARED && first.backup)
            fallbacks.push_back({working.hits, false, false});
        for (int failure : working.released) {
            fallbacks.push_back({{failure}, true, !contains(working.hits, failure)});
        }
        if (fallbacks.empty()) fallbacks.push_back({{}, false, true});
        for (Fallback& own : fallbacks) {
            if (own.is_empty) own.add(std::make_shared<Path>());
        }
    }

    bool carries(const Route& other) const {
        return *route.working == *other.working &&
               (!route.backup || *route.backup == *other.backup);
    }

    double total() const { return fallbacks[0].sum(&Branch::flow); }

    double movable() const {
        double least = INF;
        for (const Fallback& own : fallbacks) least = std::min(least, own.movable());
        return least;
    }

    Fallback* fallback_in(int state) {
        for (Fallback& own : fallbacks) {
            if (std::binary_search(own.states.begin(), own.states.end(), state)) return &own;
        }
        return nullptr;
    }

    // Lets the flow be diverted during this failure, if it has no fallback there. No load changes.
    void open(int failure) {
        if (fallback_in(failure)) return;
        fallbacks.push_back({{failure}, true, false, {{route.working, total(), loaded}}});
    }

    // Adds the units and the other paths of a route that it carries.
    void add(const Route& more) {
        for (const Detour& detour : more.detours) open(detour.failure);
        for (Fallback& own : fallbacks) {
            if (own.is_empty || !own.releases) {
                (own.is_empty ? own.branches[0] : own.add(more.backup)).flow += more.units;
                continue;
            }
            for (auto [i, last] = more.detours_for(own.states[0]); i < last; ++i) {
                own.add(more.detours[i].path).flow += more.detours[i].units;
            }
            if (double rest = more.staying(own.states[0]); rest > 0)
                own.add(route.working).flow += rest;
        }
        idle = 0;
    }
};

using Flows = std::vector<Flow>;  // of one demand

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
