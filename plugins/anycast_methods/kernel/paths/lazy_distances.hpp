// Dijkstra's algorithm, carried only as far as the questions asked of it need. So a search near a
// source costs the same in a network of any size.
#pragma once
#include "../model/model.hpp"
#include "node_heap.hpp"

class LazyDistances {
public:
    Ints settled;  // nodes, nearest first

    // With `hops_to`, the distances are to the source.
    explicit LazyDistances(const Hops& hops)
        : hops(hops), distance(hops.size(), INF), entry(hops.size()) {}

    int source() const { return reached.empty() ? -1 : reached.front(); }

    void start(int source) {
        clear();
        offer(source, 0, -1);
    }

    // From several sources, each with a distance of its own, to every node.
    template <class Start, class Length>
    void measure(const Ints& sources, Start at_source, Length length) {
        clear();
        for (int node : sources) offer(node, at_source(node), -1);
        while (radius() < INF) settle_next(length);
    }

    // No node that is yet to be settled is nearer.
    double radius() const { return heap.empty() ? INF : heap.top().price; }

    // The distance as far as it is known, which is never too much.
    double at_least(int node) const { return std::min(distance[node], radius()); }

    // The last arc on the way to the node; -1 at a source, and where there is no way.
    int arc_into(int node) const { return distance[node] < INF ? entry[node] : -1; }

    // The distance, or anything from `enough` up that is not above it.
    template <class Length>
    double to(int node, Length length, double enough = INF) {
        while (radius() < std::min(distance[node], enough)) settle_next(length);
        return at_least(node);
    }

    // The radius must be finite. `length` is of a hop, and the same since `start`.
    template <class Length>
    void settle_next(Length length) {
        int node = heap.pop().node;
        settled.push_back(node);
        for (const Hop& hop : hops[node]) {
            if (distance[hop.node] <= distance[node]) continue;
            offer(hop.node, distance[node] + length(hop), hop.arc);
        }
        while (!heap.empty() && radius() > distance[heap.top().node]) heap.pop();
    }

private:
    const Hops& hops;
    Reals distance;  // of each node
    Ints entry;      // for each node that is reached, its `arc_into`
    Ints reached;    // the nodes with a finite distance
    NodeHeap heap;

    void clear() {
        for (int node : reached) distance[node] = INF;
        reached.clear();
        settled.clear();
        heap.clear();
    }

    void offer(int node, double total, int arc) {
        if (total >= distance[node]) return;
        if (distance[node] == INF) reached.push_back(node);
        distance[node] = total;
        entry[node] = arc;
        heap.push(total, node);
    }
};
