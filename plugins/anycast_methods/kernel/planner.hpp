// A plan in whole units, and the local search on it: units are taken off their route and put
// back where they add least to the true cost.
#pragma once
#include "pair_search.hpp"
#include "pool.hpp"

struct Plan {
    std::vector<Share> shares;
    double cost = INF;
};

struct Schedule {
    int64_t moves, search_every;  // every so many moves look beyond the columns at hand; 0: none
    double grain;                 // the most units in one move
    double hot, cold;             // temperatures, in typical arc costs
};

class Planner {
public:
    // `crowding` is the share of a unit's cost that a move pays for bringing a load up to the
    // spare without passing it. That keeps peaks few, so that they can be lowered later.
    Planner(const Model& model, uint64_t seed, double crowding)
        : model(model),
          pool(model),
          resources(model.resources()),
          crowding(crowding),
          random{seed},
          search(model, *this) {}

    // Routes all demands greedily, in a few chunks each. Returns a demand without a pair, or -1.
    int construct(double grain) {
        Reals left;
        Ints order;
        for (const Demand& demand : model.demands)
            order.push_back(left.size()), left.push_back(demand.units);
        for (int chunks = order.size() > 1000 ? 1 : 3; chunks > 0; --chunks) {
            random.shuffle(order);
            for (int k : order) {
                double amount = std::min(left[k], std::max(grain, std::ceil(left[k] / chunks)));
                if (amount == 0) continue;
                int c = choose(k, amount, 0, true);
                if (c < 0) return k;
                put(c, amount), left[k] -= amount;
            }
        }
        keep_if_best();
        return -1;
    }

    // Takes the whole part of each fractional flow, and places the rest by marginal cost.
    // Later moves shun a column in proportion to its reduced cost.
    void round(const std::vector<Share>& shares) {
        Reals left;
        for (const Demand& demand : model.demands) left.push_back(demand.units);
        for (const Share& share : shares) {
            int c = add(share.pair), k = share.pair.demand;
            reluctance[c] = 3 * share.reduced_cost;
            double whole = std::min(left[k], std::floor(share.units + 1e-6));
            if (whole > 0) put(c, whole), left[k] -= whole;
        }
        Ints order;
        for (size_t k = 0; k < left.size(); ++k)
            for (int i = 0; i < std::min(left[k], 64.0); ++i) order.push_back(k);
        random.shuffle(order);
        for (int k : order) {
            double amount = std::max(1.0, left[k] - 63);
            put(choose(k, amount, 0, false), amount), left[k] -= amount;
        }
        keep_if_best();
    }

    void anneal(const Schedule& schedule) {
        double temperature = schedule.hot * model.typical_cost;
        double cooling = std::pow(schedule.cold / schedule.hot, 64.0 / schedule.moves);
        for (int64_t move = 1; move <= schedule.moves && !model.halted; ++move) {
            if (move % 64 == 0) {
                temperature *= cooling;
                // A search from scratch may break limits cheaply at first, or units could never
                // trade places between full servers.
                double progress = double(move) / schedule.moves;
                bool lenient = schedule.search_every && progress < 0.85;
                penalty =
                    lenient ? model.typical_cost * std::pow(40, progress) : model.overflow_cost;
            }
            int c = used[random.below(used.size())], k = pool.columns[c].pair.demand;
            bool searching = schedule.search_every && move % schedule.search_every == 0;
            if (!searching && pool.of_demand[k].size() == 1) continue;
            double amount = std::min(units[c], schedule.grain), before = cost;
            take(c, amount);
            int chosen = choose(k, amount, temperature, searching);
            put(chosen, amount);
            // A new best is copied only when it is about to be lost, not all through a descent.
            if (cost > before && before < best_cost - 1e-6 * model.typical_cost) {
                take(chosen, amount), put(c, amount);
                keep_if_best();
                take(c, amount), put(chosen, amount);
            }
        }
        keep_if_best();
    }

