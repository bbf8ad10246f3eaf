#include "pricing.hpp"

#include <map>

#include "../model/workers.hpp"
#include "pair_search.hpp"
#include "state_distances.hpp"
#include "working_search.hpp"

namespace {

constexpr int DEMANDS_PER_THREAD = 10;    // with fewer, starting one costs more than it saves
constexpr int STATES_PER_JOB = 128;       // likewise
constexpr int BATCHES = 8;                // more keep more threads busy, and share fewer tables
constexpr double FIRST_STEPS = 3000;      // for each pair; more search less twice, and end later
constexpr double STEPS_GROWTH = 8;        // from there, for those that need more; likewise
constexpr double STEPS_PER_LISTED = 200;  // a listing that needs more gives up
constexpr double TOLERANCE = 1e-9;        // in typical costs: a smaller gain is none

// Calls job(search, demand) for every demand that has units and a backup. Those that follow each
// other in `order` share their tables.
template <class Job>
void search_pairs(const Model& model, const DualPrices& prices, const Ints& order, Job job) {
    PerWorker<PairSearch<DualPrices>> searches(model.threads);
    size_t count = model.demands.size();
    int batches = std::min<size_t>(BATCHES, 1 + count / DEMANDS_PER_THREAD);
    share_out(batches, model.threads, [&](int batch, int worker) {
        auto& search = searches.of(worker, model, prices);
        search.tables.clear();
        for (size_t i = count * batch / batches; i < count * (batch + 1) / batches; ++i) {
            int index = order.empty() ? i : order[i];
            const Demand& demand = model.demands[index];
            if (demand.units > 0 && !demand.reroutes()) job(search, index);
        }
    });
}

// One thread's part in pricing the demands that take detours.
class DetourPricing {
public:
    DetourPricing(const Model& model, const DualPrices& prices)
        : model(model), prices(prices), paths(model), working(model, prices) {}

    // Over the ends that have the same goals as this one. `table` has the distances, by node.
    void search(int index, const End& end, const std::vector<ByState>& table, double budget,
                Found& found) {
        const Demand& demand = model.demands[index];
        double total = fill_floors(demand, end, table[demand.source]);
        if (total >= found.price) return;
        if (demand.protection == RESTORATION) {
            Found own{std::move(found.routes), found.price, INF};
            working.run(index, end, table, floors, budget, own);
            found = {std::move(own.routes), own.price,
                     std::min(found.bound, std::max(total, own.bound))};
            return;
        }
        // Under reconfiguration every state can have its shortest path.
        found.price = total;
        int normal = model.normal(model.period_of(demand));
        auto in_normal_state = [&](Use use) {
            return price_of(prices, use, normal) + TIE_BREAK * prices.always(use);
        };
        paths.find(working_query(demand, end), normal, INF, in_normal_state, arcs);
        found.routes.push_back(model.route(index, 0, arcs));
    }

private:
    static constexpr int BINDING_HOPS = 12;    // a higher limit is not worth a search in each state
    static constexpr double TIE_BREAK = 1e-6;  // prefers the working paths that need few diversions

    const Model& model;
    const DualPrices& prices;
    PathSearch paths;
    WorkingSearch working;
    ByState floors;  // what the demand at hand pays at least in each state
    Ints arcs;

    Query working_query(const Demand& demand, const End& end) const {
        bool is_fixed = model.sets[end.backup_ends] == Ints{end.node};
        return {demand, is_fixed ? end.backup_ends : demand.end_nodes, demand.working_limits};
    }

