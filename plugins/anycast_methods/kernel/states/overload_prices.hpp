// How far each resource is overloaded in each state. Each has a weight, which grows while it stays
// so. Unlike the need, which only the highest state sets, this sum rewards every unit moved off.
#pragma once
#include "routing.hpp"

namespace states {

// The weighted share of a chunk that would not fit: prices for the Router.
class OverloadPrices {
public:
    static constexpr bool ADDS_UP = true;
    static constexpr bool PROVES = false;

    Reals capacity;    // of each resource
    double chunk = 1;  // the number of units that the prices are meant for
    double per_length = 0;

    explicit OverloadPrices(const Routing& routing)
        : capacity(routing.users.size(), INF),
          routing(routing),
          slack(routing.rules.slack),
          weight(capacity.size() * routing.states, 1),
          pressed(capacity.size()) {}

    double in_state(int resource, int state) const {
        double above = routing.load(resource, state) + chunk - capacity[resource];
        if (above <= slack) return 0;
        return weights(resource)[state] * (above < chunk ? above / chunk : 1);
    }

    double always(int resource) const {
        if (routing.peak(resource) + chunk <= capacity[resource] + slack) return 0;
        double above = routing.normal_load(resource) + chunk - capacity[resource];
        const double* shifts = routing.shifts(resource);
        const float* own = weights(resource);
        double total = 0;
        for (int state = 0; state < routing.states; ++state) {
            total += own[state] * std::min(std::max(above + shifts[state], 0.0), chunk);
        }
        return total / chunk;
    }

    void press(int resource, int state) {
        pressed.add(resource);
        weight[size_t(resource) * routing.states + state] += 1;
    }

    // Sets all weights back to 1.
    void forget() {
        for (int resource : pressed.members) {
            std::fill_n(&weight[size_t(resource) * routing.states], routing.states, 1);
        }
        pressed.clear();
    }

private:
    const Routing& routing;
    double slack;
    std::vector<float> weight;  // by resource, then state
    NumberSet pressed;          // the resources with weights above 1

    const float* weights(int resource) const { return &weight[size_t(resource) * routing.states]; }
};

}  // namespace states
