// Every backup of one working path that keeps the pair below the search's price, depth first.
// A backup that passes a free place to stop is dominated, and left out.
#pragma once
#include "../paths/lazy_distances.hpp"
#include "backup_search.hpp"
#include "search_state.hpp"

template <class AnyPrices>
class BackupListing {
public:
    BackupListing(const Model& model, const BackupSearch<AnyPrices>& backups, SearchState& state)
        : model(model),
          backups(backups),
          surviving(backups.paths.surviving),
          state(state),
          to_stop(model.hops_to),
          on_path(model.nodes) {}

    // Adds the pairs to what is found. The working path costs `price`.
    void list(const Route& start, double price) {
        route = start;
        backups.measure(to_stop);
        grow(backups.demand->source, price, 0);
    }

private:
    const Model& model;
    const BackupSearch<AnyPrices>& backups;
    const Surviving& surviving;
    SearchState& state;
    Route route;
    Ints path;              // the backup so far
    LazyDistances to_stop;  // the least that a backup still pays from each node
    Flags on_path;          // for each node

    void grow(int node, double price, double km) {
        if (price + to_stop.at_least(node) >= state.cutoff()) return;
        ++state.steps;
        if (state.is_over(model)) return state.miss(price);
        double stop = surviving.stop_price(node, backups);
        if (price + stop < state.cutoff()) {
            if (route.working->replica < 0) {
                route.backup = model.path(*backups.demand, path, backups.end->node);
            } else {
                route = model.route(route.demand(), 0, route.working->arcs, path);
            }
            state.found.routes.push_back(route);
        }
        Limits most = backups.demand->backup_limits;
        if ((stop < INF && surviving.stops_free(node)) || int(path.size()) >= most.hops) return;
        on_path[node] = true;
        for (const Hop& hop : model.hops_from[node]) {
            double longer = km + model.arcs[hop.arc].km;
            if (surviving.is_cut(hop.arc) || on_path[hop.node] || longer > most.km) continue;
            path.push_back(hop.arc);
            grow(hop.node, price + hop.uses.sum(backups), longer);
            path.pop_back();
        }
        on_path[node] = false;
    }
};
