// What searches need to know of prices. Each kind of prices derives from this class, and gives the
// price of one more unit:
//
//   always(use)                     in all states at once, as on a working path
//   weight(use, state)              what one state adds to it on a backup or a detour
//   combine(weight, weight)         the weight of two states together
//   price(use, weight)              on a backup or a detour, given the weight of its states
//   for_each_weight(state, amount, visit)
//                                   calls visit(resource, weight) for the positive weights
//   WEIGHS_AMOUNTS                  whether a weight depends on the use's amount
//   ADDS_UP                         whether `always` is the sum over the states, or their highest
//   PROVES                          whether they prove a bound, so that searches must be thorough
#pragma once
#include "../model/model.hpp"

struct Prices {
    double chunk = 1;           // the number of units that the prices are meant for
    double per_length = 0;      // what a working path pays besides, for each unit of length
    double backup_share = 0.3;  // the share of that which backups and detours pay

    double per_backup_length() const { return backup_share * per_length; }
};

// Of one unit in one state.
template <class AnyPrices>
double price_of(const AnyPrices& prices, Use use, int state) {
    return prices.price(use, prices.weight(use, state));
}

// Of one unit on a detour.
template <class AnyPrices>
double price_of(const AnyPrices& prices, const Path& path, int state) {
    double total = prices.per_backup_length() * path.length;
    for (Use use : path.uses) total += price_of(prices, use, state);
    return total;
}

// Of one unit on a resource of a backup for these states.
template <class AnyPrices>
double price_of(const AnyPrices& prices, Use use, const Ints& states) {
    double weight = 0;
    for (int state : states) weight = prices.combine(weight, prices.weight(use, state));
    return prices.price(use, weight);
}

// Of one unit on a path that is loaded in every state.
template <class AnyPrices>
double price_of(const AnyPrices& prices, const Path& path) {
    double total = prices.per_length * path.length;
    for (Use use : path.uses) total += prices.always(use);
    return total;
}

// Of one unit on a route. For detours, prices must add up.
template <class AnyPrices>
double price_of(const AnyPrices& prices, const Route& route) {
    const WorkingPath& working = *route.working;
    if (working.protection == PREEMPTIBLE) {
        return price_of(prices, working, working.normal) +
               (prices.per_length - prices.per_backup_length()) * working.length;
    }
    double total = price_of(prices, working);
    if (route.backup && working.protection == DEDICATED)
        return total + price_of(prices, *route.backup);
    if (route.backup) {
        for (Use use : route.backup->uses) total += price_of(prices, use, working.hits);
        return total + prices.per_backup_length() * route.backup->length;
    }
    auto freed = [&](int failure) {
        return price_of(prices, working, failure) - prices.per_backup_length() * working.length;
    };
    for (int failure : working.released) total -= freed(failure);
    for (const auto& [failure, units, path] : route.detours) {
        double saved = working.is_released_by(failure) ? 0 : freed(failure);
        total += (price_of(prices, *path, failure) - saved) * (units / route.units);
    }
    return total;
}
