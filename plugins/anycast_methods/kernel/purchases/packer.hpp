// Reroutes units until the loads of all states fit into given capacities: a breakout local search.
//
// A move picks an overloaded resource and state and some units that load it, and puts them where
// they add least to the weighted overload. Where that is no better, the weight there grows, so that
// the overload is pushed on until it finds room.
#pragma once
#include "../model/random.hpp"
#include "../prices/overload_prices.hpp"
#include "../routing/known_routes.hpp"
#include "../routing/router.hpp"
#include "purchases.hpp"

class Packer {
public:
    OverloadPrices prices;
    Router<OverloadPrices> router;
    std::vector<Routes> preferred;  // for each demand, the routes that get a bonus
    double earlier_bonus;           // see PurchaseParameters
    int64_t moves = 0;              // so far

    Packer(const Model& model, const PurchaseParameters& parameters, Plan& plan, Random& random)
        : prices(model, plan.loads),
          router(model, plan, prices, parameters.pair_steps),
          preferred(model.earlier),
          earlier_bonus(parameters.staying_bonus),
          model(model),
          parameters(parameters),
          plan(plan),
          loads(plan.loads),
          random(random),
          known(model, parameters.route_lifetime) {
        prices.per_length = parameters.per_length;
    }

    void set_capacity(int resource, double units) {
        prices.capacity[resource] = std::min(units, model.tariff.limit[resource]);
        loads.unchecked.add(resource);
    }

    const Ints& overloaded() {
        const Ints& suspects = loads.unchecked.members;
        for (size_t i = suspects.size(); i-- > 0;) {
            if (prices.excess(suspects[i]) <= model.slack) loads.unchecked.remove_at(i);
        }
        return suspects;
    }

    // Whether the loads fit. It gives up once so many moves have not lowered the overload.
    bool repair(int64_t patience) {
        double least = INF;
        for (int64_t idle = 0; idle < patience && !model.halted && !overloaded().empty(); ++idle) {
            const Ints& resources = loads.unchecked.members;
            if (moves % LOOK_EVERY == 0 && resources.size() <= MOST_MEASURED) {
                double now = 0;
                for (int resource : resources) now += prices.overload(resource);
                if (now < least * PROGRESS) {
                    least = now;
                    idle = 0;
                }
            }
            relieve(resources[random.below(resources.size())]);
        }
        return overloaded().empty();
    }

private:
    // The total overload is measured every so many moves, unless so many resources have one. It
    // must fall to this share of its least. A lower share gives up sooner.
    static constexpr int LOOK_EVERY = 4;
    static constexpr size_t MOST_MEASURED = 500;
    static constexpr double PROGRESS = 0.9;
    static constexpr double TOLERANCE = 1e-9;

    // Units that load a resource: those of a route, or of one of its detours.
    struct User {
        int demand = -1;
        int route = 0;
        int detour = -1;
        float amount = 1;  // that each takes of it
    };

    const Model& model;
    const PurchaseParameters& parameters;
    Plan& plan;
    Loads& loads;
    Random& random;
    KnownRoutes known;

    double bonus(const Route& route) const {
        const Routes& earlier = preferred[route.demand()];
        if (earlier.empty()) return 0;
        double vacant = units_like(earlier, route) - units_like(plan.of(route.demand()), route);
        return earlier_bonus * std::clamp(vacant / prices.chunk, 0.0, 1.0);
    }

    // Moves some of a route's units to a cheaper one. Returns whether there is one.
    bool reroute(int demand, int index, double units, int avoided) {
        ++moves;
        Route old = plan.take(demand, index, prices.chunk = units);
        double least = price_of(prices, old) - bonus(old) - TOLERANCE;
        std::optional<Route> next;
        if (old.backup) {
            for (const Route& earlier : preferred[demand]) known.remember(earlier);
            known.remember(old);
            auto [route, price] =
                known.choose(demand, prices, [&](const Route& any) { return bonus(any); });
            if (price - bonus(*route) < least) {
                least = price - bonus(*route);
                next = Route{route->working, route->backup, units};
            }
        }
        if (!old.backup || (least >= 1 && random.uniform() * parameters.search_every < 1)) {
            if (std::optional<Route> found = router.find(demand, least, avoided)) {
                router.complete(*found, false);
                if (price_of(prices, *found) < least) next = std::move(found);
            }
        }
        plan.put(std::move(next ? *next : old));
        return next.has_value();
    }

