// Cuts that the capacities must satisfy. They refute most trials before any unit is moved.
#pragma once
#include "../model/model.hpp"

struct Cut {
    Ints resources;
    double units;  // that they must hold together
};

class Cuts {
public:
    int64_t steps = 0;  // so far, as a measure of time

    explicit Cuts(const Model& model)
        : model(model), of_resource(model.resources()), proven(of_resource.size()) {}

    void add(Cut cut) {
        for (int resource : cut.resources) of_resource[resource].push_back(cuts.size());
        cuts.push_back(std::move(cut));
    }

    double shortfall(const Cut& cut, const Reals& capacity) const {
        double missing = cut.units;
        for (int resource : cut.resources) missing -= capacity[resource] + model.slack;
        return missing;
    }

    // A cut through the resource that is too small. Those that have been so before are tried
    // first, and only if `is_thorough` the others too.
    const Cut* violated(int resource, const Reals& capacity, bool is_thorough) {
        Ints& own = of_resource[resource];
        size_t count = is_thorough ? own.size() : proven[resource];
        for (size_t i = 0; i < count; ++i) {
            if (shortfall(cuts[own[i]], capacity) <= 0) continue;
            steps += i / STEP;
            if (i >= proven[resource]) {
                std::swap(own[i], own[proven[resource]]);
                i = proven[resource]++;
            }
            std::swap(own[i], own[i / 2]);
            return &cuts[own[i / 2]];
        }
        steps += count / STEP;
        return nullptr;
    }

private:
    static constexpr int STEP = 8;  // looking at so many cuts takes as long as settling a node

    const Model& model;
    std::vector<Cut> cuts;
    std::vector<Ints> of_resource;
    std::vector<size_t> proven;  // for each resource, how many of its cuts have ever been too small
};
