// The linear relaxation, by the method of multipliers with column generation. No LP solver.
//
// Each row `load <= spare` has the price max(0, multiplier + stiffness x (load - spare)). A sweep
// shifts each demand's flow from its dear columns to its cheapest, sets each resource's spare so
// that its prices add up to its cost, and moves the multipliers towards those prices. They are
// sparse, and every set of them proves a bound.
#pragma once
#include <memory>

#include "pricing.hpp"

class Relaxation {
public:
    std::unique_ptr<Pool> pool;
    Reals flow;  // on each column

    Relaxation(const Model& model, const std::vector<Share>& start)
        : pool(new Pool(model)),
          model(model),
          spare(model.resources()),
          stiffness(model.resources()),
          surcharge(model.resources()),
          served(model.resources()),
          order(model.demands.size()) {
        for (const Share& share : start) flow[add(share.pair)] += share.units;
        for (size_t k = 0; k < order.size(); ++k) order[k] = k;
    }

    int add(const Pair& pair) {
        int c = pool->add(pair);
        flow.resize(pool->columns.size()), idle.resize(flow.size());
        idle[c] = 0;
        return c;
    }

    // Sweeps over the columns at hand. Returns the average multipliers of the later sweeps.
    Multipliers sweep(int sweeps) {
        prepare();
        Reals mean(rows.size()), mean_surcharge(model.resources());
        int counted = 0;
        for (int i = 0; i < sweeps && (!model.halted || !counted); ++i) {
            random.shuffle(order);
            for (int k : order) balance(k, i % 4 == 0);
            for (int r = 0; r < model.resources(); ++r) update(r, DAMPING);
            if (i < sweeps / 2 && !model.halted) continue;
            ++counted;
            for (size_t row = 0; row < rows.size(); ++row) mean[row] += multiplier[row];
            for (int r = 0; r < model.resources(); ++r) mean_surcharge[r] += surcharge[r];
        }
        for (double& value : mean) value /= counted;
        for (double& value : mean_surcharge) value /= counted;
        return Multipliers(model, *pool, std::move(mean), std::move(mean_surcharge));
    }

    // The cost of the fractional plan, which the relaxation's optimum cannot exceed. Breaking a
    // limit is charged at its surcharge here, so with limits this is an estimate.
    double value() const {
        double total = 0;
        for (size_t c = 0; c < flow.size(); ++c) total += flow[c] * pool->columns[c].cost;
        for (int r = 0; r < model.resources(); ++r) {
            double peak = peak_load(r);
            total += model.cost[r] * peak +
                     surcharge[r] * std::max(0.0, served[r] + peak - model.limit[r]);
        }
        return total;
    }

    // The columns that carry flow, or whose reduced cost is at most `margin` typical arc costs.
    std::vector<Share> shares(double margin) {
        Multipliers prices = sweep(10);
        std::vector<Share> result;
        for (size_t k = 0; k < model.demands.size(); ++k) {
            double least = prices.cheapest(*pool, k);
            for (int c : pool->of_demand[k]) {
                double reduced = prices.price(pool->columns[c]) - least;
                if (flow[c] > 0 || reduced <= margin * model.typical_cost)
                    result.push_back({pool->columns[c].pair, flow[c], reduced});
            }
        }
        return result;
    }

    // Drops the columns that have long been idle and dear, and the rows that only they touched.
    void prune(const Multipliers& prices) {
        Ints kept;
        for (size_t k = 0; k < model.demands.size(); ++k) {
            double least = prices.cheapest(*pool, k);
            for (int c : pool->of_demand[k]) {
                bool near = prices.price(pool->columns[c]) < least + 0.05 * model.typical_cost;
                idle[c] = flow[c] > 0 || near ? 0 : idle[c] + 1;
                if (idle[c] <= MOST_IDLE_ROUNDS) kept.push_back(c);
            }
        }
        if (kept.size() > 0.8 * flow.size()) return;
        auto fresh = std::make_unique<Pool>(model);
        Reals fresh_flow, fresh_multiplier;
        Ints fresh_idle;
        for (int c : kept) {
            fresh->add(pool->columns[c].pair);
            fresh_flow.push_back(flow[c]), fresh_idle.push_back(idle[c]);
        }
        for (size_t row = 0; row < multiplier.size(); ++row) {
            if (multiplier[row] <= 0) continue;
            size_t moved = fresh->row(pool->rows[row].scenario, pool->rows[row].resource);
            fresh_multiplier.resize(std::max(fresh_multiplier.size(), moved + 1));
            fresh_multiplier[moved] = multiplier[row];
        }
        pool = std::move(fresh), flow = fresh_flow, idle = fresh_idle,
        multiplier = fresh_multiplier;
    }

private:
    // One sweep is far from solving the inner problem, so full multiplier steps oscillate.
    static constexpr double DAMPING = 0.15, FIRMNESS = 1.5;
    static constexpr int MOST_IDLE_ROUNDS = 5;

