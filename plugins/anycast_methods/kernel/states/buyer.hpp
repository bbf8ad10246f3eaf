// Simulated annealing on what is bought, judged by the true price.
//
// A trial gives up some capacity, or has the rebuilder route some units afresh. It then buys where
// a cut is too small and gives up more nearby, until the purchases satisfy all known cuts within
// the budget. Only then does the packer try them. Where that fails, the trial learns a cut or buys
// where the strain was greatest, and goes on.
#pragma once
#include "../plan/annealer.hpp"
#include "cuts.hpp"
#include "purse.hpp"
#include "rebuilder.hpp"

namespace states {

struct PricedLayout {
    Layout layout;
    double price = INF;
    double overflow = 0;  // the units above limits
};

class Buyer {
public:
    Buyer(Routing& routing, PathSearch& search, Cuts& cuts, Random& random)
        : rules(routing.rules),
          model(rules.model),
          routing(routing),
          search(search),
          cuts(cuts),
          random(random),
          packer(routing, search, random),
          rebuilder(routing, search, random),
          purse(routing, packer),
          is_fixed(rules.offers.size()) {}

    // Tries to fit the routing into these capacities, if there are any, and then into the limits.
    void fit(const Reals& capacities, int64_t patience) {
        for (const Reals* room : {&capacities, &model.tariff.limit}) {
            if (room->empty()) continue;
            auto before = standing(routing);
            routing.commit();
            for (size_t resource = 0; resource < room->size(); ++resource) {
                packer.set_capacity(resource,
                                    std::min((*room)[resource], model.tariff.limit[resource]));
            }
            packer.prices.forget();
            if (packer.repair(patience)) return;
            if (standing(routing) > before) routing.undo();
        }
    }

    // What giving up a step saves, on the median link.
    double typical_step() {
        purse.start();
        Reals drops;
        for (size_t index = 0; index < purse.paid.size(); ++index) {
            auto [capacities, price] = purse.paid[index];
            int side = capacities[1] > capacities[0];
            double units = least_bite(rules.offers[index].resources[side]);
            if (price > 0) drops.push_back(price - purse.less(index, side, units).price);
        }
        if (drops.empty()) return 0;
        std::nth_element(drops.begin(), drops.begin() + drops.size() / 2, drops.end());
        return drops[drops.size() / 2];
    }

    // Moves are steps of the searches. Temperatures are shares of a typical step's price. For
    // `patience`, see Packer::repair.
    PricedLayout anneal(const Schedule& schedule, int patience) {
        trial_patience = patience;
        double scale = typical_step();
        PricedLayout best{routing.layout, purse.price, standing(routing).first};
        routing.edited.clear();
        std::array<double, 3> spent{};  // on each kind of trial
        int64_t first = effort();
        while (effort() - first < schedule.moves && !model.halted && best.overflow == 0 &&
               best.price > 0) {
            double progress = double(effort() - first) / schedule.moves;
            double heat = schedule.hot * std::pow(schedule.cold / schedule.hot, progress);
            int kind = LESS;
            for (int other : {AFRESH, SHORTER}) {
                if (spent[other] * SHARES[kind] < spent[kind] * SHARES[other]) kind = other;
            }
            spent[kind] -= effort();
            trial(kind, purse.price * (1 + 1e-12) - scale * heat * std::log(random.uniform()));
            spent[kind] += effort();
            if (purse.price >= best.price * (1 - 1e-12)) continue;
            best.price = purse.price;
            for (int demand : routing.edited.members) best.layout[demand] = routing.layout[demand];
            routing.edited.clear();
        }
        return best;
    }

private:
    enum Kind { LESS, AFRESH, SHORTER };
    static constexpr double SHARES[] = {0.7, 0.2, 0.1};  // of the effort, for each kind
    static constexpr int MOST_ROUNDS = 3;                // of packing, in one trial
    static constexpr int MOST_REPAIRS = 6;               // of cuts, in one round
    static constexpr double KICK = 0.3;                  // the share of trials that start by buying
    static constexpr int SHORTENED_AT_ONCE = 20;

