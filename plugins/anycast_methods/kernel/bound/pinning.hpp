// One step of a dive: some fractional flows are rounded up, and kept from falling again.
#pragma once
#include "bundle.hpp"

class Pinning {
public:
    Ints changed;  // the demands whose flows are no longer those in the loads

    explicit Pinning(std::vector<std::vector<Bundle>>& bundles) : bundles(bundles) {}

    // Pins enough to be done in so many more steps, those nearest to a whole number first. Returns
    // whether any flow was fractional.
    bool step(double steps_left) {
        double wanted = std::ceil(PACE * list_nearest() / steps_left);
        bool is_fractional = !nearest.empty();
        for (int pass = 0; pass < MOST_PASSES && wanted > 0; ++pass) {
            if (pass) list_nearest();
            auto is_nearer = [](auto one, auto other) {
                return rest(*one.second) > rest(*other.second);
            };
            std::stable_sort(nearest.begin(), nearest.end(), is_nearer);
            if (nearest.size() > wanted) nearest.resize(wanted);
            for (auto [demand, branch] : nearest) raise(demand, *branch);
            wanted -= nearest.size();
        }
        return is_fractional;
    }

private:
    static constexpr double WHOLE = 0.01;  // how near to a whole number a flow counts as one
    static constexpr double PACE = 1.3;    // a pin takes up less than a whole unit of fractions
    static constexpr int MOST_PASSES = 20;

    std::vector<std::vector<Bundle>>& bundles;
    std::vector<std::pair<int, Branch*>> nearest;  // demands, with the branch to pin next

    static double rest(const Branch& branch) {
        return branch.flow - std::floor(branch.flow + WHOLE);
    }

    template <class Visit>
    void for_branches(int demand, Visit visit) {
        for (Bundle& bundle : bundles[demand]) {
            for (Branch& branch : bundle.branches) visit(branch);
        }
    }

    // Returns the sum of all fractions.
    double list_nearest() {
        double total = 0;
        nearest.clear();
        for (size_t demand = 0; demand < bundles.size(); ++demand) {
            Branch* best = nullptr;
            double most = WHOLE;
            for_branches(demand, [&](Branch& branch) {
                double own = rest(branch);
                total += own;
                if (own < most) return;
                best = &branch;
                most = own;
            });
            if (best) nearest.push_back({demand, best});
        }
        return total;
    }

    // To the next whole number, at the expense of the fractions on the demand's other branches.
    void raise(int demand, Branch& branch) {
        auto fraction = [](const Branch& any) { return any.flow - std::floor(any.flow); };
        double lacking = 1 - fraction(branch);
        double available = -fraction(branch);
        for_branches(demand, [&](Branch& other) { available += fraction(other); });
        if (available < lacking / 2) return;
        double raised = std::ceil(branch.flow);
        double taken = std::min(1.0, lacking / available);
        for_branches(demand, [&](Branch& other) { other.flow -= fraction(other) * taken; });
        branch.pinned = branch.flow = raised;
        changed.push_back(demand);
    }
};
