// For a plan that must fit into given capacities: the share of a chunk that would not fit.
//
// Each resource has a weight in each state, which grows while it stays overloaded there. Unlike the
// peak, which only the highest state sets, this weighted sum rewards every unit that is moved off.
#pragma once
#include "../loads/loads.hpp"
#include "prices.hpp"

class OverloadPrices : public Prices {
public:
    static constexpr bool ADDS_UP = true;
    static constexpr bool PROVES = false;
    static constexpr bool WEIGHS_AMOUNTS = true;

    Reals capacity;  // of each resource

    OverloadPrices(const Model& model, Loads& loads)
        : capacity(model.resources(), INF),
          model(model),
          loads(loads),
          weighted(model.resources()) {}

    double excess(int resource) const { return loads.peak(resource) - capacity[resource]; }

    // The sum over the states.
    double overload(int resource) const {
        return sum(resource, [&](double above, float) { return std::max(above, 0.0); });
    }

    double always(Use use) const {
        if (has_room(use)) return 0;
        double load = chunk * use.amount;
        auto added = [&](double above, float weight) {
            return weight * std::min(std::max(above + load, 0.0), load);
        };
        return std::max(0.0, sum(use.resource, added) / chunk);
    }

    // What the state adds to the price beside the base load alone.
    double weight(Use use, int state) const {
        if (has_room(use)) return 0;
        const SparseVector::Entry& entry = loads.changes(use.resource)[state];
        return entry.weight * share(use, entry.value) - share(use, 0);
    }

    static double combine(double one, double other) { return one + other; }
    double price(Use use, double weight) const { return std::max(0.0, weight + share(use, 0)); }

    template <class Visit>
    void for_each_weight(int state, float amount, Visit visit) const {
        for (auto [resource, change] : loads.changed_in(state)) {
            if (double own = weight({resource, amount}, state); own > 0) visit(resource, own);
        }
    }

    void raise_weight(int resource, int state) {
        weighted.add(resource);
        loads.weight(resource, state) += 1;
    }

    void reset_weights() {
        for (int resource : weighted.members) loads.reset_weights(resource);
        weighted.clear();
    }

private:
    const Model& model;
    Loads& loads;
    NumberSet weighted;  // the resources with weights above 1

    bool has_room(Use use) const {
        return excess(use.resource) + chunk * use.amount <= model.slack;
    }

    double share(Use use, double change) const {
        double load = chunk * use.amount;
        double above = loads.base(use.resource) + change + load - capacity[use.resource];
        return above <= model.slack ? 0 : above < load ? above / chunk : use.amount;
    }

    // Of term(load above the capacity, weight) over all states. A free slot looks like a state that
    // changes nothing, so the last line need only correct their number.
    template <class Term>
    double sum(int resource, Term term) const {
        double above = loads.base(resource) - capacity[resource];
        const auto& slots = loads.changes(resource).slots();
        double total = 0;
        for (const auto& slot : slots) total += term(above + slot.value, slot.weight);
        return total + (model.states_per_period - double(slots.size())) * term(above, 1);
    }
};
