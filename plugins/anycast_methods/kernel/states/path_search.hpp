// A demand's cheapest path in one state.
//
// It is A*, guided by distances in length. Where the path found breaks a hop or km limit, the
// search starts again and keeps every label that no other dominates. A demand with admissible
// paths has only those to choose from.
#pragma once
#include <map>

#include "rules.hpp"

namespace states {

class PathSearch {
public:
    Ints path;          // the last one found
    int64_t steps = 0;  // so far, as a measure of time

    explicit PathSearch(const Rules& rules)
        : rules(rules),
          model(rules.model),
          is_cut(model.arcs.size()),
          is_goal(model.nodes),
          visits(model.nodes),
          goals_of_set(model.sets.size()),
          goals_of_demand(model.demands.size()) {}

    // To any of the demand's ends. It survives `failure`, unless that is -1. A resource costs
    // price(resource), and `per_length` for each unit of its length. Returns the path's price, or
    // INF if none is below `limit`.
    template <class Price>
    double working(int demand, int failure, double per_length, double limit, Price price) {
        const Goals*& goals = goals_of_demand[demand];
        if (!goals) {
            Ints nodes;
            for (const End& end : model.demands[demand].ends) nodes.push_back(end.node);
            goals = &goals_at(nodes);
        }
        most = model.limits(model.demands[demand], true);
        return find(demand, *goals, failure, per_length, limit, price);
    }

    // The same, to wherever a unit of this end may move. With no failure it is a working path.
    template <class Price>
    double detour(int demand, const End& end, int failure, double per_length, double limit,
                  Price price) {
        const Goals*& goals = goals_of_set[end.backup_ends];
        if (!goals) goals = &goals_at(model.sets[end.backup_ends]);
        most = model.limits(model.demands[demand], failure < 0);
        return find(demand, *goals, failure, per_length, limit, price);
    }

private:
    struct Goals {
        Ints nodes;
        Reals length;  // from each node to the nearest of them
    };

    // A path from the source.
    struct Label {
        double price;
        double km;
        int node;
        int hops;
        int arc;             // its last
        int parent;          // the label that it extends
        int settled_before;  // the label settled before it at this node
    };

    struct Visit {
        int64_t search = -1;  // older entries count as empty
        double price;         // the least of any label offered
        int last_settled;
    };

    const Rules& rules;
    const Model& model;
    Flags is_cut;   // for each arc
    Flags is_goal;  // for each node
    std::vector<Visit> visits;
    std::map<Ints, Goals> known_goals;
    std::vector<const Goals*> goals_of_set;
    std::vector<const Goals*> goals_of_demand;
    Limits most{};  // of the path at hand
    int64_t searches = 0;
    std::vector<Label> labels;
    std::vector<std::pair<double, int>> heap;  // a label's negated estimate, and its index

    const Goals& goals_at(const Ints& nodes) {
        auto [entry, is_new] = known_goals.try_emplace(nodes);
        if (is_new) {
            Reals length(model.nodes, INF);
            for (int node : nodes) length[node] = 0;
            model.measure_back(length,
                               [&](int arc) { return model.length[model.arcs[arc].resource]; });
            entry->second = {nodes, length};
        }
        return entry->second;
    }

    template <class Price>
    double find(int demand, const Goals& goals, int failure, double per_length, double limit,
                Price price) {
        auto full_price = [&](int resource) {
            return price(resource) + per_length * model.length[resource];
        };
        flag(goals, failure, true);
        double found;
        if (!rules.admissible[demand].empty()) {
            found = choose(demand, limit, full_price);
        } else {
            found = settle<false>(demand, goals, per_length, limit, full_price);
            if (found < INF && model.limits_working && !model.keeps(most, path)) {
                found = settle<true>(demand, goals, per_length, limit, full_price);
            }
        }
        flag(goals, failure, false);
        return found;
    }

    void flag(const Goals& goals, int failure, bool value) {
        for (int node : goals.nodes) is_goal[node] = value;
        if (failure < 0) return;
        for (int arc : model.failures[failure].arcs) is_cut[arc] = value;
        for (int node : model.failures[failure].sites) is_goal[node] = false;
    }

    template <class Price>
    double choose(int demand, double limit, Price price) {
        const Ints* best = nullptr;
        for (const Ints& listed : rules.admissible[demand]) {
            ++steps;
            double total = is_goal[rules.last_node(demand, listed)] ? 0 : INF;
            for (size_t i = 0; i < listed.size() && total < limit; ++i) {
                total += is_cut[listed[i]] ? INF : price(model.arcs[listed[i]].resource);
            }
            if (total >= limit) continue;
            limit = total;
            best = &listed;
        }
        if (!best) return INF;
        path = *best;
        return limit;
    }

    template <bool IS_LIMITED, class Price>
    double settle(int index, const Goals& goals, double per_length, double limit, Price price) {
        const Demand& demand = model.demands[index];
        ++searches;
        labels.assign(1, {0, 0, demand.source, 0, -1, -1, -1});
        heap.assign(1, {0, 0});
        visits[demand.source] = {searches, 0, -1};
        int best = -1;
        while (!heap.empty() && -heap.front().first < limit) {
            int current = heap.front().second;
            std::pop_heap(heap.begin(), heap.end());
            heap.pop_back();
            const Label label = labels[current];
            Visit& visit = visits[label.node];
            if (IS_LIMITED ? is_dominated(label) : label.price > visit.price) continue;
            ++steps;
            labels[current].settled_before = visit.last_settled;
            visit.last_settled = current;
            if (is_goal[label.node]) {
                int server = model.server_resource[label.node];
                if (double total = label.price + (server < 0 ? 0 : price(server)); total < limit) {
                    limit = total;
                    best = current;
                }
                if (server < 0) break;
            }
            if (IS_LIMITED && label.hops >= most.hops) continue;
            for (int arc : model.arcs_from[label.node]) {
                const Arc& step = model.arcs[arc];
                Visit& next = visits[step.head];
                if (next.search != searches) next = {searches, INF, -1};
                if (is_cut[arc] || goals.length[step.head] == INF) continue;
                if (IS_LIMITED ? label.km + step.km > most.km : next.price <= label.price) {
                    continue;
                }
                double total = label.price + price(step.resource);
                double estimate = total + per_length * goals.length[step.head];
                if (estimate >= limit || (!IS_LIMITED && total >= next.price)) continue;
                next.price = total;
                heap.push_back({-estimate, int(labels.size())});
                std::push_heap(heap.begin(), heap.end());
                labels.push_back(
                    {total, label.km + step.km, step.head, label.hops + 1, arc, current, -1});
            }
        }
        if (best < 0) return INF;
        path.resize(labels[best].hops);
        for (int i = best; labels[i].parent >= 0; i = labels[i].parent) {
            path[labels[i].hops - 1] = labels[i].arc;
        }
        return limit;
    }

    // Settled labels are no dearer, so only hops and km need comparing.
    bool is_dominated(const Label& label) const {
        for (int i = visits[label.node].last_settled; i >= 0; i = labels[i].settled_before) {
            if (labels[i].hops <= label.hops && labels[i].km <= label.km) return true;
        }
        return false;
    }
};

}  // namespace states
