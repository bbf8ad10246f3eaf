// The problem with the indexes that all searches share.
#pragma once
#include <atomic>
#include <queue>

#include "problem.hpp"

// An arc, as seen from one of its nodes.
struct Hop {
    int arc;
    int resource;
    int node;         // the other one
    int onward = -1;  // where just one other link meets it, that link's place among its hops
};

struct Model : Problem {
    std::vector<Ints> arcs_from;              // of each node
    std::vector<Ints> arcs_to;                // of each node
    std::vector<std::vector<Hop>> hops_from;  // the same arcs, for the innermost loops
    std::vector<std::vector<Hop>> hops_to;
    std::vector<Ints> failures_of_arc;   // of each arc
    std::vector<Ints> failures_of_site;  // of each node
    double total_units = 0;              // with those on kept routes
    bool arcs_are_flat = true;           // if not, distances by cost depend on the prices at hand
    std::atomic<bool> halted{false};     // set from another thread when the run stops

    explicit Model(Problem problem)
        : Problem(std::move(problem)),
          arcs_from(nodes),
          arcs_to(nodes),
          hops_from(nodes),
          hops_to(nodes),
          failures_of_arc(arcs.size()),
          failures_of_site(nodes) {
        arcs_are_flat = !by_state;
        for (size_t arc = 0; arc < arcs.size(); ++arc) {
            if (one_way && arc % 2) continue;
            arcs_from[arcs[arc].tail].push_back(arc);
            arcs_to[arcs[arc].head].push_back(arc);
            arcs_are_flat &= tariff.is_flat(arcs[arc].resource);
        }
        for (int node = 0; node < nodes; ++node) {
            for (int arc : arcs_from[node]) {
                hops_from[node].push_back({arc, arcs[arc].resource, arcs[arc].head});
            }
            for (int arc : arcs_to[node]) {
                hops_to[node].push_back({arc, arcs[arc].resource, arcs[arc].tail});
            }
        }
        for (auto* hops : {&hops_from, &hops_to}) {
            for (std::vector<Hop>& own : *hops) {
                for (Hop& hop : own) {
                    const std::vector<Hop>& next = (*hops)[hop.node];
                    if (next.size() == 2 && !one_way) hop.onward = next[0].arc == (hop.arc ^ 1);
                }
            }
        }
        for (size_t failure = 0; failure < failures.size(); ++failure) {
            for (int arc : failures[failure].arcs) failures_of_arc[arc].push_back(failure);
            for (int node : failures[failure].sites) failures_of_site[node].push_back(failure);
        }
        for (const Share& share : kept) total_units += share.units;
        for (const Demand& demand : demands) total_units += demand.units;
    }

    int resources() const { return static_cast<int>(tariff.cost.size()); }
    double arc_cost(int arc) const { return tariff.cost[arcs[arc].resource]; }

    // Backups that can be lit together share a scenario: a failure, or, under dedicated
    // protection, the one extra scenario that holds them all.
    int scenarios() const { return static_cast<int>(failures.size()) + 1; }
    int all_at_once() const { return static_cast<int>(failures.size()); }

    Limits limits(const Demand& demand, bool is_working) const {
        if (!is_working) return {demand.max_hops, max_km};
        return {std::min(demand.max_hops, max_working_hops), max_working_km};
    }

    bool keeps(Limits most, const Ints& path) const {
        double km = 0;
        for (int arc : path) km += arcs[arc].km;
        return int(path.size()) <= most.hops && km <= most.km;
    }

    int last_node(const Pair& pair, const Ints& path) const {
        return path.empty() ? demands[pair.demand].source : arcs[path.back()].head;
    }

    // The failures that activate the backup of this working path, in order.
    Ints failures_hitting(const End& end, const Ints& working) const {
        Ints hit = failures_of_site[end.node];
        for (int arc : working) {
            hit.insert(hit.end(), failures_of_arc[arc].begin(), failures_of_arc[arc].end());
        }
        std::sort(hit.begin(), hit.end());
        hit.erase(std::unique(hit.begin(), hit.end()), hit.end());
        for (int failure : sets[end.exempt]) remove_value(hit, failure);
        return hit;
    }

    // The same, with the demand's own exemptions too.
    Ints failures_hitting(const Pair& pair) const {
        const Demand& demand = demands[pair.demand];
        Ints hit = failures_hitting(demand.ends[pair.end], pair.working);
        for (int failure : sets[demand.exempt]) remove_value(hit, failure);
        return hit;
    }

    // Dijkstra's algorithm. `entry`, if given, receives the arc by which each node is reached.
    template <class Length>
    Reals distances(int source, Length length, Ints* entry = nullptr) const {
        Reals best(nodes, INF);
        std::priority_queue<std::pair<double, int>> queue;  // negated distance, and node
        best[source] = 0;
        queue.push({0, source});
        while (!queue.empty()) {
            auto [negated, node] = queue.top();
            queue.pop();
            if (-negated > best[node]) continue;
            for (int arc : arcs_from[node]) {
                int head = arcs[arc].head;
                double total = best[node] + length(arc);
                if (total >= best[head]) continue;
                best[head] = total;
                if (entry) (*entry)[head] = arc;
                queue.push({-total, head});
            }
        }
        return best;
    }

    // The same, backwards: `best` starts as the price of stopping at each node, and ends as the
    // least price from there on.
    template <class Length>
    void measure_back(Reals& best, Length length) const {
        std::priority_queue<std::pair<double, int>> queue;
        for (int node = 0; node < nodes; ++node) {
            if (best[node] < INF) queue.push({-best[node], node});
        }
        while (!queue.empty()) {
            auto [negated, node] = queue.top();
            queue.pop();
            if (-negated > best[node]) continue;
            for (int arc : arcs_to[node]) {
                int tail = arcs[arc].tail;
                double total = best[node] + length(arc);
                if (total >= best[tail]) continue;
                best[tail] = total;
                queue.push({-total, tail});
            }
        }
    }
};
