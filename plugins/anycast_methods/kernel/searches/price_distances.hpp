// Distances from a source by the working prices at hand, where arcs are not flat.
//
// Dijkstra's algorithm stops early, and the nodes that it has not settled get the distance that
// it had reached. That is never too much, which is all that pruning needs.
#pragma once
#include "../model/model.hpp"

class PriceDistances {
public:
    explicit PriceDistances(const Model& model) : model(model), is_end(model.nodes) {}

    // Stops at the distance `enough`, or once an end and `most_nodes` nodes are settled.
    template <class Price>
    const Reals& measure(const Demand& demand, Price price, double enough, int most_nodes) {
        distance.assign(model.nodes, INF);
        for (const End& end : demand.ends) is_end[end.node] = true;
        distance[demand.source] = 0;
        heap.assign(1, {0, demand.source});
        double reached = INF;
        bool has_end = false;
        while (!heap.empty()) {
            auto [negated, node] = heap.front();
            if (-negated >= enough || (has_end && most_nodes <= 0)) {
                reached = -negated;
                break;
            }
            std::pop_heap(heap.begin(), heap.end());
            heap.pop_back();
            if (-negated > distance[node]) continue;
            has_end |= is_end[node];
            --most_nodes;
            for (int arc : model.arcs_from[node]) {
                int head = model.arcs[arc].head;
                if (distance[head] <= distance[node]) continue;
                double total = distance[node] + price(arc);
                if (total >= distance[head]) continue;
                distance[head] = total;
                heap.push_back({-total, head});
                std::push_heap(heap.begin(), heap.end());
            }
        }
        for (double& value : distance) value = std::min(value, reached);
        for (const End& end : demand.ends) is_end[end.node] = false;
        return distance;
    }

private:
    const Model& model;
    Reals distance;                            // of each node
    Flags is_end;                              // for each node
    std::vector<std::pair<double, int>> heap;  // negated distance, and node
};
