// The pairs found so far, as columns, and the rows that they load.
#pragma once
#include <unordered_map>

#include "model.hpp"

// The backups that one scenario lights on one resource. The spare must cover each row's load.
struct Row {
    int scenario;
    int resource;
};

// What one unit on a pair takes.
struct Column {
    Ints rows;     // `hits` rows for each backup resource in turn
    Ints backup;   // resources; none if no failure activates the backup
    Ints working;  // resources, with the server's
    Ints
        counted;  // the working resources whose units must be counted: the server, and any not flat
    int hits = 0;          // the number of scenarios that light the backup
    double cost = 0;       // of the working resources, at the tariff's `cost`
    double flat_cost = 0;  // the part of that for the resources not counted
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
          counts_all(counts_all) {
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
        auto [entry, is_new] = row_ids.try_emplace(int64_t{scenario} << 32 | resource, rows.size());
        if (is_new) {
            rows_of_resource[resource].push_back(rows.size());
            rows_of_scenario[scenario].push_back(rows.size());
            rows.push_back({scenario, resource});
        }
        return entry->second;
    }

private:
    const Model& model;
    bool counts_all;
    std::unordered_map<int64_t, int> row_ids;  // by scenario and resource

    Column column_of(const Pair& pair) {
        const End& end = model.demands[pair.demand].ends[pair.end];
        Column column;
        column.pair = pair;
        int server = model.server_resource[end.node];
        for (int arc : pair.working) column.working.push_back(model.arcs[arc].resource);
        if (server >= 0) column.working.push_back(server);
        for (int resource : column.working) {
            column.cost += model.tariff.cost[resource];
            if (counts_all || resource == server || !model.tariff.is_flat(resource)) {
                column.counted.push_back(resource);
            } else {
                column.flat_cost += model.tariff.cost[resource];
            }
        }

        Ints scenarios = model.failures_hitting(end, pair.working);
        if (scenarios.empty()) return column;
        if (model.dedicated) scenarios = {model.all_at_once()};
        column.hits = scenarios.size();
        for (int arc : pair.backup) column.backup.push_back(model.arcs[arc].resource);
        int refuge = model.last_node(pair, pair.backup);
        if (refuge != end.node && model.server_resource[refuge] >= 0) {
            column.backup.push_back(model.server_resource[refuge]);
        }
        for (int resource : column.backup) {
            for (int scenario : scenarios) column.rows.push_back(row(scenario, resource));
        }
        return column;
    }
};
