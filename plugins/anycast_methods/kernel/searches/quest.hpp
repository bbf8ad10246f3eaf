// What one search for a demand's pairs has found, and how much more effort it may spend.
#pragma once
#include "../model/model.hpp"

struct Found {
    std::vector<Pair> pairs;  // each cheaper than the one before, or all below a given price
    double price = INF;       // of the cheapest, or the price to beat while there is none
    double bound = INF;       // no pair that the search missed is cheaper than this
};

struct Quest {
    Found found;
    double tolerance = 0;    // by how much a pair must beat `found.price`
    bool listing = false;    // whether all pairs below that price are wanted, not the cheapest
    size_t most_listed = 0;  // a longer list is of no use
    double steps = 0;        // a backup search is one step, and each arc tried an eighth
    double budget = 0;       // in steps

    double cutoff() const { return found.price - tolerance; }

    // Records that pairs from this price up were left unexplored.
    void miss(double price) { found.bound = std::min(found.bound, price); }

    // A halted run still gets a while to find its first pair.
    bool is_over(const Model& model) const {
        if (listing && found.pairs.size() > most_listed) return true;
        return steps > budget || (model.halted && (found.price < INF || steps > 10'000));
    }
};
