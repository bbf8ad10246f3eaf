// Every demand's cheapest pair under some multipliers, and the bound that follows.
#pragma once
#include "../searches/pair_search.hpp"
#include "multipliers.hpp"

struct Priced {
    std::vector<Found> found;  // for each demand
    double revenue;            // see Multipliers
    double bound;
};

// Calls job(search, demand) for every demand. The result does not depend on thread timing.
template <class Job>
std::vector<Found> for_all_demands(const Model& model, const Multipliers& prices, Job job) {
    std::vector<Found> found(model.demands.size());
    std::atomic<size_t> next{0};
    on_both_cores([&](int) {
        PairSearch<Multipliers> search(model, prices);
        for (size_t demand = next++; demand < found.size(); demand = next++) {
            if (model.demands[demand].units > 0) found[demand] = job(search, demand);
        }
    });
    return found;
}

// Looks for pairs that beat the pool's columns, with `budget` steps for each demand.
inline Priced price_demands(const Model& model, const Pool& pool, const Multipliers& prices,
                            int64_t budget) {
    double tolerance = 1e-9 * model.typical_cost;
    std::vector<Found> found = for_all_demands(model, prices, [&](auto& search, int demand) {
        Found own = search.cheapest(demand, prices.cheapest(pool, demand), tolerance, budget);
        own.bound = std::max(0.0, own.bound);
        return own;
    });
    auto least = [&](int demand) { return found[demand].bound; };
    double revenue = prices.revenue(least);
    double bound = prices.safe_bound(least);
    return {std::move(found), revenue, bound};
}
