#include <set>

#include "../paths/maximum_flow.hpp"
#include "buyer.hpp"
#include "length_annealer.hpp"
#include "settler.hpp"

Routes buy(const Model& model, const PurchaseParameters& parameters, Cuts& cuts,
           const Routes& start, const Reals& capacities, int patience,
           const PurchaseSchedule& schedule, uint64_t seed) {
    Buyer buyer(model, parameters, cuts, start, seed);
    buyer.fit(capacities, patience);
    return buyer.anneal(schedule);
}

std::vector<Ints> minimum_cuts(const Model& model, const Reals& capacity, const Reals& supply,
                               const Ints& goals, const std::vector<Ints>& failures) {
    MaximumFlow intact(model, capacity, supply, goals);
    intact.send();
    std::set<Ints> found;
    for (const Ints& arcs : failures) {
        MaximumFlow flow = intact;
        flow.fail({arcs, {}});
        for (Ints& part : flow.send()) found.insert(std::move(part));
    }
    return {found.begin(), found.end()};
}

Shortened shorten_working_paths(const Model& model, const PurchaseParameters& parameters,
                                const Routes& start, const PurchaseSchedule& schedule,
                                uint64_t seed) {
    Cuts cuts(model);
    return LengthAnnealer(model, parameters, cuts, start, seed).run(schedule);
}

Routes restore_earlier(const Model& model, const PurchaseParameters& parameters,
                       const Routes& start, const Reals& capacities, int64_t moves, uint64_t seed) {
    return Settler(model, parameters, start, capacities, seed).restore_earlier(moves);
}

Routes align_periods(const Model& model, const PurchaseParameters& parameters, const Routes& start,
                     const Reals& capacities, int64_t moves, uint64_t seed) {
    return Settler(model, parameters, start, capacities, seed).align_periods(moves);
}
