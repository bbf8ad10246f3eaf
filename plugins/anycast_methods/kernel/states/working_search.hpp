// Under restoration, a demand's cheapest working path at fixed prices.
//
// A path pays its own price in each state that it survives, and the cheapest detour's in the
// others. It grows depth first. A failure that can no longer hit it is sure to charge for what it
// has crossed, which prunes; and what is left unexplored still has a bound.
#pragma once
#include <optional>
#include <tuple>

#include "rules.hpp"

namespace states {

class FixedPrices {
public:
    static constexpr bool ADDS_UP = true;
    static constexpr bool PROVES = true;
    static constexpr double per_length = 0;

    int states = 0;
    const Reals* rows = nullptr;  // by resource, then state
    Reals sums;

    const double* of(int resource) const { return &(*rows)[size_t(resource) * states]; }
    double in_state(int resource, int state) const { return of(resource)[state]; }
    double always(int resource) const { return sums[resource]; }
};

class WorkingSearch {
public:
    double known = INF;           // the price of the cheapest path met
    std::optional<Ints> cheaper;  // that path, if the demand had nothing as cheap

    // `table` has the least price to the goals, by node and then state. `floor` has what the demand
    // pays at least in each state.
    WorkingSearch(const Rules& rules, const FixedPrices& prices, const Reals& table,
                  const Reals& floor)
        : rules(rules),
          model(rules.model),
          states(rules.states()),
          prices(prices),
          table(table),
          floor(floor),
          on_path(model.nodes) {}

    // Returns a price that no working path with these goals, and with its detours, is below.
    // `price` is the one to beat, unless one of the strands does.
    double run(int demand, int goals, const Strands& strands, double price, double steps) {
        known = price;
        const Demand& own = model.demands[demand];
        demand_index = demand;
        target.assign(model.nodes, -1);
        hooks.assign(states, 0);
        spent.assign(states, 0);
        for (size_t end = 0; end < own.ends.size(); ++end) {
            if (own.ends[end].backup_ends != goals) continue;
            target[own.ends[end].node] = end;
            for (int failure : model.sets[own.ends[end].exempt]) spent[failure] = INF;
        }
        for (int failure = 0; failure < rules.normal(); ++failure) {
            hooks[failure] =
                model.failures[failure].arcs.size() + model.failures[failure].sites.size();
            if (model.one_way) hooks[failure] -= model.failures[failure].arcs.size() / 2;
        }
        for (const Strand& strand : strands) {
            if (target[rules.end_of(demand, strand).node] >= 0) follow(strand.working);
        }
        cheaper.reset();
        for (const Ints& listed : rules.admissible[demand]) follow(listed);
        if (!rules.admissible[demand].empty()) return known;
        steps_left = steps;
        double missed = grow(own.source, 0);
        return std::min(missed, known);
    }

private:
    const Rules& rules;
    const Model& model;
    const int states;
    const FixedPrices& prices;
    const Reals& table;
    const Reals& floor;
    int demand_index = 0;
    Ints target;    // for each node, the end that it is, or -1
    Flags on_path;  // for each node
    Ints path;
    double steps_left = 0;
    Reals spent;  // by length of the path, then state: its price there; INF where it is hit
    Ints hooks;   // for each state, the arcs and sites by which it may still hit the path

    // Puts the arc at the end of `path`.
    void extend(int arc) {
        path.push_back(arc);
        spent.resize(std::max(spent.size(), (path.size() + 1) * states));
        double* now = &spent[path.size() * states];
        const double* own = prices.of(model.arcs[arc].resource);
        for (int state = 0; state < states; ++state) now[state] = now[state - states] + own[state];
        for (int failure : model.failures_of_arc[arc]) now[failure] = INF;
    }

    void follow(const Ints& whole) {
        for (int arc : whole) extend(arc);
        stop_at(rules.last_node(demand_index, whole));
        path.clear();
    }

    void stop_at(int node) {
        const double* now = &spent[path.size() * states];
        int server = model.server_resource[node];
        double total = 0;
        auto paid = [&](int state) {
            return now[state] + (server < 0 ? 0 : prices.in_state(server, state));
        };
        for (int state = 0; state < states; ++state)
            total += now[state] < INF ? paid(state) : floor[state];
        for (int failure : model.failures_of_site[node]) {
            if (now[failure] < INF) total += floor[failure] - paid(failure);
        }
        if (total >= known) return;
        known = total;
        cheaper = path;
    }

    // For the paths that start with `path`: what they pay at least, and what they would pay at
    // least if no further failure hit them.
    std::pair<double, double> estimate(int node) const {
        const double* now = &spent[path.size() * states];
        const double* ahead = &table[size_t(node) * states];
        double sure = 0;
        double likely = 0;
        for (int state = 0; state < states; ++state) {
            double kept = now[state] + ahead[state];
            kept = kept < INF ? std::max(kept, floor[state]) : floor[state];
            likely += kept;
            sure += hooks[state] > 0 ? floor[state] : kept;
        }
        return {sure, likely};
    }

    // The path has left this node for good, so these failures have one way less to hit it.
    void unhook(int node, int change) {
        for (int failure : model.failures_of_site[node]) hooks[failure] += change;
        for (int arc : model.arcs_from[node]) {
            if (on_path[model.arcs[arc].head]) continue;
            for (int failure : model.failures_of_arc[arc]) hooks[failure] += change;
        }
        for (int arc : model.arcs_to[node]) {
            if (on_path[model.arcs[arc].tail]) continue;
            for (int failure : model.failures_of_arc[arc]) hooks[failure] += change;
        }
    }

    // Returns a price that none of the paths that it left unexplored is below.
    double grow(int node, double km) {
        if (target[node] >= 0) stop_at(node);
        const Demand& demand = model.demands[demand_index];
        bool must_stop = target[node] >= 0 && demand.ends.size() == 1;
        Limits most = model.limits(demand, true);
        if (must_stop || int(path.size()) >= most.hops) return INF;
        unhook(node, -1);
        on_path[node] = true;
        std::vector<std::tuple<double, double, int>> choices;  // likely and sure price, and arc
        for (int arc : model.arcs_from[node]) {
            if (on_path[model.arcs[arc].head] || km + model.arcs[arc].km > most.km) continue;
            extend(arc);
            auto [sure, likely] = estimate(model.arcs[arc].head);
            path.pop_back();
            choices.push_back({likely, sure, arc});
        }
        std::sort(choices.begin(), choices.end());
        double missed = INF;
        for (auto [likely, sure, arc] : choices) {
            if (sure >= known) continue;
            if (--steps_left < 0) {
                missed = std::min(missed, sure);
                continue;
            }
            extend(arc);
            missed = std::min(missed, grow(model.arcs[arc].head, km + model.arcs[arc].km));
            path.pop_back();
        }
        on_path[node] = false;
        unhook(node, 1);
        return missed;
    }
};

}  // namespace states
