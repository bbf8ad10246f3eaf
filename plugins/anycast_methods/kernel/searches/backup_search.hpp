// The cheapest backup that avoids some damage.
#pragma once
#include "limited_search.hpp"
#include "two_way_search.hpp"

struct Backup {
    double price = 0;
    bool needed = false;  // false while no failure hits the working path
    Ints arcs;
};

template <class Prices>
class BackupSearch {
public:
    BackupSearch(const Model& model, const Damage<Prices>& damage)
        : model(model), limited(model, damage), unlimited(model, damage) {}

    // Whether some backup costs less than `limit`. If so, the cheapest is put into `backup`.
    bool find(double limit, Backup& backup) {
        double price = model.limits_paths ? limited.find(limit, backup.arcs)
                                          : unlimited.find(limit, backup.arcs);
        if (price == INF) return false;
        backup.price = price;
        backup.needed = true;
        return true;
    }

private:
    const Model& model;
    LimitedSearch<Prices> limited;
    TwoWaySearch<Prices> unlimited;
};
