// One step of a dive: some fractional flows are rounded up, and kept from falling again.
#pragma once
#include "flow.hpp"

class Pinning {
public:
    Ints changed;  // the demands whose flows are no longer those in the rows

    Pinning(const Model& model, std::vector<Flows>& flows) : model(model), flows(flows) {}

    // Pins enough to be done in so many more steps, those nearest to a whole number first. Returns
    // whether any flow was fractional.
    bool step(double steps_left) {
        double wanted = std::ceil(PACE * list_nearest() / steps_left);
        bool is_fractional = !nearest.empty();
        for (int pass = 0; pass < MOST_PASSES && wanted > 0; ++pass) {
            if (pass) list_nearest();
            auto is_nearer = [](const Pin& one, const Pin& other) { return one.rest > other.rest; };
            std::stable_sort(nearest.begin(), nearest.end(), is_nearer);
            if (nearest.size() > wanted) nearest.resize(wanted);
            for (const Pin& pin : nearest) raise(pin);
            wanted -= nearest.size();
        }
        return is_fractional;
    }

private:
    static constexpr double WHOLE = 0.01;   // how near to a whole number a flow counts as one
    static constexpr double PACE = 1.3;     // a pin takes up less than a whole unit of fractions
    static constexpr int MOST_PASSES = 20;  // each pins one branch of a demand at most

    struct Pin {
        double rest = WHOLE;  // the fraction of a grain that the branch has
        Flow* flow = nullptr;
        Fallback* fallback = nullptr;
        Branch* branch = nullptr;
    };

    const Model& model;
    std::vector<Flows>& flows;
    std::vector<Pin> nearest;  // at most one for each demand

    // Returns the sum of all fractions.
    double list_nearest() {
        double total = 0;
        nearest.clear();
        for (size_t demand = 0; demand < flows.size(); ++demand) {
            Pin best;
            for (Flow& flow : flows[demand]) {
                for (Fallback& own : flow.fallbacks) {
                    for (Branch& branch : own.branches) {
                        double grains = branch.flow / model.demands[demand].grain;
                        double rest = grains - std::floor(grains + WHOLE);
                        total += rest;
                        if (rest >= best.rest) best = {rest, &flow, &own, &branch};
                    }
                }
            }
            if (best.branch) nearest.push_back(best);
        }
        return total;
    }

    // To the next whole number, at the expense of the fractions on the fallback's other branches
    // and on the demand's other working paths.
    void raise(const Pin& pin) {
        int demand = pin.flow->route.demand();
        double grain = model.demands[demand].grain;
        auto fraction = [&](const Branch& branch) { return std::fmod(branch.flow, grain); };
        auto fractions = [&](const Fallback& fallback) {
            double total = 0;
            for (const Branch& branch : fallback.branches) total += fraction(branch);
            return total;
        };
        auto to_give = [&](const Flow& flow) {
            double least = &flow == pin.flow ? 0 : INF;
            for (const Fallback& own : flow.fallbacks) least = std::min(least, fractions(own));
            return least;
        };
        double lacking = grain - fraction(*pin.branch);
        double from_others = 0;
        for (const Flow& flow : flows[demand]) from_others += to_give(flow);
        double available = from_others + fractions(*pin.fallback) - fraction(*pin.branch);
        if (available < lacking / 2) return;

        double raised = grain * std::ceil(pin.branch->flow / grain);
        double taken = std::min(1.0, lacking / available);
        for (Flow& flow : flows[demand]) {
            double given = taken * to_give(flow);
            for (Fallback& own : flow.fallbacks) {
                double share = &own == pin.fallback ? taken
                               : given > 0          ? given / fractions(own)
                                                    : 0;
                for (Branch& branch : own.branches) branch.flow -= share * fraction(branch);
            }
        }
        auto has_less = [&](const Branch& one, const Branch& other) {
            return fraction(one) < fraction(other);
        };
        for (Fallback& own : pin.flow->fallbacks) {
            std::max_element(own.branches.begin(), own.branches.end(), has_less)->flow +=
                &own == pin.fallback ? 0 : taken * from_others;
        }
        pin.branch->pinned = pin.branch->flow = raised;
        changed.push_back(demand);
    }
};
