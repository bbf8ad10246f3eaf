// On a wide network with short working paths, the demands at one side hardly meet those at the
// other. Two threads can then anneal one half each, which gains more than two runs on the whole.
#pragma once
#include <array>

#include "../paths/lazy_distances.hpp"

using Halves = std::array<Flags, 2>;  // for each half and demand: whether it belongs there

// None unless few of these routes share a failure with the other half. Two backups that no failure
// needs at once never compete, as long as every unit has one price and there is no limit.
inline std::optional<Halves> halves_of(const Model& model, const Routes& routes) {
    constexpr size_t FEWEST_DEMANDS = 2000;  // with fewer, a second try at the whole gains as much
    constexpr double MOST_SHARED = 0.1;  // of the routes; each may undo a move of the other half
    auto is_flat = [](const Offer& offer) { return offer.is_flat(); };
    size_t count = model.demands.size();
    if (count < FEWEST_DEMANDS || routes.empty() || model.layers > 1 || model.reroutes ||
        !std::all_of(model.offers.begin(), model.offers.end(), is_flat))
        return std::nullopt;

    LazyDistances hops(model.hops_from);
    auto measure_from = [&](int node) {
        hops.measure({node}, [](int) { return 0; }, [](const Hop&) { return 1; });
    };
    measure_from(model.demands[0].source);
    measure_from(hops.settled.back());
    Reals distances;
    for (const Demand& demand : model.demands) distances.push_back(hops.at_least(demand.source));
    Reals sorted = distances;
    std::nth_element(sorted.begin(), sorted.begin() + count / 2, sorted.end());
    Halves halves;
    for (double distance : distances) {
        halves[0].push_back(distance < sorted[count / 2]);
        halves[1].push_back(distance >= sorted[count / 2]);
    }

    constexpr int BOTH = 3;
    Ints sides(model.failures.size());  // for each failure, a bit for each half that it hits
    for (const Route& route : routes) {
        for (int failure : route.working->hits) sides[failure] |= 1 << halves[1][route.demand()];
    }
    size_t shared = 0;
    for (const Route& route : routes) {
        const Ints& hits = route.working->hits;
        shared += std::any_of(hits.begin(), hits.end(), [&](int f) { return sides[f] == BOTH; });
    }
    if (shared > MOST_SHARED * routes.size()) return std::nullopt;
    return halves;
}
