// The pairs found so far, as columns, and the (scenario, resource) rows that they load.
#pragma once
#include <unordered_map>

#include "model.hpp"

struct Column {
    Ints rows;             // `hits` rows for each backup resource in turn
    Ints backup, working;  // resources
    int hits;
    int server;   // the resource of the working end, or -1
    double cost;  // of the working resources
    Pair pair;
};

struct Row {
    int scenario, resource;
};

class Pool {
public:
    std::vector<Column> columns;
    std::vector<Row> rows;
    std::vector<Ints> of_demand, rows_of_resource, rows_of_scenario;

    explicit Pool(const Model& model)
        : of_demand(model.demands.size()),
          rows_of_resource(model.resources()),
          rows_of_scenario(model.scenarios()),
          model(model) {}

    // The pair's column, which is created if it is new.
    int add(const Pair& pair) {
        for (int c : of_demand[pair.demand]) {
            const Pair& known = columns[c].pair;
            if (known.working == pair.working && known.backup == pair.backup) return c;
        }
        const End& end = model.demands[pair.demand].ends[pair.end];
        Column column{{}, {}, {}, 0, model.server_resource[end.node], 0, pair};
        for (int a : pair.working) column.working.push_back(model.arcs[a].resource);
        if (column.server >= 0) column.working.push_back(column.server);
        for (int r : column.working) column.cost += model.cost[r];

        Ints hit = model.failures_hitting(end, pair.working);
        if (model.dedicated && !hit.empty()) hit = {model.all_at_once()};
        column.hits = hit.size();
        if (column.hits) {
            for (int a : pair.backup) column.backup.push_back(model.arcs[a].resource);
            int refuge = model.last_node(pair, pair.backup);
            if (refuge != end.node && model.server_resource[refuge] >= 0)
                column.backup.push_back(model.server_resource[refuge]);
        }
        for (int r : column.backup)
            for (int scenario : hit) column.rows.push_back(row(scenario, r));
        of_demand[pair.demand].push_back(columns.size());
        columns.push_back(std::move(column));
        return columns.size() - 1;
    }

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
    std::unordered_map<int64_t, int> row_ids;
};