    // Many plans cost the same, and in most of them paths wander. Where it costs nothing, makes
    // working paths cheaper first, and then pairs shorter.
    void shorten() {
        spare_discount = 1 - 1e-6;
        for (int c : Ints(used)) {
            for (int tries = 0; tries < 6 && units[c] > 0 && !model.halted; ++tries) {
                chunk = std::ceil(units[c] / (tries ? 2 : 1));
                if (!shorten(c) && (tries || chunk == 1)) break;
            }
        }
        best_cost = INF;
        keep_if_best();
    }

    Plan best() const {
        Plan plan{{}, best_cost};
        for (auto [c, amount] : best_units) plan.shares.push_back({pool.columns[c].pair, amount});
        return plan;
    }

    // The prices for PairSearch: the marginal cost of a unit, in a chunk of size `chunk`.
    static constexpr bool ADDITIVE = false;
    double working(int r) const { return growth(r, chunk) / chunk; }
    double backup(int r, double loaded) const {
        double more = loaded + chunk - resources[r].spare;
        return more > 0 ? spare_discount * growth(r, more) / chunk : 0;
    }
    static double combine(double loaded, double value) { return std::max(loaded, value); }
    template <class Update>
    void raise(int scenario, Update update) const {
        for (int row : pool.rows_of_scenario[scenario]) {
            int r = pool.rows[row].resource;
            if (load[row] > 0 && load[row] + chunk > resources[r].spare) update(r, load[row]);
        }
    }

private:
    struct Held {
        double working = 0, spare = 0;
        int at_peak = 0;
    };

    const Model& model;
    Pool pool;
    Reals units, reluctance, load;
    std::vector<Held> resources;
    Ints used, position;  // the columns that carry units, and where each stands in that list
    std::vector<std::pair<int, double>> best_units;
    double crowding, cost = 0, best_cost = INF, chunk = 1, penalty = model.overflow_cost;
    double spare_discount = 1;  // just below 1, it breaks ties towards cheap working paths
    Random random;
    PairSearch<Planner> search;

    int add(const Pair& pair) {
        int c = pool.add(pair);
        units.resize(pool.columns.size()), position.resize(units.size()),
            reluctance.resize(units.size());
        load.resize(pool.rows.size());
        return c;
    }

    bool shorten(int c) {
        auto length = [&](int of) {
            const Column& column = pool.columns[of];
            return std::pair(arcs_cost(column),
                             column.pair.working.size() + column.pair.backup.size());
        };
        auto price = [&](int of) { return marginal(pool.columns[of], chunk, INF); };
        take(c, chunk);
        double most = price(c) + 1e-12 * chunk * model.typical_cost;
        Found found =
            search.cheapest(pool.columns[c].pair.demand, most / chunk, 0, 3 * SEARCH_BUDGET);
        int other = found.pairs.empty() ? c : add(found.pairs.back());
        bool is_better = length(other) < length(c) && price(other) <= most;
        put(is_better ? other : c, chunk);
        return is_better;
    }

    void keep_if_best() {
        double exact = 0;  // the running total gathers rounding errors
        for (int r = 0; r < model.resources(); ++r)
            exact += model.cost_of(r, resources[r].working + resources[r].spare);
        for (int c : used) exact += units[c] * arcs_cost(pool.columns[c]);
        cost = exact;
        if (cost >= best_cost) return;
        best_cost = cost;
        best_units.clear();
        for (int c : used) best_units.push_back({c, units[c]});
    }

    // Working units are tracked for servers only; on arcs they cost the same whatever else is
    // there.
    double arcs_cost(const Column& column) const {
        return column.cost - (column.server < 0 ? 0 : model.cost[column.server]);
    }

