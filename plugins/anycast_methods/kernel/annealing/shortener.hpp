// `shorten` of annealing.hpp.
#pragma once
#include "../prices/marginal_prices.hpp"
#include "../routing/router.hpp"

class Shortener {
public:
    Shortener(const Model& model, const Routes& start)
        : model(model),
          plan(model, start),
          prices(model, plan.loads),
          router(model, plan, prices, PAIR_STEPS) {
        prices.backup_share = BACKUP_SHARE;
    }

    Routes run() {
        int passes = model.arcs_are_flat ? 1 : MOST_PASSES;
        for (bool has_changed = true; has_changed && passes-- > 0;) {
            has_changed = false;
            for (size_t demand = 0; demand < model.demands.size() && !model.halted; ++demand) {
                for (const Route& route : Routes(plan.of(demand))) has_changed |= shorten(route);
            }
        }
        for (size_t demand = 0; demand < model.demands.size() && !model.halted; ++demand) {
            for (size_t index = 0; index < plan.of(demand).size(); ++index) {
                for (const Detour& detour : std::vector(plan.of(demand)[index].detours))
                    shorten(demand, index, detour);
            }
        }
        for (size_t demand = 0; demand < model.demands.size(); ++demand) {
            for (int index = 0; index < int(plan.of(demand).size()); ++index) {
                if (undo_swaps(demand, index)) index = -1;
            }
        }
        return plan.all();
    }

private:
    static constexpr double PAIR_STEPS = 30;      // see SearchState
    static constexpr double TIE_BREAK = 1e-6;     // too small to outweigh any cost
    static constexpr double BACKUP_SHARE = 1e-3;  // working paths come first
    static constexpr int MOST_PASSES = 6;         // where one route can free capacity for another
    static constexpr int MOST_TRIES = 8;          // for one route, in one pass

    const Model& model;
    Plan plan;
    MarginalPrices prices;
    Router<MarginalPrices> router;

    static std::pair<double, double> lengths(const Route& route) {
        return {route.working->length, route.backup ? route.backup->length : 0};
    }

    // Tries all of the route's units that were not on it earlier, then ever fewer.
    bool shorten(const Route& route) {
        int demand = route.demand();
        double grain = model.demands[demand].grain;
        double amount = INF;
        bool has_changed = false;
        for (int tries = 0, misses = 0;
             tries < MOST_TRIES && misses < (model.arcs_are_flat ? 2 : 4); ++tries) {
            double free =
                units_like(plan.of(demand), route) - units_like(model.earlier[demand], route);
            amount = grain * std::floor(std::min(amount, free) / grain);
            if (amount <= 0) break;
            if (move(route, amount)) {
                has_changed = true;
            } else {
                ++misses;
                amount = amount > std::max(grain, 1.0)
                             ? std::max(grain, std::ceil(amount / (1 + misses)))
                             : 0;
            }
        }
        return has_changed;
    }

    bool move(const Route& route, double amount) {
        int demand = route.demand();
        int index = 0;
        while (!plan.of(demand)[index].has_paths_of(route)) ++index;
        Cost before = prices.total();
        Route old = plan.take(demand, index, prices.chunk = amount);
        prices.per_length = TIE_BREAK * model.typical_cost;
        double limit = model.demands[demand].reroutes()
                           ? INF
                           : price_of(prices, old) + 1e-12 * model.typical_cost;
        std::optional<Route> next = router.find(demand, limit);
        if (next && lengths(*next) < lengths(old)) {
            router.load(*next);
            if (!before.beats(prices.total(), 1e-13 * before.price)) {
                plan.adopt(std::move(*next));
                return true;
            }
            plan.loads.carry(*next, -1);
        }
        plan.put(std::move(old));
        return false;
    }

    // Where a detour takes the working path of another of the demand's routes, whose own units are
    // diverted, those stay instead, and the detour takes their path. No load changes. Returns
    // whether any did.
    bool undo_swaps(int demand, int index) {
        const Routes& routes = plan.of(demand);
        bool has_changed = false;
        for (Detour detour : std::vector(routes[index].detours)) {
            for (size_t other = 0; other < routes.size(); ++other) {
                if (!(*routes[other].working == *detour.path)) continue;
                for (Detour away : std::vector(routes[other].detours)) {
                    if (away.failure != detour.failure || detour.units <= 0) continue;
                    detour.units -= away.units = std::min(away.units, detour.units);
                    plan.redirect(demand, other, away, routes[other].working);
                    plan.redirect(demand, index, {away.failure, away.units, detour.path},
                                  away.path);
                    has_changed = true;
                }
            }
        }
        return has_changed;
    }

    // Best of all is a way that the route's other units take already, which makes the plan smaller.
    void shorten(int demand, int index, const Detour& old) {
        const Route& route = plan.of(demand)[index];
        Cost before = prices.total();
        router.redirect(demand, index, old, [&]() -> PathPointer {
            prices.per_length = 0;
            double most = price_of(prices, *old.path, old.failure);
            auto is_no_dearer = [&](const Path& path) {
                if (price_of(prices, path, old.failure) > most) return false;
                // Those prices count a module twice where a path takes both arcs of its link.
                plan.loads.add(path, old.failure, old.units);
                bool is_dearer = before.beats(prices.total(), 1e-13 * before.price);
                plan.loads.add(path, old.failure, -old.units);
                return !is_dearer;
            };
            if (!route.working->is_released_by(old.failure) && is_no_dearer(*route.working))
                return route.working;
            for (auto [i, last] = route.detours_for(old.failure); i < last; ++i) {
                const PathPointer& other = route.detours[i].path;
                if (other != old.path && other->length <= old.path->length && is_no_dearer(*other))
                    return other;
            }
            prices.per_length = TIE_BREAK / BACKUP_SHARE * model.typical_cost;
            double limit = price_of(prices, *old.path, old.failure) * (1 - 1e-9);
            PathPointer next = router.find_detour(*route.working, old.failure, limit);
            prices.per_length = 0;
            return next && is_no_dearer(*next) ? next : nullptr;
        });
    }
};
