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
    bool is_fixed;  // whether it has one given branch: an empty one, or a preemptible working path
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
    Route route;                      // what is loaded in every state, unless it is preemptible
    std::vector<Fallback> fallbacks;  // at least one
    std::vector<Use> counted;  // those of `route` that are not flat, so that their units matter
    double cost = 0;           // of a unit on `route`, at the tariff's `cost`
    double loaded = 0;         // the flow as the counted resources have it
    double price = 0;          // of a unit, with its fallbacks, when it was last looked at
    double due = 1;            // from 1 up, its fallbacks look for new paths
    int idle = 0;              // the sweeps since it last had flow that could move

    Flow(const Model& model, const Route& first) : route{first.working, nullptr} {
        const WorkingPath& working = *route.working;
        if (working.protection == PREEMPTIBLE) {
            fallbacks.push_back({{working.normal}, false, true, {{route.working}}});
            return;
        }
        if (working.protection == DEDICATED) route.backup = first.backup;
        for (const Path* path : {static_cast<const Path*>(&working), route.backup.get()}) {
            for (size_t i = 0; path && i < path->uses.size(); ++i) {
                Use use = path->uses[i];
                cost += use.amount * model.tariff.cost[use.resource];
                if (!model.tariff.is_flat(use.resource)) counted.push_back(use);
            }
        }
        if (working.protection == SHARED && first.backup)
            fallbacks.push_back({working.hits, false, false});
        for (int failure : working.released) {
            fallbacks.push_back({{failure}, true, !contains(working.hits, failure)});
        }
        if (fallbacks.empty()) fallbacks.push_back({{}, false, true});
        for (Fallback& own : fallbacks) {
            if (own.is_fixed) own.add(std::make_shared<Path>());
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
        due = 1;  // or the next visit would drop it unsearched, as one that diverts nothing
    }

    // Adds the units and the other paths of a route that it carries.
    void add(const Route& more) {
        for (const Detour& detour : more.detours) open(detour.failure);
        for (Fallback& own : fallbacks) {
            if (own.is_fixed || !own.releases) {
                (own.is_fixed ? own.branches[0] : own.add(more.backup)).flow += more.units;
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

// What moving one unit from one path to another adds to each resource, where that is not 0.
class Difference {
public:
    std::vector<Use> changes;

    explicit Difference(int resources) : net(resources) {}

    void set(const std::vector<Use>& from, const std::vector<Use>& to) {
        for (Use use : from) net[use.resource] -= use.amount;
        for (Use use : to) net[use.resource] += use.amount;
        changes.resize(from.size() + to.size());
        size_t count = 0;
        for (const std::vector<Use>* uses : {&from, &to}) {
            for (Use use : *uses) {  // without a branch, which would often be missed
                changes[count] = {use.resource, std::exchange(net[use.resource], 0.0f)};
                count += changes[count].amount != 0;
            }
        }
        changes.resize(count);
    }

private:
    std::vector<float> net;  // 0 between calls
};

// Calls shift(dear, cheap) for the dearest item and the cheapest, then for the next two, and so
// on. Moving all to the one cheapest would make it dear at once. `order` is scratch space.
template <class Item, class Shift>
void pair_off(std::vector<Item>& items, Ints& order, double tolerance, Shift shift) {
    order.clear();
    for (size_t i = 0; i < items.size(); ++i) {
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
