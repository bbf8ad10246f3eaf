// Under restoration, a demand's cheapest working path at dual prices.
//
// In each state a route pays at least for the shortest path there: its floor. Where the working
// path survives, it pays for that path instead, which may be more. The path grows depth first. A
// failure that can no longer hit it is sure to charge that excess, which prunes; and what is left
// unexplored still has a bound.
#pragma once
#include <tuple>

#include "../prices/dual_prices.hpp"
#include "search_state.hpp"

using ByState = std::vector<std::pair<int, double>>;  // some states, with a positive price for each

class WorkingSearch {
public:
    WorkingSearch(const Model& model, const DualPrices& prices)
        : model(model),
          prices(prices),
          states(model.states()),
          on_path(model.nodes),
          goals_of_end(model.nodes, -1) {}

    // Adds to `found` the cheaper routes to the ends that have the same goals as `end`, without
    // their detours. `distances` has the least price from each node to those goals.
    void run(int index, const End& end, const std::vector<ByState>& distances,
             const ByState& floors, double steps, Found& found) {
        demand_index = index;
        if (!demand || &demand->ends != &model.demands[index].ends) {
            for (size_t i = 0; demand && i < demand->ends.size(); ++i)
                goals_of_end[demand->ends[i].node] = -1;
            for (const End& own : model.demands[index].ends)
                goals_of_end[own.node] = own.backup_ends;
        }
        demand = &model.demands[index];
        enter_layer();
        goals = end.backup_ends;
        ahead = &distances;
        best = &found;
        steps_left = steps;
        sum_of_floors = 0;
        for (auto [state, price] : floors) sum_of_floors += states[state].floor = price;
        for (int set : {end.exempt, demand->exempt}) hit_by(model.sets[set], 1);
        if (demand->admissible.empty())
            found.bound = std::min(found.bound, grow(demand->source, 0));
        for (const Ints& listed : demand->admissible) {
            for (int arc : listed) extend(arc);
            stop_at(model.last_node(*demand, listed));
            while (!path.empty()) retract();
        }
        for (int set : {end.exempt, demand->exempt}) hit_by(model.sets[set], -1);
        for (auto [state, price] : floors) states[state].floor = 0;
    }

private:
    struct State {
        double paid = 0;  // for the path so far
        double floor = 0;
        int hits = 0;     // on the path so far; an exemption counts as one
        int chances = 0;  // the arcs and sites by which it may still hit the path

        double excess(double rest) const { return hits ? 0 : std::max(0.0, paid + rest - floor); }
    };

    const Model& model;
    const DualPrices& prices;
    std::vector<State> states;
    Ints charging;                                 // the states in which the path has paid
    std::vector<std::pair<int, double>> old_paid;  // state and price, for `retract`
    std::vector<size_t> marks;                     // for each arc of the path, its place there
    Flags on_path;                                 // for each node
    Ints goals_of_end;  // for each node: its `backup_ends` if it is an end of the demand, else -1
    Ints path;

    int demand_index = 0;
    const Demand* demand = nullptr;
    int layer = -1;  // the one whose chances are counted
    int goals = 0;
    const std::vector<ByState>* ahead = nullptr;
    Found* best = nullptr;
    double sum_of_floors = 0;
    double steps_left = 0;

    void enter_layer() {
        if (std::exchange(layer, model.layer_of(demand->source)) == model.layer_of(demand->source))
            return;
        auto is_here = [&](int node) { return model.layer_of(node) == layer; };
        auto is_open = [&](int arc) {
            return model.arcs[arc].is_open && is_here(model.arcs[arc].tail);
        };
        for (int i = 0; i + 1 < model.states_per_period; ++i) {
            int failure = model.state_in(model.period_of(*demand), i);
            const auto& [arcs, sites] = model.failures[failure];
            states[failure].chances = std::count_if(arcs.begin(), arcs.end(), is_open) +
                                      std::count_if(sites.begin(), sites.end(), is_here);
        }
    }

