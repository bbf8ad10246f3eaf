// Moves flow from one of a demand's working paths to another, until their prices meet. The branches
// of each lose or gain in proportion, which spreads the change thinly and allows a long step.
#pragma once
#include "flow.hpp"
#include "meeting_point.hpp"
#include "teams.hpp"

class FlowShift {
public:
    FlowShift(const Model& model, const Lagrangian& lagrangian)
        : lagrangian(lagrangian),
          loss(lagrangian.slots),
          gain(lagrangian.slots),
          counted(model.resources()),
          seen_in(lagrangian.slots.blocks()) {}

    // The flows of both must be in the rows, and will be again.
    void shift(Team& own, Flow& dear, Flow& cheap) {
        team = &own;
        find_terms(dear, cheap);
        counted.set(dear.counted, cheap.counted);
        double amount = meeting_point([&](double moved) { return advantage(dear, cheap, moved); },
                                      dear.movable());
        if (amount <= 0) return;
        for (size_t i = 0; i < term_count; ++i) *terms[i].units += terms[i].change * float(amount);
        move(dear, -amount);
        move(cheap, amount);
    }

private:
    // What each unit of a fallback's flow adds to each resource.
    struct Spread {
        const Ints& slot_of;
        std::vector<Block> share;
        NumberSet blocks;
        const Fallback* of = nullptr;

        explicit Spread(const Slots& slots)
            : slot_of(slots.of), share(slots.blocks()), blocks(slots.blocks()) {}

        void set(const Flow& flow, const Fallback* fallback) {
            if (!fallback || std::exchange(of, fallback) == fallback) return;
            for (int block : blocks.members) share[block] = Block{};
            blocks.clear();
            for_each_share(*fallback,
                           [&](const Branch& branch, double part) { add(*branch.path, part); });
            if (fallback->releases) add(*flow.route.working, -1);
        }

        void add(const Path& path, float part) {
            for (auto [resource, amount] : path.uses) {
                int slot = slot_of[resource];
                blocks.add(slot / LANES);
                share[slot / LANES][slot % LANES] += amount * part;
            }
        }
    };

    // A block of rows whose loads change.
    struct Term {
        Block* units;
        Block share;   // of each unit moved; negative where the load falls
        Block change;  // the same, as the rows count it
        Block estimate;
        Block rise;  // of the estimate, for each unit moved
    };

    const Lagrangian& lagrangian;
    Team* team = nullptr;
    Spread loss;
    Spread gain;
    Difference counted;
    std::vector<int64_t> seen_in;  // for each block, the last look that found it
    int64_t looks = 0;
    std::vector<Term> terms;
    size_t term_count = 0;
    Ints places;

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
        team->add_working(flow.counted, amount);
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
        term_count = 0;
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

    void add_terms(int state, const Flow& dear, const Fallback* losing, bool gains) {
        StateRows& rows = team->rows(state);
        loss.set(dear, losing);
        const int64_t look = ++looks;
        size_t most = rows.blocks.size() + gain.blocks.members.size() + loss.blocks.members.size();
        if (places.size() <= most) places.resize(2 * most + 1);
        int count = 0;
        int place = 0;
        for (int block : rows.blocks) {  // without a branch, which would often be missed
            seen_in[block] = look;
            places[count] = place++;
            count += int(gains & gain.blocks.has(block)) | (bool(losing) & loss.blocks.has(block));
        }
        for (const Spread* spread : {gains ? &gain : nullptr, losing ? &loss : nullptr}) {
            for (size_t i = 0; spread && i < spread->blocks.members.size(); ++i) {
                int block = spread->blocks.members[i];
                if (std::exchange(seen_in[block], look) == look) continue;
                rows.add(block);
                places[count++] = place++;
            }
        }
        if (terms.size() < term_count + count) terms.resize(2 * (term_count + count));
        for (int i = 0; i < count; ++i) {
            int block = rows.blocks[places[i]];
            Block& units = rows.units[places[i]];
            Block share =
                float(gains) * gain.share[block] - float(bool(losing)) * loss.share[block];
            Block penalty = lagrangian.penalties[block];
            Block estimate =
                rows.multiplier[places[i]] + penalty * (units - lagrangian.spares[block]);
            terms[term_count++] = {&units, share, rows.weight * share, estimate,
                                   rows.weight * share * penalty};
        }
    }

    Advantage advantage(const Flow& dear, const Flow& cheap, double amount) const {
        Block value{};
        Block slope{};
        for (size_t i = 0; i < term_count; ++i) {
            const Term& term = terms[i];
            Block price = term.estimate + term.rise * float(amount);
            value -= term.share * positive_part(price);
            slope += if_positive(price, term.share * term.rise);
        }
        Advantage total{dear.cost - cheap.cost + sum_of(value), sum_of(slope)};
        for (auto [resource, change] : counted.changes) {
            Price price = team->surcharge_after(resource, change * amount);
            total.value -= change * price.value;
            total.slope += change * change * price.slope;
        }
        return total;
    }
};
