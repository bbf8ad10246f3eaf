// The cheapest backup for a working path that grows and shrinks. The failures that hit the path cut
// arcs, close sites, and raise the weights from which the backup's prices follow.
#pragma once
#include "../paths/lazy_distances.hpp"
#include "../paths/path_search.hpp"
#include "../prices/prices.hpp"
#include "backup_tables.hpp"

struct Backup {
    double price = 0;     // no backup is cheaper
    bool needed = false;  // false while no failure hits the working path
    Ints arcs;
};

template <class AnyPrices>
class BackupSearch {
public:
    // A state to come back to with `undo`.
    struct Mark {
        size_t failures = 0;
        size_t weights = 0;
    };

    const Demand* demand = nullptr;
    const End* end = nullptr;  // of the working path
    PathSearch paths;

    BackupSearch(const Model& model, const AnyPrices& prices)
        : paths(model),
          model(model),
          prices(prices),
          weight(model.resources()),
          is_counted(model.failures.size()) {}

    // For the working paths to this end. All hits so far must be undone. Tables need prices that
    // stay as they are.
    void start(const Demand& next_demand, const End& next_end, BackupTables* shared = nullptr) {
        if (demand) flag_exempt(false);
        demand = &next_demand;
        end = &next_end;
        widest = model.widest(*demand);
        flag_exempt(true);
        paths.surviving.aim(query());
        if ((tables = shared)) entries = {tables->start(*demand, *end)};
    }

    void hit_by(const Ints& failures) {
        for (int failure : failures) hit_by(failure);
    }

    void hit_by(int failure) {
        if (is_counted[failure]) return;
        is_counted[failure] = true;
        hits.push_back(failure);
        if (tables) entries.push_back(tables->after(entries.back(), failure));
        paths.surviving.fail(failure);
        if (demand->protection == DEDICATED) return;
        prices.for_each_weight(failure, widest, [&](int resource, double value) {
            old_weights.push_back({resource, weight[resource]});
            weight[resource] = prices.combine(weight[resource], value);
        });
    }

    Mark mark() const { return {hits.size(), old_weights.size()}; }

    void undo(Mark mark = {}) {
        for (; hits.size() > mark.failures; hits.pop_back()) {
            is_counted[hits.back()] = false;
            paths.surviving.fail(hits.back(), -1);
            if (tables) entries.pop_back();
        }
        for (; old_weights.size() > mark.weights; old_weights.pop_back()) {
            weight[old_weights.back().first] = old_weights.back().second;
        }
    }

    bool is_needed() const { return !hits.empty(); }
    bool has_weights() const { return !old_weights.empty(); }

    double working_price(Use use) const {
        return prices.always(use) + prices.per_length * model.length[use.resource];
    }

    double working_price(const Crossing& uses) const {
        return uses.sum([&](Use use) { return working_price(use); });
    }

    // On the backup.
    double operator()(Use use) const {
        if (demand->protection == DEDICATED) return working_price(use);
        double known = weight[use.resource];
        bool is_known = !AnyPrices::WEIGHS_AMOUNTS || use.amount == widest || known == 0;
        double price = is_known ? prices.price(use, known) : price_of(prices, use, hits);
        return AnyPrices::PROVES ? price
                                 : price + prices.per_backup_length() * model.length[use.resource];
    }

    double price(const Ints& backup) const {
        return paths.surviving.path_price(*demand, backup, *this);
    }

    // That of the cheapest backup, limits aside, if a table has it. `failure` is one more hit.
    std::optional<double> tabled_price(int failure = NO_FAILURE) const {
        if (!tables) return std::nullopt;
        bool is_more = failure != NO_FAILURE && !is_counted[failure];
        const Reals& all =
            (is_more ? tables->after(entries.back(), failure) : entries.back())->prices;
        return all.empty() ? std::nullopt : std::optional(all[demand->source % all.size()]);
    }

    // Whether some backup costs less than `limit`. If so, the cheapest is put into `backup`.
    bool find(double limit, Backup& backup) {
        Query guided = query();
        for (size_t i = tables ? entries.size() : 0; i-- > 0 && !guided.guide;) {
            if (!entries[i]->prices.empty()) guided.guide = entries[i]->prices.data();
        }
        int64_t before = paths.steps;
        backup.price = paths.find(guided, NO_FAILURE, limit, std::cref(*this), backup.arcs);
        int nodes = model.nodes / model.layers;
        if (tables && tables->is_due(*entries.back(), paths.steps - before, nodes)) {
            measure(to_stop ? *to_stop : to_stop.emplace(model.hops_to));
            for (int node = 0, first = demand->source / nodes * nodes; node < nodes; ++node)
                entries.back()->prices.push_back(to_stop->at_least(first + node));
        }
        return backup.needed = backup.price < INF;
    }

    // The price of the cheapest backup from every node, limits aside.
    void measure(LazyDistances& distances) const {
        auto stop_price = [&](int node) { return paths.surviving.stop_price(node, *this); };
        distances.measure(model.sets[end->backup_ends], stop_price, [&](const Hop& hop) {
            return paths.surviving.is_cut(hop.arc) ? INF : hop.uses.sum(*this);
        });
    }

private:
    const Model& model;
    const AnyPrices& prices;
    float widest = 1;  // of the demand's amounts
    Reals weight;      // of each resource, for that amount
    Flags is_counted;  // for each failure: it is among the hits, or the route is exempt from it
    Ints hits;         // oldest first
    std::vector<std::pair<int, double>> old_weights;  // resource and weight, for `undo`
    BackupTables* tables = nullptr;
    std::vector<BackupTables::Entry*> entries;  // for no hit, and after each
    std::optional<LazyDistances> to_stop;

    Query query() const { return {*demand, end->backup_ends, demand->backup_limits, end->node}; }

    void flag_exempt(bool value) {
        for (int failure : model.sets[end->exempt]) is_counted[failure] = value;
        for (int failure : model.sets[demand->exempt]) is_counted[failure] = value;
    }
};
