// Reroutes units until the loads of all states fit into given capacities.
//
// As in packing/packer.hpp, a move picks an overloaded resource and state and some units that load
// it, and puts them where they add least to the weighted overload. Where that is no better, the
// weights there grow.
#pragma once
#include "../model/random.hpp"
#include "overload_prices.hpp"
#include "router.hpp"

namespace states {

class Packer {
public:
    OverloadPrices prices;
    Router<OverloadPrices> router;
    Reals strain;       // for each resource, how often a move found it overloaded
    int64_t moves = 0;  // so far

    Packer(Routing& routing, PathSearch& search, Random& random)
        : prices(routing),
          router(routing.rules, prices, search),
          strain(routing.users.size()),
          rules(routing.rules),
          routing(routing),
          random(random) {
        prices.per_length = PER_LENGTH;
    }

    void set_capacity(int resource, double units) {
        prices.capacity[resource] = units;
        routing.suspects.add(resource);
    }

    double excess(int resource) const { return routing.peak(resource) - prices.capacity[resource]; }

    const Ints& overloaded() {
        const Ints& suspects = routing.suspects.members;
        for (size_t i = suspects.size(); i-- > 0;) {
            if (excess(suspects[i]) <= rules.slack) routing.suspects.remove_at(i);
        }
        return suspects;
    }

    // Whether the loads fit. It gives up once so many moves have not lowered the overload.
    bool repair(int64_t patience) {
        double least = INF;
        for (int64_t idle = 0; idle < patience && !rules.model.halted; ++idle) {
            const Ints& resources = overloaded();
            if (resources.empty()) return true;
            if (moves % LOOK_EVERY == 0) {
                if (double now = total_overload(); now < least * PROGRESS) {
                    least = now;
                    idle = 0;
                }
            }
            relieve(resources[random.below(resources.size())]);
        }
        return overloaded().empty();
    }

    // Moves some units of a strand to a shorter one, where they fit.
    void shorten(int demand, int index, double units) {
        prices.chunk = units;
        ++moves;
        router.move_strand(routing, demand, index, units);
    }

    // At random, one of the states in which the resource is overloaded.
    int overloaded_state(int resource) {
        int state = random.below(routing.states);
        for (int tries = 0; tries < routing.states; ++tries) {
            if (routing.load(resource, state) - prices.capacity[resource] > rules.slack) break;
            state = state + 1 < routing.states ? state + 1 : 0;
        }
        return state;
    }

private:
    static constexpr double PER_LENGTH = 0.03;  // beside weights from 1 up
    static constexpr int LOOK_EVERY = 4;        // moves, at the total overload
    static constexpr double PROGRESS = 0.9;     // what that must fall to, as a share of its least
    // The shares of moves that change more, or less, than they must:
    static constexpr double NEW_WORKING_PATH = 0.1;   // where a detour is at fault
    static constexpr double NORMAL_STATE_ONLY = 0.3;  // where that is overloaded
    static constexpr double ONE_STATE_ONLY = 0.7;     // where a failure's is

    // Units that load a resource: those of a strand, or of one of its detours.
    struct User {
        int demand = -1;
        int strand = 0;
        int detour = -1;
    };

    const Rules& rules;
    Routing& routing;
    Random& random;

    double total_overload() const {
        double total = 0;
        for (int resource : routing.suspects.members) {
            for (int state = 0; state < routing.states; ++state) {
                total += std::max(0.0, routing.load(resource, state) - prices.capacity[resource]);
            }
        }
        return total;
    }

    void relieve(int resource) {
        ++moves;
        strain[resource] += 1;
        int state = overloaded_state(resource);
        User user = pick_user(resource, state);
        double above = routing.load(resource, state) - prices.capacity[resource];
        if (user.demand < 0 || !move(user, resource, state, above)) prices.press(resource, state);
    }

    bool move(User user, int resource, int state, double above) {
        auto [demand, index, position] = user;
        const Strand& strand = routing.layout[demand][index];
        double units = position < 0 ? strand.units : strand.detours[position].units;
        if (prices.capacity[resource] > 0) units = amount(units, above, rules.grain[demand]);
        prices.chunk = units;
        if (position >= 0) {
            if (random.uniform() >= NEW_WORKING_PATH) {
                return router.move_detour(routing, demand, index, position, units);
            }
            return router.move_strand(routing, demand, index, units, state);
        }
        bool is_free = rules.protection == RECONFIGURATION;
        if (is_free && state == rules.normal() && random.uniform() < NORMAL_STATE_ONLY) {
            return router.rebase(routing, demand, index, units);
        }
        bool may_divert = is_free && state != rules.normal() &&
                          routing.normal_load(resource) <= prices.capacity[resource];
        if (may_divert && random.uniform() < ONE_STATE_ONLY) {
            return router.divert(routing, demand, index, state, units);
        }
        return router.move_strand(routing, demand, index, units);
    }

    // How many of these units to move: whole ones, unless the overload is too small for that.
    double amount(double units, double above, double grain) {
        double most = std::min(units, grain * std::ceil(above / grain));
        if (most <= grain || random.uniform() < 0.5) return most;
        double step = std::max(grain, std::min(1.0, std::exp2(std::ilogb(most) - 1)));
        return std::min(most, step * std::ceil(most * (0.1 + 0.7 * random.uniform()) / step));
    }

    User pick_user(int resource, int state) {
        NumberSet& users = routing.users[resource];
        for (size_t tries = 2 * users.members.size() + 4; tries > 0 && !users.members.empty();
             --tries) {
            size_t place = random.below(users.members.size());
            int demand = users.members[place];
            if (User user = user_among(demand, resource, state); user.demand >= 0) return user;
            bool looks_closer = routing.states == 1 || random.below(8) == 0;
            if (looks_closer && !routing.uses(demand, resource)) users.remove_at(place);
        }
        return {};
    }

    User user_among(int demand, int resource, int state) {
        const Strands& strands = routing.layout[demand];
        User chosen;
        int seen = 0;
        auto consider = [&](const Ints& path, int index, int position) {
            if (rules.uses(demand, path, resource) && random.below(++seen) == 0) {
                chosen = {demand, index, position};
            }
        };
        for (size_t index = 0; index < strands.size(); ++index) {
            const Strand& strand = strands[index];
            bool has_left = rules.model.dedicated ? !strand.away.empty() : is_away(strand, state);
            if (rules.protection == PAIRED || !has_left) consider(strand.working, index, -1);
            if (!has_left) continue;
            if (rules.protection == PAIRED) consider(strand.backup, index, -1);
            auto [first, last] = detours_for(strand, state);
            for (int i = first; i < last; ++i) consider(strand.detours[i].path, index, i);
        }
        return chosen;
    }
};

}  // namespace states
