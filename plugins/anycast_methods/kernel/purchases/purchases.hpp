// Simulated annealing on what is bought, and the packing of routes into given capacities that it
// rests on. All plans here are complete.
#pragma once
#include "../model/metropolis.hpp"
#include "../model/overrides.hpp"
#include "cuts.hpp"

struct PurchaseParameters {
    Overrides& set;
    // The share of the effort for trials that rebuild a region. The others give up capacity.
    // Rebuilding can open and shut links, but is slow.
    double rebuilding_share = set("rebuilding_share", 0.2);
    // In packing, the price of a unit of length, beside overloads from 1 up. More keeps paths
    // short, and finds less room.
    double per_length = set("packing_per_length", 0.03);
    // Of the moves that find no room on a known pair, one in so many searches for a new one.
    double search_every = set("packing_search_every", 4);
    // The effort of that search: see SearchState.
    double pair_steps = set("packing_pair_steps", 8);
    // The choices after which a pair that was not used is forgotten. More saves searches, and makes
    // each choice slower.
    double route_lifetime = set("packing_route_lifetime", 100);
    // Where a detour is at fault, the share of moves that change its working path too.
    double new_working_paths = set("new_working_paths", 0.1);
    // Under reconfiguration, where a working path is at fault during a failure, the share of moves
    // that only divert it.
    double diversions = set("packing_diversions", 0.7);
    // What a unit gains by going back to its earlier route, beside overloads from 1 up: while the
    // price comes first, and once it is fixed. More moves fewer units, and packs less freely.
    double staying_bonus = set("staying_bonus", 0.3);
    double returning_bonus = set("returning_bonus", 1.5);
    // The moves without progress in which room must be made for a returning unit. More succeed more
    // often, and leave time for fewer tries.
    double returning_patience = set("returning_patience", 15);
    // While working paths are shortened, the share of the effort for trials that change what is
    // bought. They reach other orders of the same price, and mostly lengthen paths at first.
    double purchasing_share = set("purchasing_share", 0.5);
    // What a unit of length then costs in packing. More keeps the units that give way on short
    // paths, and finds less room.
    double shortening_per_length = set("shortening_per_length", 0.6);
    // What a backup's length then counts, as a share. More shortens them at the working paths'
    // expense.
    double backup_length_share = set("backup_length_share", 0.05);
    // How much more a length counts where it passes what the longest path must have. More shortens
    // the longest path at the expense of the mean.
    double longest_weight = set("longest_weight", 60);
};

struct PurchaseSchedule {
    double steps;     // settled nodes in its searches, and the like
    Cooling cooling;  // in a typical step's price
    int patience;     // the moves without progress after which a trial gives up
};

// Tries to fit the plan into these capacities, if there are any, and else into the limits. It gives
// up once `patience` moves have gained little. Then it anneals, and returns the best plan.
Routes buy(const Model& model, const PurchaseParameters& parameters, Cuts& cuts,
           const Routes& start, const Reals& capacities, int patience,
           const PurchaseSchedule& schedule, uint64_t seed);

// Sets of nodes that cannot send their supply to the goals, during one of these sets of failed
// arcs. All is in the first layer: `capacity` for each of its arcs, and `supply` for each of its
// nodes.
std::vector<Ints> minimum_cuts(const Model& model, const Reals& capacity, const Reals& supply,
                               const Ints& goals, const std::vector<Ints>& failures);

struct Shortened {
    Routes routes;
    double price;
    double excess;  // the lengths as it weighs them, less those of the shortest working paths
};

// Anneals the lengths of the working paths, and lets the price only fall. It may buy other things
// for it. No more units leave their earlier routes.
Shortened shorten_working_paths(const Model& model, const PurchaseParameters& parameters,
                                const Routes& start, const PurchaseSchedule& schedule,
                                uint64_t seed);

// Within these capacities, puts as many units as it can back on their earlier routes.
Routes restore_earlier(const Model& model, const PurchaseParameters& parameters,
                       const Routes& start, const Reals& capacities, int64_t moves, uint64_t seed);

// Within these capacities, lets as many units as it can keep their route from period to period.
Routes align_periods(const Model& model, const PurchaseParameters& parameters, const Routes& start,
                     const Reals& capacities, int64_t moves, uint64_t seed);
