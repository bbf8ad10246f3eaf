// Moves flow from one of a demand's working paths to another, until their prices meet. The branches
// of each lose or gain in proportion, which spreads the change thinly and allows a long step.
#pragma once
#include "flow.hpp"
#include "lagrangian.hpp"
#include "meeting_point.hpp"

class FlowShift {
public:
    FlowShift(const Model& model, Lagrangian& lagrangian)
        : lagrangian(lagrangian),
          loss(model.resources()),
          gain(model.resources()),
          counted(model.resources()),
          seen_in(model.resources()) {}

    // The flows of both must be in the rows, and will be again.
    void shift(Flow& dear, Flow& cheap) {
        find_terms(dear, cheap);
        counted.set(dear.counted, cheap.counted);
        double amount = meeting_point([&](double moved) { return advantage(dear, cheap, moved); },
                                      dear.movable());
        if (amount <= 0) return;
        for (const Term& term : terms) term.row->units += term.share * amount;
        move(dear, -amount);
        move(cheap, amount);
    }

private:
    // What each unit of a fallback's flow adds to each resource.
    struct Spread {
        std::vector<float> share;
        Ints resources;
        const Fallback* of = nullptr;

        explicit Spread(int count) : share(count) {}

        void set(const Flow& flow, const Fallback* fallback) {
            if (!fallback || std::exchange(of, fallback) == fallback) return;
            for (int resource : resources) share[resource] = 0;
            resources.clear();
            for_each_share(*fallback,
                           [&](const Branch& branch, double part) { add(*branch.path, part); });
            if (fallback->releases) add(*flow.route.working, -1);
        }

        void add(const Path& path, float part) {
            for (auto [resource, amount] : path.uses) {
                if (share[resource] == 0) resources.push_back(resource);
                share[resource] += amount * part;
            }
        }
    };

    // A row whose load changes.
    struct Term {
        Row* row;
        float share;  // of each unit moved; negative where the load falls
        float estimate;
        float rise;  // of the estimate, for each unit moved
    };

    Lagrangian& lagrangian;
    Spread loss;
    Spread gain;
    Difference counted;
    std::vector<int64_t> seen_in;  // for each resource, the last look that found a row for it
    int64_t looks = 0;
    std::vector<Term> terms;

    // A fallback without movable flow gains on its cheapest branch.
    template <class AnyFallback, class Visit>
    static void for_each_share(AnyFallback& fallback, Visit visit) {
        auto& branches = fallback.branches;
        auto is_cheaper = [](const Branch& one, const Branch& other) {
            return one.price < other.price;
        };
        double total = fallback.movable();
        if (total <= 0)
            return visit(*std::min_element(branches.begin(), branches.end(), is_cheaper), 1);
        for (auto& branch : branches) {
            if (branch.movable() > 0) visit(branch, branch.movable() / total);
        }
    }

    void move(Flow& flow, double amount) {
        for (Use use : flow.counted)
            lagrangian.resources[use.resource].working += use.amount * amount;
        for (Fallback& own : flow.fallbacks) {
            bool is_drained = own.movable() + amount <= -1e-9 * amount;
            for_each_share(own, [&](Branch& branch, double part) {
                branch.loaded = branch.flow =
                    is_drained ? branch.pinned : branch.flow + part * amount;
            });
        }
        flow.loaded = flow.total();
    }

    void find_terms(Flow& dear, Flow& cheap) {
        terms.clear();
        loss.of = gain.of = nullptr;
        for (const Fallback& own : cheap.fallbacks) {
            gain.set(cheap, &own);
            for (int state : own.states) add_terms(state, dear, dear.fallback_in(state), true);
        }
        for (const Fallback& own : dear.fallbacks) {
            for (int state : own.states) {
                if (!cheap.fallback_in(state)) add_terms(state, dear, &own, false);
            }
        }
    }

    void add_missing_rows(std::vector<Row>& rows, const Spread& spread) {
        ++looks;
        for (const Row& row : rows) seen_in[row.resource] = looks;
        for (int resource : spread.resources) {
            if (std::exchange(seen_in[resource], looks) != looks) rows.push_back({resource});
        }
    }

    void add_terms(int state, const Flow& dear, const Fallback* losing, bool gains) {
        std::vector<Row>& rows = lagrangian.rows[state];
        loss.set(dear, losing);
        if (gains) add_missing_rows(rows, gain);
        if (losing && losing->releases) add_missing_rows(rows, loss);
        size_t first = terms.size();
        size_t count = first;
        terms.resize(first + rows.size());
        float gained = gains;
        float lost = losing != nullptr;
        for (Row& row : rows) {
            float share = gained * gain.share[row.resource] - lost * loss.share[row.resource];
            terms[count].row = &row;
            terms[count].share = share;
            count += share != 0;
        }
        terms.resize(count);
        for (size_t i = first; i < count; ++i) {
            Term& term = terms[i];
            term.estimate = lagrangian.estimate(*term.row);
            term.rise = term.share * lagrangian.resources[term.row->resource].penalty;
        }
    }

    Advantage advantage(const Flow& dear, const Flow& cheap, double amount) const {
        float value = 0;
        float slope = 0;
        for (const Term& term : terms) {
            float price = term.estimate + term.rise * float(amount);
            value -= term.share * std::max(price, 0.0f);
            slope += (price > 0) * term.share * term.rise;
        }
        Advantage total{dear.cost - cheap.cost + value, slope};
        for (auto [resource, change] : counted.changes) {
            Price price = lagrangian.surcharge_after(resource, change * amount);
            total.value -= change * price.value;
            total.slope += change * change * price.slope;
        }
        return total;
    }
};
