// Moves flow from one of a demand's working paths to another, until their prices meet. The backups
// of each lose or gain in proportion, which spreads the change thinly and allows a long step.
#pragma once
#include "bundle.hpp"
#include "meeting_point.hpp"
#include "pressures.hpp"

class BundleShift {
public:
    BundleShift(const Model& model, Pressures& pressures)
        : pressures(pressures), local(model.resources()) {}

    // The flows of both must be in the loads, and will be again.
    void shift(Bundle& dear, Bundle& cheap) {
        spread(dear, dear_shares, &Local::loss);
        spread(cheap, cheap_shares, &Local::gain);
        find_terms(dear, cheap);
        double available = dear.movable();
        auto after = [&](double amount) { return advantage(dear, cheap, amount); };
        double amount = meeting_point(after, available);
        if (amount > 0) {
            for (const Term& term : terms) term.load->units += term.share * amount;
            for (int resource : dear.counted) pressures.resources[resource].working -= amount;
            for (int resource : cheap.counted) pressures.resources[resource].working += amount;
            for (Branch& branch : dear.branches) {
                branch.flow = branch.pinned + branch.movable() * (1 - amount / available);
                branch.loaded = branch.flow;
            }
            for (size_t i = 0; i < cheap.branches.size(); ++i) {
                cheap.branches[i].loaded = cheap.branches[i].flow += cheap_shares[i] * amount;
            }
        }
        for (int resource : touched) local[resource] = {};
        touched.clear();
    }

private:
    // For each unit moved.
    struct Local {
        float loss = 0;
        float gain = 0;
        int seen_in = -1;  // the last scenario that has a row for the resource
    };

    // A row whose load changes.
    struct Term {
        Load* load;
        float share;  // of each unit moved; negative where the load falls
        float pressure;
        float rise;  // of the pressure, for each unit moved
    };

    Pressures& pressures;
    std::vector<Local> local;  // of each resource
    Ints touched;              // the resources with a loss or a gain
    Reals dear_shares;         // of each branch
    Reals cheap_shares;
    std::vector<Term> terms;

    // A bundle without movable flow gains on its cheapest backup.
    void spread(const Bundle& bundle, Reals& shares, float Local::* side) {
        const std::vector<Branch>& branches = bundle.branches;
        auto is_cheaper = [](const Branch& one, const Branch& other) {
            return one.price < other.price;
        };
        double total = bundle.movable();
        shares.assign(branches.size(), 0);
        if (total <= 0) {
            shares[std::min_element(branches.begin(), branches.end(), is_cheaper) -
                   branches.begin()] = 1;
        }
        for (size_t i = 0; i < branches.size(); ++i) {
            if (total > 0) shares[i] = branches[i].movable() / total;
            float share = shares[i];
            if (share == 0) continue;
            for (int resource : branches[i].resources) {
                if (local[resource].loss + local[resource].gain == 0) touched.push_back(resource);
                local[resource].*side += share;
            }
        }
    }

    void find_terms(const Bundle& dear, const Bundle& cheap) {
        auto has = [](const Bundle& bundle, int scenario) {
            return std::binary_search(bundle.scenarios.begin(), bundle.scenarios.end(), scenario);
        };
        terms.clear();
        for (int scenario : cheap.scenarios) {
            add_missing_rows(scenario);
            add_terms(scenario, has(dear, scenario), 1);
        }
        for (int scenario : dear.scenarios) {
            if (!has(cheap, scenario)) add_terms(scenario, 1, 0);
        }
    }

    void add_missing_rows(int scenario) {
        std::vector<Load>& loads = pressures.loads[scenario];
        for (int resource : touched) local[resource].seen_in = -1;
        for (const Load& load : loads) local[load.resource].seen_in = scenario;
        for (int resource : touched) {
            const Local& own = local[resource];
            if (own.gain > 0 && own.seen_in != scenario) loads.push_back({resource});
        }
    }

    void add_terms(int scenario, float loses, float gains) {
        std::vector<Load>& loads = pressures.loads[scenario];
        size_t first = terms.size();
        size_t count = first;
        terms.resize(first + loads.size());
        for (Load& load : loads) {
            float share = gains * local[load.resource].gain - loses * local[load.resource].loss;
            terms[count].load = &load;
            terms[count].share = share;
            count += share != 0;
        }
        terms.resize(count);
        for (size_t i = first; i < count; ++i) {
            Term& term = terms[i];
            term.pressure = pressures.pressure(*term.load);
            term.rise = term.share * pressures.resources[term.load->resource].stiffness;
        }
    }

    Advantage advantage(const Bundle& dear, const Bundle& cheap, double amount) const {
        float value = 0;
        float slope = 0;
        for (const Term& term : terms) {
            float price = term.pressure + term.rise * float(amount);
            value -= term.share * std::max(price, 0.0f);
            slope += (price > 0) * term.share * term.rise;
        }
        Advantage total{dear.cost - cheap.cost + value, slope};
        auto count_working = [&](const Bundle& own, const Bundle& other, double sign) {
            for (int resource : own.counted) {
                if (std::count(other.counted.begin(), other.counted.end(), resource)) continue;
                Price price = pressures.surcharge_after(resource, -sign * amount);
                total.value += sign * price.value;
                total.slope += price.slope;
            }
        };
        count_working(dear, cheap, 1);
        count_working(cheap, dear, -1);
        return total;
    }
};
