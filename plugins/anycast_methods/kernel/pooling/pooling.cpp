#include "pooling.hpp"

#include <map>
#include <numeric>
#include <tuple>

#include "../model/workers.hpp"

namespace {

constexpr double WHOLE = 0.02;           // how near to a whole number a capacity counts as one
constexpr double LEAST_SCALE = 0.1;      // in typical costs, so that no step is endless
constexpr double SIZE_EXPONENT = 0.75;   // how much further a larger capacity moves in a step
constexpr double NOISE = 0.2;            // in the order of a dive; more lets two dives differ more
constexpr int PASSES_PER_FULL = 5;       // the others skip the cuts that had no price in that one
constexpr int FAILURES_PER_THREAD = 50;  // with fewer, starting one costs more than it saves

}  // namespace

Pooling::Pooling(const Model& model, const PoolingParameters& parameters, Reals needs,
                 const Routes& plan)
    : model(model),
      parameters(parameters),
      supply(model.nodes),
      excused(model.states()),
      capacity(std::move(needs)),
      least(model.resources()) {
    for (const Route& route : plan) {
        working.push_back({route.working, nullptr, route.units});
        for (Use use : route.working->uses) least[use.resource] += route.units;
    }
    for (size_t i = 0; i < least.size(); ++i)
        least[i] = std::max(least[i], model.tariff.installed[i]);
    for (size_t index = 0; index < model.demands.size(); ++index) {
        const Demand& demand = model.demands[index];
        supply[demand.source] += demand.units;
        mean_units += demand.units / model.demands.size();
        for (int set : {demand.exempt, demand.ends[0].exempt}) {
            for (int failure : model.sets[set]) {
                if (!contains(excused[failure], index)) excused[failure].push_back(index);
            }
        }
    }
}

void Pooling::improve() {
    add_broken_cuts();
    move_capacities();
}

double Pooling::value() const {
    double total = 0;
    for (int resource = 0; resource < model.resources(); ++resource)
        total += cost(resource) * (capacity[resource] - model.tariff.installed[resource]);
    return total;
}

MaximumFlow Pooling::empty_flow() const {
    Reals by_arc;
    for (const Arc& arc : model.arcs) by_arc.push_back(capacity[arc.resource]);
    const Ints& goals = model.sets[model.demands[0].end_nodes];
    return {model, by_arc, supply, goals, model.arcs[0].resource == model.arcs[1].resource};
}

void Pooling::add_broken_cuts() {
    std::vector<std::vector<Cut>> found(model.states());
    MaximumFlow intact = loaded_with(working, empty_flow());
    if (working.empty()) find_cuts(intact, model.normal(0), found.back());
    int failures = model.failures.size();
    int threads = std::min(model.threads, 1 + failures / FAILURES_PER_THREAD);
    share_out(failures, threads, [&](int failure, int) {
        if (model.halted) return;
        MaximumFlow flow = intact;
        if (working.empty()) {
            flow.fail(model.failures[failure]);
            for (int index : excused[failure])
                flow.excess[model.demands[index].source] -= model.demands[index].units;
        } else {
            release(model, working, failure, flow);
        }
        find_cuts(flow, failure, found[failure]);
    });
    auto is_idle = [&](const Cut& cut) { return cut.idle >= parameters.idle_rounds; };
    cuts.erase(std::remove_if(cuts.begin(), cuts.end(), is_idle), cuts.end());
    for (const auto& own : found) cuts.insert(cuts.end(), own.begin(), own.end());
    auto key = [](const Cut& cut) { return std::tie(cut.resources, cut.units); };
    std::stable_sort(cuts.begin(), cuts.end(),
                     [&](auto& one, auto& other) { return key(one) < key(other); });
    auto is_same = [&](auto& one, auto& other) { return key(one) == key(other); };
    cuts.erase(std::unique(cuts.begin(), cuts.end(), is_same), cuts.end());
}

void Pooling::find_cuts(MaximumFlow& flow, int state, std::vector<Cut>& found) const {
    // Every failure starts from the normal state's flow, so that one goes on until all is sent.
    for (int left = model.is_failure(state) ? parameters.nested_cuts : model.nodes; left > 0;
         --left) {
        std::vector<Ints> parts = flow.send();
        if (parts.empty()) return;
        for (const Ints& part : parts) {
            Cut cut = widen_cut(flow, part, state);
            if (!cut.resources.empty()) found.push_back(std::move(cut));
        }
    }
}

