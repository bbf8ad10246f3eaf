// Simulated annealing on the routes: units are taken off their route and put back where they add
// least to the cost, give or take the temperature.
//
// Where prices rise in steps, it starts with ramps in their place, and makes these ever steeper.
// The loads of all links then settle just below their steps together, which changing one link at a
// time does not achieve where modules are many.
#pragma once
#include <chrono>

#include "../model/metropolis.hpp"
#include "../model/model.hpp"
#include "../model/overrides.hpp"

struct AnnealingParameters {
    Overrides& set;
    // See MarginalPrices. More spreads the peaks, at the expense of the cost at hand.
    double crowding = set("crowding", 0.2);
    // What a unit of length costs where capacity can be free, in typical costs. More wastes less of
    // that capacity, and may overlook a cheaper route.
    double per_length = set("per_length", 0.01);
    // The same while a plan is built where prices rise in steps.
    double first_per_length = set("first_per_length", 0.1);
    // The effort of the search in one move: see SearchState. More finds better pairs in fewer
    // moves.
    double pair_steps = set("pair_steps", 10);
    // Fractional routes are rounded as if their spare, plus this and rounded down, were paid for.
    // More lets units follow them more freely, and raises more peaks. At -1 and below, little is.
    double paid_margin = set("paid_margin", 0.5);
    // Under reconfiguration, the share of moves that divert units which a failure does not hit.
    double diversions = set("diversions", 0.3);
    // The ramps' steepness at the end: see Offer::price. They grow steep with this power of the
    // time, so late, because most is decided while they are still shallow.
    double last_steepness = set("last_steepness", 40);
    double lateness = set("lateness", 2.5);
    // How much steeper a limit is than a ramp. With less, units pass through full links more
    // freely, and more of them must be fitted afterwards.
    double limit_steepness = set("limit_steepness", 20);
    // For this share of the moves, breaking a limit costs little, or units could never trade places
    // between full servers. The rest of the moves must mend what is broken.
    double lenient_share = set("lenient_share", 0.85);
};

// It ends after so many moves, settled nodes in its searches, or seconds.
struct Schedule {
    using Clock = std::chrono::steady_clock;

    double moves;
    double steps;
    // One move in so many looks beyond the known pairs. With 0 none does; with 1 none prices them.
    int64_t search_every;
    double chunk;            // the most units in one move; 0 for any number
    Cooling cooling;         // in typical costs, or in a typical step's price
    double steepness;        // the first, where prices rise in steps
    double least_grain = 0;  // to which the start is rounded, even where units may split further
    double seconds = INF;  // after them, units that still lack a route take the first that is found
    bool may_give_up = false;  // whether a halted run may leave units without a route
    Clock::time_point started = Clock::now();

    // Rises to 1 with the time. It is negative for the first half, so that a run which has time
    // enough does not depend on the clock.
    double time_used() const {
        return 2 * std::chrono::duration<double>(Clock::now() - started).count() / seconds - 1;
    }
};

struct Start {
    Routes routes;
    Reals spare{};  // where they are the relaxation's, what they need of each resource
};

struct Annealed {
    Routes routes;
    int stuck_demand = -1;  // one for which no route was found; the plan is then incomplete
};

// The start may have fractional units, and lack units or detours. It is rounded and completed
// first. Its routes without units are ones that moves may choose. Returns a plan for each replica,
// or one on which two replicas have shared the work.
std::vector<Annealed> anneal(const Model& model, const AnnealingParameters& parameters,
                             const Start& start, const Schedule& schedule, uint64_t seed,
                             int replicas);

// Many plans cost the same, and in most of them paths wander. Where it costs nothing, this makes
// working paths shorter first, and then the others. Units on their earlier routes stay.
Routes shorten(const Model& model, const Routes& plan);
