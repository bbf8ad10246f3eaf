// The cheapest path without limits: Dijkstra's algorithm from both sides at once.
//
// Most arcs are free for a backup, which pays where it crosses a few cuts. A search from the source
// alone would cover the whole network before it paid for the cut around the server. Free arcs
// go through a plain queue, which is faster than the heap and favours few hops. The side with the
// shorter queue goes next.
#pragma once
#include "query.hpp"

class TwoWaySearch {
public:
    TwoWaySearch(const Model& model, const Surviving& surviving, int64_t& steps)
        : model(model),
          surviving(surviving),
          steps(steps),
          ahead(model.nodes),
          behind(model.nodes) {}

    // The price of the cheapest path, which is put into `arcs`, if that is below `limit`.
    template <class Price>
    double find(const Query& query, double limit, Price& price, Ints& arcs) {
        const Ints& goals = model.sets[query.goals];
        is_two_way = goals.size() <= MOST_GOALS;
        best = limit;
        meeting = -1;
        ahead.clear();
        behind.clear();
        if (is_two_way) {
            for (int node : goals) {
                double stop = surviving.stop_price(node, price);
                if (reach<false>(node, stop, -1, price)) behind.enqueue(node);
            }
            behind.advance();
        }
        if (!reach<true>(query.demand.source, 0, -1, price)) return INF;
        ahead.enqueue(query.demand.source);
        for (; ahead.radius + behind.radius < best; ++steps) {
            bool forward = !is_two_way || ahead.waiting() <= behind.waiting();
            forward ? expand<true>(price) : expand<false>(price);
        }
        if (meeting < 0) return INF;
        trace(arcs);
        return best;
    }

private:
    // With more, one is near, and setting out from all of them costs more than it saves.
    static constexpr size_t MOST_GOALS = 4;

    struct Side {
        Reals price;  // of each node
        Ints arc;     // for each node, the arc by which this side reaches it, or -1
        Ints reached;
        Ints queue;  // nodes in the order in which they are settled
        size_t next = 0;
        double radius = 0;                         // the price of the nodes left in the queue
        std::vector<std::pair<double, int>> heap;  // dearer nodes, with their negated price

        explicit Side(int nodes) : price(nodes, INF), arc(nodes) {}

        size_t waiting() const { return queue.size() - next; }

        void clear() {
            for (int node : reached) price[node] = INF;
            reached.clear();
            queue.clear();
            heap.clear();
            next = 0;
            radius = 0;
        }

        void enqueue(int node) {
            if (price[node] == radius) return queue.push_back(node);
            heap.push_back({-price[node], node});
            std::push_heap(heap.begin(), heap.end());
        }

        // Leaves a node in the queue, or the radius infinite.
        void advance() {
            while (next == queue.size() && !heap.empty()) {
                auto [negated, node] = heap.front();
                std::pop_heap(heap.begin(), heap.end());
                heap.pop_back();
                radius = -negated;
                if (radius == price[node]) queue.push_back(node);
            }
            if (next == queue.size()) radius = INF;
        }
    };

    const Model& model;
    const Surviving& surviving;
    int64_t& steps;
    Side ahead;   // from the source
    Side behind;  // from the goals
    bool is_two_way = false;
    double best = INF;
    int meeting = -1;  // the node at which the cheapest path so far joins the sides

    template <bool FORWARD, class Price>
    void expand(Price& price_of) {
        Side& side = FORWARD ? ahead : behind;
        int node = side.queue[side.next++];
        const auto& hops = FORWARD ? model.hops_from : model.hops_to;
        for (const Hop& first : hops[node]) {
            // Along a chain of nodes with one way on, nothing needs to wait in the queue.
            double price = side.radius;
            for (const Hop* hop = &first;; hop = &hops[hop->node][hop->onward]) {
                if (side.price[hop->node] <= price || surviving.is_cut(hop->arc)) break;
                price += hop->uses.sum(price_of);
                if (!reach<FORWARD>(hop->node, price, hop->arc, price_of)) break;
                if (hop->onward >= 0) continue;
                side.enqueue(hop->node);
                break;
            }
        }
        side.advance();
    }

    // Whether that is the cheapest way to the node so far, and of any use.
    template <bool FORWARD, class Price>
    bool reach(int node, double price, int arc, Price& price_of) {
        Side& side = FORWARD ? ahead : behind;
        Side& other = FORWARD ? behind : ahead;
        if (price >= side.price[node] || price >= best) return false;
        if (side.price[node] == INF) side.reached.push_back(node);
        side.price[node] = price;
        side.arc[node] = arc;
        double total =
            price + (is_two_way ? other.price[node] : surviving.stop_price(node, price_of));
        if (total < best) {
            best = total;
            meeting = node;
        }
        return true;
    }

    void trace(Ints& arcs) const {
        arcs.clear();
        for (int arc = ahead.arc[meeting]; arc >= 0; arc = ahead.arc[model.arcs[arc].tail]) {
            arcs.push_back(arc);
        }
        std::reverse(arcs.begin(), arcs.end());
        if (!is_two_way) return;
        for (int arc = behind.arc[meeting]; arc >= 0; arc = behind.arc[model.arcs[arc].head]) {
            // A rounding error can favour halves that touch twice. The loop is cut out.
            int head = model.arcs[arc].head;
            auto leaves = [&](int other) { return model.arcs[other].tail == head; };
            auto loop = arcs.end();
            if (ahead.price[head] < INF) loop = std::find_if(arcs.begin(), arcs.end(), leaves);
            if (loop == arcs.end()) {
                arcs.push_back(arc);
            } else {
                arcs.erase(loop, arcs.end());
            }
        }
    }
};