    const Rules& rules;
    const Model& model;
    Routing& routing;
    PathSearch& search;
    Cuts& cuts;
    Random& random;
    Packer packer;
    Rebuilder rebuilder;
    Purse purse;
    int64_t trials = 0;
    int trial_patience = 0;
    NumberSet is_fixed;  // the offers that this trial has raised or lowered
    Ints lowered;        // the resources of the latter

    int64_t effort() const {
        return search.steps + cuts.steps + (5 + routing.states / 2) * packer.moves + 10 * trials;
    }

    const Reals& capacity() const { return packer.prices.capacity; }

    // Keeps what it finds if that costs at most `ceiling`.
    void trial(int kind, double ceiling) {
        ++trials;
        is_fixed.clear();
        lowered.clear();
        if (kind == SHORTER) return shorten();
        bool is_kept = kind == LESS ? try_less(ceiling) : try_afresh(ceiling);
        is_kept ? purse.commit() : purse.undo();
    }

    double least_bite(int resource) const {
        return std::max(rules.finest, 1e-3 * capacity()[resource]);
    }

    // How much a link without steps gives up at once: anything up to a fifth of what it has.
    double bite(int resource) {
        double least = least_bite(resource);
        double most = std::max(least, 0.2 * capacity()[resource]);
        return rules.finest *
               std::round(least * std::pow(most / least, random.uniform()) / rules.finest);
    }

    // Of some offers drawn, one gives up capacity. Those that save most for each unit to be moved
    // come first, unless they then break a cut. Returns the offer, or -1.
    template <class Draw>
    int give_up(Draw draw, int rivals, bool minds_cuts) {
        int chosen = -1;
        Purchase chosen_purchase{};
        double best = -1;
        for (int tries = 0, seen = 0; tries < 10 * rivals && seen < rivals; ++tries) {
            int index = draw();
            const Offer& offer = rules.offers[index];
            Purchase now = purse.paid[index];
            if (now.price <= 0 || is_fixed.has(index)) continue;
            ++seen;
            int side = random.below(offer.resources.size());
            bool closes = offer.setup_cost > 0 && random.below(4) == 0;
            Purchase next = purse.less(index, side, closes ? INF : bite(offer.resources[side]));
            Needs needs = needs_of(routing, offer);
            double displaced =
                std::max({0.0, needs[0] - next.capacity[0], needs[1] - next.capacity[1]});
            displaced += 0.1 * (now.capacity[side] - next.capacity[side]) + rules.finest;
            double merit = (now.price - next.price) / displaced * (0.5 + random.uniform());
            if (minds_cuts && breaks_a_cut(index, next)) merit *= 0.01;
            if (merit <= best || next.price >= now.price) continue;
            best = merit;
            chosen = index;
            chosen_purchase = next;
        }
        if (chosen < 0) return -1;
        purse.change(chosen, chosen_purchase);
        is_fixed.add(chosen);
        for (int resource : rules.offers[chosen].resources) lowered.push_back(resource);
        return chosen;
    }

    bool breaks_a_cut(int index, const Purchase& next) {
        Purchase now = purse.paid[index];
        purse.pay(index, next);
        bool is_broken = false;
        for (int resource : rules.offers[index].resources) {
            is_broken = is_broken || cuts.violated(resource, capacity(), false);
        }
        purse.pay(index, now);
        return is_broken;
    }

    // Buys so many units more for one of these resources, by its merit(resource) for their price.
    // Returns its offer, or -1.
    template <class Merit>
    int buy_more(const Ints& resources, double units, Merit merit) {
        int chosen = -1;
        double best = 0;
        for (int resource : resources) {
            bool is_at_limit = capacity()[resource] >= model.tariff.limit[resource];
            if (is_at_limit || Rules::contains(lowered, resource)) continue;
            double extra =
                purse.more(resource, units).price - purse.paid[rules.offer_of[resource]].price;
            double own = merit(resource) * random.uniform() / (extra + 1e-200);
            if (own <= best) continue;
            best = own;
            chosen = resource;
        }
        if (chosen < 0) return -1;
        int index = rules.offer_of[chosen];
        purse.change(index, purse.more(chosen, units));
        is_fixed.add(index);
        return index;
    }

