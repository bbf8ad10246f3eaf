// A plan squeezed into given capacities: how far each row is overloaded, and what more units
// would add to that.
//
// A row is overloaded by working + load - capacity. Each has a weight, which grows while it stays
// so. Unlike the spare, which only the highest row sets, this sum rewards every unit moved off.
#pragma once
#include "../plan/ledger.hpp"

class Overload {
public:
    Reals capacity;     // of each resource
    double chunk = 1;   // the number of units that the prices are meant for
    double detour = 0;  // the price of a unit of length
    double backup_share = Ledger::BACKUP_SHARE;  // what a backup's length counts

    Overload(const Model& model, const Ledger& ledger)
        : capacity(model.resources(), INF),
          model(model),
          ledger(ledger),
          idle_weight(model.resources(), 1) {}

    // To be called when the pool has grown.
    void follow_pool() { weight.resize(ledger.pool.rows.size(), 1); }

    double excess(int resource) const {
        return ledger.holding(resource).total() - capacity[resource];
    }

    // What the working units leave for backups; it may be negative.
    double room(int resource) const {
        return capacity[resource] - ledger.holding(resource).working;
    }

    // Raises the weights of the resource's overloaded rows.
    void press(int resource) {
        double free = room(resource);
        if (std::find(pressed.begin(), pressed.end(), resource) == pressed.end()) {
            pressed.push_back(resource);
        }
        if (free < 0) idle_weight[resource] += 1;
        for (int row : ledger.pool.rows_of_resource[resource]) {
            if (ledger.load_of(row) > std::max(free, 0.0)) weight[row] += 1;
        }
    }

    // Sets all weights back to 1.
    void forget() {
        for (int resource : pressed) {
            idle_weight[resource] = 1;
            for (int row : ledger.pool.rows_of_resource[resource]) weight[row] = 1;
        }
        pressed.clear();
    }

    // Of one unit of the chunk on the column, or anything from `enough` up.
    double price(const Column& column, double enough) const {
        double total = 0;
        const int* row = column.rows.data();
        for (int resource : column.backup) {
            total += detour * backup_share * model.length[resource];
            double free = room(resource);
            if (ledger.holding(resource).spare + chunk > free) {
                for (int i = 0; i < column.hits; ++i) {
                    total += weight[row[i]] * added(ledger.load_of(row[i]), free);
                }
            }
            row += column.hits;
        }
        for (int resource : column.working) {
            if (total >= enough) break;
            total += working(resource);
        }
        return total;
    }

    // The prices for PairSearch: see damage.hpp. Rows without load count as one, the idle row.
    static constexpr bool PROVES = false;
    static double combine(double sum, double value) { return sum + value; }

    double working(int resource) const {
        double total = detour * model.length[resource];
        double free = room(resource);
        if (ledger.holding(resource).spare + chunk <= free) return total;
        for (int row : ledger.pool.rows_of_resource[resource]) {
            double load = ledger.load_of(row);
            if (load > 0 && load + chunk > free) total += weight[row] * added(load, free);
        }
        return total + idle_weight[resource] * added(0, free);
    }

    double backup(int resource, double sum) const {
        double idle = idle_weight[resource] * added(0, room(resource));
        return sum + idle + detour * backup_share * model.length[resource];
    }

    template <class Update>
    void raise(int scenario, Update update) const {
        for (int row : ledger.pool.rows_of_scenario[scenario]) {
            double load = ledger.load_of(row);
            if (load == 0) continue;
            int resource = ledger.pool.rows[row].resource;
            double free = room(resource);
            if (load + chunk > free) update(resource, weight[row] * added(load, free));
        }
    }

private:
    const Model& model;
    const Ledger& ledger;
    Reals weight;       // of each row
    Reals idle_weight;  // for each resource, that of the state in which no backup is lit
    Ints pressed;       // the resources with weights above 1

    // The share of the chunk that would not fit beside this load.
    double added(double load, double free) const {
        return std::clamp(load + chunk - free, 0.0, chunk) / chunk;
    }
};
