// Distances from the source that allow for the backup's price.
//
// Where weights add up, each failure that the working path meets raises the backup's price by at
// least the price of the cheapest backup under that failure alone. Adding this to the arcs' prices
// gives far better lower bounds; long paths cannot be priced without it.
#pragma once
#include "../paths/lazy_distances.hpp"
#include "../prices/dual_prices.hpp"
#include "backup_search.hpp"

class DistancesWithBackup {
public:
    DistancesWithBackup(const Model& model, const DualPrices& prices)
        : model(model),
          backups(model, prices),
          distances(model.hops_from),
          to_end(model.hops_to),
          rise(model.arcs.size(), UNKNOWN) {}

    // For the working paths of this demand to this end that cost less than `cutoff`.
    void start(const Demand& demand, const End& end, double cutoff, BackupTables& tables) {
        most = cutoff;
        if (to_end.source() != end.node) to_end.start(end.node);
        backups.start(demand, end, &tables);
        distances.start(demand.source);
        for (int arc : known) rise[arc] = UNKNOWN;
        known.clear();
        backup.needed = false;
    }

    // See LazyDistances.
    double to(int node, double enough) {
        return distances.to(node, [&](const Hop& hop) { return length_of(hop); }, enough);
    }

    // What the backup's price rises by, at least, if the working path takes this arc.
    double rise_on(int arc) {
        if (rise[arc] != UNKNOWN) return rise[arc];
        known.push_back(arc);
        double total = 0;
        for (int failure : model.failures_of_arc[arc]) {
            if (is_met_only_by(failure, arc)) total += least_under(failure);
        }
        return rise[arc] = total;
    }

private:
    static constexpr double UNKNOWN = -1;

    const Model& model;
    BackupSearch<DualPrices> backups;
    LazyDistances distances;
    LazyDistances to_end;  // by working prices alone
    double most = INF;
    Reals rise;     // for each arc, its `rise_on`
    Ints known;     // the arcs for which that is worked out
    Backup backup;  // the last one found, which often serves the next failure for free

    double length_of(const Hop& hop) {
        double own = backups.working_price(hop.uses);
        double left = most - distances.at_least(model.arcs[hop.arc].tail) - own;
        auto price = [&](const Hop& other) { return backups.working_price(other.uses); };
        return to_end.to(hop.node, price, left) >= left ? INF : own + rise_on(hop.arc);
    }

    // A link's failure is paid for on its arcs, and a node's on the way out. A path may meet any
    // other group in several places, so that is not counted at all.
    bool is_met_only_by(int failure, int arc) const {
        const Ints& arcs = model.failures[failure].arcs;
        const Ints& sites = model.failures[failure].sites;
        int links = model.arcs.size() / 2 / model.layers;
        auto is_tail = [&](int node) {
            return (node - model.arcs[arc].tail) % (model.nodes / model.layers) == 0;
        };
        auto is_here = [&](int other) {
            return sites.empty()
                       ? (other / 2 - arc / 2) % links == 0
                       : is_tail(model.arcs[other].tail) || is_tail(model.arcs[other].head);
        };
        return std::all_of(sites.begin(), sites.end(), is_tail) &&
               std::all_of(arcs.begin(), arcs.end(), is_here);
    }

    double least_under(int failure) {
        if (std::optional<double> price = backups.tabled_price(failure)) return *price;
        backups.hit_by(failure);
        bool is_free = !backups.has_weights() || (backup.needed && backups.price(backup.arcs) == 0);
        if (!is_free) backups.find(INF, backup);
        backups.undo();
        return is_free ? 0 : backup.price;
    }
};
