// Every demand's cheapest pair under some multipliers, and the bound that follows.
#pragma once
#include "../model/workers.hpp"
#include "../searches/pair_search.hpp"
#include "multipliers.hpp"

struct Priced {
    std::vector<Found> found;  // for each demand
    double revenue;            // see Multipliers
    double bound;
};

constexpr int DEMANDS_PER_THREAD = 10;  // with fewer, starting one costs more than it saves

// Calls job(search, demand) for every demand. The result does not depend on thread timing.
template <class Job>
std::vector<Found> for_all_demands(const Model& model, const Multipliers& prices, Job job) {
    std::vector<Found> found(model.demands.size());
    PerWorker<PairSearch<Multipliers>> searches(model.threads);
    int threads = std::min<int>(model.threads, 1 + found.size() / DEMANDS_PER_THREAD);
    share_out(found.size(), threads, [&](int demand, int worker) {
        if (model.demands[demand].units == 0) return;
        found[demand] = job(searches.of(worker, model, prices), demand);
    });
    return found;
}

// Looks for pairs that beat each demand's `known` price, with `budget` steps for each.
inline Priced price_demands(const Model& model, const Multipliers& prices, const Reals& known,
                            int64_t budget) {
    double tolerance = 1e-9 * model.typical_cost;
    std::vector<Found> found = for_all_demands(model, prices, [&](auto& search, int demand) {
        Found own = search.cheapest(demand, known[demand], tolerance, budget);
        own.bound = std::max(0.0, own.bound);
        return own;
    });
    auto least = [&](int demand) { return found[demand].bound; };
    double revenue = prices.revenue(least);
    double bound = prices.safe_bound(least);
    return {std::move(found), revenue, bound};
}
