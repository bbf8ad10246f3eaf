// Reroutes units until a plan fits into given capacities, and can take its moves back.
//
// A move picks an overloaded row and some units that load it, and puts them where they add least
// to the weighted overload. Where that is no better, the weights there grow, so that the overload
// is pushed on until it finds room.
#pragma once
#include "../model/random.hpp"
#include "../searches/pair_search.hpp"
#include "overload.hpp"

class Packer {
public:
    Ledger ledger;
    Overload overload;
    Reals strain;             // for each resource, how often a move found it overloaded
    Reals home;               // for each column, the units that the earlier plan has on it
    double homesickness = 0;  // what a move gains for each unit that is back on such a column
    int64_t moves = 0;        // so far

    Packer(const Model& model, const std::vector<Share>& plan, uint64_t seed)
        : ledger(model, 0, true),
          overload(model, ledger),
          strain(model.resources()),
          model(model),
          search(model, overload),
          random(seed),
          recent(model.demands.size()),
          users(model.resources()),
          is_suspect(model.resources()) {
        overload.follow_pool();
        for (const Share& share : model.earlier) {
            int column = add(share.pair);
            home[column] += share.units;
            recall(column);
        }
        for (const Share& share : plan) put(add(share.pair), share.units);
    }

    void set_capacity(int resource, double units) {
        overload.capacity[resource] = units;
        suspect(resource);
    }

    // Whether the plan fits, after at most so many moves.
    bool repair(int most_moves) {
        for (int count = 0; count < most_moves && !model.halted; ++count) {
            if (overloaded().empty()) return true;
            relieve(suspects[random.below(suspects.size())]);
        }
        return overloaded().empty();
    }

    const Ints& overloaded() {
        for (size_t i = suspects.size(); i-- > 0;) {
            if (overload.excess(suspects[i]) > 0) continue;
            is_suspect[suspects[i]] = false;
            suspects[i] = suspects.back();
            suspects.pop_back();
        }
        return suspects;
    }

    // Moves some of the column's units to the cheapest pair. Returns whether that is another.
    bool reroute(int from, double amount, bool searching) {
        ++moves;
        int demand = ledger.pool.columns[from].pair.demand;
        ledger.take(from, amount);
        overload.chunk = amount;
        int to = from;
        double least = price(from, amount, INF);
        for (int column : recent_columns(demand)) {
            if (column == from) continue;
            double own = price(column, amount, least);
            if (own < least) {
                least = own;
                to = column;
            }
        }
        if (searching || (least >= 1 && random.below(SEARCH_EVERY) == 0)) {
            Found found = search.cheapest(demand, least, 1e-9, searching ? 100 : SEARCH_BUDGET);
            if (!found.pairs.empty()) {
                int column = add(found.pairs.back());
                if (price(column, amount, least) < least) to = column;
            }
        }
        put(to, amount);
        if (to != from) journal.push_back({from, to, amount});
        return to != from;
    }

    void transfer(int from, int to, double amount) {
        ledger.take(from, amount);
        put(to, amount);
        journal.push_back({from, to, amount});
    }

    // The moves since the last `commit` or `undo` stay, or are taken back.
    void commit() { journal.clear(); }

    void undo() {
        for (auto entry = journal.rbegin(); entry != journal.rend(); ++entry) {
            ledger.take(entry->to, entry->amount);
            put(entry->from, entry->amount);
        }
        journal.clear();
    }

    std::vector<Share> shares() const {
        std::vector<Share> result;
        for (int column : ledger.used) {
            result.push_back({ledger.pool.columns[column].pair, ledger.units[column]});
        }
        return result;
    }

private:
    static constexpr int SEARCH_EVERY = 6;  // of the moves that find no room on a known column
    static constexpr int SEARCH_BUDGET = 5;
    static constexpr int64_t FORGOTTEN_AFTER = 2000;  // moves in which a column was not used

    struct Transfer {
        int from;
        int to;
        double amount;
    };

    struct User {
        int column;
        int place;  // of the resource in the column's backup; -1 for its working path
    };

