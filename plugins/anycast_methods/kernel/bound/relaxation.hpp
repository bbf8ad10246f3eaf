// The linear relaxation, by the method of multipliers with column generation. No LP solver.
//
// A sweep shifts each demand's flow from its dear columns to its cheapest, sets each resource's
// spare so that its prices add up to its cost, and moves the multipliers towards those prices.
// They are sparse, and every set of them proves a bound.
#pragma once
#include <memory>
#include <numeric>

#include "../model/random.hpp"
#include "flow_shift.hpp"
#include "multipliers.hpp"

class Relaxation {
public:
    Relaxation(const Model& model, const std::vector<Share>& start)
        : model(model),
          known(std::make_unique<Pool>(model)),
          pressures(model),
          shifter(pressures),
          demand_order(model.demands.size()) {
        for (const Share& share : start) {
            int column = add(share.pair);
            flow[column] += share.units;
        }
        std::iota(demand_order.begin(), demand_order.end(), 0);
    }

    const Pool& pool() const { return *known; }

    int add(const Pair& pair) {
        int column = known->add(pair);
        flow.resize(known->columns.size());
        pinned.resize(flow.size());
        idle_rounds.resize(flow.size());
        idle_rounds[column] = 0;
        return column;
    }

    // Sweeps over the columns at hand. Returns the average multipliers of the later sweeps.
    Multipliers sweep(int sweeps) {
        pressures.reset(*known, flow);
        shifter.reset();
        Reals multipliers(known->rows.size());
        Reals surcharges(model.resources());
        int counted = 0;
        for (int i = 0; i < sweeps && (!model.halted || !counted); ++i) {
            random.shuffle(demand_order);
            for (int demand : demand_order) balance(demand, i % FULL_SWEEP_EVERY == 0);
            for (int resource = 0; resource < model.resources(); ++resource) {
                pressures.update(resource, known->rows_of_resource[resource], DAMPING);
            }
            if (i < sweeps / 2 && !model.halted) continue;
            ++counted;
            for (size_t row = 0; row < multipliers.size(); ++row) {
                multipliers[row] += pressures.multiplier[row];
            }
            for (int resource = 0; resource < model.resources(); ++resource) {
                surcharges[resource] += pressures.resources[resource].surcharge;
            }
        }
        for (double& sum : multipliers) sum /= counted;
        for (double& sum : surcharges) sum /= counted;
        return Multipliers(model, *known, std::move(multipliers), std::move(surcharges));
    }

    // The cost of the fractional plan, which the relaxation's optimum cannot exceed. Breaking a
    // limit is charged at its surcharge here, so with limits this is an estimate.
    double value() const {
        double total = 0;
        for (size_t i = 0; i < flow.size(); ++i) total += flow[i] * known->columns[i].cost;
        for (size_t i = 0; i < known->kept.size(); ++i) {
            total += model.kept[i].units * known->kept[i].cost;
        }
        Reals peak(model.resources());
        for (int resource = 0; resource < model.resources(); ++resource) {
            peak[resource] = pressures.peak_load(resource, known->rows_of_resource[resource]);
        }
        auto units = [&](int resource) {
            return resource < 0 ? 0 : pressures.resources[resource].working + peak[resource];
        };
        const Tariff& tariff = model.tariff;
        for (int resource = 0; resource < model.resources(); ++resource) {
            double beyond_cost = 0;
            if (int other = tariff.partner[resource];
                !tariff.is_flat(resource) && other < resource) {
                double penalty = pressures.resources[resource].surcharge;
                beyond_cost = tariff.price(resource, units(resource), units(other), penalty) -
                              tariff.cost[resource] * units(resource);
            }
            total += tariff.cost[resource] * peak[resource] + beyond_cost;
        }
        return total;
    }

    // The columns that carry flow, or whose reduced cost is at most `margin` typical arc costs.
    std::vector<Share> shares(double margin) {
        Multipliers prices = sweep(10);
        std::vector<Share> result;
        for (size_t demand = 0; demand < model.demands.size(); ++demand) {
            double least = prices.cheapest(*known, demand);
            for (int column : known->of_demand[demand]) {
                double reduced_cost = prices.price(known->columns[column]) - least;
                if (flow[column] > 0 || reduced_cost <= margin * model.typical_cost) {
                    result.push_back({known->columns[column].pair, flow[column], reduced_cost});
                }
            }
        }
        return result;
    }

    // Rounds up this share of the fractional flows, those nearest to a whole number first, and
    // keeps them from falling again. Returns how many flows were fractional.
    int pin(double share) {
        auto rest = [&](int column) { return flow[column] - std::floor(flow[column] + WHOLE); };
        Ints nearest;  // at most one of each demand
        int fractional = 0;
        for (const Ints& columns : known->of_demand) {
            int best = -1;
            for (int column : columns) {
                if (rest(column) < WHOLE) continue;
                ++fractional;
                if (best < 0 || rest(column) > rest(best)) best = column;
            }
            if (best >= 0) nearest.push_back(best);
        }
        std::stable_sort(nearest.begin(), nearest.end(),
                         [&](int one, int other) { return rest(one) > rest(other); });
        nearest.resize(std::ceil(share * nearest.size()));
        for (int column : nearest) raise(column);
        return fractional;
    }

