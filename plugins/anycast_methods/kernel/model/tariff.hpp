// What holding units of each resource costs in the relaxation: a convex function. Where modules or
// setup costs make the true price (offer.hpp) rise in steps, this lies below it.
//
// A resource on its own costs `cost` a unit, and `rise` more for each beyond those installed.
// Partners are resources that one purchase serves: the two arcs of a link with modules, and the
// same resource in each period. They pay once, for the one that needs most: `joint_cost` a unit,
// and `rise` for each beyond those installed.
#pragma once
#include "basics.hpp"

struct Tariff {
    Reals cost;
    Reals joint_cost;
    Reals rise;
    Reals installed;
    Reals limit;               // or INF
    std::vector<Ints> groups;  // of partners; a resource on its own is one too

    // These follow from the above, for each resource.
    Flags has_partners;
    Reals lead;          // what it has installed beyond what all its partners have
    Reals shared_limit;  // on what it and its partners need, each less its lead

    void index() {
        has_partners.resize(cost.size());
        lead.resize(cost.size());
        shared_limit.resize(cost.size());
        for (const Ints& group : groups) {
            double least = INF;
            double most = 0;
            for (int resource : group) least = std::min(least, installed[resource]);
            for (int resource : group) {
                has_partners[resource] = group.size() > 1;
                lead[resource] = installed[resource] - least;
                most = std::max(most, limit[resource] - lead[resource]);
            }
            for (int resource : group) shared_limit[resource] = most;
        }
    }

    // Whether a unit costs the same however many others there are.
    bool is_flat(int resource) const {
        return rise[resource] == 0 && limit[resource] == INF && !has_partners[resource];
    }

    // What a group pays beyond `cost`, given units(resource). A limit may be broken, at a penalty
    // for each unit, so that every search has somewhere to start.
    template <class Units>
    double surcharge(const Ints& group, Units units, double penalty) const {
        double most = 0;
        double beyond = 0;
        double overflow = 0;
        for (int resource : group) {
            most = std::max(most, units(resource));
            beyond = std::max(beyond, units(resource) - installed[resource]);
            overflow = std::max(overflow, units(resource) - limit[resource]);
        }
        return joint_cost[group[0]] * most + rise[group[0]] * beyond + penalty * overflow;
    }

    // The most that one unit on the resource, or on all its partners too, is worth beyond `cost`.
    double most_surcharge(int resource, double penalty) const {
        return joint_cost[resource] + rise[resource] + (shared_limit[resource] < INF ? penalty : 0);
    }

    // Of the shared limit, the units that cost no `rise`.
    double knee(int resource) const {
        return std::max(0.0,
                        std::min(installed[resource] - lead[resource], shared_limit[resource]));
    }

    // The most that can be gained by selling units at this surcharge, and paying the tariff for
    // them. For partners, the surcharge is the sum of theirs.
    double rebate(int resource, double surcharge) const {
        double margin = surcharge - joint_cost[resource];
        if (margin <= 0) return 0;
        double total = std::min(margin, rise[resource]) * knee(resource);
        bool reaches_limit = margin > rise[resource] && shared_limit[resource] < INF;
        return total + (reaches_limit ? (margin - rise[resource]) * shared_limit[resource] : 0);
    }
};
