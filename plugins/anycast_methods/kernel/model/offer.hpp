// The true price of a link or a server. It agrees with order_for in
// anycast_protect/model/prices.py.
#pragma once
#include <array>

#include "basics.hpp"

struct Step {
    double capacity;
    double price;
};

// The cheapest mix of modules for every need.
struct Staircase {
    std::vector<Step> steps;  // from nothing upwards; none where any amount can be bought
    Step period;              // the module by which they repeat beyond the last

    // The cheapest step of at least `units`.
    Step covering(double units) const {
        auto [step, repeats] = locate(units, steps.begin());
        return repeated(*step, repeats);
    }

    // The largest step of less than `units`, which are above 0.
    Step below(double units) const {
        auto [step, repeats] = locate(units, steps.begin() + 1);
        return repeated(step[-1], repeats);
    }

private:
    using Position = std::vector<Step>::const_iterator;

    std::pair<Position, double> locate(double units, Position first) const {
        double beyond = units - steps.back().capacity;
        double repeats = beyond > 0 ? std::ceil(beyond / period.capacity) : 0;
        double rest = units - repeats * period.capacity;
        auto is_short = [&](const Step& step) { return step.capacity < rest; };
        return {std::partition_point(first, steps.end(), is_short), repeats};
    }

    Step repeated(Step step, double repeats) const {
        return {step.capacity + repeats * period.capacity, step.price + repeats * period.price};
    }
};

using Needs = std::array<double, 2>;  // for each of an offer's sides, in the period that needs most

struct Purchase {
    Needs capacity;  // with what is installed
    double price;    // without the routing cost
};

struct Offer {
    Ints resources;           // period by period, one for each side
    int sides = 1;            // 2 for a link whose arcs have a resource each
    double unit_price = 0;    // where there are no steps
    bool is_joint = false;    // what is bought serves both arcs
    double routing_cost = 0;  // for each unit that the fuller resource needs
    double setup_cost = 0;    // due once, if anything is bought
    Staircase stairs{};
    Needs installed{0, 0};
    Needs limit{INF, INF};
    double slack = 0;  // by how much a need may pass a capacity

    bool has_steps() const { return !stairs.steps.empty(); }

    // Whether a unit costs the same however many others there are.
    bool is_flat() const {
        return !is_joint && routing_cost + setup_cost + installed[0] + installed[1] == 0 &&
               std::min(limit[0], limit[1]) == INF && int(resources.size()) == sides;
    }

    // The cheapest purchase that meets the needs, whatever the limits.
    Purchase purchase(const Needs& needs) const {
        Needs bought = lacking(needs);
        double most = std::max(bought[0], bought[1]);
        if (most == 0) return {installed, 0};
        Step step{most, unit_price * (is_joint ? most : bought[0] + bought[1])};
        if (has_steps()) step = stairs.covering(most - slack);
        if (is_joint) bought.fill(step.capacity);
        return {{installed[0] + bought[0], installed[1] + bought[1]}, step.price + setup_cost};
    }

    // With a finite `steepness`, each step is a ramp, which is climbed within that share of the
    // step's units. At 1 the ramps join, and at INF this is the true price.
    double price(const Needs& needs, double steepness = INF) const {
        double routing = routing_cost * std::max(needs[0], needs[1]);
        if (steepness == INF || !has_steps()) return routing + purchase(needs).price;
        Needs bought = lacking(needs);
        double most = std::max(bought[0], bought[1]);
        if (most == 0) return routing;
        Step above = stairs.covering(most);
        Step below = stairs.below(above.capacity);
        double from = below.price + (below.capacity > 0 ? setup_cost : 0);
        double share = steepness * (most - below.capacity) / (above.capacity - below.capacity);
        return routing + from + std::min(share, 1.0) * (above.price + setup_cost - from);
    }

    // The units above the limits.
    double overflow(const Needs& needs) const {
        return above(needs[0], limit[0]) + above(needs[1], limit[1]);
    }

private:
    double above(double need, double capacity) const {
        return need > capacity + slack ? need - capacity : 0;
    }

    Needs lacking(const Needs& needs) const {
        return {above(needs[0], installed[0]), above(needs[1], installed[1])};
    }
};
