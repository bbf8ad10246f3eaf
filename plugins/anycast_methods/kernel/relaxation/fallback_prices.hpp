// What each resource costs the branches of one fallback, while only those move.
//
// That price is a sum over the fallback's states. Here it is reduced to the rows that have a price
// and the one that is nearest to having one. So the rows are read once for each visit and written
// once, however many paths are searched for and shifted in between.
#pragma once
#include "flow.hpp"
#include "meeting_point.hpp"
#include "teams.hpp"

class FallbackPrices {
public:
    FallbackPrices(const Model& model, const Lagrangian& lagrangian)
        : lagrangian(lagrangian),
          slot_of(lagrangian.slots.of),
          local(lagrangian.slots.blocks()),
          changes(local.size()),
          seen_in(local.size()),
          difference(model.resources()) {}

    // Catches up with this update of the multipliers.
    void follow(int64_t update) {
        if (std::exchange(last_update, update) == update) return;
        for (size_t block = 0; block < local.size(); ++block) {
            local[block].penalty = lagrangian.penalties[block];
            local[block].spare = lagrangian.spares[block];
            local[block].clear();
        }
    }

    // Every `enter` is followed by a `leave`.
    void enter(Team& team, const Fallback& fallback) {
        float ignored = fallback.states.size() == 1
                            ? FAR
                            : 0;  // `nearest` starts as that of a state without a row
        for (int state : fallback.states) {
            const StateRows& rows = team.rows(state);
            const float weight = rows.weight;
            hits += weight;
            const Block* units = rows.units.data();
            const Block* multiplier = rows.multiplier.data();
            for (int block : rows.blocks) {
                Local& own = local[block];
                Block estimate = *multiplier++ + own.penalty * (*units++ - own.spare);
                Block is_active = if_positive(estimate, Block{} + 1);
                own.price += positive_part(estimate);
                own.active += is_active * weight;
                own.nearest = larger(own.nearest - ignored, estimate - is_active * FAR);
            }
        }
    }

    // Puts the fallback's flows into the rows. It may be called without `enter`.
    void leave(Team& team, Fallback& fallback, const Path& working) {
        changed.clear();
        ++looks;
        auto note = [&](const Path& path, double change) {
            for (auto [resource, amount] : path.uses) {
                int block = slot_of[resource] / LANES;
                if (std::exchange(seen_in[block], looks) != looks) changed.push_back(block);
                changes[block][slot_of[resource] % LANES] += amount * change;
            }
        };
        double total = 0;
        for (Branch& branch : fallback.branches) {
            double change = branch.flow - std::exchange(branch.loaded, branch.flow);
            total += change;
            if (change != 0) note(*branch.path, change);
        }
        if (fallback.releases && total != 0) note(working, -total);
        size_t entered = 0;
        for (int state : fallback.states) {
            StateRows& rows = team.rows(state);
            entered += rows.blocks.size();
            if (changed.empty()) continue;
            const int64_t look = ++looks;
            const float weight = rows.weight;
            Block* units = rows.units.data();
            for (int block : rows.blocks) {
                *units++ += weight * changes[block];
                seen_in[block] = look;
            }
            for (int block : changed) {
                if (seen_in[block] != look) rows.add(block, weight * changes[block]);
            }
        }
        for (int block : changed) changes[block] = local[block].moved = Block{};
        if (std::exchange(hits, 0) == 0) return;
        if (entered > local.size()) {
            for (Local& own : local) own.clear();
            return;
        }
        for (int state : fallback.states) {
            for (int block : team.rows(state).blocks) local[block].clear();
        }
    }

    // As it would be with `more` units.
    double price(Use use, float more) const {
        return use.amount * price_after(use.resource, more).value;
    }

    double price(const Path& path, float more = 0) const {
        float total = 0;
        for (Use use : path.uses) total += use.amount * price_after(use.resource, more).value;
        return total;
    }

    // Moves flow between two branches of the fallback, until their prices meet.
    void shift(Branch& dear, Branch& cheap) {
        difference.set(dear.path->uses, cheap.path->uses);
        auto advantage = [&](float amount) {
            float value = 0;
            float slope = 0;
            for (auto [resource, change] : difference.changes) {
                Rate rate = price_after(resource, change * amount);
                value -= change * rate.value;
                slope += change * change * rate.slope;
            }
            return Advantage{value, slope};
        };
        double available = dear.movable();
        double amount = meeting_point(advantage, available);
        dear.flow = dear.pinned + (available - amount);
        cheap.flow += amount;
        for (auto [resource, change] : difference.changes) {
            int slot = slot_of[resource];
            local[slot / LANES].moved[slot % LANES] += change * amount;
        }
    }

private:
    static constexpr float FAR = 1e37f;  // beyond any estimate

    struct Local {
        Block penalty;
        Block spare;
        Block price;    // the sum of the positive estimates
        Block active;   // how many those are
        Block nearest;  // the highest of the others
        Block moved;    // the units that have come since `enter`

        void clear() {
            price = active = moved = Block{};
            nearest = -penalty * spare;
        }
    };

    struct Rate {
        float value;
        float slope;
    };

    const Lagrangian& lagrangian;
    const Ints& slot_of;
    std::vector<Local> local;      // of each block
    std::vector<Block> changes;    // likewise, while a fallback leaves
    std::vector<int64_t> seen_in;  // likewise, the last look that met it
    Difference difference;
    int64_t last_update = -1;
    float hits = 0;  // the states entered, by their weights
    Ints changed;    // blocks
    int64_t looks = 0;

    [[gnu::always_inline]] Rate price_after(int resource, float more) const {
        unsigned slot = slot_of[resource];
        const Local& own = local[slot / LANES];
        unsigned lane = slot % LANES;
        float penalty = own.penalty[lane];
        float active = own.active[lane];
        float rise = penalty * (own.moved[lane] + more);
        Block estimates{own.price[lane] + active * rise, own.nearest[lane] + rise};
        Block counts{active, std::min(hits - active, 1.0f)};
        Block prices = positive_part(estimates);
        Block slopes = if_positive(estimates, counts);
        return {prices[0] + counts[1] * prices[1], penalty * (slopes[0] + slopes[1])};
    }
};
