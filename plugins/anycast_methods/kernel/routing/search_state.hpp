// What one search for a demand's routes has found, and how much more effort it may spend.
#pragma once
#include "../model/model.hpp"

struct Found {
    Routes routes;       // each cheaper than the one before, or all below a given price
    double price = INF;  // of the cheapest, or the price to beat while there is none
    double bound = INF;  // no route that the search missed is cheaper than this
};

struct SearchState {
    static constexpr double STEPS_WHEN_HALTED = 10'000;  // for finding a first route all the same

    Found found;
    double tolerance = 0;    // by how much a route must beat `found.price`
    bool listing = false;    // whether all routes below that price are wanted, not the cheapest
    size_t most_listed = 0;  // a longer list is of no use
    double steps = 0;        // a backup search is one step, and each arc tried an eighth
    double budget = 0;       // in steps

    double cutoff() const { return found.price - tolerance; }

    // Records that routes from this price up were left unexplored.
    void miss(double price) { found.bound = std::min(found.bound, price); }

    bool is_over(const Model& model) const {
        if (listing && found.routes.size() > most_listed) return true;
        return steps > budget || (model.halted && (found.price < INF || steps > STEPS_WHEN_HALTED));
    }
};
