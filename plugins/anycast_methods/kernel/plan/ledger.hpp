// A plan in whole units: what is on each column, the loads and spare that follow, and its cost.
// It also says what more units would cost.
#pragma once
#include "../model/pool.hpp"

class Ledger {
public:
    static constexpr double BACKUP_SHARE = 0.25;  // what a backup's length counts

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
    // What a move is charged for each unit of length, so that free capacity is not wasted.
    double detour = 0;

    // `crowding` is the share of a unit's cost that a move pays for bringing a load up to the
    // spare without passing it. That keeps peaks few, so that they can be lowered later.
    Ledger(const Model& model, double crowding, bool counts_all = false)
        : pool(model, counts_all),
          penalty(model.overflow_cost),
          model(model),
          crowding(crowding),
          held(model.resources()),
          load(pool.rows.size()) {
        for (size_t i = 0; i < pool.kept.size(); ++i) add_load(pool.kept[i], model.kept[i].units);
    }

    struct Held {
        double working = 0;  // counted only where columns count it
        double spare = 0;
        int rows_at_peak = 0;  // those whose load equals the spare

        double total() const { return working + spare; }
    };

    const Held& holding(int resource) const { return held[resource]; }
    double load_of(int row) const { return load[row]; }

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
        add_load(column, amount);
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
            if (model.tariff.partner[resource] > resource) continue;
            cost += price_with(resource, 0, model.overflow_cost);
        }
        for (int column : used) cost += units[column] * pool.columns[column].flat_cost;
        for (size_t i = 0; i < pool.kept.size(); ++i) {
            cost += model.kept[i].units * pool.kept[i].flat_cost;
        }
    }

    double length_of(const Column& column) const {
        double total = 0;
        for (int resource : column.working) total += model.length[resource];
        for (int resource : column.backup) total += BACKUP_SHARE * model.length[resource];
        return total;
    }

    // What `amount` more units on the column would cost, or anything from `enough` up.
    double marginal(const Column& column, double amount, double enough) const {
        double total = amount * column.flat_cost;
        for (int resource : column.counted) total += growth(resource, amount, penalty);
        if (detour > 0) total += amount * detour * length_of(column);
        const int* row = column.rows.data();
        for (int resource : column.backup) {
            if (total >= enough) break;
            double peak = 0;
            for (int i = 0; i < column.hits; ++i, ++row) peak = std::max(peak, load[*row]);
            double more = peak + amount - held[resource].spare;
            if (more > 0) {
                total += growth(resource, more, penalty);
            } else if (more > -amount) {
                double crowded = 2 * crowding * unit_price(resource) * (amount + more);
                total += crowded / (1 + held[resource].rows_at_peak);
            }
        }
        return total;
    }

    // The prices for PairSearch (see damage.hpp): the marginal cost of a unit in a chunk. A
    // weight is the highest load among the scenarios that light the backup.
    static constexpr bool PROVES = false;
    static double combine(double weight, double value) { return std::max(weight, value); }

    double working(int resource) const {
        return growth(resource, chunk, penalty) / chunk + detour * model.length[resource];
    }

    double backup(int resource, double weight) const {
        double more = weight + chunk - held[resource].spare;
        double price = more > 0 ? spare_discount * growth(resource, more, penalty) / chunk : 0;
        return price + detour * BACKUP_SHARE * model.length[resource];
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
    const Model& model;
    double crowding;
    std::vector<Held> held;  // of each resource
    Reals load;              // of each row
    Ints place_in_used;      // of each column

    // What `more` units of a resource cost, with `fine` for each above its limit.
    double growth(int resource, double more, double fine) const {
        if (model.tariff.is_flat(resource)) return model.tariff.cost[resource] * more;
        return price_with(resource, more, fine) - price_with(resource, 0, fine);
    }

    double price_with(int resource, double more, double fine) const {
        int other = model.tariff.partner[resource];
        double partners_units = other < 0 ? 0 : held[other].total();
        return model.tariff.price(resource, held[resource].total() + more, partners_units, fine);
    }

    // What the resource's last unit costs, apart from any penalty.
    double unit_price(int resource) const { return -growth(resource, -1, 0); }

    void add_load(const Column& column, double amount) {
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

    void change_working(const Column& column, double change) {
        cost += change * column.flat_cost;
        for (int resource : column.counted) {
            cost += growth(resource, change, model.overflow_cost);
            held[resource].working += change;
        }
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
