// A quick way to new pairs: another working path for a known backup, and then its own backup.
//
// With the backup fixed, each failure that the working path meets costs what the backup pays in
// that state. So this takes two shortest paths, where the exact search may take thousands.
#pragma once
#include "../prices/dual_prices.hpp"
#include "backup_search.hpp"

class WorkingSwap {
public:
    WorkingSwap(const Model& model, const DualPrices& prices)
        : model(model),
          prices(prices),
          backups(model, prices),
          from_source(model.hops_from),
          to_end(model.hops_to),
          toll(model.states()),
          tolled(model.states()) {}

    // The cheapest working path to the same end that this backup protects, without the arc
    // `avoided`. Empty unless that pair costs less than `limit`.
    Ints other_path(const WorkingPath& working, const Path& backup, int avoided, double limit) {
        const Demand& demand = model.demands[working.demand];
        int end = model.end_of(working).node;
        set_tolls(working, backup);
        if (from_source.source() != demand.source) from_source.start(demand.source);
        auto price = [&](const Hop& hop) { return backups.working_price(hop.uses); };
        auto rest = [&](int node) { return from_source.to(node, price); };
        auto excess = [&](const Hop& hop) {  // over the cheapest way, which makes this A*
            double own = price(hop) + rest(hop.node) - rest(model.arcs[hop.arc].head);
            for (int failure : model.failures_of_arc[hop.arc]) own += toll[failure];
            return hop.arc == avoided ? INF : std::max(own, 0.0);
        };
        to_end.start(end);
        Ints arcs;
        if (to_end.to(demand.source, excess, limit - rest(end)) >= limit - rest(end)) return arcs;
        for (int node = demand.source; node != end; node = model.arcs[arcs.back()].head)
            arcs.push_back(to_end.arc_into(node));
        return model.keeps(demand.working_limits, arcs) ? arcs : Ints();
    }

    // That path with its cheapest backup, if the pair costs less than `limit`.
    std::optional<Route> pair(const WorkingPath& like, const Ints& arcs, double limit) {
        const End& end = model.end_of(like);
        backups.start(model.demands[like.demand], end);
        backups.hit_by(model.failures_of_site[end.node]);
        for (int arc : arcs) {
            limit -= backups.working_price(model.arcs[arc].uses);
            backups.hit_by(model.failures_of_arc[arc]);
        }
        if (int server = model.server_resource[end.node]; server >= 0)
            limit -= prices.always({server});
        bool is_found = backups.find(limit, found);
        backups.undo();
        return is_found ? std::optional(model.route(like.demand, 0, arcs, found.arcs))
                        : std::nullopt;
    }

private:
    const Model& model;
    const DualPrices& prices;
    BackupSearch<DualPrices> backups;
    LazyDistances from_source;
    LazyDistances to_end;
    Reals toll;  // for each state, what an arc pays that it hits
    NumberSet tolled;
    Backup found;

    void set_tolls(const WorkingPath& working, const Path& backup) {
        for (int state : tolled.members) toll[state] = 0;
        tolled.clear();
        for (Use use : backup.uses) {
            for (auto [state, price] : prices.listed(use.resource)) {
                bool has_node = model.is_failure(state) && !model.failures[state].sites.empty();
                toll[state] += use.amount * price / (1 + has_node);  // which two arcs meet
                tolled.add(state);
            }
        }
        for (const Path* path : {&backup, static_cast<const Path*>(&working)}) {
            for (int arc : path->arcs) {
                for (int failure : model.failures_of_arc[arc]) {
                    bool is_exempt = path != &backup && toll[failure] == INF;  // it hits both
                    if (path == &backup || is_exempt) toll[failure] = is_exempt ? 0 : INF;
                    tolled.add(failure);
                }
            }
        }
    }
};
