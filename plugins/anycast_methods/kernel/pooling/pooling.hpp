// Reconfiguration where all demands may end at the same servers: see docs/mathematics.md.
//
// In each state the traffic is then a single flow, which fits if no cut is too small. So the only
// variables are the capacities, and the rows are cuts, which maximum flows find. Whole capacities
// hold a flow in whole units, and so they are as good as a plan. The same holds for
// restoration once its working paths are given.
#pragma once
#include "../model/overrides.hpp"
#include "../model/random.hpp"
#include "../prices/dual_prices.hpp"
#include "flow_paths.hpp"

struct PoolingParameters {
    Overrides& set;
    // How far a capacity falls in one step while no cut holds it up, in a mean demand's units. More
    // gets near the optimum sooner, and breaks more cuts that are not yet known.
    double stride = set("stride", 0.15);
    // In each round, and the passes over the cuts in each. More solve the program more closely
    // between searches for cuts, and take longer.
    double steps = set("steps", 10);
    double passes = set("passes", 10);
    // The cuts that one state gives in a round. Each arc of one is widened by a share of what the
    // cut lacks, so that the next lies elsewhere. More cuts take fewer rounds, and make each
    // slower.
    double nested_cuts = set("nested_cuts", 8);
    double widening = set("widening", 0.4);
    // The rounds after which a cut without a price is dropped. It may have to be found again.
    double idle_rounds = set("idle_rounds", 8);
};

class Pooling {
public:
    // The problem has one layer, no limits and no price for servers. `needs` is a plan's. For
    // restoration its routes must be given, and their working paths stay.
    Pooling(const Model& model, const PoolingParameters& parameters, Reals needs,
            const Routes& plan = {});

    // One round: adds the cuts that the capacities break, and moves those towards the optimum.
    void improve();

    // What the capacities cost. They may still break cuts.
    double value() const;

    // The cuts' multipliers, as the relaxation would have them.
    DualPrices prices() const;

    // Rounds the capacities up to whole units in so many rounds, and leaves this object as it was.
    // The routes lack the detours that those do not hold.
    Routes dive(int rounds, uint64_t seed) const;

private:
    struct Cut {
        int state;
        Ints resources;  // sorted
        double units;
        double multiplier = 0;
        double mean = 0;  // of the multiplier, over the last round
        int idle = 0;     // rounds
    };

    const Model& model;
    const PoolingParameters& parameters;
    Routes working;             // those that stay, if any
    Reals supply;               // of each node
    std::vector<Ints> excused;  // for each state, the demands that need not survive it
    double mean_units = 0;      // of a source
    Reals capacity;             // of each resource
    Reals least;                // likewise: what is installed or must stay, or in a dive rounded up
    std::vector<Cut> cuts;

    double cost(int resource) const {
        return model.tariff.cost[resource] + model.tariff.rise[resource];
    }

    MaximumFlow empty_flow() const;
    void add_broken_cuts();
    void find_cuts(MaximumFlow& flow, int state, std::vector<Cut>& found) const;
    Cut widen_cut(MaximumFlow& flow, const Ints& part, int state) const;
    void move_capacities();
};
