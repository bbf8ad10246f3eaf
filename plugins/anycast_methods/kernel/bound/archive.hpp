// The pairs that have carried flow in the relaxation, which itself soon forgets them. A plan in
// whole units often needs some that the fractional optimum does not.
#pragma once
#include <set>
#include <tuple>

#include "bundle.hpp"
#include "multipliers.hpp"

class Archive {
public:
    void note(const std::vector<std::vector<Bundle>>& bundles) {
        if (bundles.size() > MOST_DEMANDS || pairs.size() > MOST_PAIRS) return;
        for (const std::vector<Bundle>& own : bundles) {
            for (const Bundle& bundle : own) {
                for (const Branch& branch : bundle.branches) {
                    if (branch.flow > 0) pairs.insert(bundle.pair_on(branch));
                }
            }
        }
    }

    // Adds those that `shares` lacks, and whose price is within `margin` of their demand's least.
    void add_to(std::vector<Share>& shares, const Multipliers& prices, const Reals& least,
                double margin) const {
        std::set<Pair, InOrder> present;
        for (const Share& share : shares) present.insert(share.pair);
        for (const Pair& pair : pairs) {
            double reduced_cost = std::max(0.0, prices.price(pair) - least[pair.demand]);
            if (reduced_cost > margin || present.count(pair)) continue;
            shares.push_back({pair, 0, reduced_cost});
        }
    }

private:
    // Beyond these, an integer program over the pairs would be too slow to help.
    static constexpr size_t MOST_DEMANDS = 100;
    static constexpr size_t MOST_PAIRS = 5000;

    struct InOrder {
        bool operator()(const Pair& one, const Pair& other) const {
            return std::tie(one.demand, one.working, one.backup) <
                   std::tie(other.demand, other.working, other.backup);
        }
    };

    std::set<Pair, InOrder> pairs;
};
