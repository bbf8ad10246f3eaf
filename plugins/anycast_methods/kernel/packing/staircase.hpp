// What can be bought for a link with modules: see Staircase in anycast_protect/model/prices.py.
#pragma once
#include "../model/basics.hpp"

struct Step {
    double capacity;
    double price;
};

struct Staircase {
    Ints resources;           // the link's: two partners, or one for symmetric circuits
    std::vector<Step> steps;  // from nothing upwards
    Step period;              // the module by which they repeat beyond the last
    double setup_cost;

    // The cheapest purchase of at least `units`.
    Step covering(double units) const {
        if (units <= 0) return {0, 0};
        double repeats =
            std::max(0.0, std::ceil((units - steps.back().capacity) / period.capacity));
        double rest = units - repeats * period.capacity;
        auto is_short = [&](const Step& step) { return step.capacity < rest; };
        Step step = *std::partition_point(steps.begin(), steps.end(), is_short);
        return {step.capacity + repeats * period.capacity,
                step.price + repeats * period.price + setup_cost};
    }

    // The largest purchase of less than `units`, which are above 0.
    Step below(double units) const {
        double repeats =
            std::max(0.0, std::ceil((units - steps.back().capacity) / period.capacity));
        double rest = units - repeats * period.capacity;
        auto is_short = [&](const Step& step) { return step.capacity < rest; };
        auto next = std::partition_point(steps.begin() + 1, steps.end(), is_short);
        return covering((next - 1)->capacity + repeats * period.capacity);
    }
};
