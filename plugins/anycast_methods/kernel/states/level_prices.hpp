// The prices of the method of multipliers.
//
// A resource has a level, and in each state a multiplier. Its price in a state is the multiplier
// plus a stiffness times the load above the level, or 0. Each level is set where the prices add up
// to the tariff's slope.
#pragma once
#include "routing.hpp"

namespace states {

class LevelPrices {
public:
    static constexpr bool ADDS_UP = true;
    static constexpr bool PROVES = false;

    double per_length;
    Reals multiplier;  // by resource, then state
    Reals stiffness;   // of each resource
    Reals level;       // of each resource

    explicit LevelPrices(const Routing& routing)
        : per_length(1e-7 * routing.rules.model.typical_cost),
          multiplier(routing.users.size() * routing.states),
          stiffness(routing.users.size()),
          level(stiffness.size()),
          routing(routing),
          tariff(routing.rules.model.tariff),
          sums(stiffness.size()),
          versions(stiffness.size(), -1) {}

    double in_state(int resource, int state) const {
        double above = routing.load(resource, state) - level[resource];
        return std::max(0.0, multiplier[size_t(resource) * routing.states + state] +
                                 stiffness[resource] * above);
    }

    double always(int resource) const {
        if (versions[resource] != routing.versions[resource]) {
            versions[resource] = routing.versions[resource];
            sums[resource] = 0;
            for (int state = 0; state < routing.states; ++state)
                sums[resource] += in_state(resource, state);
        }
        return sums[resource];
    }

    void set_levels() {
        for (size_t resource = 0; resource < level.size(); ++resource) {
            if (tariff.partner[resource] < int(resource)) set_level(resource);
        }
        std::fill(versions.begin(), versions.end(), -1);
    }

    void update_multipliers() {
        set_levels();
        for (size_t resource = 0, row = 0; resource < level.size(); ++resource) {
            for (int state = 0; state < routing.states; ++state, ++row) {
                multiplier[row] = in_state(resource, state);
            }
        }
        set_levels();
    }

private:
    const Routing& routing;
    const Tariff& tariff;
    mutable Reals sums;                     // of each resource's prices
    mutable std::vector<int64_t> versions;  // of the loads that those are for
    Reals heights;                          // the levels at which the prices at hand reach 0

    // For the resource and its partner.
    void set_level(int resource) {
        heights.clear();
        for (int own : {resource, tariff.partner[resource]}) {
            for (int state = 0; state < routing.states && own >= 0; ++state) {
                double price = multiplier[size_t(own) * routing.states + state];
                heights.push_back(routing.load(own, state) - tariff.lead(own) +
                                  price / stiffness[own]);
            }
        }
        auto at_slope = [&](double slope) { return level_below(slope / stiffness[resource]); };
        double low = tariff.cost[resource] + tariff.joint_cost[resource];
        double found = at_slope(low + tariff.rise[resource]);
        if (found < tariff.knee(resource)) {
            found =
                low > 0 ? std::min(tariff.knee(resource), at_slope(low)) : tariff.knee(resource);
        }
        found = std::clamp(found, 0.0, std::max(0.0, tariff.shared_limit(resource)));
        for (int own : {resource, tariff.partner[resource]}) {
            if (own >= 0) level[own] = found + tariff.lead(own);
        }
    }

    // The level above which the heights add up to `total`.
    double level_below(double total) const {
        double found = *std::max_element(heights.begin(), heights.end()) - total;
        for (size_t before = 0; total > 0;) {
            double sum = 0;
            size_t count = 0;
            for (double height : heights) {
                sum += height > found ? height : 0;
                count += height > found;
            }
            if (count == 0 || (before > 0 && count >= before)) break;
            found = (sum - total) / count;
            before = count;
        }
        return found;
    }
};

}  // namespace states
