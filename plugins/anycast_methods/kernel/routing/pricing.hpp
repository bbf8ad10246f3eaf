// Every demand's cheapest route at dual prices. No result depends on the threads' timing.
#pragma once
#include "../prices/dual_prices.hpp"
#include "search_state.hpp"

// Looks for routes that beat each demand's `known` price, with about `budget` steps for each.
// Routes that need detours come without them. It is quicker with an `order` of all demands in which
// neighbours follow each other.
std::vector<Found> cheapest_routes(const Model& model, const DualPrices& prices, const Reals& known,
                                   double budget, const Ints& order = {});

// All pairs below each demand's price, unless there are more than `most` of them in all. For
// demands with a backup and without admissible paths.
std::optional<Routes> pairs_below(const Model& model, const DualPrices& prices, const Reals& price,
                                  size_t most);