    // At random, one of the states in which the resource is overloaded.
    int overloaded_state(int resource) {
        double room = prices.capacity[resource] + model.slack - loads.base(resource);
        int period = model.period_of(resource);
        int chosen = model.normal(period);
        if (room < 0) {
            int count = model.states_per_period;
            int state = count > 1 ? model.state_in(period, random.below(count)) : chosen;
            return loads.changes(resource)[state].value > room ? state : chosen;
        }
        int seen = 0;
        for (const auto& slot : loads.changes(resource).slots()) {
            if (slot.value > room && random.below(++seen) == 0) chosen = slot.key;
        }
        return chosen;
    }

    void relieve(int resource) {
        int state = overloaded_state(resource);
        User user = pick_user(resource, state);
        moves += user.demand < 0;
        if (user.demand < 0 || !move(user, resource, state)) prices.raise_weight(resource, state);
    }

    bool move(User user, int resource, int state) {
        auto [demand, index, position, each] = user;
        const Route& route = plan.of(demand)[index];
        Detour from = position < 0 ? Detour{state, route.staying(state), route.working}
                                   : route.detours[position];
        double capacity = prices.capacity[resource];
        if (capacity > 0)
            from.units = amount(from.units, (loads.load(resource, state) - capacity) / each,
                                model.demands[demand].grain);
        bool may_divert = route.working->protection == RECONFIGURATION && model.is_failure(state) &&
                          loads.base(resource) <= capacity;
        double share_for_one_state =
            position >= 0 ? 1 - parameters.new_working_paths : may_divert * parameters.diversions;
        if (share_for_one_state > 0 && random.uniform() < share_for_one_state) {
            ++moves;
            return router.redirect(demand, index, from);
        }
        return reroute(demand, index, from.units, position < 0 ? NO_FAILURE : state);
    }

    // How many of these units to move: whole ones, unless the overload is too small for that.
    double amount(double units, double above, double grain) {
        double most = std::min(units, grain * std::ceil(above / grain));
        if (most <= grain || random.uniform() < 0.5) return most;
        double step = std::max(grain, std::min(1.0, std::exp2(std::ilogb(most) - 1)));
        return std::min(most, step * std::ceil(most * (0.1 + 0.7 * random.uniform()) / step));
    }

    // At random; none if all units there are on kept routes.
    User pick_user(int resource, int state) {
        const auto& slots = plan.users_of(resource).slots();
        size_t stride = random.bits() | 1;
        size_t place = random.bits();
        for (size_t left = slots.size(); left > 0; --left, place += stride) {
            const auto& slot = slots[place & (slots.size() - 1)];
            if (slot.value <= 0) continue;
            if (User user = user_among(slot.key, resource, state); user.demand >= 0) return user;
        }
        return {};
    }

    User user_among(int demand, int resource, int state) {
        User chosen;
        int seen = 0;
        for (int index = 0; index < int(plan.of(demand).size()); ++index) {
            const Route& route = plan.of(demand)[index];
            const WorkingPath& working = *route.working;
            auto consider = [&](const Path& path, int position) {
                float amount = path.amount_on(resource);
                if (amount > 0 && random.below(++seen) == 0)
                    chosen = {demand, index, position, amount};
            };
            if (working.protection == PREEMPTIBLE && model.is_failure(state)) continue;
            if (!working.is_released_by(state) && route.staying(state) > 0) consider(working, -1);
            if (route.backup &&
                (working.protection == DEDICATED || contains(working.hits, state))) {
                consider(*route.backup, -1);
            }
            for (auto [i, last] = route.detours_for(state); i < last; ++i)
                consider(*route.detours[i].path, i);
        }
        return chosen;
    }
};
