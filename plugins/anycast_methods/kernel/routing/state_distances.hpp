// Each node's least dual price to some goals, in every state.
//
// Few resources have a price in a given state. So most nodes still reach a goal for free along one
// fixed tree of shortest paths, and only the nodes behind those resources need a search.
#pragma once
#include "../paths/lazy_distances.hpp"
#include "../paths/query.hpp"
#include "../prices/dual_prices.hpp"

struct StateDistance {
    int node;
    int state;
    double price;
};

class StateDistances {
public:
    StateDistances(const Model& model, const DualPrices& prices)
        : model(model),
          prices(prices),
          surviving(model),
          tree(model.hops_to),
          distances(model.hops_to),
          behind(model.nodes),
          takers(model.resources()),
          price(model.resources()) {
        for (int node = 0; node < model.nodes; ++node) {
            if (model.server_resource[node] >= 0)
                takers[model.server_resource[node]].push_back({node, -1});
            for (const Hop& hop : model.hops_from[node])
                hop.uses.for_each(
                    [&](Use use) { takers[use.resource].push_back({node, hop.arc}); });
        }
    }

    // Appends the positive distances to the query's goals in this state.
    void measure(const Query& query, int state, std::vector<StateDistance>& found) {
        if (std::exchange(goals, query.goals) != query.goals) {
            tree.measure(model.sets[goals], [](int) { return 0; }, [](const Hop&) { return 1; });
            surviving.aim(query);
        }
        prices.for_each_weight(state, 1, [&](int resource, double value) {
            price[resource] = value;
            for (auto [node, arc] : takers[resource]) note(node, arc);
        });
        if (model.is_failure(state)) {
            surviving.fail(state);
            for (int arc : model.failures[state].arcs) note(model.arcs[arc].tail, arc);
            for (int node : model.failures[state].sites) note(node, -1);
        }
        for (size_t i = 0; i < behind.members.size(); ++i) {
            for (const Hop& hop : model.hops_to[behind.members[i]]) note(hop.node, hop.arc);
        }
        distances.measure(
            behind.members, [&](int node) { return way_out(node); },
            [&](const Hop& hop) { return behind.has(hop.node) ? length(hop) : INF; });
        for (int node : behind.members) {
            if (double own = distances.at_least(node); own > 0) found.push_back({node, state, own});
        }
        if (model.is_failure(state)) surviving.fail(state, -1);
        prices.for_each_weight(state, 1, [&](int resource, double) { price[resource] = 0; });
        behind.clear();
    }

private:
    const Model& model;
    const DualPrices& prices;
    Surviving surviving;
    int goals = -1;
    LazyDistances tree;
    LazyDistances distances;
    NumberSet behind;  // the nodes whose way along the tree is cut or has a price
    std::vector<std::vector<std::pair<int, int>>> takers;  // of each resource: node and arc, or -1
    Reals price;                                           // of each resource, in the state at hand

    // The node's way along the tree may start with this arc; with -1, it may end at once.
    void note(int node, int arc) {
        if (tree.arc_into(node) == arc && tree.at_least(node) < INF) behind.add(node);
    }

    auto in_this_state() const {
        return [this](Use use) { return use.amount * price[use.resource]; };
    }

    double length(const Hop& hop) const {
        return surviving.is_cut(hop.arc) ? INF : hop.uses.sum(in_this_state());
    }

    // The least price of stopping at the node, or of a step to one that goes on for free.
    double way_out(int node) const {
        auto of_use = in_this_state();
        double least = surviving.stop_price(node, of_use);
        for (const Hop& hop : model.hops_from[node]) {
            if (!behind.has(hop.node) && tree.at_least(hop.node) < INF)
                least = std::min(least, length(hop));
        }
        return least;
    }
};
