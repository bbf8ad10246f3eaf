// Solves the relaxation, in which units split freely and capacity costs the convex tariff, by the
// method of multipliers.
//
// Flow moves to cheaper paths until their prices meet. Then the levels are set anew, and the
// prices become the multipliers.
#pragma once
#include "../model/random.hpp"
#include "level_prices.hpp"
#include "prover.hpp"

namespace states {

class Balancer {
public:
    Routing routing;
    LevelPrices prices;
    Reals average;  // of the multipliers, by resource and then state

    Balancer(const Rules& rules, PathSearch& search, Layout layout)
        : routing(rules),
          prices(routing),
          rules(rules),
          model(rules.model),
          search(search),
          router(rules, prices, search),
          prover(rules, search),
          candidates(rules.demands()),
          random(1) {
        for (int demand = 0; demand < rules.demands(); ++demand) {
            order.push_back(demand);
            for (Strand& strand : layout[demand]) routing.put(demand, std::move(strand));
        }
    }

    // A load that is `softness` of the usual need above its level doubles a resource's price.
    void stiffen(double softness) {
        double total = 0;
        double squares = 0;
        for (int resource = 0; resource < model.resources(); ++resource) {
            total += routing.peak(resource);
            squares += routing.peak(resource) * routing.peak(resource);
        }
        double usual = total > 0 ? squares / total : 1;
        const Tariff& tariff = model.tariff;
        for (int resource = 0; resource < model.resources(); ++resource) {
            double slope =
                tariff.cost[resource] + tariff.joint_cost[resource] + tariff.rise[resource];
            prices.stiffness[resource] =
                std::max(slope, 0.1 * model.typical_cost) / (softness * usual);
        }
        prices.set_levels();
    }

    // Leaves the average multipliers of the later sweeps in `average`.
    void sweep(int count, bool may_divert, double least_share) {
        diverts = may_divert && rules.protection == RECONFIGURATION;
        dust = least_share;
        average.assign(prices.multiplier.size(), 0);
        for (int i = 0; i < count; ++i) {
            sweep();
            for (size_t row = 0; row < average.size() && i >= count / 2; ++row) {
                average[row] += prices.multiplier[row] / (count - count / 2);
            }
        }
    }

    void sweep() {
        random.shuffle(order);
        for (size_t i = 0; i < order.size() && !model.halted; ++i) {
            balance(order[i]);
            if ((i + 1) % (1 + order.size() / LEVELLINGS) == 0) prices.set_levels();
        }
        if (diverts) divert_all();
        prices.update_multipliers();
    }

    // What the multipliers prove. The cheapest working paths that it meets are tried from now on.
    Proof prove(double steps) { return prover.prove(average, routing.layout, steps, candidates); }

    // The tariff for the fractional plan, without the penalty for limits.
    double value() const {
        double total = 0;
        for (int resource = 0; resource < model.resources(); ++resource) {
            int other = model.tariff.partner[resource];
            if (other > resource) continue;
            total += model.tariff.price(resource, routing.peak(resource),
                                        other < 0 ? 0 : routing.peak(other), 0);
        }
        return total;
    }

private:
    static constexpr int LEVELLINGS = 4;  // in one sweep

    const Rules& rules;
    const Model& model;
    PathSearch& search;
    Router<LevelPrices> router;
    Prover prover;
    std::vector<std::optional<Strand>> candidates;  // for each demand, without detours
    Random random;
    Ints order;            // of the demands
    bool diverts = false;  // whether units may move that a failure does not hit
    double dust = 0;       // of a demand: less is not worth a path of its own

    void balance(int demand) {
        Strands& strands = routing.layout[demand];
        for (size_t index = 0; index < strands.size(); ++index) {
            for (int failure :
                 Ints(rules.protection == PAIRED || diverts ? Ints() : strands[index].away)) {
                balance_detours(demand, strands[index], failure);
            }
        }
        if (strands.empty()) return;
        if (diverts) balance_normal_state(demand);
        std::optional<Strand> best = std::exchange(candidates[demand], std::nullopt);
        if (best && diverts) divert_where_cheaper(demand, *best);
        if (!best && rules.protection != PAIRED && (routing.states == 1 || random.below(2))) {
            best = router.find(demand, 1);
        }
        double least = INF;
        if (best) {
            router.complete(demand, *best, [](const Detour&) {});
            least = router.price(demand, *best);
        }
        for (const Strand& strand : strands) {
            if (double own = router.price(demand, strand); own <= least) {
                least = own;
                best = strand;
            }
        }
        double gathered = 0;
        for (size_t index = strands.size(); index-- > 0;) {
            if (strands[index].working == best->working && strands[index].backup == best->backup)
                continue;
            double units = pour(demand, strands[index], *best);
            gathered += units;
            scale(strands[index], strands[index].units - units);
            if (strands[index].units <= 0) strands.erase(strands.begin() + index);
        }
        if (gathered <= 0) return;
        scale(*best, gathered);
        join(strands, std::move(*best));
    }

    void balance_normal_state(int demand) {
        Strands& strands = routing.layout[demand];
        for (size_t index = strands.size(); index-- > 0;) {
            double limit =
                router.price(demand, rules.normal(), strands[index].working) - least_gain();
            std::optional<Strand> next =
                limit > 0 ? router.rebased(demand, strands[index], limit) : std::nullopt;
            double units = next ? pour(demand, strands[index], *next) : 0;
            if (units <= 0) continue;
            scale(strands[index], strands[index].units - units);
            if (strands[index].units <= 0) strands.erase(strands.begin() + index);
            scale(*next, units);
            join(strands, std::move(*next));
        }
    }

