// Within given capacities, puts units on the routes that they have at other times: in the installed
// plan, and in the periods before and after their own.
//
// A try forces some units onto such a route. It is kept if the packer can make room, and no more
// units are away than before.
#pragma once
#include "packer.hpp"

class Settler {
public:
    Settler(const Model& model, const PurchaseParameters& parameters, const Routes& start,
            const Reals& capacities, uint64_t seed)
        : model(model),
          parameters(parameters),
          random(seed),
          plan(model, start, true),
          packer(model, parameters, plan, random),
          demands_in(model.periods),
          next(model.demands.size(), -1),
          examples(next.size()) {
        packer.earlier_bonus = parameters.returning_bonus;
        for (int resource = 0; resource < model.resources(); ++resource)
            packer.set_capacity(resource, capacities[resource]);
        for (int demand = 0; demand < int(next.size()); ++demand) {
            demands_in[model.period_of(model.demands[demand])].push_back(demand);
            if (int previous = model.demands[demand].previous; previous >= 0)
                next[previous] = demand;
        }
    }

    Routes restore_earlier(int64_t moves) {
        for (int period = 0; period < model.periods; ++period) {
            follow(period, false, false);
            improve(period, moves / model.periods, true);
        }
        return plan.all();
    }

    // The busiest period has the least choice, so the others first take after it, one by one.
    Routes align_periods(int64_t moves) {
        int busiest = busiest_period();
        int64_t each = moves / model.periods / (1 + ROUNDS);
        for (int step : {1, -1}) {
            for (int period = busiest + step; period >= 0 && period < model.periods;
                 period += step) {
                follow(period, step > 0, step < 0);
                copy_all(period);
                improve(period, each);
            }
        }
        for (int turn = 0; turn < ROUNDS * model.periods; ++turn) {
            int period = (busiest + turn) % model.periods;
            follow(period, true, true);
            improve(period, each);
        }
        return plan.all();
    }

private:
    static constexpr int MOVES_PER_TRY = 5;  // what it takes beside those of the packer
    static constexpr int ROUNDS = 2;         // over all periods; more leave each round fewer moves
    static constexpr double EARLIER_FIRST = 1e3;  // the weight of the installed plan's routes

    // Routes that a demand should have.
    struct Example {
        Routes routes;
        double weight;
    };

    const Model& model;
    const PurchaseParameters& parameters;
    Random random;
    Plan plan;
    Packer packer;
    std::vector<Ints> demands_in;                // each period
    Ints next;                                   // for each demand, the same in the period after
    std::vector<std::vector<Example>> examples;  // for each demand

    int busiest_period() const {
        Reals load(model.periods);
        for (int resource = 0; resource < model.resources(); ++resource)
            load[model.period_of(resource)] += plan.loads.peak(resource);
        return std::max_element(load.begin(), load.end()) - load.begin();
    }

    // The routes of another period's demand, as this demand would have them.
    Routes routes_like(int demand, int other) const {
        int offset = model.first_arc(model.demands[demand]) - model.first_arc(model.demands[other]);
        Routes routes;
        for (const Route& route : plan.of(other)) {
            routes.push_back(
                model.route(demand, route.units, shifted(route.working->arcs, offset),
                            route.backup ? shifted(route.backup->arcs, offset) : Ints()));
        }
        return routes;
    }

    void follow(int period, bool the_one_before, bool the_one_after) {
        for (int demand : demands_in[period]) {
            examples[demand] = {{model.earlier[demand], EARLIER_FIRST}};
            Routes& preferred = packer.preferred[demand] = model.earlier[demand];
            for (int other : {the_one_before ? model.demands[demand].previous : -1,
                              the_one_after ? next[demand] : -1}) {
                if (other < 0) continue;
                examples[demand].push_back({routes_like(demand, other), 1});
                const Routes& routes = examples[demand].back().routes;
                preferred.insert(preferred.end(), routes.begin(), routes.end());
            }
        }
    }

    double agreement(int demand, const Routes& routes) const {
        double total = 0;
        for (const auto& [wanted, weight] : examples[demand]) {
            for (const Route& route : routes)
                total += weight * std::min(route.units, units_like(wanted, route));
        }
        return total;
    }

    void keep_if_no_worse(int64_t patience) {
        double gained = packer.repair(patience) ? 0 : -INF;
        for (int demand : plan.edited())
            gained +=
                agreement(demand, plan.of(demand)) - agreement(demand, plan.committed(demand));
        gained >= 0 ? plan.commit() : plan.undo();
        packer.prices.reset_weights();
    }

    // Forces some or all units onto `wanted`, one of these routes. Returns whether it lacked any.
    bool force(const Route& wanted, const Routes& routes, bool takes_all) {
        int demand = wanted.demand();
        double grain = model.demands[demand].grain;
        double vacant = wanted.units - units_like(plan.of(demand), wanted);
        int chosen = -1;
        double units = 0;
        for (int index = 0, seen = 0; index < int(plan.of(demand).size()); ++index) {
            const Route& route = plan.of(demand)[index];
            double surplus = route.units - units_like(routes, route);
            if (vacant <= 0 || surplus <= 0 || random.below(++seen) > 0) continue;
            chosen = index;
            units = std::min(surplus, vacant);
        }
        if (chosen < 0) return false;
        if (!takes_all)
            units = std::min(units, std::ceil(std::pow(units + 1, random.uniform()) - 1));
        units = plan.take(demand, chosen, grain * std::max(1.0, std::floor(units / grain))).units;
        packer.router.insert({wanted.working, wanted.backup, units});
        return true;
    }

    // Where capacity is tight, all demands together may fit although no single one does.
    void copy_all(int period) {
        for (int demand : demands_in[period]) {
            const Routes& routes = examples[demand].back().routes;
            for (const Route& wanted : routes) {
                while (!model.halted && force(wanted, routes, true)) continue;
            }
        }
        keep_if_no_worse(parameters.returning_patience + demands_in[period].size());
    }

    // If it `is_thorough`, each demand gets a try, however many moves that takes.
    void improve(int period, int64_t moves, bool is_thorough = false) {
        moves += packer.moves;
        for (int64_t tries = 0, before = -1; tries > before;) {
            before = tries;
            for (int demand : demands_in[period]) {
                bool is_spent = packer.moves + MOVES_PER_TRY * tries >= moves;
                if (is_spent && (before > 0 || !is_thorough)) return;
                for (const Example& example : examples[demand]) {
                    for (const Route& wanted : example.routes) {
                        if (model.halted || !force(wanted, example.routes, false)) continue;
                        ++tries;
                        keep_if_no_worse(parameters.returning_patience);
                    }
                }
            }
        }
    }
};
