// The pairs found so far, as columns, and the rows that they load.
#pragma once
#include "footprint.hpp"

// The backups that one scenario lights on one resource. The spare must cover each row's load.
struct Row {
    int scenario;
    int resource;
};

// What one unit on a pair takes.
struct Column : Footprint {
    Ints backup;  // resources
    Ints rows;    // `hits` rows for each backup resource in turn
    int hits;     // the number of scenarios
    Pair pair;
};

class Pool {
public:
    std::vector<Column> columns;
    std::vector<Column> kept;  // of the model's kept routes, in their order
    std::vector<Row> rows;
    std::vector<Ints> of_demand;  // columns
    std::vector<Ints> rows_of_resource;
    std::vector<Ints> rows_of_scenario;

    // With `counts_all`, columns count the working units of flat resources too.
    explicit Pool(const Model& model, bool counts_all = false)
        : of_demand(model.demands.size()),
          rows_of_resource(model.resources()),
          rows_of_scenario(model.scenarios()),
          model(model),
          counts_all(counts_all),
          tables(model.scenarios()) {
        for (const Share& share : model.kept) kept.push_back(column_of(share.pair));
    }

    // The pair's column, which is created if it is new.
    int add(const Pair& pair) {
        for (int column : of_demand[pair.demand]) {
            const Pair& known = columns[column].pair;
            if (known.working == pair.working && known.backup == pair.backup) return column;
        }
        of_demand[pair.demand].push_back(columns.size());
        columns.push_back(column_of(pair));
        return columns.size() - 1;
    }

    // The row's number; it is created if it is new.
    int row(int scenario, int resource) {
        Ints& table = tables[scenario];
        if (2 * rows_of_scenario[scenario].size() >= table.size()) {
            table.assign(std::max<size_t>(16, 2 * table.size()), -1);
            for (int known : rows_of_scenario[scenario])
                slot_for(table, rows[known].resource) = known;
        }
        int& slot = slot_for(table, resource);
        if (slot < 0) {
            slot = rows.size();
            rows_of_resource[resource].push_back(slot);
            rows_of_scenario[scenario].push_back(slot);
            rows.push_back({scenario, resource});
        }
        return slot;
    }

private:
    const Model& model;
    bool counts_all;
    // For each scenario, a hash table of its rows by resource, with -1 in the free slots. Tables of
    // their own keep a column's rows within a few cache lines.
    std::vector<Ints> tables;

    int& slot_for(Ints& table, int resource) const {
        size_t mask = table.size() - 1;
        size_t slot = (uint32_t(resource) * 2654435761u >> 12) & mask;
        while (table[slot] >= 0 && rows[table[slot]].resource != resource) slot = (slot + 1) & mask;
        return table[slot];
    }

    Column column_of(const Pair& pair) {
        Column column{Footprint(model, pair, counts_all), {}, {}, 0, pair};
        column.hits = column.scenarios.size();
        column.backup = column.resources_of(model, pair, pair.backup);
        column.rows.reserve(column.hits * column.backup.size());
        for (int resource : column.backup) {
            for (int scenario : column.scenarios) column.rows.push_back(row(scenario, resource));
        }
        return column;
    }
};
