// The price of the cheapest backup from every node, for the sets of failures that are met often.
//
// Working paths to one end have their last arcs in common, so neighbouring demands ask about the
// same failures. Once their searches have taken as long as one from all nodes would, that one is
// made. Its table answers them all, and guides the searches under further failures.
#pragma once
#include <unordered_map>

#include "../model/model.hpp"

class BackupTables {
public:
    // Some failures, for the backups of working paths to one end.
    struct Entry {
        int number;
        int64_t steps = 0;  // of the searches so far
        Reals prices{};     // for each node of the layer; or empty
    };

    // For no failure. Earlier entries may be forgotten.
    Entry* start(const Demand& demand, const End& end) {
        if (held > MOST_HELD) clear();
        return after(after(after(&root, end.node), end.backup_ends), demand.protection);
    }

    // With one more failure.
    Entry* after(const Entry* entry, int failure) {
        int64_t key = int64_t(entry->number) << 32 | failure;
        auto [place, is_new] = entries.try_emplace(key, Entry{int(entries.size()) + 1});
        held += is_new * HELD_PER_ENTRY;
        return &place->second;
    }

    // Whether its prices are now to be filled in.
    bool is_due(Entry& entry, int64_t steps, int nodes) {
        if ((entry.steps += steps) < DUE * nodes || !entry.prices.empty()) return false;
        if (held > 2 * MOST_HELD) return false;
        held += nodes;
        return true;
    }

    void clear() {
        entries.clear();
        held = 0;
    }

private:
    // The steps, for each node, after which a table is made. With fewer, more are never used.
    static constexpr double DUE = 0.5;
    // In prices of 8 bytes. With less, tables are made again.
    static constexpr size_t MOST_HELD = 6'000'000;
    static constexpr size_t HELD_PER_ENTRY = 10;

    Entry root{0};
    std::unordered_map<int64_t, Entry> entries;  // by the entry before, and the last failure
    size_t held = 0;
};
