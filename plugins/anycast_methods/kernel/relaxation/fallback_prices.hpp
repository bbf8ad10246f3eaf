// What each resource costs the branches of one fallback, while only those move.
//
// That price is a sum over the fallback's states. Here it is reduced to the rows that have a price
// and the one that is nearest to having one. So the rows are read once for each visit and written
// once, however many paths are searched for and shifted in between.
#pragma once
#include "flow.hpp"
#include "lagrangian.hpp"
#include "meeting_point.hpp"

class FallbackPrices {
public:
    FallbackPrices(const Model& model, Lagrangian& lagrangian)
        : lagrangian(lagrangian), local(model.resources()), difference(model.resources()) {}

    // Catches up with this update of the multipliers.
    void follow(int64_t update) {
        if (std::exchange(last_update, update) == update) return;
        for (size_t resource = 0; resource < local.size(); ++resource) {
            local[resource].penalty = lagrangian.resources[resource].penalty;
            local[resource].spare = lagrangian.resources[resource].spare;
            local[resource].clear();
        }
    }

    // Every `enter` is followed by a `leave`.
    void enter(const Fallback& fallback) {
        hits = fallback.states.size();
        float ignored = hits == 1 ? FAR : 0;  // `nearest` starts as that of a state without a row
        for (int state : fallback.states) {
            for (const Row& row : lagrangian.rows[state]) {
                Local& own = local[row.resource];
                float estimate = row.multiplier + own.penalty * (row.units - own.spare);
                bool is_active = estimate > 0;
                own.price += std::max(estimate, 0.0f);
                own.active += is_active;
                own.nearest = std::max(own.nearest - ignored, estimate - is_active * FAR);
            }
        }
    }

    // Puts the fallback's flows into the rows. It may be called without `enter`.
    void leave(Fallback& fallback, const Path& working) {
        changed.clear();
        int mark = next_mark();
        auto note = [&](const Path& path, double change) {
            for (auto [resource, amount] : path.uses) {
                Local& own = local[resource];
                if (std::exchange(own.mark, mark) != mark) changed.push_back(resource);
                own.change += amount * change;
            }
        };
        double total = 0;
        for (Branch& branch : fallback.branches) {
            double change = branch.flow - std::exchange(branch.loaded, branch.flow);
            total += change;
            if (change != 0) note(*branch.path, change);
        }
        if (fallback.releases && total != 0) note(working, -total);
        if (changed.empty() && hits == 0) return;
        hits = 0;
        for (int state : fallback.states) {
            int seen = next_mark();
            std::vector<Row>& rows = lagrangian.rows[state];
            for (Row& row : rows) {
                Local& own = local[row.resource];
                row.units += own.change;
                own.mark = seen;
                own.clear();
            }
            for (int resource : changed) {
                const Local& own = local[resource];
                if (own.mark != seen && own.change != 0) rows.push_back({resource, own.change});
            }
        }
        for (int resource : changed) local[resource].change = local[resource].moved = 0;
    }

    // As it would be with `more` units.
    double price(Use use, float more) const {
        return use.amount * price_after(local[use.resource], more).value;
    }

    double price(const Path& path) const {
        float total = 0;
        for (Use use : path.uses) total += use.amount * price_after(local[use.resource], 0).value;
        return total;
    }

    // Moves flow between two branches of the fallback, until their prices meet.
    void shift(Branch& dear, Branch& cheap) {
        difference.set(dear.path->uses, cheap.path->uses);
        auto advantage = [&](float amount) {
            float value = 0;
            float slope = 0;
            for (auto [resource, change] : difference.changes) {
                Rate rate = price_after(local[resource], change * amount);
                value -= change * rate.value;
                slope += change * change * rate.slope;
            }
            return Advantage{value, slope};
        };
        double available = dear.movable();
        double amount = meeting_point(advantage, available);
        dear.flow = dear.pinned + (available - amount);
        cheap.flow += amount;
        for (auto [resource, change] : difference.changes) local[resource].moved += change * amount;
    }

private:
    static constexpr float FAR = 1e37f;  // beyond any estimate

    struct Local {
        float penalty;
        float spare;
        float price;    // the sum of the positive estimates
        float active;   // how many those are
        float nearest;  // the highest of the others
        float moved;    // the units that have come since `enter`
        float change = 0;
        int mark = 0;

        void clear() {
            price = active = moved = 0;
            nearest = -penalty * spare;
        }
    };

    struct Rate {
        float value;
        float slope;
    };

    Lagrangian& lagrangian;
    std::vector<Local> local;  // of each resource
    Difference difference;
    int64_t last_update = -1;
    float hits = 0;  // the number of states entered
    Ints changed;    // resources
    int marks = 0;

    int next_mark() {
        if (marks == std::numeric_limits<int>::max()) {
            for (Local& own : local) own.mark = 0;
            marks = 0;
        }
        return ++marks;
    }

    Rate price_after(const Local& own, float more) const {
        float rise = own.penalty * (own.moved + more);
        float of_active = own.price + own.active * rise;
        float of_next = own.nearest + rise;
        float others = std::min(hits - own.active, 1.0f);
        return {std::max(of_active, 0.0f) + others * std::max(of_next, 0.0f),
                own.penalty * ((of_active > 0) * own.active + (of_next > 0) * others)};
    }
};