    void hit_by(const Ints& failures, int count) {
        for (int failure : failures) states[failure].hits += count;
    }

    void pay(const Crossing& uses) {
        marks.push_back(old_paid.size());
        uses.for_each([&](Use use) {
            for (auto [state, price] : prices.listed(use.resource)) {
                double& paid = states[state].paid;
                if (paid == 0) charging.push_back(state);
                old_paid.push_back({state, paid});
                paid += use.amount * price;
            }
        });
    }

    void refund() {
        for (; old_paid.size() > marks.back(); old_paid.pop_back()) {
            states[old_paid.back().first].paid = old_paid.back().second;
            if (old_paid.back().second == 0) charging.pop_back();
        }
        marks.pop_back();
    }

    void extend(int arc) {
        path.push_back(arc);
        pay(model.arcs[arc].uses);
        hit_by(model.failures_of_arc[arc], 1);
    }

    void retract() {
        hit_by(model.failures_of_arc[path.back()], -1);
        refund();
        path.pop_back();
    }

    void stop_at(int node) {
        int server = model.server_resource[node];
        if (server >= 0) pay({{server}});
        hit_by(model.failures_of_site[node], 1);
        double total = sum_of_floors;
        for (int state : charging) total += states[state].excess(0);
        hit_by(model.failures_of_site[node], -1);
        if (server >= 0) refund();
        if (total >= best->price) return;
        best->price = total;
        best->routes.push_back(model.route(demand_index, 0, path));
    }

    // For the paths that start with `path`: what they would pay at least if no further failure hit
    // them, and what they are sure to pay.
    std::pair<double, double> estimate(int node) const {
        double likely = sum_of_floors;
        double sure = sum_of_floors;
        auto add = [&](const State& state, double excess) {
            likely += excess;
            if (state.chances == 0) sure += excess;
        };
        for (int state : charging) add(states[state], states[state].excess(0));
        for (auto [index, rest] : (*ahead)[node]) {
            const State& state = states[index];
            add(state, (rest < INF ? state.excess(rest) : 0) - state.excess(0));
        }
        return {likely, sure};
    }

    // The path leaves this node for good, or comes back to it.
    void count_chances(int node, int change) {
        for (int failure : model.failures_of_site[node]) states[failure].chances += change;
        for (const Hops* hops : {&model.hops_from, &model.hops_to}) {
            for (const Hop& hop : (*hops)[node]) {
                if (on_path[hop.node]) continue;
                for (int failure : model.failures_of_arc[hop.arc])
                    states[failure].chances += change;
            }
        }
    }

    // Returns a price that none of the paths that it left unexplored is below.
    double grow(int node, double km) {
        bool may_stop = goals_of_end[node] == goals;
        if (may_stop) stop_at(node);
        Limits most = demand->working_limits;
        bool must_stop = may_stop && (demand->ends.size() == 1 || model.sets[goals].size() == 1);
        if (must_stop || int(path.size()) >= most.hops) return INF;
        count_chances(node, -1);
        on_path[node] = true;
        std::vector<std::tuple<double, double, int>> choices;  // likely and sure price, and arc
        for (const Hop& hop : model.hops_from[node]) {
            if (on_path[hop.node] || km + model.arcs[hop.arc].km > most.km) continue;
            extend(hop.arc);
            auto [likely, sure] = estimate(hop.node);
            retract();
            choices.push_back({likely, sure, hop.arc});
        }
        std::sort(choices.begin(), choices.end());
        double missed = INF;
        for (auto [likely, sure, arc] : choices) {
            if (sure >= best->price) continue;
            if (--steps_left < 0) {
                missed = std::min(missed, sure);
                continue;
            }
            extend(arc);
            missed = std::min(missed, grow(model.arcs[arc].head, km + model.arcs[arc].km));
            retract();
        }
        on_path[node] = false;
        count_chances(node, 1);
        return missed;
    }
};
