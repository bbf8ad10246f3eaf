#include "relaxation.hpp"

#include "../routing/working_swap.hpp"
#include "pinning.hpp"

namespace {

constexpr size_t ROWS_PER_THREAD = 1000;  // with fewer, starting one costs more than it saves
constexpr double SETTLING_SWEEPS = 20;    // for about so many, means and lookahead change quickly
constexpr double DIVING_LOOKAHEAD = 0.1;  // as a share of the usual one
constexpr double DUST = 1e-5;             // of a demand: less is not worth a path of its own
constexpr double LEAST_DIVERSION_GAIN = 1e-4;  // in typical costs

// Calls visit(route, its price above that of the flow): for each shared backup, or else once.
template <class Visit>
void for_each_route(const Flow& flow, double dust, Visit visit) {
    Route route = flow.route;
    const Fallback& first = flow.fallbacks[0];
    if (!first.releases && !first.is_fixed) {
        for (const Branch& branch : first.branches) {
            visit(Route{route.working, branch.path, branch.flow}, branch.price);
        }
        return;
    }
    route.units = flow.total();
    for (const Fallback& own : flow.fallbacks) {
        for (const Branch& branch : own.branches) {
            if (!own.is_fixed && branch.flow > dust)
                route.add({own.states[0], branch.flow, branch.path});
        }
    }
    visit(route, 0);
}

}  // namespace

Relaxation::Relaxation(const Model& model, const RelaxationParameters& parameters,
                       const Routes& start)
    : model(model),
      parameters(parameters),
      now{std::vector<Flows>(model.demands.size()), Flags(model.demands.size())},
      lagrangian(model, parameters),
      update(model, lagrangian),
      balancers(model.threads),
      demand_order(model.demands.size()) {
    std::iota(demand_order.begin(), demand_order.end(), 0);
    double units = 0;
    for (const Route& route : start) {
        add(route);
        units += route.units;
        if (route.working->protection == SHARED)
            mean_hits += route.units * route.working->hits.size();
    }
    mean_hits /= std::max(units, 1.0);
    Team all(lagrangian);
    all.start();
    Balancer& balancer = balancers.of(0, model, parameters, lagrangian);
    balancer.team = &all;
    for (Flows& own : now.flows) {
        for (Flow& flow : own) balancer.load(flow);
    }
    for (const Route& route : model.kept) {
        Flow kept(model, route);
        kept.add(route);
        balancer.load(kept);
        kept_cost += route.units * kept.cost;
    }
    all.hand_in();
    lagrangian.penalty_share = penalty_share();
    update.run({0, 0}, true, 1);
}

void Relaxation::add(const Route& route) {
    Flows& own = now.flows[route.demand()];
    auto flow =
        std::find_if(own.begin(), own.end(), [&](const Flow& any) { return any.carries(route); });
    (flow == own.end() ? own.emplace_back(model, route) : *flow).add(route);
}

void Relaxation::allow_diversions(const DualPrices& prices) {
    for (Flows& own : now.flows) {
        for (Flow& flow : own) {
            if (flow.route.working->protection != RECONFIGURATION) continue;
            for (Use use : flow.route.working->uses) {
                for (auto [state, price] : prices.listed(use.resource)) {
                    bool may_gain = price > LEAST_DIVERSION_GAIN * model.typical_cost;
                    if (may_gain && model.is_failure(state)) flow.open(state);
                }
            }
        }
    }
}

int Relaxation::threads() const {
    return std::min<size_t>(model.threads, 1 + update.size() / ROWS_PER_THREAD);
}

double Relaxation::penalty_share() const {
    if (model.reroutes) return 1;  // the penalty for detours is soft enough
    double lacking =
        (1 - parameters.first_penalty_share) * std::exp(-updates / parameters.softer_sweeps);
    return (1 - lacking) / std::sqrt(std::max(1.0, mean_hits / parameters.firm_hits));
}

void Relaxation::sweep(int count) {
    for (int i = 0; i < count && !model.halted; ++i) {
        ++now.sweeps;
        ++updates;
        balance_all();
        double mean_step =
            std::clamp(SETTLING_SWEEPS / now.sweeps, parameters.least_mean_step, 1.0);
        lagrangian.penalty_share = penalty_share();
        update.run({1, mean_step}, false, threads());
    }
}