    // What a move is charged for `more` units; the plan's cost counts the full penalty.
    double growth(int r, double more) const { return growth(r, more, penalty); }
    double growth(int r, double more, double overflow_cost) const {
        if (model.limit[r] == INF) return model.cost[r] * more;
        double held = resources[r].working + resources[r].spare;
        return model.cost_of(r, held + more, overflow_cost) - model.cost_of(r, held, overflow_cost);
    }

    // What `amount` more units on the column would cost, or anything from `limit` up.
    double marginal(const Column& column, double amount, double limit) const {
        double total =
            amount * arcs_cost(column) + (column.server < 0 ? 0 : growth(column.server, amount));
        const int* row = column.rows.data();
        for (int r : column.backup) {
            if (total >= limit) break;
            double peak = 0;
            for (int i = 0; i < column.hits; ++i) peak = std::max(peak, load[*row++]);
            double more = peak + amount - resources[r].spare;
            if (more > 0)
                total += growth(r, more);
            else if (more > -amount)
                total +=
                    2 * crowding * model.cost[r] * (amount + more) / (1 + resources[r].at_peak);
        }
        return total;
    }

    // A column for these units, drawn with Boltzmann weights (by Gumbel noise on its marginal
    // cost). When searching, a pair from outside the pool wins if it is no dearer than that one.
    int choose(int k, double amount, double temperature, bool searching) {
        static const Reals noise = gumbel_table();
        int chosen = -1;
        double least = INF, price = INF;
        for (int c : pool.of_demand[k]) {
            double bonus =
                temperature * amount * noise[random.bits() % NOISE] - reluctance[c] * amount;
            double added = marginal(pool.columns[c], amount, least + bonus);
            if (added - bonus < least) least = added - bonus, price = added, chosen = c;
        }
        if (!searching) return chosen;
        chunk = amount;
        Found found = search.cheapest(k, price / amount, -1e-6 * model.typical_cost, SEARCH_BUDGET);
        return found.pairs.empty() ? chosen : add(found.pairs.back());
    }

    static constexpr int SEARCH_BUDGET = 10;
    static constexpr size_t NOISE = 4096;
    static Reals gumbel_table() {
        Reals table(NOISE);
        for (size_t i = 0; i < NOISE; ++i) table[i] = -std::log(-std::log((i + 0.5) / NOISE));
        return table;
    }

    void serve(const Column& column, double change) {
        cost += change * arcs_cost(column);
        if (column.server < 0) return;
        cost += growth(column.server, change, model.overflow_cost);
        resources[column.server].working += change;
    }

    void set_spare(int r, double spare) {
        cost += growth(r, spare - resources[r].spare, model.overflow_cost);
        resources[r].spare = spare;
    }

    void put(int c, double amount) {
        const Column& column = pool.columns[c];
        if (units[c] == 0) position[c] = used.size(), used.push_back(c);
        units[c] += amount;
        serve(column, amount);
        const int* row = column.rows.data();
        for (int r : column.backup) {
            Held& held = resources[r];
            for (int i = 0; i < column.hits; ++i) {
                double now = load[*row++] += amount;
                if (now > held.spare) set_spare(r, now), held.at_peak = 0;
                held.at_peak += now == held.spare;
            }
        }
    }

    void take(int c, double amount) {
        const Column& column = pool.columns[c];
        if ((units[c] -= amount) == 0) {
            position[used.back()] = position[c], used[position[c]] = used.back();
            used.pop_back();
        }
        serve(column, -amount);
        const int* row = column.rows.data();
        for (int r : column.backup) {
            Held& held = resources[r];
            for (int i = 0; i < column.hits; ++i, ++row) {
                held.at_peak -= load[*row] == held.spare;
                load[*row] -= amount;
            }
            if (held.at_peak > 0) continue;
            double peak = 0;
            for (int other : pool.rows_of_resource[r]) peak = std::max(peak, load[other]);
            for (int other : pool.rows_of_resource[r]) held.at_peak += load[other] == peak;
            set_spare(r, peak);
        }
    }
};
