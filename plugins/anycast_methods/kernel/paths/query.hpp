// What a path search is asked for, and what it must avoid.
#pragma once
#include <functional>

#include "../model/model.hpp"

struct Query {
    const Demand& demand;
    int goals;  // in Problem::sets: the nodes at which the path may end
    Limits limits;
    int own_end = -1;  // for a backup, the end of its working path
    int replica = -1;  // if there is one, the only goal that counts
    // For each node of the layer, what the way on from there costs at least; or none. Along an arc,
    // it must fall by no more than that arc's price.
    const double* guide = nullptr;
};

// The arcs and sites that some failures take out, and the goals of the query at hand.
class Surviving {
public:
    // The price of what a path takes at all times by ending somewhere. Without one, that is free.
    std::function<double(Use)> always_price;

    explicit Surviving(const Model& model)
        : model(model), cuts(model.arcs.size()), closures(model.nodes), is_goal(model.nodes) {}

    // With a count of -1, the failure is mended again.
    void fail(int failure, int count = 1) {
        for (int arc : model.failures[failure].arcs) cuts[arc] += count;
        for (int node : model.failures[failure].sites) closures[node] += count;
    }

    bool is_cut(int arc) const { return cuts[arc]; }

    void aim(const Query& query) {
        ending = {query.demand.source, query.own_end};
        replica = query.replica;
        if (goals == &model.sets[query.goals]) return;
        for (size_t i = 0; goals && i < goals->size(); ++i) is_goal[(*goals)[i]] = false;
        goals = &model.sets[query.goals];
        for (int node : *goals) is_goal[node] = true;
    }

    // Whether it takes nothing there, whatever the prices.
    bool stops_free(int node) const {
        bool is_free = true;
        auto take = [&](Use) { is_free = false; };
        model.for_end(ending, node, take, take);
        return is_free;
    }

    // A scheme that may not relocate has no other goals, so its price for that is infinite.
    bool may_stop(int node) const {
        return is_goal[node] && !closures[node] && (replica < 0 || node == replica);
    }

    // What a path pays to stop at the node, given price(use); INF where it may not.
    template <class Price>
    double stop_price(int node, Price& price) const {
        if (!may_stop(node)) return INF;
        double total = 0;
        model.for_end(
            ending, node, [&](Use use) { total += price(use); },
            [&](Use use) { total += always_price ? always_price(use) : 0; });
        return total;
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
    Ending ending{-1};
    int replica = -1;
};
