// Changes to what is bought, which a search then keeps or undoes through `order`.
//
// A trial gives up some capacity, or has the rebuilder route some units afresh. It then buys where
// a cut is too small and gives up more nearby, until the purchases satisfy all known cuts within
// the budget. Only then does the packer try them.
#pragma once
#include "order.hpp"
#include "rebuilder.hpp"

class Trials {
protected:
    static constexpr double TOLERANCE = 1e-11;

    const Model& model;
    const PurchaseParameters& parameters;
    Random random;
    Metropolis metropolis;
    Plan plan;
    MarginalPrices costs;
    Packer packer;
    Order order;
    int patience = 0;  // see PurchaseSchedule

public:
    Trials(const Model& model, const PurchaseParameters& parameters, Cuts& cuts,
           const Routes& start, uint64_t seed)
        : model(model),
          parameters(parameters),
          random(seed),
          metropolis(random, model.halted),
          plan(model, start, true),
          costs(model, plan.loads),
          packer(model, parameters, plan, random),
          order(model, plan, costs, packer),
          cuts(cuts),
          rebuilder(model, plan, costs, random),
          is_fixed(model.offers.size()) {}

protected:
    // In settled nodes. A move and a trial take about so many, beside their searches.
    int64_t effort() const {
        int per_move = 5 + std::min(model.states_per_period, 40) / 2;
        return packer.router.steps() + rebuilder.router.steps() + cuts.steps +
               per_move * packer.moves + 10 * trials;
    }

    // Whether the changed plan costs at most `ceiling`.
    bool try_other_purchases(double ceiling, double rebuilding_share) {
        int64_t before = effort();
        bool rebuilds = on_rebuilding < rebuilding_share * on_all;
        begin();
        bool is_done = rebuilds ? try_rebuilding(ceiling) : try_less(ceiling);
        on_rebuilding += rebuilds * (effort() - before);
        on_all += effort() - before;
        return is_done;
    }

    // The same, once the search has changed some routes near this offer.
    bool try_making_room(int offer, double ceiling) {
        begin();
        return pack(offer, ceiling, order.outlay + ceiling - order.price);
    }

private:
    static constexpr int MOST_REPAIRS = 6;  // of cuts, in one trial; more rescue few trials
    // The share of its capacity that a link without steps gives up.
    static constexpr double LEAST_PART = 1e-3;
    static constexpr double MOST_PART = 0.2;
    static constexpr double SHUTTING = 0.25;  // how often a link with a setup cost gives up all
    // So many links are drawn, of which one gives up capacity: at the start of a trial, and to pay
    // for something else. More choose better, and vary less.
    static constexpr int FIRST_RIVALS = 2;
    static constexpr int LATER_RIVALS = 4;
    static constexpr double BROKEN_CUT = 0.01;  // the share of its merit that a rival then keeps

    Cuts& cuts;
    Rebuilder rebuilder;
    int64_t trials = 0;
    int64_t on_rebuilding = 0;  // of the effort,
    int64_t on_all = 0;         // and on both kinds of trial
    NumberSet is_fixed;         // the offers that this trial has raised or lowered
    Ints lowered;               // the resources of the latter

    void begin() {
        ++trials;
        is_fixed.clear();
        lowered.clear();
    }

    const Reals& capacity() const { return packer.prices.capacity; }