    // Ends with the same goals are exempt from the same failures. Returns the floors' sum.
    double fill_floors(const Demand& demand, const End& end, const ByState& unlimited) {
        Limits most = demand.backup_limits;
        bool is_restricted =
            !demand.admissible.empty() || most.km < INF || most.hops < BINDING_HOPS;
        double total = 0;
        floors.clear();
        auto add = [&](int state, double floor) {
            bool is_exempt = contains(model.sets[end.exempt], state) ||
                             contains(model.sets[demand.exempt], state);
            if (is_exempt || floor == 0) return;
            floors.push_back({state, floor});
            total += floor;
        };
        auto shortest = [&](const Query& query, int state) {
            auto in_state = [&](Use use) { return price_of(prices, use, state); };
            return paths.find(query, state, INF, in_state, arcs);
        };
        int period = model.period_of(demand);
        add(model.normal(period), shortest(working_query(demand, end), model.normal(period)));
        for (int i = 0; is_restricted && i + 1 < model.states_per_period; ++i) {
            int failure = model.state_in(period, i);
            add(failure, shortest({demand, end.backup_ends, most}, failure));
        }
        for (auto [state, floor] : unlimited) {
            if (!is_restricted && model.is_failure(state)) add(state, floor);
        }
        return total;
    }
};

void search_detours(const Model& model, const DualPrices& prices, double budget,
                    std::vector<Found>& found) {
    std::map<int, std::vector<std::pair<int, const End*>>> by_goals;  // demands, each with an end
    for (int index = 0; index < int(found.size()); ++index) {
        const Demand& demand = model.demands[index];
        for (size_t i = 0; i < demand.ends.size() && demand.reroutes() && demand.units > 0; ++i) {
            if (i > 0 && demand.ends[i].backup_ends == demand.ends[i - 1].backup_ends) continue;
            by_goals[demand.ends[i].backup_ends].push_back({index, &demand.ends[i]});
        }
    }
    PerWorker<StateDistances> distances(model.threads);
    PerWorker<DetourPricing> workers(model.threads);
    std::vector<ByState> table(model.nodes);
    for (const auto& entry : by_goals) {
        const auto& members = entry.second;
        Query query{model.demands[members[0].first], entry.first, {}};
        int period = model.period_of(query.demand);
        int states = model.states_per_period;
        std::vector<std::vector<StateDistance>> parts(1 + (states - 1) / STATES_PER_JOB);
        share_out(parts.size(), model.threads, [&](int job, int worker) {
            int last = std::min(states, (job + 1) * STATES_PER_JOB);
            for (int i = job * STATES_PER_JOB; i < last && !model.halted; ++i) {
                distances.of(worker, model, prices)
                    .measure(query, model.state_in(period, i), parts[job]);
            }
        });
        for (const auto& part : parts) {
            for (auto [node, state, price] : part) table[node].push_back({state, price});
        }
        int threads = std::min<int>(model.threads, 1 + members.size() / DEMANDS_PER_THREAD);
        share_out(members.size(), threads, [&](int i, int worker) {
            auto [index, end] = members[i];
            if (model.halted) {
                found[index].bound = 0;
            } else {
                workers.of(worker, model, prices).search(index, *end, table, budget, found[index]);
            }
        });
        for (const auto& part : parts) {
            for (const StateDistance& known : part) table[known.node].clear();
        }
    }
}

}  // namespace

std::vector<Found> cheapest_routes(const Model& model, const DualPrices& prices, const Reals& known,
                                   double budget, const Ints& order) {
    double tolerance = TOLERANCE * model.typical_cost;
    std::vector<Found> found;
    for (double price : known) found.push_back({{}, price - tolerance, INF});
    // All demands get a brief search first, so that a run which is halted still proves something.
    Flags is_done(known.size());
    std::atomic<bool> is_open{true};
    for (double steps = 0; steps < budget && is_open.exchange(false);) {
        bool is_first = steps == 0;
        steps = std::min(budget, is_first ? FIRST_STEPS : STEPS_GROWTH * steps);
        search_pairs(model, prices, order, [&](auto& search, int index) {
            if (is_done[index]) return;
            Found& own = found[index];
            Found more =
                search.cheapest(index, is_first ? known[index] : own.price, tolerance, steps);
            own.routes.insert(own.routes.end(), more.routes.begin(), more.routes.end());
            own.bound = is_first ? more.bound : std::max(own.bound, more.bound);
            own.price = more.price;
            is_done[index] = own.bound >= own.price - tolerance || model.halted;
            if (!is_done[index]) is_open = true;
        });
    }
    search_detours(model, prices, budget, found);
    for (Found& own : found) own.bound = std::max(0.0, std::min(own.bound, own.price));
    return found;
}

std::optional<Routes> pairs_below(const Model& model, const DualPrices& prices, const Reals& price,
                                  size_t most) {
    std::vector<Found> found(model.demands.size());
    std::atomic<size_t> total{0};
    search_pairs(model, prices, {}, [&](auto& search, int index) {
        found[index] =
            search.all_below(index, price[index], total > most ? 0 : most, STEPS_PER_LISTED * most);
        total += found[index].routes.size();
    });
    Routes routes;
    for (const Found& own : found) {
        if (total > most || own.bound < INF) return std::nullopt;
        routes.insert(routes.end(), own.routes.begin(), own.routes.end());
    }
    return routes;
}