    // Changes the purchases around this offer until they keep the budget and the cuts.
    bool rebalance(int index, double budget) {
        for (int step = 0; step < MOST_REPAIRS && index >= 0; ++step) {
            for (int tries = 0; tries < 3 && purse.outlay > budget; ++tries) {
                give_up([&] { return rebuilder.near(index); }, 4, true);
            }
            if (purse.outlay > budget) return false;
            const Cut* cut = nullptr;
            for (bool is_thorough : {false, true}) {
                for (size_t i = lowered.size(); i-- > 0 && !cut;) {
                    cut = cuts.violated(lowered[i], capacity(), is_thorough);
                }
            }
            if (!cut) return true;
            double missing =
                rules.finest * std::ceil(cuts.shortfall(*cut, capacity()) / rules.finest);
            index = buy_more(cut->resources, missing, [](int) { return 1; });
        }
        return false;
    }

    // Whether the routing could be made to cost at most `ceiling`.
    bool pack(int index, double ceiling, double budget) {
        for (int round = 0; round < MOST_ROUNDS && rebalance(index, budget); ++round) {
            std::fill(packer.strain.begin(), packer.strain.end(), 0);
            bool fits = packer.repair(trial_patience);
            double now = purse.true_price();
            if (fits || now < purse.price * (1 - 1e-9)) return now <= ceiling;
            if (!learn_cut()) index = relieve_strain();
        }
        return false;
    }

    bool learn_cut() {
        const Ints& overloaded = packer.overloaded();
        int resource = overloaded[random.below(overloaded.size())];
        int arc = rebuilder.arc_of(resource);
        return arc >= 0 && cuts.learn(routing, capacity(), arc, packer.overloaded_state(resource));
    }

    int relieve_strain() {
        Ints strained;
        for (int resource = 0; resource < model.resources(); ++resource) {
            if (packer.strain[resource] > 0) strained.push_back(resource);
        }
        double worst = 0;
        for (int resource : packer.overloaded()) worst = std::max(worst, packer.excess(resource));
        return buy_more(strained, worst, [&](int resource) { return packer.strain[resource]; });
    }

    bool try_less(double ceiling) {
        double budget = purse.outlay + ceiling - purse.price;
        int index = give_up([&] { return random.below(rules.offers.size()); }, 2, false);
        if (index >= 0 && random.uniform() < KICK) {
            const Ints& resources = rules.offers[rebuilder.near(index)].resources;
            buy_more(resources, bite(resources[0]), [](int) { return 1; });
        }
        return pack(index, ceiling, budget);
    }

    bool try_afresh(double ceiling) {
        int index = rebuilder.rebuild();
        double now = rebuilder.is_whole ? purse.true_price() : INF;
        if (now <= ceiling || now == INF) return now < INF;
        // Links that have only just passed a step may still be brought back under it.
        Ints raised;
        for (int resource : routing.changed.members) {
            int offer = rules.offer_of[resource];
            Purchase next = purse.needed(offer);
            if (next.price > purse.paid[offer].price) raised.push_back(offer);
            purse.change(offer, next);
        }
        double budget = purse.outlay + ceiling - now;
        for (size_t tries = 0; tries < raised.size() && purse.outlay > budget; ++tries) {
            give_up([&] { return raised[random.below(raised.size())]; }, 2 * raised.size(), true);
        }
        return purse.outlay <= budget && pack(index, ceiling, budget);
    }

    // Units that the packer has pushed aside go back to short paths, which frees capacity.
    void shorten() {
        for (int count = 0; count < SHORTENED_AT_ONCE; ++count) {
            int demand = random.below(rules.demands());
            const Strands& strands = routing.layout[demand];
            if (strands.empty()) continue;
            int index = random.below(strands.size());
            packer.shorten(demand, index, strands[index].units);
            bool is_kept =
                packer.overloaded().empty() && purse.true_price() <= purse.price * (1 + 1e-12);
            is_kept ? purse.commit() : purse.undo();
        }
    }
};

}  // namespace states