    // How much a link without steps gives up at once.
    double part_of(int resource) {
        double units = capacity()[resource] * random.log_uniform(LEAST_PART, MOST_PART);
        return model.finest * std::ceil(units / model.finest + TOLERANCE);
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
            const Offer& offer = model.offers[index];
            Purchase now = order.paid[index];
            if (now.price <= 0 || is_fixed.has(index)) continue;
            ++seen;
            int side = random.below(offer.sides);
            bool closes = offer.setup_cost > 0 && random.uniform() < SHUTTING;
            Purchase next = order.less(index, side, closes ? INF : part_of(offer.resources[side]));
            Needs needs = plan.loads.needs(index);
            double displaced =
                std::max({0.0, needs[0] - next.capacity[0], needs[1] - next.capacity[1]});
            displaced += 0.1 * (now.capacity[side] - next.capacity[side]) + model.finest;
            double merit = (now.price - next.price) / displaced * (0.5 + random.uniform());
            if (minds_cuts && breaks_a_cut(index, next)) merit *= BROKEN_CUT;
            if (merit <= best || next.price >= now.price) continue;
            best = merit;
            chosen = index;
            chosen_purchase = next;
        }
        if (chosen < 0) return -1;
        order.change(chosen, chosen_purchase);
        is_fixed.add(chosen);
        for (int resource : model.offers[chosen].resources) lowered.push_back(resource);
        return chosen;
    }

    bool breaks_a_cut(int index, const Purchase& next) {
        Purchase now = order.paid[index];
        order.pay(index, next);
        bool is_broken = false;
        for (int resource : model.offers[index].resources) {
            is_broken = is_broken || cuts.violated(resource, capacity(), false);
        }
        order.pay(index, now);
        return is_broken;
    }

    // Buys so many units more for one of these resources, most likely where they are cheap. Returns
    // its offer, or -1.
    int buy_more(const Ints& resources, double units) {
        int chosen = -1;
        double best = 0;
        for (int resource : resources) {
            bool is_at_limit = capacity()[resource] >= model.tariff.limit[resource];
            if (is_at_limit || contains(lowered, resource)) continue;
            double extra =
                order.more(resource, units).price - order.paid[model.offer_of[resource]].price;
            double own = random.uniform() / (extra + 1e-200);
            if (own <= best) continue;
            best = own;
            chosen = resource;
        }
        if (chosen < 0) return -1;
        int index = model.offer_of[chosen];
        order.change(index, order.more(chosen, units));
        is_fixed.add(index);
        return index;
    }

    // Changes the purchases around this offer until they keep the budget and the cuts.
    bool rebalance(int index, double budget) {
        for (int step = 0; step < MOST_REPAIRS && index >= 0; ++step) {
            for (int tries = 0; tries < 3 && order.outlay > budget; ++tries) {
                give_up([&] { return rebuilder.near(index); }, LATER_RIVALS, true);
            }
            if (order.outlay > budget) return false;
            const Cut* cut = nullptr;
            for (bool is_thorough : {false, true}) {
                for (size_t i = lowered.size(); i-- > 0 && !cut;) {
                    cut = cuts.violated(lowered[i], capacity(), is_thorough);
                }
            }
            if (!cut) return true;
            double missing =
                model.finest * std::ceil(cuts.shortfall(*cut, capacity()) / model.finest);
            index = buy_more(cut->resources, missing);
        }
        return false;
    }

    // Whether the plan could be made to cost at most `ceiling`.
    bool pack(int index, double ceiling, double budget) {
        if (!rebalance(index, budget)) return false;
        bool fits = packer.repair(patience);
        double now = order.true_price();
        return (fits || now < order.price * (1 - 1e-9)) && now <= ceiling;
    }

    bool try_less(double ceiling) {
        double budget = order.outlay + ceiling - order.price;
        int index = give_up([&] { return random.below(model.offers.size()); }, FIRST_RIVALS, false);
        return pack(index, ceiling, budget);
    }

    bool try_rebuilding(double ceiling) {
        int index = rebuilder.rebuild();
        double now = index >= 0 ? order.true_price() : INF;
        if (now <= ceiling || now == INF) return now < INF;
        // Links that have only just passed a step may still be brought back under it.
        Ints raised;
        for (int offer : Ints(order.touched.members)) {
            Purchase next = order.needed(offer);
            if (next.price > order.paid[offer].price) raised.push_back(offer);
            order.change(offer, next);
        }
        double budget = order.outlay + ceiling - now;
        for (size_t tries = 0; tries < raised.size() && order.outlay > budget; ++tries) {
            give_up([&] { return raised[random.below(raised.size())]; }, 2 * raised.size(), true);
        }
        return order.outlay <= budget && pack(index, ceiling, budget);
    }
};
