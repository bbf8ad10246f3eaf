// A plan in whole units: what is on each column, the loads and spare that follow, and its cost.
// It also says what more units would cost.
#pragma once
#include "../model/pool.hpp"

class Ledger {
public:
    Pool pool;
    Reals units;      // on each column
    Ints used;        // the columns that carry any
    double cost = 0;  // a running total, which gathers rounding errors until `recount`

    // What a move is charged for each unit above a limit. The plan's cost counts the full penalty.
    double penalty;
    // The number of units that the prices for PairSearch are meant for.
    double chunk = 1;
    // A factor on the backup's prices. Just below 1, it breaks ties towards cheap working paths.
    double spare_discount = 1;

    // `crowding` is the share of a unit's cost that a move pays for bringing a load up to the
    // spare without passing it. That keeps peaks few, so that they can be lowered later.
    Ledger(const Model& model, double crowding)
        : pool(model),
          penalty(model.overflow_cost),
          model(model),
          crowding(crowding),
          held(model.resources()) {}

    // The pair's column, which is created if it is new.
    int add(const Pair& pair) {
        int column = pool.add(pair);
        units.resize(pool.columns.size());
        place_in_used.resize(units.size());
        load.resize(pool.rows.size());
        return column;
    }

    void put(int index, double amount) {
        const Column& column = pool.columns[index];
        if (units[index] == 0) {
            place_in_used[index] = used.size();
            used.push_back(index);
        }
        units[index] += amount;
        change_working(column, amount);
        const int* row = column.rows.data();
        for (int resource : column.backup) {
            for (int i = 0; i < column.hits; ++i, ++row) {
                load[*row] += amount;
                if (load[*row] > held[resource].spare) {
                    set_spare(resource, load[*row]);
                    held[resource].rows_at_peak = 0;
                }
                held[resource].rows_at_peak += load[*row] == held[resource].spare;
            }
        }
    }

    void take(int index, double amount) {
        const Column& column = pool.columns[index];
        units[index] -= amount;
        if (units[index] == 0) {
            place_in_used[used.back()] = place_in_used[index];
            used[place_in_used[index]] = used.back();
            used.pop_back();
        }
        change_working(column, -amount);
        const int* row = column.rows.data();
        for (int resource : column.backup) {
            for (int i = 0; i < column.hits; ++i, ++row) {
                held[resource].rows_at_peak -= load[*row] == held[resource].spare;
                load[*row] -= amount;
            }
            if (held[resource].rows_at_peak == 0) lower_spare(resource);
        }
    }

    void recount() {
        cost = 0;
        for (int resource = 0; resource < model.resources(); ++resource) {
            cost += model.cost_of(resource, held[resource].total(), model.overflow_cost);
        }
        for (int column : used) cost += units[column] * arcs_cost(pool.columns[column]);
    }

    // Of one unit on the column's working arcs.
    double arcs_cost(const Column& column) const {
        return column.cost - (column.server < 0 ? 0 : model.cost[column.server]);
    }

    // What `amount` more units on the column would cost, or anything from `enough` up.
    double marginal(const Column& column, double amount, double enough) const {
        double serving = column.server < 0 ? 0 : growth(column.server, amount, penalty);
        double total = amount * arcs_cost(column) + serving;
        const int* row = column.rows.data();
        for (int resource : column.backup) {
            if (total >= enough) break;
            double peak = 0;
            for (int i = 0; i < column.hits; ++i, ++row) peak = std::max(peak, load[*row]);
            double more = peak + amount - held[resource].spare;
            if (more > 0) {
                total += growth(resource, more, penalty);
            } else if (more > -amount) {
                double crowded = 2 * crowding * model.cost[resource] * (amount + more);
                total += crowded / (1 + held[resource].rows_at_peak);
            }
        }
        return total;
    }

    // The prices for PairSearch (see damage.hpp): the marginal cost of a unit in a chunk. A
    // weight is the highest load among the scenarios that light the backup.
    static constexpr bool ADDITIVE = false;
    static double combine(double weight, double value) { return std::max(weight, value); }
    double working(int resource) const { return growth(resource, chunk, penalty) / chunk; }

    double backup(int resource, double weight) const {
        double more = weight + chunk - held[resource].spare;
        return more > 0 ? spare_discount * growth(resource, more, penalty) / chunk : 0;
    }

    template <class Update>
    void raise(int scenario, Update update) const {
        for (int row : pool.rows_of_scenario[scenario]) {
            int resource = pool.rows[row].resource;
            bool matters = load[row] > 0 && load[row] + chunk > held[resource].spare;
            if (matters) update(resource, load[row]);
        }
    }

private:
    struct Held {
        double working = 0;  // counted for servers only: on arcs it costs the same anyway
        double spare = 0;
        int rows_at_peak = 0;  // those whose load equals the spare

        double total() const { return working + spare; }
    };

    const Model& model;
    double crowding;
    std::vector<Held> held;  // of each resource
    Reals load;              // of each row
    Ints place_in_used;      // of each column

    // What `more` units of a resource cost, with `fine` for each above its limit.
    double growth(int resource, double more, double fine) const {
        if (model.limit[resource] == INF) return model.cost[resource] * more;
        double total = held[resource].total();
        return model.cost_of(resource, total + more, fine) - model.cost_of(resource, total, fine);
    }

    void change_working(const Column& column, double change) {
        cost += change * arcs_cost(column);
        if (column.server < 0) return;
        cost += growth(column.server, change, model.overflow_cost);
        held[column.server].working += change;
    }

    void set_spare(int resource, double spare) {
        cost += growth(resource, spare - held[resource].spare, model.overflow_cost);
        held[resource].spare = spare;
    }

    void lower_spare(int resource) {
        const Ints& rows = pool.rows_of_resource[resource];
        double peak = 0;
        for (int row : rows) peak = std::max(peak, load[row]);
        for (int row : rows) held[resource].rows_at_peak += load[row] == peak;
        set_spare(resource, peak);
    }
};
