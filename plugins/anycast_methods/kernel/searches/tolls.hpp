// Distances from the source that allow for the backup's price.
//
// Where weights add up, each failure that the working path meets raises the backup's price by at
// least the price of the cheapest backup under that failure alone. Charging this as a toll gives
// far better distances than arc costs do; long paths cannot be priced without it.
#pragma once
#include "backup_search.hpp"

// `damage` has entered an end, and has no strikes.
template <class Prices>
Reals tolled_distances(const Model& model, Damage<Prices>& damage, BackupSearch<Prices>& search) {
    Reals toll(model.arcs.size());
    Backup backup;  // the last one found, which often serves the next failure for free
    for (size_t failure = 0; failure < model.failures.size(); ++failure) {
        const auto& [arcs, sites] = model.failures[failure];
        bool is_one_link = arcs.size() == 1 || (arcs.size() == 2 && arcs[0] == (arcs[1] ^ 1));
        bool is_group = sites.empty() && !is_one_link;  // it has no one place to pay
        if (is_group || !damage.can_strike(failure)) continue;
        damage.strike(failure);
        bool is_free =
            !damage.raises_weights() || (backup.needed && damage.path_price(backup.arcs) == 0);
        double least = 0;
        if (!is_free) least = search.find(INF, backup) ? backup.price : INF;
        damage.undo({});
        for (int arc : arcs) {
            if (sites.empty() || model.arcs[arc].tail == sites[0]) toll[arc] += least;
        }
    }
    auto length = [&](int arc) { return damage.working_price(arc) + toll[arc]; };
    return model.distances(damage.demand->source, length);
}