// Each has about as much work, and its demands in a random order.
std::vector<Team> Relaxation::form_teams() {
    Reals work;
    for (const Flows& own : now.flows) {
        work.push_back(1);
        for (const Flow& flow : own) work.back() += flow.route.working->hits.size();
    }
    double total = std::accumulate(work.begin(), work.end(), 0.0);
    int count = 2 * int(1 + work.size() / parameters.demands_per_pair);
    if (total < parameters.hits_for_teams) count = 1;
    if (model.periods > 1) count = model.periods;
    Ints team_of(work.size());
    double before = 0;
    bool may_share = count > 1 && model.periods == 1;
    for (int demand : may_share ? neighbours() : demand_order) {
        team_of[demand] =
            model.periods > 1 ? model.period_of(model.demands[demand]) : count * before / total;
        before += work[demand];
    }
    std::vector<Team> teams(count, Team(lagrangian));
    random.shuffle(demand_order);
    for (int demand : demand_order) teams[team_of[demand]].demands.push_back(demand);
    auto uses_of = [&](const Ints& demands) {
        return may_share ? Team::count_uses(model, now.flows, demands) : Ints();
    };
    Ints all = uses_of(demand_order);
    share_out(count, threads(),
              [&](int i, int) { teams[i].start(uses_of(teams[i].demands), all); });
    return teams;
}

void Relaxation::balance_all() {
    double share = unpinned ? DIVING_LOOKAHEAD : 1 / (now.sweeps / SETTLING_SWEEPS + 1);
    std::vector<Team> teams = form_teams();
    share_out(teams.size(), threads(), [&](int team, int worker) {
        Balancer& balancer = balancers.of(worker, model, parameters, lagrangian);
        balancer.team = &teams[team];
        balancer.prices.follow(updates);
        balancer.lookahead = share * parameters.lookahead * lagrangian.mean_units;
        for (int demand : teams[team].demands) {
            if (!std::exchange(now.is_unloaded[demand], false)) continue;
            for (Flow& flow : now.flows[demand]) balancer.load(flow);
        }
        for (int demand : teams[team].demands) {
            if (!model.halted) balancer.balance(now.flows[demand]);
        }
    });
    for (Team& team : teams) team.hand_in();
}

DualPrices Relaxation::prices() const {
    StatePrices prices(model.states());
    for (size_t state = 0; state < prices.size(); ++state) {
        const StateRows& rows = lagrangian.rows[state];
        for (size_t i = 0; i < rows.blocks.size() * LANES; ++i) {
            float mean = rows.mean[i / LANES][i % LANES];
            int slot = rows.blocks[i / LANES] * LANES + i % LANES;
            if (mean > 0) prices[state].push_back({lagrangian.slots.resource[slot], mean});
        }
    }
    Reals surcharges;
    for (const auto& held : lagrangian.resources) surcharges.push_back(held.mean_surcharge);
    return DualPrices(model, std::move(prices), std::move(surcharges));
}

// Leaves each flow with the price of its cheapest branches, and each branch with what it costs
// more.
Reals Relaxation::least_prices(const DualPrices& prices) {
    Reals least(now.flows.size(), INF);
    PerWorker<Reals> scratch(model.threads);
    size_t resources = model.resources();
    share_out(least.size(), threads(), [&](int demand, int worker) {
        Reals& price = scratch.of(worker, resources);
        auto sum_over = [&](const Path& path) {
            double total = 0;
            for (auto [resource, amount] : path.uses) total += amount * price[resource];
            return total;
        };
        for (Flow& flow : now.flows[demand]) {
            bool is_always_loaded = flow.route.working->protection != PREEMPTIBLE;
            flow.price = (is_always_loaded ? price_of(prices, *flow.route.working) : 0) +
                         (flow.route.backup ? price_of(prices, *flow.route.backup) : 0);
            for (Fallback& own : flow.fallbacks) {
                for (int state : own.states)
                    prices.for_each_weight(
                        state, 1, [&](int resource, double more) { price[resource] += more; });
                double cheapest = INF;
                for (Branch& branch : own.branches)
                    cheapest = std::min(cheapest, branch.price = sum_over(*branch.path));
                for (Branch& branch : own.branches) branch.price -= cheapest;
                flow.price += cheapest - (own.releases ? sum_over(*flow.route.working) : 0);
                for (int state : own.states)
                    prices.for_each_weight(state, 1,
                                           [&](int resource, double) { price[resource] = 0; });
            }
            least[demand] = std::min(least[demand], flow.price);
        }
    });
    return least;
}

