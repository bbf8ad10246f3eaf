// Dijkstra's algorithm from one source, carried only as far as the questions asked of it need.
// So a search near a source costs the same in a network of any size.
#pragma once
#include "../model/model.hpp"

class LazyDistances {
public:
    Ints settled;  // nodes, nearest first

    // With `hops_to`, the distances are to the source.
    explicit LazyDistances(const std::vector<std::vector<Hop>>& hops)
        : hops(hops), distance(hops.size(), INF) {}

    int source() const { return reached.empty() ? -1 : reached.front(); }

    void start(int source) {
        for (int node : reached) distance[node] = INF;
        reached.assign(1, source);
        settled.clear();
        distance[source] = 0;
        heap.assign(1, {0, source});
    }

    // No node that is yet to be settled is nearer.
    double radius() const { return heap.empty() ? INF : -heap.front().first; }

    // The distance as far as it is known, which is never too much.
    double at_least(int node) const { return std::min(distance[node], radius()); }

    // The distance, or anything from `enough` up that is not above it.
    template <class Length>
    double to(int node, Length length, double enough = INF) {
        while (radius() < std::min(distance[node], enough)) settle_next(length);
        return at_least(node);
    }

    // The radius must be finite. `length` is of an arc, and the same since `start`.
    template <class Length>
    void settle_next(Length length) {
        int node = heap.front().second;
        pop();
        settled.push_back(node);
        for (const Hop& hop : hops[node]) {
            if (distance[hop.node] <= distance[node]) continue;
            double total = distance[node] + length(hop.arc);
            if (total >= distance[hop.node]) continue;
            if (distance[hop.node] == INF) reached.push_back(hop.node);
            distance[hop.node] = total;
            heap.push_back({-total, hop.node});
            std::push_heap(heap.begin(), heap.end());
        }
        while (!heap.empty() && radius() > distance[heap.front().second]) pop();
    }

private:
    const std::vector<std::vector<Hop>>& hops;
    Reals distance;                            // of each node
    Ints reached;                              // the nodes with a finite distance
    std::vector<std::pair<double, int>> heap;  // negated distance, and node

    void pop() {
        std::pop_heap(heap.begin(), heap.end());
        heap.pop_back();
    }
};
