// Local search on a plan in whole units: units are taken off their route and put back where they
// add least to the true cost, give or take the temperature.
#pragma once
#include <numeric>

#include "../model/random.hpp"
#include "../searches/pair_search.hpp"
#include "ledger.hpp"

struct Plan {
    std::vector<Share> shares;
    double cost = INF;
};

struct Schedule {
    int64_t moves;
    int64_t search_every;  // one move in so many looks beyond the columns at hand; 0: none does
    double grain;          // the most units in one move
    double hot;            // the first temperature, in typical arc costs
    double cold;           // the last
};

class Annealer {
public:
    // For `crowding`, see Ledger.
    Annealer(const Model& model, uint64_t seed, double crowding)
        : model(model), ledger(model, crowding), search(model, ledger), random(seed) {
        if (!model.arcs_are_flat) ledger.detour = DETOUR * model.typical_cost;
    }

    // Routes all demands greedily, in a few chunks each. Returns a demand without a pair, or -1.
    int construct(const Schedule& schedule) {
        Reals left = units_of_demands();
        Ints order(left.size());
        std::iota(order.begin(), order.end(), 0);
        bool is_hasty = order.size() > 1000 || schedule.moves < 10 * int64_t(order.size());
        for (int chunks = is_hasty ? 1 : 3; chunks > 0; --chunks) {
            random.shuffle(order);
            for (int demand : order) {
                double share = std::max(schedule.grain, std::ceil(left[demand] / chunks));
                double amount = std::min(left[demand], share);
                if (amount == 0) continue;
                int column = choose(demand, amount, 0, true);
                if (column < 0) return demand;
                ledger.put(column, amount);
                left[demand] -= amount;
            }
        }
        keep_if_best();
        return -1;
    }

    // Takes the whole part of each fractional flow, and places the rest by marginal cost.
    // Later moves shun a column in proportion to its reduced cost. Returns whether all is placed.
    bool round(const std::vector<Share>& shares) {
        Reals left = units_of_demands();
        for (const Share& share : shares) {
            int column = add(share.pair);
            int demand = share.pair.demand;
            reluctance[column] = RELUCTANCE * share.reduced_cost;
            double whole = std::min(left[demand], std::floor(share.units + 1e-6));
            if (whole <= 0) continue;
            ledger.put(column, whole);
            left[demand] -= whole;
        }
        Ints order;
        for (size_t demand = 0; demand < left.size(); ++demand) {
            order.insert(order.end(), size_t(std::min(left[demand], MOST_PIECES)), demand);
        }
        random.shuffle(order);
        for (int demand : order) {
            double amount = std::max(1.0, left[demand] - (MOST_PIECES - 1));
            bool has_none = ledger.pool.of_demand[demand].empty();
            int column = choose(demand, amount, 0, has_none);
            if (column < 0) return false;  // the run has stopped
            ledger.put(column, amount);
            left[demand] -= amount;
        }
        keep_if_best();
        return true;
    }

    void anneal(const Schedule& schedule) {
        if (ledger.used.empty()) return;
        double temperature = schedule.hot * model.typical_cost;
        double cooling = std::pow(schedule.cold / schedule.hot, double(STAGE) / schedule.moves);
        for (int64_t count = 1; count <= schedule.moves && !model.halted; ++count) {
            if (count % STAGE == 0) {
                temperature *= cooling;
                ledger.penalty = penalty_at(schedule, double(count) / schedule.moves);
            }
            bool searching = schedule.search_every && count % schedule.search_every == 0;
            move(schedule.grain, temperature, searching);
        }
        keep_if_best();
    }

    // Many plans cost the same, and in most of them paths wander. Where it costs nothing, makes
    // working paths cheaper first, and then pairs shorter.
    void shorten() {
        ledger.spare_discount = 1 - 1e-6;
        for (int column : Ints(ledger.used)) {
            for (int tries = 0; tries < 6 && ledger.units[column] > 0 && !model.halted; ++tries) {
                double amount = std::ceil(ledger.units[column] / (tries ? 2 : 1));
                if (!shorten(column, amount) && (tries || amount == 1)) break;
            }
        }
        best_cost = INF;
        keep_if_best();
    }