    void divert_where_cheaper(int demand, Strand& strand) {
        for (int failure = 0; failure < rules.normal(); ++failure) {
            double limit = router.price(demand, failure, strand.working) - least_gain();
            if (limit <= 0 || is_away(strand, failure)) continue;
            if (router.find_detour(demand, rules.end_of(demand, strand), failure, limit) == INF)
                continue;
            open_state(strand, failure);
            strand.detours[detours_for(strand, failure).first].path = search.path;
        }
    }

    double least_gain() const {
        return model.typical_cost * std::max(1e-6, 0.3 * dust / routing.states);
    }

    static void scale(Strand& strand, double units) {
        for (Detour& detour : strand.detours) detour.units *= units / strand.units;
        strand.units = units;
    }

    // Finds how many of `most` units to move until gain() is 0, where move(units) moves some more.
    template <class Gain, class Move>
    double meet(double most, double least, double curvature, Gain gain, Move move) {
        double low = 0;
        double low_gain = gain();
        if (most < least) move(most);
        if (most < least || low_gain <= least_gain()) return most < least ? most : 0;
        double moved = 0;
        auto go_to = [&](double units) {
            units = units > most - least / 2 ? most
                    : units < least / 2      ? 0
                                             : std::max(units, least);
            move(units - moved);
            moved = units;
        };
        go_to(std::max(least, low_gain / curvature));
        for (int step = 0; step < 3; ++step) {
            double now = gain();
            if (now < 0) {
                go_to(low + (moved - low) * low_gain / (low_gain - now));
                break;
            }
            if (moved == most || now < 0.3 * low_gain) break;
            double next = moved + (moved - low) * now / std::max(low_gain - now, 0.1 * now);
            low = moved;
            low_gain = now;
            go_to(next);
        }
        return moved;
    }

    double stiffness_of(int demand, const Ints& path) const {
        double total = 0;
        rules.along(demand, path, [&](int resource) { total += prices.stiffness[resource]; });
        return total;
    }

    // Moves load from one strand to the other. Returns how many units.
    double pour(int demand, const Strand& from, const Strand& to) {
        double curvature = stiffness_of(demand, from.working) + stiffness_of(demand, to.working);
        auto gain = [&] { return router.price(demand, from) - router.price(demand, to); };
        return meet(from.units, dust * model.demands[demand].units, curvature, gain,
                    [&](double units) {
                        routing.carry(demand, from, -units / from.units);
                        routing.carry(demand, to, units / to.units);
                    });
    }

    // Of the paths that the strand takes during the failure.
    double dearest_way(int demand, const Strand& strand, int failure) const {
        if (!is_away(strand, failure)) return router.price(demand, failure, strand.working);
        auto [first, last] = detours_for(strand, failure);
        double dearest = 0;
        for (int i = first; i < last; ++i) {
            dearest = std::max(dearest, router.price(demand, failure, strand.detours[i].path));
        }
        return dearest;
    }

    void balance_detours(int demand, Strand& strand, int failure) {
        auto [first, last] = detours_for(strand, failure);
        double limit = dearest_way(demand, strand, failure) - least_gain();
        if (limit <= 0 ||
            router.find_detour(demand, rules.end_of(demand, strand), failure, limit) == INF)
            return;
        Detour best{failure, 0, search.path};
        for (int i = first; i < last; ++i) {
            Detour& from = strand.detours[i];
            if (from.path == best.path) continue;
            double curvature =
                (stiffness_of(demand, from.path) + stiffness_of(demand, best.path)) / 2;
            auto gain = [&] {
                return router.price(demand, failure, from.path) -
                       router.price(demand, failure, best.path);
            };
            double units = meet(from.units, dust * model.demands[demand].units, curvature, gain,
                                [&](double more) {
                                    routing.carry(demand, failure, from.path, -more);
                                    routing.carry(demand, failure, best.path, more);
                                });
            from.units -= units;
            best.units += units;
        }
        if (best.units > 0) add_detour(strand, best);
        tidy_state(strand, failure);
    }

    // Units that a failure does not hit move too, where a path is much cheaper than theirs.
    void divert_all() {
        Reals distance;
        for (int failure = 0; failure < rules.normal() && !model.halted; ++failure) {
            auto price = [&](int resource) { return prices.in_state(resource, failure); };
            for (const auto& [goals, members] : prover.by_goals) {
                bool is_measured = false;
                for (auto [demand, end] : members) {
                    for (Strand& strand : routing.layout[demand]) {
                        if (strand.end != end) continue;
                        double own = dearest_way(demand, strand, failure);
                        double margin = least_gain();
                        if (own <= margin) continue;
                        if (!is_measured)
                            prover.measure(model.sets[goals], failure, price, distance);
                        is_measured = true;
                        if (own <= distance[model.demands[demand].source] + margin) continue;
                        if (!is_away(strand, failure)) open_state(strand, failure);
                        balance_detours(demand, strand, failure);
                        tidy_state(strand, failure);
                    }
                }
            }
        }
    }
};

}  // namespace states
