// The cheapest path without limits: Dijkstra's algorithm from both sides at once.
//
// Most arcs are free for a backup, which pays where it crosses a few cuts. A search from the source
// alone would cover the whole network before it paid for the cut around the server. Free arcs
// go through a plain queue, which is faster than the heap and favours few hops. The side with the
// shorter queue goes next. With a guide it is A*, from the source alone.
#pragma once
#include "node_heap.hpp"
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
        guide = query.guide;
        first_node = guide ? model.layer_of(query.demand.source) * (model.nodes / model.layers) : 0;
        is_two_way =
            !guide && (goals.size() <= MOST_GOALS || NODES_PER_PAIR * goals.size() * goals.size() <=
                                                         size_t(model.nodes / model.layers));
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
        int source = query.demand.source;
        if (!reach<true>(source, ahead.radius = rest(source), -1, price)) return INF;
        ahead.enqueue(source);
        for (; ahead.radius + behind.radius < best; ++steps) {
            bool forward = !is_two_way || ahead.waiting() <= behind.waiting();
            forward ? expand<true>(price) : expand<false>(price);
        }
        if (meeting < 0) return INF;
        trace(arcs);
        return best;
    }

private:
    // With more goals one is near, and setting out from all of them costs more than it saves;
    // unless the network has so many nodes for each pair of them.
    static constexpr size_t MOST_GOALS = 4;
    static constexpr size_t NODES_PER_PAIR = 4;

    // A node is reached, and queued, at most once in a search. So those lists need no check on
    // their size.
    struct Side {
        Reals price;  // of each node, with the guide's
        Ints arc;     // for each node, the arc by which this side reaches it, or -1
        Ints reached;
        Ints queue;  // nodes at the radius
        int reached_count = 0;
        int next = 0;  // in the queue,
        int last = 0;  // and its end
        double radius = 0;
        NodeHeap heap;  // dearer nodes

        explicit Side(int nodes) : price(nodes, INF), arc(nodes), reached(nodes), queue(nodes) {}

        int waiting() const { return last - next; }

        void clear() {
            while (reached_count) price[reached[--reached_count]] = INF;
            heap.clear();
            radius = next = last = 0;
        }

        void enqueue(int node) {
            if (price[node] == radius) return void(queue[last++] = node);
            heap.push(price[node], node);
        }

        // Leaves a node in the queue, or the radius infinite.
        void advance() {
            while (next == last && !heap.empty()) {
                auto [least, node] = heap.pop();
                if ((radius = least) == price[node]) queue[last++] = node;
            }
            if (next == last) radius = INF;
        }
    };

    const Model& model;
    const Surviving& surviving;
    int64_t& steps;
    Side ahead;   // from the source
    Side behind;  // from the goals
    bool is_two_way = false;
    const double* guide = nullptr;
    int first_node = 0;  // of the guide's layer
    double best = INF;
    int meeting = -1;  // the node at which the cheapest path so far joins the sides

    double rest(int node) const { return guide ? guide[node - first_node] : 0; }

    template <bool FORWARD, class Price>
    void expand(Price& price_of) {
        Side& side = FORWARD ? ahead : behind;
        int node = side.queue[guide ? --side.last : side.next++];  // a good guide leads straight on
        const auto& hops = FORWARD ? model.hops_from : model.hops_to;
        for (const Hop& first : hops[node]) {
            // Along a chain of nodes with one way on, nothing needs to wait in the queue.
            double price = side.radius;
            int from = node;
            for (const Hop* hop = &first;; hop = &hops[hop->node][hop->onward]) {
                if (side.price[hop->node] <= price || surviving.is_cut(hop->arc)) break;
                double own = hop->uses.sum(price_of);
                if (guide) own = std::max(0.0, own + rest(hop->node) - rest(from));
                price += own;
                from = hop->node;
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
        if (side.price[node] == INF) side.reached[side.reached_count++] = node;
        side.price[node] = price;
        side.arc[node] = arc;
        double total = price + (is_two_way ? other.price[node]
                                           : surviving.stop_price(node, price_of) - rest(node));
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