void Relaxation::swap_working_paths(const DualPrices& prices, Reals& least) {
    PerWorker<WorkingSwap> swaps(model.threads);
    share_out(least.size(), threads(), [&](int demand, int worker) {
        Flows& own = now.flows[demand];
        auto swap = [&](Random& random) {
            const Flow& flow = own[random.below(own.size())];
            const Fallback& first = flow.fallbacks[0];
            if (first.is_fixed || first.releases || flow.movable() <= 0) return;
            auto working = flow.route.working;
            if (working->arcs.empty() || model.halted) return;
            WorkingSwap& search = swaps.of(worker, model, prices);
            const Path& backup = *first.branches[random.below(first.branches.size())].path;
            int avoided = working->arcs[random.below(working->arcs.size())];
            double limit = least[demand] + parameters.swap_margin * model.typical_cost;
            Ints arcs = search.other_path(*working, backup, avoided, limit);
            auto is_known = [&](const Flow& any) { return any.route.working->arcs == arcs; };
            if (arcs.empty() || std::any_of(own.begin(), own.end(), is_known)) return;
            if (std::optional<Route> route = search.pair(*working, arcs, least[demand])) {
                least[demand] = std::min(least[demand], price_of(prices, *route));
                add(*route);
            }
        };
        if (own.empty() || !model.demands[demand].admissible.empty()) return;
        double hops = own[0].route.working->arcs.size() - parameters.hops_without_swaps;
        if (hops <= 0) return;
        Random random(updates * least.size() + demand);
        for (double left = parameters.swaps_per_hop * hops; left > random.uniform(); --left)
            swap(random);
    });
}

Ints Relaxation::neighbours() const {
    std::vector<std::pair<Ints, int>> paths;  // last arc first, and the demand
    for (const Flows& own : now.flows) {
        auto has_less = [](const Flow& one, const Flow& other) {
            return one.total() < other.total();
        };
        Ints arcs;
        if (!own.empty())
            arcs = std::max_element(own.begin(), own.end(), has_less)->route.working->arcs;
        if (!arcs.empty()) {
            const auto& out = model.hops_to[model.arcs[arcs.back()].head];
            arcs.push_back(out[0].arc);
        }
        // Slots follow the map. The last of these arcs stands for the end.
        for (int& arc : arcs) arc = lagrangian.slots.of[model.arcs[arc].uses.first.resource];
        paths.push_back({Ints(arcs.rbegin(), arcs.rend()), paths.size()});
    }
    std::sort(paths.begin(), paths.end());
    Ints order;
    for (const auto& path : paths) order.push_back(path.second);
    return order;
}

double Relaxation::value() const {
    double total = kept_cost;
    for (const Flows& own : now.flows) {
        for (const Flow& flow : own) total += flow.total() * flow.cost;
    }
    const auto& held = lagrangian.resources;
    auto units = [&](int resource) { return held[resource].working + held[resource].peak; };
    for (const Ints& group : model.tariff.groups) {
        double penalty = 0;
        for (int resource : group) {
            total += model.tariff.cost[resource] * held[resource].peak;
            penalty += held[resource].surcharge;
        }
        total += model.tariff.surcharge(group, units, penalty);
    }
    return total;
}

double Relaxation::expected_routes() const {
    double total = 0;
    for (size_t demand = 0; demand < now.flows.size(); ++demand) {
        for (const Flow& flow : now.flows[demand]) {
            for (const Branch& branch : flow.fallbacks[0].branches)
                total += std::min(1.0, branch.flow / model.demands[demand].grain);
        }
    }
    return total;
}

Reals Relaxation::spare() const {
    Reals peaks;
    for (const auto& held : lagrangian.resources) peaks.push_back(held.peak);
    return peaks;
}

Routes Relaxation::columns(double margin) {
    DualPrices duals = prices();
    Reals least = least_prices(duals);
    Routes found;
    for (size_t demand = 0; demand < least.size(); ++demand) {
        double most = model.demands[demand].reroutes() ? -INF : margin * model.typical_cost;
        double dust = std::min(DUST * model.demands[demand].units, 0.1);
        for (const Flow& flow : now.flows[demand]) {
            for_each_route(flow, dust, [&](Route route, double surplus) {
                double reduced_cost = flow.price + surplus - least[demand];
                if (route.units <= dust) route.units = 0;
                if (route.units > 0 || reduced_cost <= most) found.push_back(route);
            });
        }
    }
    return found;
}

bool Relaxation::pin(double steps_left) {
    if (!unpinned) unpinned = {now, lagrangian.rows, lagrangian.resources};
    Pinning pinning(model, now.flows);
    bool is_fractional = pinning.step(steps_left);
    for (int demand : pinning.changed) now.is_unloaded[demand] = true;
    return is_fractional;
}

void Relaxation::unpin() {
    if (!unpinned) return;
    now = std::move(unpinned->progress);
    lagrangian.rows = std::move(unpinned->rows);
    lagrangian.resources = std::move(unpinned->resources);
    for (int resource = 0; resource < model.resources(); ++resource)
        lagrangian.copy_to_blocks(resource);
    unpinned.reset();
}
