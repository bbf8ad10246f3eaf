// What the failures that hit a working path do to its backup: they cut arcs, close sites, and
// raise the weights from which the backup's prices follow. It grows and shrinks with the path.
//
// `Prices` is Multipliers, BackupPrices, Ledger or Overload, and gives:
//   working(resource)         the price of a working unit
//   backup(resource, weight)  the price of a backup unit
//   raise(scenario, update)   calls update(resource, value) for each weight the scenario changes
//   combine(weight, value)    the weight after that
//   PROVES                    whether the prices prove a bound. Their weights then add up, and
//                             the search spends more effort on each demand
#pragma once
#include "../model/model.hpp"

template <class Prices>
class Damage {
public:
    // A state to come back to with `undo`.
    struct Mark {
        size_t failures = 0;
        size_t weights = 0;
    };

    const Demand* demand = nullptr;
    const End* end = nullptr;  // of the working path

    Damage(const Model& model, const Prices& prices)
        : model(model),
          prices(prices),
          weight(model.resources()),
          is_spent(model.failures.size()),
          cuts(model.arcs.size()),
          losses(model.nodes),
          is_backup_end(model.nodes) {}

    // Every `enter` is followed by a `leave`, once all its strikes are undone.
    void enter(const Demand& next_demand, const End& next_end) {
        demand = &next_demand;
        end = &next_end;
        flag_exempt(true);
        if (end->backup_ends == flagged_ends) return;
        if (flagged_ends >= 0) flag_backup_ends(false);
        flagged_ends = end->backup_ends;
        flag_backup_ends(true);
    }

    void leave() { flag_exempt(false); }

    void strike(int failure) {
        if (is_spent[failure]) return;
        is_spent[failure] = true;
        for (int arc : model.failures[failure].arcs) ++cuts[arc];
        for (int node : model.failures[failure].sites) ++losses[node];
        if (!model.dedicated || struck.empty()) {
            int scenario = model.dedicated ? model.all_at_once() : failure;
            prices.raise(scenario, [&](int resource, double value) {
                old_weights.push_back({resource, weight[resource]});
                weight[resource] = Prices::combine(weight[resource], value);
            });
        }
        struck.push_back(failure);
    }

    // With all the failures that hit this working path to the end.
    void strike_all(const Ints& working) {
        for (int failure : model.failures_of_site[end->node]) strike(failure);
        for (int arc : working) {
            for (int failure : model.failures_of_arc[arc]) strike(failure);
        }
    }

    Mark mark() const { return {struck.size(), old_weights.size()}; }

    void undo(Mark mark) {
        while (struck.size() > mark.failures) {
            int failure = struck.back();
            struck.pop_back();
            is_spent[failure] = false;
            for (int arc : model.failures[failure].arcs) --cuts[arc];
            for (int node : model.failures[failure].sites) --losses[node];
        }
        while (old_weights.size() > mark.weights) {
            auto [resource, value] = old_weights.back();
            old_weights.pop_back();
            weight[resource] = value;
        }
    }

    bool needs_backup() const { return !struck.empty(); }
    bool raises_weights() const { return !old_weights.empty(); }
    bool is_cut(int arc) const { return cuts[arc]; }

    // Of the working path on an arc, which the damage does not change.
    double working_price(int arc) const {
        return model.arcs_are_flat ? model.arc_cost(arc) : prices.working(model.arcs[arc].resource);
    }

    double resource_price(int resource) const { return prices.backup(resource, weight[resource]); }
    double arc_price(int arc) const { return resource_price(model.arcs[arc].resource); }

    // Whether a backup that stops at `node` takes nothing from a server.
    bool stops_free(int node) const { return model.server_resource[node] < 0 || node == end->node; }

    // What a backup pays to stop at `node`; INF where it may not.
    double stop_price(int node) const {
        if (!is_backup_end[node] || losses[node]) return INF;
        return stops_free(node) ? 0 : resource_price(model.server_resource[node]);
    }

    double path_price(const Ints& backup) const {
        double total = 0;
        for (int arc : backup) total += is_cut(arc) ? INF : arc_price(arc);
        int last = backup.empty() ? demand->source : model.arcs[backup.back()].head;
        return total + stop_price(last);
    }

private:
    const Model& model;
    const Prices& prices;
    Reals weight;         // of each resource
    Flags is_spent;       // for each failure: it has struck already, or the route is exempt from it
    Ints cuts;            // for each arc, the failures struck that cut it
    Ints losses;          // for each node, the failures struck that close its site
    Flags is_backup_end;  // for each node
    int flagged_ends = -1;                            // the set that those flags show
    Ints struck;                                      // failures, oldest first
    std::vector<std::pair<int, double>> old_weights;  // resource and weight, for `undo`

    void flag_exempt(bool value) {
        for (int failure : model.sets[end->exempt]) is_spent[failure] = value;
        for (int failure : model.sets[demand->exempt]) is_spent[failure] = value;
    }

    void flag_backup_ends(bool value) {
        for (int node : model.sets[flagged_ends]) is_backup_end[node] = value;
    }
};