    const Model& model;
    PairSearch<Overload> search;
    Random random;
    std::vector<Transfer> journal;
    std::vector<int64_t> last_used;        // for each column, the move; -1 if not in `recent`
    std::vector<Ints> recent;              // for each demand, the columns worth a look
    std::vector<std::vector<User>> users;  // of each resource: all with units, and some without
    Ints listings;                         // for each column, its entries in `users`
    Ints suspects;                         // all overloaded resources, and some others
    Flags is_suspect;                      // for each resource

    int add(const Pair& pair) {
        int column = ledger.add(pair);
        overload.follow_pool();
        home.resize(ledger.units.size());
        last_used.resize(home.size(), -1);
        listings.resize(home.size());
        return column;
    }

    double price(int column, double amount, double enough) const {
        double vacant = std::clamp(home[column] - ledger.units[column], 0.0, amount);
        double bonus = homesickness * vacant / amount;
        return overload.price(ledger.pool.columns[column], enough + bonus) - bonus;
    }

    void recall(int column) {
        if (last_used[column] < 0)
            recent[ledger.pool.columns[column].pair.demand].push_back(column);
        last_used[column] = moves;
    }

    const Ints& recent_columns(int demand) {
        Ints& columns = recent[demand];
        for (size_t i = columns.size(); i-- > 0;) {
            int column = columns[i];
            bool is_wanted = ledger.units[column] > 0 || home[column] > 0;
            if (is_wanted || moves - last_used[column] <= FORGOTTEN_AFTER) continue;
            last_used[column] = -1;
            columns[i] = columns.back();
            columns.pop_back();
        }
        return columns;
    }

    void suspect(int resource) {
        if (is_suspect[resource] || overload.excess(resource) <= 0) return;
        is_suspect[resource] = true;
        suspects.push_back(resource);
    }

    void put(int index, double amount) {
        ledger.put(index, amount);
        const Column& column = ledger.pool.columns[index];
        recall(index);
        if (listings[index] < int(column.working.size() + column.backup.size())) enlist(index);
        for (int resource : column.working) suspect(resource);
        for (int resource : column.backup) suspect(resource);
    }

    void enlist(int index) {
        const Column& column = ledger.pool.columns[index];
        auto list = [&](int resource, int place) {
            auto is_it = [&](User user) { return user.column == index && user.place == place; };
            std::vector<User>& own = users[resource];
            if (listings[index] == 0 || std::none_of(own.begin(), own.end(), is_it)) {
                own.push_back({index, place});
            }
        };
        for (int resource : column.working) list(resource, -1);
        for (size_t place = 0; place < column.backup.size(); ++place) {
            list(column.backup[place], place);
        }
        listings[index] = column.working.size() + column.backup.size();
    }

    void relieve(int resource) {
        strain[resource] += 1;
        int column = pick_user(resource);
        bool has_moved = false;
        if (column >= 0) {
            double most = std::min(ledger.units[column], overload.excess(resource));
            double amount = std::ceil(most * random.uniform());
            has_moved = reroute(column, std::max(amount, std::ceil(most / 4)), false);
        }
        if (!has_moved) overload.press(resource);
    }

    // At random, a column with units that add to the resource's overload; -1 if all are kept.
    int pick_user(int resource) {
        std::vector<User>& own = users[resource];
        double room = overload.room(resource);
        int chosen = -1;
        int seen = 0;
        for (size_t i = own.size(); i-- > 0;) {
            auto [index, place] = own[i];
            if (ledger.units[index] == 0) {
                own[i] = own.back();
                own.pop_back();
                --listings[index];
                continue;
            }
            bool is_cause = place < 0;
            const Column& column = ledger.pool.columns[index];
            for (int hit = 0; hit < column.hits && !is_cause; ++hit) {
                is_cause = ledger.load_of(column.rows[place * column.hits + hit]) > room;
            }
            if (is_cause && random.below(++seen) == 0) chosen = index;
        }
        return chosen;
    }
};
