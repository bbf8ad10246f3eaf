#include "buyer.hpp"

namespace {

constexpr int MOVES_PER_RETURN = 5;  // what a try takes beside those of the packer

double units_on_earlier(const Routes& routes, const Routes& earlier) {
    double total = 0;
    for (const Route& route : routes) total += std::min(route.units, units_like(earlier, route));
    return total;
}

// Forces some units back onto an earlier route. Returns whether it lacked any.
bool force_back(const Model& model, const Route& earlier, Plan& plan, Packer& packer,
                Random& random) {
    int demand = earlier.demand();
    double grain = model.demands[demand].grain;
    double vacant = earlier.units - units_like(plan.of(demand), earlier);
    int chosen = -1;
    double most = 0;
    for (int index = 0, seen = 0; index < int(plan.of(demand).size()) && vacant >= grain; ++index) {
        const Route& route = plan.of(demand)[index];
        double surplus = route.units - units_like(model.earlier[demand], route);
        if (surplus < grain || random.below(++seen) > 0) continue;
        chosen = index;
        most = std::min(surplus, vacant);
    }
    if (chosen < 0) return false;
    double units = std::min(most, std::ceil(std::pow(most + 1, random.uniform()) - 1));
    units = plan.take(demand, chosen, grain * std::max(1.0, std::floor(units / grain))).units;
    packer.router.insert({earlier.working, earlier.backup, units});
    return true;
}

}  // namespace

Routes buy(const Model& model, const PurchaseParameters& parameters, Cuts& cuts,
           const Routes& start, const Reals& capacities, int patience,
           const PurchaseSchedule& schedule, uint64_t seed) {
    Buyer buyer(model, parameters, cuts, start, seed);
    buyer.fit(capacities, patience);
    return buyer.anneal(schedule);
}

// A try is kept if the packer can make room, and no more units are away than before.
Routes restore_earlier(const Model& model, const PurchaseParameters& parameters,
                       const Routes& start, const Reals& capacities, int64_t moves, uint64_t seed) {
    Random random(seed);
    Plan plan(model, start, true);
    Packer packer(model, parameters, plan, random);
    packer.earlier_bonus = parameters.returning_bonus;
    for (int resource = 0; resource < model.resources(); ++resource)
        packer.set_capacity(resource, capacities[resource]);
    for (int64_t tries = 0, before = -1;
         tries > before && packer.moves + MOVES_PER_RETURN * tries < moves;) {
        before = tries;
        for (const Routes& own : model.earlier) {
            for (const Route& earlier : own) {
                if (model.halted || !force_back(model, earlier, plan, packer, random)) continue;
                ++tries;
                double gained = packer.repair(parameters.returning_patience) ? 0 : -INF;
                for (int demand : plan.edited()) {
                    gained += units_on_earlier(plan.of(demand), model.earlier[demand]) -
                              units_on_earlier(plan.committed(demand), model.earlier[demand]);
                }
                gained >= 0 ? plan.commit() : plan.undo();
                packer.prices.reset_weights();
            }
        }
    }
    return plan.all();
}