    // `pressure` is multiplier + stiffness x (load - spare); its positive part is the price.
    struct State {
        double pressure, stiffness;
    };

    const Model& model;
    std::vector<State> rows;
    Reals multiplier, load, price;
    Reals spare, stiffness, surcharge, served;  // of each resource
    Ints idle, order, live, marks, losing, gaining;
    int mark = 0;
    Random random{1};

    double peak_load(int r) const {
        double peak = 0;
        for (size_t row : pool->rows_of_resource[r])
            peak = std::max(peak, row < rows.size() ? load_of(row, r) : 0);
        return peak;
    }

    double load_of(int row, int r) const {
        return (rows[row].pressure - multiplier[row]) / stiffness[r] + spare[r];
    }

    void prepare() {
        size_t count = pool->rows.size();
        rows.resize(count), multiplier.resize(count), marks.assign(count, mark = 0),
            load.assign(count, 0);
        std::fill(served.begin(), served.end(), 0);
        for (size_t c = 0; c < flow.size(); ++c) {
            if (flow[c] <= 0) continue;
            for (int row : pool->columns[c].rows) load[row] += flow[c];
            if (pool->columns[c].server >= 0) served[pool->columns[c].server] += flow[c];
        }
        double mean_units = model.total_units / model.demands.size();
        for (int r = 0; r < model.resources(); ++r) {
            double peak = 0;
            for (int row : pool->rows_of_resource[r]) peak = std::max(peak, load[row]);
            double scale = std::max(model.cost[r], 0.1 * model.typical_cost);
            if (model.limit[r] < INF) scale = std::max({scale, model.typical_cost, surcharge[r]});
            stiffness[r] = FIRMNESS * scale / (std::pow(peak / mean_units + 1, 0.75) * mean_units);
            spare[r] = peak;
            for (int row : pool->rows_of_resource[r])
                rows[row] = {multiplier[row] + stiffness[r] * (load[row] - peak), stiffness[r]};
            update(r, 0);
        }
    }

    // The price of the row `served + spare <= limit`, before clipping.
    double limit_pressure(int r) const {
        if (r < 0 || model.limit[r] == INF) return -INF;
        return surcharge[r] + stiffness[r] * (served[r] + spare[r] - model.limit[r]);
    }

    // By how much the pressures in `live` must fall for the resource's prices to add up to its
    // cost plus surcharge. Newton's method from below, on a convex piecewise-linear sum, ends
    // exactly. It runs without the surcharge first, and again with it if that turns out positive.
    double excess(int r) const {
        double top = -INF, over = limit_pressure(r), shift = 0;
        for (int row : live) top = std::max(top, rows[row].pressure);
        for (int with_limit = 0; with_limit < 2; ++with_limit) {
            double wanted = model.cost[r] + (with_limit ? over : 0);
            shift = (top - wanted) / (1 + with_limit);
            for (int previous = -1;;) {
                double sum = 0;
                int active = 0;
                for (int row : live)
                    if (rows[row].pressure > shift) sum += rows[row].pressure, ++active;
                if (active == 0 && with_limit) shift = -wanted;
                if (active == 0 || (previous >= 0 && active >= previous)) break;
                shift = (sum - wanted) / (active + with_limit), previous = active;
            }
            if (over + shift <= 0) break;
        }
        return shift;
    }

