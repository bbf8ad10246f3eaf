// Finds strands and detours under given prices, and moves units onto them.
//
// `Prices` gives, for one unit more:
//   in_state(resource, state)  its price in one state
//   always(resource)           its price in all states at once
//   per_length                 what a working path pays besides, for each unit of length
//   ADDS_UP                    whether `always` is the sum over the states, or else their highest
//   PROVES                     see searches/damage.hpp
#pragma once
#include <optional>

#include "../searches/pair_search.hpp"
#include "path_search.hpp"
#include "routing.hpp"

namespace states {

constexpr double DETOUR_SHARE = 0.3;  // what the length of a backup or a detour counts

// The same prices, as PairSearch takes them.
template <class Prices>
struct PairPrices {
    static constexpr bool PROVES = Prices::PROVES;

    const Model& model;
    const Prices& prices;

    static double combine(double weight, double value) {
        return Prices::ADDS_UP ? weight + value : std::max(weight, value);
    }

    double working(int resource) const {
        return prices.always(resource) + prices.per_length * model.length[resource];
    }

    double backup(int resource, double weight) const {
        if (model.dedicated) return working(resource);
        return weight + DETOUR_SHARE * prices.per_length * model.length[resource];
    }

    template <class Update>
    void raise(int failure, Update update) const {
        for (int resource = 0; resource < model.resources() && !model.dedicated; ++resource) {
            if (double price = prices.in_state(resource, failure); price > 0)
                update(resource, price);
        }
    }
};

template <class Prices>
class Router {
public:
    Router(const Rules& rules, const Prices& prices, PathSearch& search)
        : rules(rules),
          model(rules.model),
          prices(prices),
          search(search),
          pair_prices{model, prices},
          pair_search(model, pair_prices) {}

    double price(int demand, int failure, const Ints& path) const {
        double total = 0;
        rules.along(demand, path, [&](int resource) {
            total += prices.in_state(resource, failure) + detour_length() * model.length[resource];
        });
        return total;
    }

    // Of one of its units.
    double price(int demand, const Strand& strand) const {
        double total = 0;
        bool is_released = rules.protection != PAIRED && Prices::ADDS_UP;
        rules.along(demand, strand.working, [&](int resource) {
            total += pair_prices.working(resource);
            if (!is_released) return;
            for (int failure : strand.away) total -= prices.in_state(resource, failure);
        });
        for (const Detour& detour : strand.detours) {
            total += price(demand, detour.failure, detour.path) * (detour.units / strand.units);
        }
        if (rules.protection != PAIRED || strand.away.empty()) return total;
        rules.along_backup(demand, strand, [&](int resource) {
            double weight = 0;
            for (size_t i = 0; i < strand.away.size() && !model.dedicated; ++i) {
                weight = pair_prices.combine(weight, prices.in_state(resource, strand.away[i]));
            }
            total += pair_prices.backup(resource, weight);
        });
        return total;
    }

    // Returns the price of what is then the `last_path`; INF if none is below `limit`.
    double find_detour(int demand, const End& end, int failure, double limit = INF) {
        auto price = [&](int resource) { return prices.in_state(resource, failure); };
        return search.detour(demand, end, failure, detour_length(), limit, price);
    }

    const Ints& last_path() const { return search.path; }

    // A strand on this working path, still without detours.
    Strand strand_on(int demand, const Ints& working, double units) const {
        Strand strand{0, units, working, {}, {}, {}};
        while (rules.end_of(demand, strand).node != rules.last_node(demand, working)) ++strand.end;
        strand.away = rules.away_from(rules.end_of(demand, strand), working);
        return strand;
    }

    // Gives the strand the cheapest detour for each failure that lacks one, and calls
    // found(detour).
    template <class Found>
    void complete(int demand, Strand& strand, Found found) {
        const End& end = rules.end_of(demand, strand);
        for (size_t i = 0; i < strand.away.size() && rules.protection != PAIRED; ++i) {
            int failure = strand.away[i];
            auto [first, last] = detours_for(strand, failure);
            if (first < last || rules.is_exempt(end, failure)) continue;
            if (find_detour(demand, end, failure) == INF) throw std::logic_error("no detour");
            add_detour(strand, {failure, strand.units, search.path});
            found(strand.detours[first]);
        }
    }

    // The same flows during every failure, but the cheapest path in the normal state, if that
    // costs less than `limit` there.
    std::optional<Strand> rebased(int demand, const Strand& strand, double limit) {
        auto price = [&](int resource) { return prices.in_state(resource, rules.normal()); };
        const End& end = rules.end_of(demand, strand);
        bool keeps_its_end = model.sets[end.backup_ends].size() == 1;
        double found = keeps_its_end ? search.detour(demand, end, -1, detour_length(), limit, price)
                                     : search.working(demand, -1, detour_length(), limit, price);
        if (found == INF) return {};
        Strand next = strand;
        for (int failure = 0; failure < rules.normal(); ++failure) {
            if (!is_away(next, failure)) open_state(next, failure);
        }
        next.working = search.path;
        next.end = strand_on(demand, next.working, 0).end;
        for (int failure = 0; failure < rules.normal(); ++failure) tidy_state(next, failure);
        return next;
    }

