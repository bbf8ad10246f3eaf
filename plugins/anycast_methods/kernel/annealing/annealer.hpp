// One run of annealing.hpp.
#pragma once
#include "../prices/marginal_prices.hpp"
#include "../routing/known_routes.hpp"
#include "../routing/router.hpp"
#include "annealing.hpp"
#include "rounding.hpp"

class Annealer {
public:
    // It plans for the demands that `is_own` flags. The others only keep their whole routes.
    Annealer(const Model& model, const AnnealingParameters& parameters, uint64_t seed,
             bool with_crowding, Flags is_own)
        : model(model),
          parameters(parameters),
          is_own(std::move(is_own)),
          random(seed),
          metropolis(random, model.halted),
          plan(model),
          prices(model, plan.loads),
          router(model, plan, prices, parameters.pair_steps),
          known(model, INF),
          crowding(with_crowding && !model.has_steps ? parameters.crowding : 0) {
        prices.crowding = crowding;
    }

    // Rounds the start, and places the units that it lacks greedily. Returns a demand without a
    // route, or -1.
    int build(const Start& start, const Schedule& schedule) {
        set_length_price(model.has_steps ? parameters.first_per_length : parameters.per_length);
        size_t count = model.demands.size();
        std::vector<Routes> given(count);
        for (const Route& route : start.routes) {
            given[route.demand()].push_back(route);
            if (remembers(route.demand())) known.remember(route);
        }
        // A unit that is placed early cannot see which peaks the later ones will raise anyway.
        for (size_t i = 0; i < start.spare.size() && !model.has_steps; ++i)
            prices.paid_spare.push_back(std::floor(start.spare[i] + parameters.paid_margin));
        bool is_brief = count > MANY_DEMANDS || schedule.moves < FEW_MOVES_PER_DEMAND * count;
        Reals left(count);
        Reals pieces(count);
        Flags has_choice(
            count);  // known routes suffice, and marginal prices choose well among them
        Ints order;
        auto gives_up = [&] { return schedule.may_give_up && model.halted; };
        for (size_t index = 0; index < count; ++index) {
            if (gives_up()) return index;
            const Demand& demand = model.demands[index];
            has_choice[index] = known.count(index) && demand.grain >= 1;
            left[index] =
                round_routes(given[index], demand, std::max(demand.grain, schedule.least_grain),
                             has_choice[index]);
            for (Route& route : given[index]) router.insert(std::move(route));
            if (!is_own[index]) continue;
            pieces[index] = std::min(left[index] / demand.grain, has_choice[index] ? MOST_PIECES
                                                                 : is_brief        ? 1
                                                                                   : PIECES);
            order.insert(order.end(), size_t(pieces[index]), index);
        }
        random.shuffle(order);
        for (int index : order) {
            if (gives_up()) return index;
            router.set_hasty(schedule.time_used() >= 1);
            double grain = model.demands[index].grain;
            prices.chunk = grain * std::ceil(left[index] / grain / pieces[index]--);
            left[index] -= prices.chunk;
            std::optional<Route> route = choose(index, 0, !has_choice[index]);
            if (!route) return index;
            router.insert(std::move(*route));
        }
        router.set_hasty(false);
        prices.paid_spare.clear();
        return -1;
    }

    // Ends with the best plan that it met; where prices rise in steps, with the last.
    void anneal(const Schedule& schedule) {
        if (list_draws() == 0 || schedule.moves == 0) return;
        set_length_price(model.has_steps ? 0 : parameters.per_length);
        double scale = model.has_steps ? prices.typical_step() : model.typical_cost;
        prices.set_steepness(INF);
        Cost best = prices.total();
        plan.commit();
        int64_t first_steps = router.steps();
        int64_t count = 0;
        int64_t next_listing = 0;
        auto progress = [&] {
            double steps = router.steps() - first_steps + STEPS_PER_MOVE * count;
            return std::max({count / schedule.moves, steps / schedule.steps, schedule.time_used()});
        };
        metropolis.run(schedule.cooling, scale, progress, [&](double done) {
            tighten(schedule, done);
            for (int left = MOVES_PER_STAGE; left > 0 && !model.halted; --left, ++count) {
                if (count >= next_listing) next_listing += list_draws();
                move(draws[random.below(draws.size())], schedule, count);
                if (model.has_steps || !prices.total().beats(best, TOLERANCE * model.typical_cost))
                    continue;
                best = prices.total();
                plan.commit();
            }
        });
        if (!model.has_steps) plan.undo();
    }

