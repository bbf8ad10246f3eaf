// The dual price of the cheapest backup under one failure alone, for all sources at once. Where
// many demands have the same goals, that saves each of them a search for each failure.
#pragma once
#include <unordered_map>

#include "state_distances.hpp"

class LoneBackups {
public:
    LoneBackups(const Model& model, const DualPrices& prices) : model(model), prices(prices) {
        std::vector<const std::vector<End>*> seen;
        Ints goals;
        for (const Demand& demand : model.demands) {
            if (std::count(seen.begin(), seen.end(), &demand.ends)) continue;
            seen.push_back(&demand.ends);
            for (const End& end : demand.ends) {
                if (!contains(goals, end.backup_ends)) goals.push_back(end.backup_ends);
                if (DEMANDS_PER_GOALS * goals.size() > model.demands.size()) return;
                if (goals.size() * model.nodes > MOST_NODES) return;
            }
        }
        auto has_price = [](int resource) { return resource >= 0; };
        pays = std::none_of(model.server_resource.begin(), model.server_resource.end(), has_price);
    }

    // These prices ignore limits, and that a backup takes nothing from its own server.
    bool serves(const Demand& demand) const {
        return pays && demand.backup_limits.is_none() && demand.admissible.empty();
    }

    double price(const Demand& demand, const End& end, int failure) {
        Table& table = tables.try_emplace(end.backup_ends, model, prices).first->second;
        auto [known, is_new] = table.by_failure.try_emplace(failure);
        auto is_before = [](const StateDistance& one, const StateDistance& other) {
            return one.node < other.node;
        };
        std::vector<StateDistance>& found = known->second;
        if (is_new) {
            table.distances.measure({demand, end.backup_ends, {}}, failure, found);
            std::sort(found.begin(), found.end(), is_before);
        }
        auto own = std::lower_bound(found.begin(), found.end(), StateDistance{demand.source, 0, 0},
                                    is_before);
        return own != found.end() && own->node == demand.source ? own->price : 0;
    }

private:
    // With fewer demands for each set of goals, their own searches are quicker.
    static constexpr size_t DEMANDS_PER_GOALS = 12;
    static constexpr size_t MOST_NODES = 100'000;  // of all tables together, which bounds memory

    struct Table {
        StateDistances distances;
        std::unordered_map<int, std::vector<StateDistance>> by_failure;

        Table(const Model& model, const DualPrices& prices) : distances(model, prices) {}
    };

    const Model& model;
    const DualPrices& prices;
    bool pays = false;
    std::unordered_map<int, Table> tables;  // by their goals
};