    // A cheap strand without its detours, if one may cost less than `limit`. Its working path
    // survives the failure `avoid`, where it has detours.
    std::optional<Strand> find(int demand, double units, double limit = INF, int avoid = -1) {
        if (rules.protection == PAIRED) return find_pair(demand, units, limit, PAIR_STEPS).first;
        auto price = [&](int resource) { return prices.always(resource); };
        if (search.working(demand, avoid, prices.per_length, limit, price) == INF) return {};
        return strand_on(demand, search.path, units);
    }

    // The cheapest pair found below `limit`, and a price that no pair is below.
    std::pair<std::optional<Strand>, double> find_pair(int demand, double units, double limit,
                                                       double steps) {
        if (!rules.admissible[demand].empty()) return choose_pair(demand, units, limit);
        Found found = pair_search.cheapest(demand, limit, 0, steps);
        search.steps += pair_search.take_steps() * model.nodes / 3;
        if (found.pairs.empty()) return {std::nullopt, found.bound};
        Strand strand = strand_on(demand, found.pairs.back().working, units);
        strand.backup = found.pairs.back().backup;
        return {strand, found.bound};
    }

    // Routes more units. Returns whether there is any way.
    bool insert(Routing& routing, int demand, double units) {
        std::optional<Strand> strand = find(demand, units);
        if (strand) insert(routing, demand, std::move(*strand));
        return strand.has_value();
    }

    void insert(Routing& routing, int demand, Strand strand) {
        lay(routing, demand, strand);
        join(routing.edit(demand), std::move(strand));
    }

    // Adds the strand's loads. Each detour that it lacks is found with those before it in place.
    void lay(Routing& routing, int demand, Strand& strand) {
        routing.carry(demand, strand, 1);
        complete(demand, strand, [&](const Detour& detour) {
            routing.carry(demand, detour.failure, detour.path, detour.units);
        });
    }

    // Moves some of a strand's units to a cheaper one. Returns whether there is one.
    bool move_strand(Routing& routing, int demand, int index, double units, int avoid = -1) {
        Strand old = routing.take(demand, index, units);
        double limit = price(demand, old) * (1 - 1e-9);
        std::optional<Strand> next = find(demand, units, limit, avoid);
        if (next) complete(demand, *next, [](const Detour&) {});
        bool is_cheaper = next && price(demand, *next) < limit;
        routing.put(demand, std::move(is_cheaper ? *next : old));
        return is_cheaper;
    }

    // The same, in the normal state only.
    bool rebase(Routing& routing, int demand, int index, double units) {
        Strand old = routing.take(demand, index, units);
        auto next = rebased(demand, old, price(demand, rules.normal(), old.working) * (1 - 1e-9));
        routing.put(demand, std::move(next ? *next : old));
        return next.has_value();
    }

    // The same for one of its detours.
    bool move_detour(Routing& routing, int demand, int index, int position, double units) {
        const Strand& known = routing.layout[demand][index];
        const Detour& old = known.detours[position];
        int failure = old.failure;
        routing.carry(demand, failure, old.path, -units);
        double limit = price(demand, failure, old.path) * (1 - 1e-9);
        bool is_cheaper = find_detour(demand, rules.end_of(demand, known), failure, limit) < INF;
        routing.carry(demand, failure, is_cheaper ? search.path : old.path, units);
        if (!is_cheaper) return false;
        Strand& strand = routing.edit(demand)[index];
        strand.detours[position].units -= units;
        add_detour(strand, {failure, units, search.path});
        tidy_state(strand, failure);
        return true;
    }

    // The same for units that the failure does not hit.
    bool divert(Routing& routing, int demand, int index, int failure, double units) {
        Strand& strand = routing.edit(demand)[index];
        open_state(strand, failure);
        int position = detours_for(strand, failure).first;
        bool has_moved = move_detour(routing, demand, index, position, units);
        if (!has_moved) tidy_state(strand, failure);
        return has_moved;
    }

private:
    static constexpr double PAIR_STEPS = 12;

    const Rules& rules;
    const Model& model;
    const Prices& prices;
    PathSearch& search;
    PairPrices<Prices> pair_prices;
    PairSearch<PairPrices<Prices>> pair_search;

    double detour_length() const { return DETOUR_SHARE * prices.per_length; }

    std::pair<std::optional<Strand>, double> choose_pair(int demand, double units, double limit) {
        const std::vector<Ints>& paths = rules.admissible[demand];
        std::vector<std::pair<double, int>> order;  // each path's working price and position
        for (const Ints& path : paths) {
            double total = 0;
            rules.along(demand, path,
                        [&](int resource) { total += pair_prices.working(resource); });
            order.push_back({total, order.size()});
        }
        std::sort(order.begin(), order.end());
        search.steps += 2 * paths.size();
        std::optional<Strand> best;
        for (auto [least, working] : order) {
            if (least + (model.dedicated ? order[0].first : 0) >= limit) break;
            Strand strand = strand_on(demand, paths[working], units);
            for (auto [backups_price, backup] : order) {
                if (model.dedicated && least + backups_price >= limit) break;
                ++search.steps;
                const Ints& path = paths[backup];  // C++17 cannot capture a structured binding
                auto is_hit = [&](int failure) { return rules.is_hit(demand, path, failure); };
                if (std::any_of(strand.away.begin(), strand.away.end(), is_hit)) continue;
                strand.backup = path;
                if (double total = price(demand, strand); total < limit) {
                    limit = total;
                    best = strand;
                }
            }
        }
        return {best, limit};
    }
};

}  // namespace states
