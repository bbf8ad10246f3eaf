// Chooses among the plans that fit into the same capacities, and so cost no more: first as many
// units as can be go back to their earlier routes, then the others take shorter paths.
#pragma once
#include "packer.hpp"

class Settler {
public:
    Settler(const Model& model, const std::vector<Share>& plan, const Reals& capacity,
            uint64_t seed)
        : model(model), packer(model, plan, seed), random(~seed) {
        for (int resource = 0; resource < model.resources(); ++resource) {
            packer.set_capacity(resource, capacity[resource]);
        }
    }

    // Forces units home, lets the packer make room, and keeps the result unless more are away.
    void bring_home(int64_t most_moves) {
        packer.overload.detour = 0.01;
        packer.homesickness = 1.5;  // a first overload is better than leaving home
        double away = count_away();
        for (int64_t effort = 0; away > 0 && effort < most_moves && !model.halted;) {
            int64_t moves_before = packer.moves;
            packer.overload.forget();
            send_home(vacant[random.below(vacant.size())]);
            bool fits = packer.repair(MOVES_PER_TRIAL);
            if (fits && count_away() <= away) {
                packer.commit();
            } else {
                packer.undo();
            }
            away = count_away();
            effort += packer.moves - moves_before + 5;
        }
    }

    // Working paths come first: a backup's length counts for next to nothing beside theirs.
    void shorten() {
        packer.overload.forget();
        packer.overload.backup_share = 1e-3;
        packer.overload.detour = 1e-4;
        packer.homesickness = 0;
        bool has_changed = true;
        for (int pass = 0; pass < MOST_PASSES && has_changed; ++pass) {
            has_changed = false;
            for (int column : Ints(packer.ledger.used)) has_changed |= shorten(column);
        }
    }

    std::vector<Share> shares() const { return packer.shares(); }

private:
    static constexpr int MOVES_PER_TRIAL = 40;
    static constexpr int MOST_PASSES = 6;

    const Model& model;
    Packer packer;
    Random random;
    Ints vacant;  // the earlier columns that lack units

    double surplus(int column) const { return packer.ledger.units[column] - packer.home[column]; }

    // The earlier columns are the pool's first.
    double count_away() {
        vacant.clear();
        double total = 0;
        for (size_t column = 0; column < model.earlier.size(); ++column) {
            if (surplus(column) >= 0) continue;
            vacant.push_back(column);
            total -= surplus(column);
        }
        return total;
    }

    void send_home(int column) {
        int from = -1;
        int seen = 0;
        for (int other :
             packer.ledger.pool.of_demand[packer.ledger.pool.columns[column].pair.demand]) {
            if (surplus(other) > 0 && random.below(++seen) == 0) from = other;
        }
        double most = std::min(surplus(from), -surplus(column));
        packer.transfer(from, column, std::ceil(std::pow(most + 1, random.uniform()) - 1));
    }

    // Tries all of the column's units that are not at home, then ever fewer.
    bool shorten(int column) {
        bool has_changed = false;
        for (double amount = surplus(column); amount >= 1 && !model.halted;) {
            if (packer.reroute(column, amount, true) && packer.overloaded().empty()) {
                packer.commit();
                has_changed = true;
                amount = std::min(amount, surplus(column));
            } else {
                packer.undo();
                amount = amount > 1 ? std::ceil(amount / 4) : 0;
            }
        }
        return has_changed;
    }
};
