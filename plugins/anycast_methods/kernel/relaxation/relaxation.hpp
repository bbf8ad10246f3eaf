// The linear relaxation, by the method of multipliers with column generation. No LP solver.
//
// A sweep has two halves. First each demand looks for cheaper backups or detours, and shifts flow
// from its dear routes to its cheap ones (balancer.hpp). Then each resource's spare is set so that
// its prices add up to its cost, and the multipliers move towards those prices (price_update.hpp).
// They are sparse, and every set of them proves a bound. New working paths come from outside.
#pragma once
#include "../model/random.hpp"
#include "../prices/dual_prices.hpp"
#include "balancer.hpp"
#include "price_update.hpp"

class Relaxation {
public:
    // `start` is a complete plan.
    Relaxation(const Model& model, const RelaxationParameters& parameters, const Routes& start);

    // A route that may get flow from now on. It needs no detours.
    void add(const Route& route);

    // Under reconfiguration, lets flows leave their working path wherever that has a price.
    void allow_diversions(const DualPrices& prices);

    void sweep(int count);

    // For when the tariff has changed.
    void forget_means() { now.sweeps = 0; }

    // The multipliers' means over the recent sweeps.
    DualPrices prices() const;

    // For each demand, the price of the cheapest route that it has.
    Reals least_prices(const DualPrices& prices);

    // Adds the pairs that WorkingSwap finds and that beat their demand's `least`, and lowers that.
    // It pays on long paths, where the exact search is too slow to run often.
    void swap_working_paths(const DualPrices& prices, Reals& least);

    // All demands, so that those whose working paths end alike follow each other.
    Ints neighbours() const;

    // The cost of the fractional plan, which the relaxation's optimum cannot exceed. Breaking a
    // limit is charged at its surcharge here, so with limits this is an estimate.
    double value() const;

    // Once it is rounded, if a branch with half a unit has even odds of getting one.
    double expected_routes() const;

    // What the fractional plan needs of each resource.
    Reals spare() const;

    // The routes that carry flow, and the pairs whose reduced cost is at most `margin` typical
    // costs.
    Routes columns(double margin);

    // A step of a dive: see Pinning. `unpin` goes back to before the first.
    bool pin(double steps_left);
    void unpin();

private:
    struct Progress {
        std::vector<Flows> flows;  // of each demand
        Flags is_unloaded;         // for each demand: its flows have been set from outside
        int sweeps = 0;
    };

    struct Snapshot {
        Progress progress;
        std::vector<StateRows> rows;
        std::vector<Lagrangian::Resource> resources;
    };

    const Model& model;
    const RelaxationParameters& parameters;
    Progress now;
    double kept_cost = 0;  // of the kept routes' working paths
    double mean_hits = 0;  // on the first plan's working paths, where they have shared backups
    Lagrangian lagrangian;
    PriceUpdate update;
    PerWorker<Balancer> balancers;
    Ints demand_order;
    Random random{1};
    int64_t updates = 0;
    std::optional<Snapshot> unpinned;

    int threads() const;
    double penalty_share() const;
    std::vector<Team> form_teams();
    void balance_all();
};