    // Sets the resource's spare, and moves its multipliers `step` of the way to their prices.
    void update(int r, double step) {
        const Ints& own = pool->rows_of_resource[r];
        if (own.empty()) return update_surcharge(r, step, 0);
        live.clear();
        for (int row : own)
            if (rows[row].pressure > 0 || multiplier[row] > 0) live.push_back(row);
        double shift = live.empty() ? -INF : excess(r);
        if (shift < 0) {  // the spare falls, which may bring other rows to life
            live.clear();
            for (int row : own)
                if (rows[row].pressure > shift || multiplier[row] > 0) live.push_back(row);
            shift = excess(r);
        }
        for (int row : live) {
            double next = multiplier[row] +
                          step * (std::max(0.0, rows[row].pressure - shift) - multiplier[row]);
            if (next < 1e-7 * model.typical_cost) next = 0;
            rows[row].pressure += next - multiplier[row];
            multiplier[row] = next;
        }
        update_surcharge(r, step, shift);
        shift = excess(r);
        for (int row : own) rows[row].pressure -= shift;
        spare[r] += shift / stiffness[r];
    }

    void update_surcharge(int r, double step, double shift) {
        double wanted = std::min(std::max(0.0, limit_pressure(r) + shift), model.overflow_cost);
        surcharge[r] += step * (wanted - surcharge[r]);
    }

    double price_of(const Column& column) const {
        double total = column.cost + std::max(0.0, limit_pressure(column.server));
        for (int row : column.rows) total += std::max(0.0, rows[row].pressure);
        return total;
    }

    // Most sweeps look only at the columns that carry flow.
    void balance(int k, bool all_columns) {
        const Ints& columns = pool->of_demand[k];
        if (!all_columns &&
            std::count_if(columns.begin(), columns.end(), [&](int c) { return flow[c] > 0; }) < 2)
            return;
        price.resize(columns.size());
        size_t best = 0;
        for (size_t i = 0; i < columns.size(); ++i) {
            price[i] =
                all_columns || flow[columns[i]] > 0 ? price_of(pool->columns[columns[i]]) : INF;
            if (price[i] < price[best]) best = i;
        }
        for (size_t i = 0; i < columns.size(); ++i)
            if (flow[columns[i]] > 0 && price[i] > price[best] + 1e-9 * model.typical_cost)
                shift_flow(columns[i], columns[best]);
    }

    // Moves flow from one column to another until their prices meet.
    void shift_flow(int from, int to) {
        const Column &dear = pool->columns[from], &cheap = pool->columns[to];
        losing.clear(), gaining.clear(), mark += 2;
        for (int row : dear.rows) marks[row] = mark;
        for (int row : cheap.rows)
            if (marks[row] == mark)
                ++marks[row];
            else
                gaining.push_back(row);
        for (int row : dear.rows)
            if (marks[row] == mark) losing.push_back(row);

        double slope = 0;
        auto advantage = [&](double amount) {
            double total = dear.cost - cheap.cost;
            slope = 0;
            auto count = [&](State state, double sign) {
                double pressure = state.pressure - sign * state.stiffness * amount;
                if (pressure > 0) total += sign * pressure, slope += state.stiffness;
            };
            for (int row : losing) count(rows[row], 1);
            for (int row : gaining) count(rows[row], -1);
            if (dear.server != cheap.server) {
                if (dear.server >= 0)
                    count({limit_pressure(dear.server), stiffness[dear.server]}, 1);
                if (cheap.server >= 0)
                    count({limit_pressure(cheap.server), stiffness[cheap.server]}, -1);
            }
            return total;
        };
        double at_start = advantage(0);
        if (at_start <= 0) return;
        double amount = slope * flow[from] > at_start ? at_start / slope : flow[from];
        for (int tries = 0; tries < 4; ++tries) {
            double left = advantage(amount);
            if (left >= -0.1 * at_start) break;
            double newton = slope > 0 ? amount + left / slope : 0;
            amount = newton > 0 && tries < 3 ? newton : amount * at_start / (at_start - left);
        }
        flow[from] -= amount, flow[to] += amount;
        for (int row : losing) rows[row].pressure -= rows[row].stiffness * amount;
        for (int row : gaining) rows[row].pressure += rows[row].stiffness * amount;
        if (dear.server >= 0) served[dear.server] -= amount;
        if (cheap.server >= 0) served[cheap.server] += amount;
    }
};