    Plan best() const {
        Plan plan{{}, best_cost};
        for (size_t column = 0; column < best_units.size(); ++column) {
            double units = best_units[column];
            if (units > 0) plan.shares.push_back({ledger.pool.columns[column].pair, units});
        }
        return plan;
    }

private:
    static constexpr int STAGE = 64;           // moves at one temperature
    static constexpr int SEARCH_BUDGET = 10;   // steps, for the search in one move
    static constexpr double MOST_PIECES = 64;  // into which rounding splits a demand's rest
    static constexpr double RELUCTANCE = 3;    // for each unit of reduced cost
    static constexpr double DETOUR = 0.01;     // for Ledger, in typical arc costs

    struct Move {
        int from;
        int to;
        double amount;
    };

    const Model& model;
    Ledger ledger;
    PairSearch<Ledger> search;
    Random random;
    Reals reluctance;  // for each column, what a move pretends that a unit on it costs extra
    double best_cost = INF;
    Reals best_units;  // on each column, if `is_copied`
    bool is_copied = true;
    std::vector<Move> since_best;  // otherwise, undoing these gives the best plan

    Reals units_of_demands() const {
        Reals units;
        for (const Demand& demand : model.demands) units.push_back(demand.units);
        return units;
    }

    int add(const Pair& pair) {
        int column = ledger.add(pair);
        reluctance.resize(ledger.units.size());
        return column;
    }

    // A search from scratch may break limits cheaply at first, or units could never trade places
    // between full servers.
    double penalty_at(const Schedule& schedule, double progress) const {
        bool is_lenient = schedule.search_every && progress < 0.85;
        return is_lenient ? model.typical_cost * std::pow(40, progress) : model.overflow_cost;
    }

    void move(double grain, double temperature, bool searching) {
        int from = ledger.used[random.below(ledger.used.size())];
        int demand = ledger.pool.columns[from].pair.demand;
        if (!searching && ledger.pool.of_demand[demand].size() == 1) return;
        double amount = std::min(ledger.units[from], grain);
        ledger.take(from, amount);
        int to = choose(demand, amount, temperature, searching);
        ledger.put(to, amount);
        if (to != from && ledger.cost < best_cost - 1e-6 * model.typical_cost) {
            best_cost = ledger.cost;
            since_best.clear();
            is_copied = false;
        } else if (to != from && !is_copied) {
            since_best.push_back({from, to, amount});
            if (since_best.size() > ledger.units.size()) copy_best();
        }
    }

    // A column for these units, drawn with Boltzmann weights on its marginal cost. When
    // searching, a pair from outside the pool wins if it is no dearer than that one.
    int choose(int demand, double amount, double temperature, bool searching) {
        int chosen = -1;
        double least = INF;  // marginal cost less bonus
        double price = INF;  // the chosen column's marginal cost
        for (int column : ledger.pool.of_demand[demand]) {
            double bonus = temperature * amount * random.gumbel() - reluctance[column] * amount;
            double added = ledger.marginal(ledger.pool.columns[column], amount, least + bonus);
            if (added - bonus < least) {
                least = added - bonus;
                price = added;
                chosen = column;
            }
        }
        if (!searching) return chosen;
        ledger.chunk = amount;
        double tolerance = -1e-6 * model.typical_cost;
        Found found = search.cheapest(demand, price / amount, tolerance, SEARCH_BUDGET);
        return found.pairs.empty() ? chosen : add(found.pairs.back());
    }

    // Whether these units of the column found a shorter pair that costs no more.
    bool shorten(int column, double amount) {
        auto length = [&](int index) {
            const Column& own = ledger.pool.columns[index];
            size_t hops = own.pair.working.size() + own.pair.backup.size();
            return std::pair(own.flat_cost, hops);
        };
        auto price = [&](int index) {
            return ledger.marginal(ledger.pool.columns[index], amount, INF);
        };
        int demand = ledger.pool.columns[column].pair.demand;
        ledger.chunk = amount;
        ledger.take(column, amount);
        double most = price(column) + 1e-12 * amount * model.typical_cost;
        Found found = search.cheapest(demand, most / amount, 0, 3 * SEARCH_BUDGET);
        int other = found.pairs.empty() ? column : add(found.pairs.back());
        bool is_better = length(other) < length(column) && price(other) <= most;
        ledger.put(is_better ? other : column, amount);
        return is_better;
    }

    void keep_if_best() {
        if (!is_copied) copy_best();
        ledger.recount();
        if (ledger.cost >= best_cost) return;
        best_cost = ledger.cost;
        copy_best();
    }

    // Copying at every new best would take time in the square of the plan's size.
    void copy_best() {
        best_units = ledger.units;
        for (auto [from, to, amount] : since_best) {
            best_units[from] += amount;
            best_units[to] -= amount;
        }
        since_best.clear();
        is_copied = true;
    }
};
