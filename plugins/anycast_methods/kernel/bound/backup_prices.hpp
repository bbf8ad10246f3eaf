// What each resource costs the backups of one working path, while only those move.
//
// That price is a sum over the scenarios that hit the path. Here it is boiled down to the rows that
// have a price and the one that is nearest to having one. So the rows are read once for each
// visit and written once, however many backups are searched for and shifted in between.
#pragma once
#include <utility>

#include "bundle.hpp"
#include "meeting_point.hpp"
#include "pressures.hpp"

class BackupPrices {
public:
    BackupPrices(const Model& model, Pressures& pressures)
        : pressures(pressures), local(model.resources()) {}

    // Catches up with this update of the pressures. Searches will see the prices as they would be
    // with `more` units.
    void follow(int64_t update, double more) {
        lookahead = more;
        if (std::exchange(last_update, update) == update) return;
        for (size_t resource = 0; resource < local.size(); ++resource) {
            local[resource].stiffness = pressures.resources[resource].stiffness;
            local[resource].spare = pressures.resources[resource].spare;
            local[resource].clear();
        }
    }

    // Every `enter` is followed by a `leave`.
    void enter(const Bundle& bundle) {
        hits = bundle.scenarios.size();
        for (int scenario : bundle.scenarios) {
            for (const Load& load : pressures.loads[scenario]) {
                Local& own = local[load.resource];
                float pressure = load.multiplier + own.stiffness * (load.units - own.spare);
                bool is_active = pressure > 0;
                own.price += std::max(pressure, 0.0f);
                own.active += is_active;
                own.nearest = std::max(own.nearest, pressure - is_active * FAR);
            }
        }
    }

    // Puts the bundle's flows into the loads. It may be called without `enter`.
    void leave(Bundle& bundle) {
        double total = 0;
        changed.clear();
        int mark = next_mark();
        for (Branch& branch : bundle.branches) {
            double change = branch.flow - std::exchange(branch.loaded, branch.flow);
            if (change == 0) continue;
            total += change;
            for (int resource : branch.resources) {
                Local& own = local[resource];
                if (std::exchange(own.mark, mark) != mark) {
                    changed.push_back(resource);
                    own.change = 0;
                }
                own.change += change;
            }
        }
        for (int resource : bundle.counted) pressures.resources[resource].working += total;
        if (changed.empty() && hits == 0) return;
        hits = 0;
        for (int scenario : bundle.scenarios) {
            int seen = next_mark();
            std::vector<Load>& loads = pressures.loads[scenario];
            for (Load& load : loads) {
                Local& own = local[load.resource];
                load.units += own.change;
                own.mark = seen;
                own.clear();
            }
            for (int resource : changed) {
                const Local& own = local[resource];
                if (own.mark != seen && own.change > 0) loads.push_back({resource, own.change});
            }
        }
        for (int resource : changed) local[resource].change = local[resource].moved = 0;
    }

    double price(const Branch& branch) const {
        float total = 0;
        for (int resource : branch.resources) total += price_after(local[resource], 0).value;
        return total;
    }

    // Moves flow between two backups of the bundle, until their prices meet.
    void shift(Branch& dear, Branch& cheap) {
        only_in(dear, cheap, losing);
        only_in(cheap, dear, gaining);
        auto advantage = [&](float amount) {
            float value = 0;
            float slope = 0;
            for (int resource : losing) {
                Rate rate = price_after(local[resource], -amount);
                value += rate.value;
                slope += rate.slope;
            }
            for (int resource : gaining) {
                Rate rate = price_after(local[resource], amount);
                value -= rate.value;
                slope += rate.slope;
            }
            return Advantage{value, slope};
        };
        double available = dear.movable();
        double amount = meeting_point(advantage, available);
        dear.flow = dear.pinned + (available - amount);
        cheap.flow += amount;
        for (int resource : losing) local[resource].moved -= amount;
        for (int resource : gaining) local[resource].moved += amount;
    }

    // The prices for BackupSearch: see damage.hpp.
    static double combine(double weight, double) { return weight; }
    double backup(int resource, double) const {
        return price_after(local[resource], lookahead).value;
    }
    template <class Update>
    void raise(int, Update) const {}

private:
    static constexpr float FAR = 1e37f;

    struct Local {
        float stiffness;
        float spare;
        float price;    // the sum of the positive pressures
        float active;   // how many those are
        float nearest;  // the highest of the others
        float moved;    // the units that have come since `enter`
        float change = 0;
        int mark = 0;

        void clear() {
            price = active = moved = 0;
            nearest = -stiffness * spare;
        }
    };

    struct Rate {
        float value;
        float slope;
    };

    Pressures& pressures;
    std::vector<Local> local;  // of each resource
    int64_t last_update = -1;
    float lookahead = 0;
    float hits = 0;  // the number of scenarios entered
    Ints changed;    // resources
    Ints losing;
    Ints gaining;
    int marks = 0;

    int next_mark() {
        if (marks == std::numeric_limits<int>::max()) {
            for (Local& own : local) own.mark = 0;
            marks = 0;
        }
        return ++marks;
    }

    Rate price_after(const Local& own, float more) const {
        float rise = own.stiffness * (own.moved + more);
        float of_active = own.price + own.active * rise;
        float of_next = own.nearest + rise;
        float others = std::min(hits - own.active, 1.0f);
        return {std::max(of_active, 0.0f) + others * std::max(of_next, 0.0f),
                own.stiffness * ((of_active > 0) * own.active + (of_next > 0) * others)};
    }

    void only_in(const Branch& own, const Branch& other, Ints& result) {
        int mark = next_mark();
        for (int resource : other.resources) local[resource].mark = mark;
        result.resize(own.resources.size());
        size_t count = 0;
        for (int resource : own.resources) {
            result[count] = resource;
            count += local[resource].mark != mark;
        }
        result.resize(count);
    }
};
