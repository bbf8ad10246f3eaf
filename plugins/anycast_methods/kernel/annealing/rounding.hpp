// From fractional routes to multiples of their demand's grain.
#pragma once
#include "../model/model.hpp"

// Scales the items' units to add up to `total`, in multiples of `grain`, by largest remainder.
template <class Iterator>
void apportion(Iterator first, Iterator last, double total, double grain) {
    double sum = 0;
    for (Iterator item = first; item != last; ++item) sum += item->units;
    std::vector<std::pair<double, Iterator>> remainders;
    double left = total;
    for (Iterator item = first; item != last; ++item) {
        double exact = sum > 0 ? item->units * (total / sum) : 0;
        item->units = std::min(left, grain * std::floor(exact / grain));
        left -= item->units;
        remainders.push_back({item->units - exact, item});
    }
    std::sort(remainders.begin(), remainders.end());
    for (size_t i = 0; left > 0 && i < remainders.size(); ++i) {
        double more = i + 1 < remainders.size() ? std::min(grain, left) : left;
        remainders[i].second->units += more;
        left -= more;
    }
}

// Once the route's own units are rounded. They were `before`.
inline void round_detours(Route& route, double before, double grain) {
    for (size_t next = 0; next < route.detours.size();) {
        int failure = route.detours[next].failure;
        auto [first, last] = route.detours_for(failure);
        double total = route.units;
        if (!route.working->is_released_by(failure)) {
            double share = std::min(1.0, (route.units - route.staying(failure)) / before);
            total = std::min(total, grain * std::round(share * route.units / grain));
        }
        apportion(route.detours.begin() + first, route.detours.begin() + last, total, grain);
        next = last;
    }
    Route::drop_empty(route.detours);
}

// Rounds a demand's routes down, or else to the nearest. Returns the units that they then lack.
inline double round_routes(Routes& routes, const Demand& demand, double grain, bool downwards) {
    constexpr double NEARLY_WHOLE = 1e-6;  // of a grain; solvers are no more exact
    constexpr double NEARLY_ALL = 1e-3;    // of a demand; less is not worth a route of its own
    Route::drop_empty(routes);
    Reals before;
    double sum = 0;
    for (const Route& route : routes) sum += before.emplace_back(route.units);
    if (!downwards) {
        bool is_all = sum > demand.units * (1 - NEARLY_ALL);
        apportion(routes.begin(), routes.end(),
                  is_all ? demand.units : grain * std::round(sum / grain), grain);
    }
    double left = demand.units;
    for (size_t i = 0; i < routes.size(); ++i) {
        double& units = routes[i].units;
        left -= units =
            std::min(left, downwards ? grain * std::floor(units / grain + NEARLY_WHOLE) : units);
        round_detours(routes[i], before[i], grain);
    }
    Route::drop_empty(routes);
    return left;
}
