// One demand's turn in a sweep: each of its working paths looks for a cheaper backup and evens out
// those it has, and then flow moves between the working paths.
#pragma once
#include "../searches/backup_search.hpp"
#include "backup_prices.hpp"
#include "bundle_shift.hpp"

class Balancer {
public:
    BackupPrices prices;

    Balancer(const Model& model, Pressures& pressures)
        : prices(model, pressures),
          model(model),
          pressures(pressures),
          damage(model, prices),
          search(model, damage),
          shifter(model, pressures) {}

    void load(std::vector<Bundle>& bundles) {
        for (Bundle& bundle : bundles) prices.leave(bundle);
    }

    void balance(std::vector<Bundle>& bundles, int turn) {
        bool with_idle = turn % IDLE_PERIOD == 0;
        auto can_move = [](const Bundle& bundle) { return bundle.movable() > 0; };
        if (std::none_of(bundles.begin(), bundles.end(), can_move)) return;
        double least = INF;
        for (Bundle& bundle : bundles) {
            bundle.price = INF;
            if (with_idle || bundle.idle == 0 || can_move(bundle)) visit(bundle);
            least = std::min(least, bundle.price);
        }
        auto shift = [&](Bundle& dear, Bundle& cheap) { shifter.shift(dear, cheap); };
        pair_off(bundles, order, tolerance(), shift);
        for (Bundle& bundle : bundles) bundle.idle = can_move(bundle) ? 0 : bundle.idle + 1;
        auto is_stale = [&](const Bundle& bundle) {
            return bundle.idle > MOST_IDLE && !bundle.has_flow() && bundle.price < INF &&
                   bundle.price > least + NEAR * model.typical_cost;
        };
        bundles.erase(std::remove_if(bundles.begin(), bundles.end(), is_stale), bundles.end());
    }

private:
    static constexpr int IDLE_PERIOD =
        4;                                // a bundle without flow is visited once in so many sweeps
    static constexpr int MOST_IDLE = 12;  // after which it is dropped, unless its price is
    static constexpr double NEAR = 0.1;   // within so many typical arc costs of the least

    const Model& model;
    Pressures& pressures;
    Damage<BackupPrices> damage;
    BackupSearch<BackupPrices> search;
    BundleShift shifter;
    Backup found;
    Ints order;

    double tolerance() const { return 1e-6 * model.typical_cost; }

    void visit(Bundle& bundle) {
        bundle.price = bundle.cost;
        for (int resource : bundle.counted)
            bundle.price += pressures.surcharge_after(resource).value;
        if (bundle.scenarios.empty()) return;

        const Demand& demand = model.demands[bundle.pair.demand];
        std::vector<Branch>& branches = bundle.branches;
        double movable = bundle.movable();
        prices.enter(bundle);
        damage.enter(demand, demand.ends[bundle.pair.end]);
        damage.strike_all(bundle.pair.working);
        if (search.find(INF, found)) bundle.add(model, found.arcs);
        for (Branch& branch : branches) branch.price = prices.price(branch);
        auto shift = [&](Branch& dear, Branch& cheap) { prices.shift(dear, cheap); };
        pair_off(branches, order, tolerance(), shift);
        damage.undo({});
        damage.leave();
        prices.leave(bundle);

        double least = INF;
        double mean = 0;
        for (Branch& branch : branches) {
            least = std::min(least, branch.price);
            mean += branch.price * branch.movable();
        }
        bundle.price += movable > 0 ? mean / movable : least;
        auto is_stale = [&](const Branch& branch) {
            return branch.flow <= 0 && branch.price > least;
        };
        branches.erase(std::remove_if(branches.begin(), branches.end(), is_stale), branches.end());
    }
};
