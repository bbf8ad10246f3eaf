// One run of `shorten_working_paths` in purchases.hpp.
//
// A trial forces some units onto a shorter working path and makes room for them, or changes what is
// bought. It is kept if the price does not rise, and the lengths pass the Metropolis test.
#pragma once
#include "trials.hpp"

class LengthAnnealer : Trials {
public:
    using Trials::Trials;

    Shortened run(const PurchaseSchedule& schedule) {
        patience = schedule.patience;
        packer.prices.backup_share = parameters.backup_length_share;
        order.start();
        measure_shortest_paths();
        double now = 0;
        for (size_t demand = 0; demand < shortest.size(); ++demand)
            now += excess(demand, plan.of(demand));
        Shortened best{{}, order.price, now};
        bool is_at_best = true;
        double scale = costs.typical_step() / model.typical_cost;
        int64_t on_purchases = 0;  // of the effort
        int64_t first = effort();
        auto progress = [&] { return (effort() - first) / schedule.steps; };
        metropolis.run(schedule.cooling, scale, progress, [&](double) {
            int64_t before = effort();
            double ceiling = best.price * (1 + TOLERANCE);
            bool buys = on_purchases < parameters.purchasing_share * (before - first);
            packer.prices.per_length = parameters.shortening_per_length;
            bool is_kept =
                buys ? try_other_purchases(ceiling, REBUILDING_SHARE) : try_shorter_path(ceiling);
            on_purchases += buys * (effort() - before);
            double more = is_kept ? added_excess() : INF;
            bool is_cheaper = is_kept && order.true_price() < best.price * (1 - 1e3 * TOLERANCE);
            if (!is_cheaper && more > metropolis.allowance()) return order.undo();
            now += more;
            bool is_best = is_cheaper || now <= best.excess + DUST;
            if (std::exchange(is_at_best, is_best) && !is_best) best.routes = plan.all_committed();
            order.commit();
            if (is_best) best = {{}, std::min(best.price, order.price), now};
        });
        if (is_at_best) best.routes = plan.all();
        return best;
    }

private:
    static constexpr double DUST = 1e-6;  // in typical lengths
    static constexpr int RIVALS = 3;  // routes drawn for a trial; more favour the longest detours
    // What a unit of length costs a forced path, beside overloads from 1 up. With more, it is
    // shorter and harder to make room for.
    static constexpr double LEAST_PER_LENGTH = 0.3;
    static constexpr double MOST_PER_LENGTH = 30;
    static constexpr double REBUILDING_SHARE = 0.5;  // see PurchaseParameters
    static constexpr double MOVED = 1e7;  // the length that a unit off its earlier route counts as

    Reals shortest;      // for each demand, the least length of a working path
    double longest = 0;  // of those; no plan's longest path is shorter

    void measure_shortest_paths() {
        PathSearch paths(model);
        Ints arcs;
        auto length = [&](Use use) { return model.length[use.resource]; };
        for (const Demand& demand : model.demands) {
            Query query{demand, demand.end_nodes, demand.working_limits};
            shortest.push_back(model.halted ? 0 : paths.find(query, NO_FAILURE, INF, length, arcs));
            longest = std::max(longest, shortest.back());
        }
    }

    // Of one unit, beyond the least. A path that may be the plan's longest counts for more.
    double excess(const WorkingPath& path) const {
        double beyond = std::max(0.0, path.length - longest);
        return path.length - shortest[path.demand] +
               parameters.longest_weight * beyond * beyond / std::max(longest, 1.0);
    }

    double excess(int demand, const Routes& routes) const {
        double total = 0;
        for (const Route& route : routes) {
            double backup = route.backup ? route.backup->length : 0;
            total +=
                route.units * (excess(*route.working) + parameters.backup_length_share * backup);
        }
        for (const Route& route : model.earlier[demand])
            total += MOVED * std::max(0.0, route.units - units_like(routes, route));
        return total;
    }

    double added_excess() const {
        double total = 0;
        for (int demand : plan.edited())
            total += excess(demand, plan.of(demand)) - excess(demand, plan.committed(demand));
        return total;
    }

    bool try_shorter_path(double ceiling) {
        int demand = -1;
        int index = 0;
        double most = 0;
        for (int tries = 0, seen = 0; tries < 10 * RIVALS && seen < RIVALS; ++tries) {
            int drawn = random.below(shortest.size());
            const Routes& routes = plan.of(drawn);
            if (routes.empty()) continue;
            int place = random.below(routes.size());
            double own = excess(*routes[place].working);
            if (own <= DUST || free_units(routes[place]) <= 0) continue;
            ++seen;
            if ((own *= random.uniform()) > most)
                std::tie(most, demand, index) = std::tuple(own, drawn, place);
        }
        ++packer.moves;
        if (demand < 0) return false;
        double free = free_units(plan.of(demand)[index]);
        double grain = std::max(1.0, model.demands[demand].grain);
        double wanted = random.log_uniform(1, 2 * (free + 1));
        packer.prices.chunk = std::min(free, grain * std::ceil(std::floor(wanted) / grain));
        Route old = plan.take(demand, index, packer.prices.chunk);
        packer.prices.per_length = random.log_uniform(LEAST_PER_LENGTH, MOST_PER_LENGTH);
        packer.prices.backup_share *= parameters.shortening_per_length / packer.prices.per_length;
        std::optional<Route> next = packer.router.find(demand);
        packer.prices.per_length = parameters.shortening_per_length;
        packer.prices.backup_share = parameters.backup_length_share;
        if (!next || next->working->length >= old.working->length - DUST) return false;
        int offer = model.offer_of[old.working->uses.front().resource];
        packer.router.insert(std::move(*next));
        return try_making_room(offer, ceiling);
    }

    // Those that were not on this route earlier.
    double free_units(const Route& route) const {
        return route.units - units_like(model.earlier[route.demand()], route);
    }
};