    // Of its own demands.
    Routes routes() const {
        Routes own = plan.all();
        auto is_other = [&](const Route& route) { return !is_own[route.demand()]; };
        own.erase(std::remove_if(own.begin(), own.end(), is_other), own.end());
        return own;
    }

private:
    // A demand is placed in so many pieces, which can take different routes, unless there is no
    // time for that. Among known routes, pieces cost next to nothing.
    static constexpr double PIECES = 3;
    static constexpr double MOST_PIECES = 64;
    static constexpr size_t MANY_DEMANDS = 1000;
    static constexpr double FEW_MOVES_PER_DEMAND = 10;
    static constexpr int MOVES_PER_STAGE = 64;       // at one temperature
    static constexpr double STEEPNESS_STAGES = 200;  // each prices the whole plan anew
    static constexpr double STEPS_PER_MOVE = 10;     // what a move takes beside its searches
    static constexpr double LEAST_PART = 0.02;       // of a route's units, in a move of any size
    static constexpr double LAST_LENIENCE = 40;      // the penalty for a unit, in typical costs
    static constexpr double TOLERANCE = 1e-6;        // in typical costs

    const Model& model;
    const AnnealingParameters& parameters;
    Flags is_own;  // for each demand
    Random random;
    Metropolis metropolis;
    Plan plan;
    MarginalPrices prices;
    Router<MarginalPrices> router;
    KnownRoutes known;
    double crowding;
    Ints draws;      // each demand, as often as it lately had routes
    int stage = -1;  // of the steepness

    // Choosing among known pairs is quick. It does not pay where prices rise in steps, and a route
    // with detours has too many variants.
    bool remembers(int demand) const {
        return !model.has_steps && !model.demands[demand].reroutes();
    }

    size_t list_draws() {
        draws.clear();
        for (size_t demand = 0; demand < model.demands.size(); ++demand)
            draws.insert(draws.end(), is_own[demand] * plan.of(demand).size(), demand);
        return draws.size();
    }

    void set_length_price(double share) {
        prices.per_length = model.arcs_are_flat ? 0 : share * model.typical_cost;
    }

    // Limits grow stricter, and ramps steeper.
    void tighten(const Schedule& schedule, double progress) {
        if (!model.has_steps) {
            bool is_lenient = schedule.search_every && progress < parameters.lenient_share;
            prices.penalty = is_lenient ? model.typical_cost * std::pow(LAST_LENIENCE, progress)
                                        : model.overflow_cost;
        } else if (int now = progress * STEEPNESS_STAGES; std::exchange(stage, now) != now) {
            double late = std::pow(progress, parameters.lateness);
            double steepness =
                schedule.steepness * std::pow(parameters.last_steepness / schedule.steepness, late);
            prices.set_steepness(steepness);
            prices.penalty = parameters.limit_steepness * steepness * model.typical_cost;
        }
    }

    // For each unit of the chunk. A step is paid for once, however many units cause it.
    double per_unit(double amount) const {
        return model.has_steps ? amount / prices.chunk : amount;
    }

