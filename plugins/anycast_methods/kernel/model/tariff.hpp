// What holding units of each resource costs in the relaxation: a convex function. Where modules or
// setup costs make the true price (offer.hpp) rise in steps, this lies below it.
//
// A resource on its own costs `cost` a unit, and `rise` more for each beyond those installed.
// Partners are the two arcs of a link with modules. They pay once, for the arc that needs more:
// `joint_cost` a unit, and `rise` for each beyond those installed.
#pragma once
#include "basics.hpp"

struct Tariff {
    Reals cost;
    Reals joint_cost;
    Reals rise;
    Reals installed;
    Reals limit;   // or INF
    Ints partner;  // or -1

    // Whether a unit costs the same however many others there are.
    bool is_flat(int resource) const {
        return rise[resource] == 0 && limit[resource] == INF && partner[resource] < 0;
    }

    // What the resource has installed beyond what its partner has too.
    double lead(int resource) const {
        int other = partner[resource];
        return other < 0 ? 0 : std::max(0.0, installed[resource] - installed[other]);
    }

    // Of the resource, with its partner if it has one. A limit may be broken, at a penalty for
    // each unit, so that every search has somewhere to start.
    double price(int resource, double units, double partners_units, double penalty) const {
        double total = cost[resource] * units + overflow_price(resource, units, penalty);
        double beyond = std::max(0.0, units - installed[resource]);
        if (int other = partner[resource]; other >= 0) {
            beyond = std::max(beyond, partners_units - installed[other]);
            total += joint_cost[resource] * std::max(units, partners_units);
            total += overflow_price(other, partners_units, penalty);
        }
        return total + rise[resource] * beyond;
    }

    // The most that one unit on the resource, or on both partners, is worth beyond `cost`.
    double most_surcharge(int resource, double penalty) const {
        return joint_cost[resource] + rise[resource] + (shared_limit(resource) < INF ? penalty : 0);
    }

    // The limit on what the resource and its partner need, each less its lead.
    double shared_limit(int resource) const {
        int other = partner[resource];
        if (other < 0) return limit[resource];
        return std::max(limit[resource] - lead(resource), limit[other] - lead(other));
    }

    // Of those, the units that cost no `rise`.
    double knee(int resource) const {
        return std::max(0.0,
                        std::min(installed[resource] - lead(resource), shared_limit(resource)));
    }

    // The most that can be gained by selling units at this surcharge, and paying the tariff for
    // them. For partners, the surcharge is the sum of theirs.
    double rebate(int resource, double surcharge) const {
        double margin = surcharge - joint_cost[resource];
        if (margin <= 0) return 0;
        double total = std::min(margin, rise[resource]) * knee(resource);
        bool reaches_limit = margin > rise[resource] && shared_limit(resource) < INF;
        return total + (reaches_limit ? (margin - rise[resource]) * shared_limit(resource) : 0);
    }

private:
    double overflow_price(int resource, double units, double penalty) const {
        return units > limit[resource] ? penalty * (units - limit[resource]) : 0;
    }
};