// The cut around nodes that cannot send all their units. It needs what it has and what they lack.
Pooling::Cut Pooling::widen_cut(MaximumFlow& flow, const Ints& part, int state) const {
    Cut cut{state, {}, 0};
    Flags is_inside(model.nodes);
    double lacking = 0;
    for (int node : part) {
        is_inside[node] = true;
        lacking += flow.excess[node];
    }
    for (int node : part) {
        for (const Hop& hop : model.hops_from[node]) {
            if (is_inside[hop.node] || contains(model.failures_of_arc[hop.arc], state)) continue;
            cut.resources.push_back(model.arcs[hop.arc].resource);
            cut.units +=
                flow.widen(hop.arc, (model.is_failure(state) ? parameters.widening : 1) * lacking);
        }
    }
    cut.units = std::round(cut.units + lacking);
    std::sort(cut.resources.begin(), cut.resources.end());
    return cut;
}

// The proximal point method. In each step, a capacity moves in proportion to what its cuts'
// multipliers exceed its cost by. Those are set one by one, so that each cut is just met.
void Pooling::move_capacities() {
    Reals paid(model.resources());
    for (Cut& cut : cuts) {
        for (int resource : cut.resources) paid[resource] += cut.multiplier;
        cut.mean = 0;
    }
    Reals rate(paid.size());  // of the capacity, for each unit of price
    Reals cut_rate(cuts.size());
    for (size_t i = 0; i < rate.size(); ++i) {
        rate[i] = parameters.stride * mean_units *
                  std::pow(capacity[i] / mean_units + 1, SIZE_EXPONENT) /
                  std::max(cost(i), LEAST_SCALE * model.typical_cost);
    }
    for (size_t i = 0; i < cuts.size(); ++i) {
        for (int resource : cuts[i].resources) cut_rate[i] += rate[resource];
    }
    Ints order(cuts.size());
    std::iota(order.begin(), order.end(), 0);
    Random random(cuts.size());
    for (int step = 0; step < parameters.steps && !model.halted; ++step) {
        Reals next = capacity;  // before `least` applies
        for (size_t i = 0; i < next.size(); ++i) next[i] += rate[i] * (paid[i] - cost(i));
        Ints priced;
        for (int pass = 0; pass < parameters.passes; ++pass) {
            bool is_full = pass % PASSES_PER_FULL == 0;
            if (is_full) priced.clear();
            random.shuffle(is_full ? order : priced);
            for (int i : is_full ? order : priced) {
                Cut& cut = cuts[i];
                double lacking = cut.units;
                for (int resource : cut.resources)
                    lacking -= std::max(next[resource], least[resource]);
                double more = std::max(lacking / cut_rate[i], -cut.multiplier);
                if (more == 0) continue;
                if (is_full) priced.push_back(i);
                cut.multiplier += more;
                for (int resource : cut.resources) {
                    paid[resource] += more;
                    next[resource] += more * rate[resource];
                }
            }
        }
        for (size_t i = 0; i < next.size(); ++i) capacity[i] = std::max(next[i], least[i]);
        for (Cut& cut : cuts) cut.mean += cut.multiplier / parameters.steps;
    }
    for (Cut& cut : cuts) cut.idle = cut.mean > 0 ? 0 : cut.idle + 1;
}

DualPrices Pooling::prices() const {
    std::vector<std::map<int, double>> sums(model.states());
    Reals surcharges(model.resources());
    for (const Cut& cut : cuts) {
        for (size_t i = 0; cut.mean > 0 && i < cut.resources.size(); ++i) {
            sums[cut.state][cut.resources[i]] += cut.mean;
            surcharges[cut.resources[i]] += cut.mean;
        }
    }
    StatePrices by_state;
    for (const auto& own : sums) by_state.emplace_back(own.begin(), own.end());
    return DualPrices(model, std::move(by_state), std::move(surcharges));
}

Routes Pooling::dive(int rounds, uint64_t seed) const {
    Pooling own = *this;
    Random random(seed);
    for (int left = rounds; left > 0 && !model.halted; --left) {
        std::vector<std::pair<double, int>> fractional;  // what rounding up adds, and the resource
        for (int resource = 0; resource < model.resources(); ++resource) {
            double units = own.capacity[resource];
            double rest = std::ceil(units - WHOLE) - units;
            if (rest > WHOLE)
                fractional.push_back(
                    {rest * cost(resource) * (1 + NOISE * random.uniform()), resource});
        }
        std::sort(fractional.begin(), fractional.end());
        fractional.resize((fractional.size() + left - 1) / left);
        for (auto [rest, resource] : fractional)
            own.least[resource] = std::ceil(own.capacity[resource]);
        own.improve();
    }
    for (double& units : own.capacity) units = std::ceil(units - WHOLE);
    MaximumFlow empty = own.empty_flow();
    return with_detours(model, working.empty() ? working_paths_within(model, empty) : working,
                        empty);
}
