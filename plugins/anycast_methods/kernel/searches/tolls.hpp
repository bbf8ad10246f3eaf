// Distances from the source that allow for the backup's price.
//
// Where weights add up, each failure that the working path meets raises the backup's price by at
// least the price of the cheapest backup under that failure alone. Charging this as a toll gives
// far better distances than arc costs do; long paths cannot be priced without it.
#pragma once
#include "backup_search.hpp"
#include "lazy_distances.hpp"

template <class Prices>
class TolledDistances {
public:
    TolledDistances(const Model& model, const Prices& prices)
        : model(model),
          damage(model, prices),
          search(model, damage),
          distances(model.hops_from),
          to_end(model.hops_to),
          toll(model.failures.size(), UNKNOWN) {}

    // For the working paths of this demand to this end that cost less than `cutoff`.
    void start(const Demand& demand, const End& end, double cutoff) {
        most = cutoff;
        if (to_end.source() != end.node) to_end.start(end.node);
        if (damage.demand) damage.leave();
        damage.enter(demand, end);
        distances.start(demand.source);
        for (int failure : tolled) toll[failure] = UNKNOWN;
        tolled.clear();
        backup.needed = false;
    }

    // See LazyDistances.
    double to(int node, double enough) {
        return distances.to(node, [&](int arc) { return length_of(arc); }, enough);
    }

private:
    static constexpr double UNKNOWN = -1;

    const Model& model;
    Damage<Prices> damage;
    BackupSearch<Prices> search;
    LazyDistances distances;
    LazyDistances to_end;  // without tolls
    double most = INF;
    Reals toll;     // of each failure
    Ints tolled;    // the failures whose toll is known
    Backup backup;  // the last one found, which often serves the next failure for free

    // A link's failure is paid for on its arcs, and a node's on the way out. A group has no one
    // place to pay.
    double length_of(int arc) {
        double total = damage.working_price(arc);
        double left = most - distances.at_least(model.arcs[arc].tail) - total;
        auto price = [&](int other) { return damage.working_price(other); };
        if (to_end.to(model.arcs[arc].head, price, left) >= left) return INF;
        for (int failure : model.failures_of_arc[arc]) {
            const auto& [arcs, sites] = model.failures[failure];
            bool is_one_link = arcs.size() == 1 || (arcs.size() == 2 && arcs[0] == (arcs[1] ^ 1));
            if (sites.empty() ? is_one_link : model.arcs[arc].tail == sites[0]) {
                total += toll_of(failure);
            }
        }
        return total;
    }

    double toll_of(int failure) {
        if (toll[failure] != UNKNOWN) return toll[failure];
        tolled.push_back(failure);
        damage.strike(failure);
        bool is_free =
            !damage.raises_weights() || (backup.needed && damage.path_price(backup.arcs) == 0);
        toll[failure] = is_free ? 0 : search.find(INF, backup) ? backup.price : INF;
        damage.undo({});
        return toll[failure];
    }
};
