// What a path search is asked for, and what it must avoid.
#pragma once
#include "../model/model.hpp"

struct Query {
    const Demand& demand;
    int goals;  // in Problem::sets: the nodes at which the path may end
    Limits limits;
    int own_end = -1;  // where it takes nothing from the server
};

// The arcs and sites that some failures take out, and the goals of the query at hand.
class Surviving {
public:
    explicit Surviving(const Model& model)
        : model(model), cuts(model.arcs.size()), closures(model.nodes), is_goal(model.nodes) {}

    // With a count of -1, the failure is mended again.
    void fail(int failure, int count = 1) {
        for (int arc : model.failures[failure].arcs) cuts[arc] += count;
        for (int node : model.failures[failure].sites) closures[node] += count;
    }

    bool is_cut(int arc) const { return cuts[arc]; }

    void aim(const Query& query) {
        own_end = query.own_end;
        if (goals == &model.sets[query.goals]) return;
        for (size_t i = 0; goals && i < goals->size(); ++i) is_goal[(*goals)[i]] = false;
        goals = &model.sets[query.goals];
        for (int node : *goals) is_goal[node] = true;
    }

    bool stops_free(int node) const { return model.server_resource[node] < 0 || node == own_end; }

    // What a path pays to stop at the node, given price(use); INF where it may not.
    template <class Price>
    double stop_price(int node, Price& price) const {
        if (!is_goal[node] || closures[node]) return INF;
        return stops_free(node) ? 0 : price(Use{model.server_resource[node]});
    }

    // Of a whole path from the source.
    template <class Price>
    double path_price(const Demand& demand, const Ints& path, Price& price,
                      double enough = INF) const {
        double total = stop_price(model.last_node(demand, path), price);
        for (size_t i = 0; i < path.size() && total < enough; ++i) {
            total += is_cut(path[i]) ? INF : model.arcs[path[i]].uses.sum(price);
        }
        return total;
    }

private:
    const Model& model;
    Ints cuts;      // for each arc, the failures that cut it
    Ints closures;  // for each node, the failures that close its site
    Flags is_goal;  // for each node
    const Ints* goals = nullptr;
    int own_end = -1;
};
