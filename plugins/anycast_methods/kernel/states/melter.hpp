// Simulated annealing on the flows, under soft prices that harden into the true ones.
//
// It starts near the linear relaxation. As the steps form, the loads of all links settle just below
// them together, which changing one link at a time does not achieve where modules are many.
#pragma once
#include "router.hpp"
#include "soft_prices.hpp"

namespace states {

struct Melting {
    int64_t moves;    // in steps of the searches
    double hardness;  // at the start
    double heat;      // as a price
    double blur;      // at the start, in units
};

class Melter {
public:
    Melter(Routing& routing, PathSearch& search, Random& random)
        : rules(routing.rules),
          routing(routing),
          search(search),
          random(random),
          prices(routing, random),
          router(rules, prices, search) {}

    // The steps form late, since most is decided while they are still low.
    void cool(const Melting& melting) {
        routing.stop_journal();
        int64_t first = search.steps;
        for (int stage = 0; stage < STAGES; ++stage) {
            double progress = double(stage) / STAGES;
            double late = std::pow(progress, 2.5);
            prices.set_shape(melting.hardness * std::pow(LAST_HARDNESS / melting.hardness, late),
                             melting.blur * std::pow(LAST_BLUR, progress));
            heat = melting.heat * std::min(1.0, 0.1 + 10 * (1 - progress));
            while (search.steps - first < melting.moves * (stage + 1) / STAGES &&
                   !rules.model.halted)
                move();
        }
    }

private:
    static constexpr int STAGES = 200;
    static constexpr double LAST_HARDNESS = 40;
    static constexpr double LAST_BLUR = 0.05;  // as a share of the first
    // The shares of moves that:
    static constexpr double DIVERSIONS = 0.3;     // move units that a failure does not hit
    static constexpr double DETOUR_MOVES = 0.65;  // of the others, change a detour
    static constexpr double AVOIDING = 0.3;       // of the rest, must leave some link of the path

    const Rules& rules;
    Routing& routing;
    PathSearch& search;
    Random& random;
    SoftPrices prices;
    Router<SoftPrices> router;
    double heat = 0;
    Ints offers;  // of the strand at hand

    void move() {
        search.steps += 2 + routing.states / 8;
        int demand = random.below(rules.demands());
        const Strands& strands = routing.layout[demand];
        if (strands.empty()) return;
        int index = random.below(strands.size());
        const Strand& strand = strands[index];
        bool may_divert = rules.protection == RECONFIGURATION && rules.normal() > 0;
        if (may_divert && random.uniform() < DIVERSIONS) {
            int failure = random.below(rules.normal());
            if (is_away(strand, failure)) return;
            open_state(routing.edit(demand)[index], failure);
            move_detour(demand, index, detours_for(strand, failure).first, true);
            tidy_state(routing.edit(demand)[index], failure);
        } else if (!strand.detours.empty() && random.uniform() < DETOUR_MOVES) {
            move_detour(demand, index, random.below(strand.detours.size()), false);
        } else {
            move_strand(demand, index);
        }
    }

    // All of them, or any part down to a fiftieth.
    double some_of(int demand, double units) {
        double grain = std::max(1.0, rules.grain[demand]);
        if (random.uniform() < 0.5) return units;
        return std::min(units, grain * std::ceil(units * std::pow(0.02, random.uniform()) / grain));
    }

    double allowance() { return -heat * std::log(random.uniform()); }

    // A new detour must gain something, which keeps needless ones out of a plan.
    void move_detour(int demand, int index, int position, bool is_new) {
        Strand& strand = routing.edit(demand)[index];
        Detour& old = strand.detours[position];
        int failure = old.failure;
        double units = prices.chunk = some_of(demand, old.units);
        routing.carry(demand, failure, old.path, -units);
        double limit =
            router.price(demand, failure, old.path) + (is_new ? -heat : allowance()) / units;
        const Ints* next = nullptr;
        bool may_return =
            old.path != strand.working && !rules.is_hit(demand, strand.working, failure);
        if (may_return && router.price(demand, failure, strand.working) < limit) {
            next = &strand.working;
        } else if (limit > 0) {
            prices.noise = heat;
            double found = router.find_detour(demand, rules.end_of(demand, strand), failure,
                                              limit + 3 * prices.noise / units);
            prices.noise = 0;
            if (found < INF && router.price(demand, failure, search.path) < limit)
                next = &search.path;
        }
        routing.carry(demand, failure, next ? *next : old.path, units);
        if (!next) return;
        old.units -= units;
        add_detour(strand, {failure, units, *next});
        tidy_state(strand, failure);
    }

    // Takes the strand's loads away, and returns what that saves.
    double lift(int demand, const Strand& strand) {
        offers.clear();
        auto note = [&](int resource) {
            int offer = rules.offer_of[resource];
            if (!Rules::contains(offers, offer)) offers.push_back(offer);
        };
        rules.along(demand, strand.working, note);
        rules.along(demand, strand.backup, note);
        for (const Detour& detour : strand.detours) rules.along(demand, detour.path, note);
        double saving = 0;
        for (int offer : offers) saving += prices.price_of(offer);
        routing.carry(demand, strand, -1);
        for (int offer : offers) saving -= prices.price_of(offer);
        return saving;
    }

    void move_strand(int demand, int index) {
        double units = prices.chunk = some_of(demand, routing.layout[demand][index].units);
        Strand old = split_off(routing.edit(demand), index, units);
        double limit = allowance() + lift(demand, old);
        prices.noise = 3 * heat;
        bool avoids =
            rules.protection != PAIRED && !old.away.empty() && random.uniform() < AVOIDING;
        int avoid = avoids ? old.away[random.below(old.away.size())] : -1;
        std::optional<Strand> next =
            router.find(demand, units, (limit + 3 * prices.noise) / units, avoid);
        prices.noise = 0;
        bool is_new = next && (next->working != old.working || next->backup != old.backup);
        if (is_new) router.lay(routing, demand, *next);
        bool is_taken = is_new && lift(demand, *next) < limit;
        routing.put(demand, std::move(is_taken ? *next : old));
    }
};

}  // namespace states