    // Sets the chunk: so many of these units, or with 0 either all or any part. Whole units can
    // fill a step exactly, so fractions move only together.
    double take_chunk(int demand, double units, double chunk) {
        double grain = std::max(1.0, model.demands[demand].grain);
        if (chunk == 0)
            chunk = random.uniform() < 0.5 ? units : units * std::pow(LEAST_PART, random.uniform());
        return prices.chunk = std::min(units, grain * std::ceil(chunk / grain));
    }

    void move(int demand, const Schedule& schedule, int64_t count) {
        double chunk = schedule.chunk;
        bool searching = schedule.search_every && count % schedule.search_every == 0;
        int index = random.below(plan.of(demand).size());
        const Route& route = plan.of(demand)[index];
        if (remembers(demand) && schedule.search_every == 1) {
            Route old = plan.take(demand, index, take_chunk(demand, route.units, chunk));
            double limit = price_of(prices, old) + TOLERANCE * model.typical_cost;
            plan.put(router.find(demand, limit).value_or(old));
        } else if (remembers(demand)) {
            if (!searching && known.count(demand) == 1) return;
            known.remember(plan.take(demand, index, take_chunk(demand, route.units, chunk)));
            plan.put(*choose(demand, per_unit(metropolis.temperature), searching));
        } else if (route.working->protection == RECONFIGURATION &&
                   random.uniform() < parameters.diversions) {
            divert(demand, index, chunk);
        } else {
            move_route(demand, index, take_chunk(demand, route.units, chunk));
        }
    }

    // A known route for the chunk, drawn with Boltzmann weights on its price. When searching, a new
    // one wins if it is no dearer than that.
    std::optional<Route> choose(int demand, double spread, bool searching) {
        auto [chosen, price] =
            known.choose(demand, prices, [&](const Route&) { return spread * random.gumbel(); });
        if (searching) {
            prices.crowding = 0;  // it would leave a search few free arcs
            std::optional<Route> found =
                router.find(demand, price + TOLERANCE * model.typical_cost);
            prices.crowding = crowding;
            if (found && remembers(demand)) known.remember(*found);
            if (found) return found;
        }
        if (!chosen) return std::nullopt;
        return Route{chosen->working, chosen->backup, prices.chunk};
    }

    // Only a failure that makes the peak somewhere on the working path is worth a diversion. A new
    // one must gain something, which keeps needless ones out of the plan.
    void divert(int demand, int index, double chunk) {
        const Route& route = plan.of(demand)[index];
        const std::vector<Use>& uses = route.working->uses;
        if (uses.empty()) return;
        int resource = uses[random.below(uses.size())].resource;
        int failure = -1;
        int seen = 0;
        for (const auto& slot : plan.loads.changes(resource).slots()) {
            bool is_peak = slot.value > 0 && slot.value == plan.loads.spare(resource);
            if (is_peak && model.is_failure(slot.key) && random.below(++seen) == 0)
                failure = slot.key;
        }
        if (failure < 0 || route.working->is_released_by(failure) || route.staying(failure) <= 0)
            return;
        Detour staying{failure, take_chunk(demand, route.staying(failure), chunk), route.working};
        auto working = route.working;
        router.redirect(demand, index, staying, [&] {
            double limit = price_of(prices, *working, failure) - TOLERANCE * model.typical_cost;
            return router.find_detour(*working, failure, limit);
        });
    }

    // A Metropolis move. Detours share spare with each other, so the route is priced by loading it.
    void move_route(int demand, int index, double units) {
        auto cost = [&] { return prices.penalised(prices.total()); };
        double ceiling = cost() + units * per_unit(metropolis.allowance());
        Route old = plan.take(demand, index, units);
        double limit = (ceiling - cost()) / units + prices.per_length * old.working->length;
        std::optional<Route> next = router.find(demand, limit);
        if (next && (!old.detours.empty() || !next->has_paths_of(old))) {
            router.load(*next);
            if (cost() < ceiling) return plan.adopt(std::move(*next));
            plan.loads.carry(*next, -1);
        }
        plan.put(std::move(old));
    }
};