    void unpin() { std::fill(pinned.begin(), pinned.end(), 0); }

    // Drops the columns that have long been idle and dear, once they are many.
    void prune(const Multipliers& prices) {
        Ints kept;
        for (size_t demand = 0; demand < model.demands.size(); ++demand) {
            double near = prices.cheapest(*known, demand) + 0.05 * model.typical_cost;
            for (int column : known->of_demand[demand]) {
                bool is_useful = flow[column] > 0 || prices.price(known->columns[column]) < near;
                idle_rounds[column] = is_useful ? 0 : idle_rounds[column] + 1;
                if (idle_rounds[column] <= MOST_IDLE_ROUNDS) kept.push_back(column);
            }
        }
        if (kept.size() <= 0.8 * flow.size()) keep_only(kept);
    }

private:
    // One sweep is far from solving the inner problem, so full multiplier steps oscillate.
    static constexpr double DAMPING = 0.15;
    static constexpr int FULL_SWEEP_EVERY = 4;  // the others look only at columns with flow
    static constexpr int MOST_IDLE_ROUNDS = 5;
    static constexpr double WHOLE = 0.01;  // how near to a whole number a flow counts as one

    const Model& model;
    std::unique_ptr<Pool> known;
    Reals flow;        // on each column
    Reals pinned;      // for each column, the whole units that its flow may not fall below
    Ints idle_rounds;  // for each column, how long it has been unused and dear
    Pressures pressures;
    FlowShift shifter;
    Ints demand_order;
    Reals column_prices;  // of the demand being balanced
    Random random{1};

    double price_of(const Column& column) const {
        double total = column.cost;
        for (int resource : column.counted) total += pressures.surcharge_after(resource).value;
        for (int row : column.rows) total += std::max(0.0, pressures.rows[row].value);
        return total;
    }

    // To the next whole number, at the expense of the fractions on the demand's other columns.
    void raise(int column) {
        const Ints& columns = known->of_demand[known->columns[column].pair.demand];
        auto rest = [&](int other) { return flow[other] - std::floor(flow[other]); };
        double lacking = 1 - rest(column);
        double available = -rest(column);
        for (int other : columns) available += rest(other);
        if (available < lacking / 2) return;
        double raised = std::ceil(flow[column]);
        for (int other : columns) flow[other] -= rest(other) * std::min(1.0, lacking / available);
        pinned[column] = flow[column] = raised;
    }

    void balance(int demand, bool all_columns) {
        const Ints& columns = known->of_demand[demand];
        auto has_flow = [&](int column) { return flow[column] > 0; };
        if (columns.empty()) return;
        if (!all_columns && std::count_if(columns.begin(), columns.end(), has_flow) < 2) return;
        column_prices.resize(columns.size());
        size_t best = 0;
        for (size_t i = 0; i < columns.size(); ++i) {
            bool counts = all_columns || has_flow(columns[i]);
            column_prices[i] = counts ? price_of(known->columns[columns[i]]) : INF;
            if (column_prices[i] < column_prices[best]) best = i;
        }
        int cheap = columns[best];
        double as_cheap = column_prices[best] + 1e-9 * model.typical_cost;
        for (size_t i = 0; i < columns.size(); ++i) {
            int dear = columns[i];
            double movable = flow[dear] - pinned[dear];
            if (movable <= 0 || column_prices[i] <= as_cheap) continue;
            double amount = shifter.shift(known->columns[dear], known->columns[cheap], movable);
            flow[dear] -= amount;
            flow[cheap] += amount;
        }
    }

    // A new pool with these columns, their rows, and the rows that have a multiplier.
    void keep_only(const Ints& columns) {
        auto fresh = std::make_unique<Pool>(model);
        Reals fresh_flow;
        Reals fresh_pinned;
        Ints fresh_idle_rounds;
        for (int column : columns) {
            fresh->add(known->columns[column].pair);
            fresh_flow.push_back(flow[column]);
            fresh_pinned.push_back(pinned[column]);
            fresh_idle_rounds.push_back(idle_rounds[column]);
        }
        Reals fresh_multiplier;
        for (size_t row = 0; row < pressures.multiplier.size(); ++row) {
            if (pressures.multiplier[row] <= 0) continue;
            size_t moved = fresh->row(known->rows[row].scenario, known->rows[row].resource);
            fresh_multiplier.resize(std::max(fresh_multiplier.size(), moved + 1));
            fresh_multiplier[moved] = pressures.multiplier[row];
        }
        known = std::move(fresh);
        flow = std::move(fresh_flow);
        pinned = std::move(fresh_pinned);
        idle_rounds = std::move(fresh_idle_rounds);
        pressures.multiplier = std::move(fresh_multiplier);
    }
};
