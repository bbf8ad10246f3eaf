// The problem as the kernel holds it. engine.py writes it as one flat list of numbers.
#pragma once
#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <limits>
#include <queue>
#include <vector>

constexpr double INF = std::numeric_limits<double>::infinity();
using Ints = std::vector<int>;
using Reals = std::vector<double>;

struct Reader {
    const double* next;
    double real() { return *next++; }
    int integer() { return static_cast<int>(*next++); }
    Ints list() {
        Ints items(integer());
        for (int& item : items) item = integer();
        return items;
    }
};

// SplitMix64: the same stream on every platform, which the standard distributions are not.
struct Random {
    uint64_t state;
    uint64_t bits() {
        uint64_t z = (state += 0x9E3779B97F4A7C15ULL);
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL;
        return z ^ (z >> 31);
    }
    int below(size_t n) { return static_cast<int>(((bits() >> 32) * n) >> 32); }
    double uniform() { return ((bits() >> 11) + 0.5) / 9007199254740992.0; }
    void shuffle(Ints& items) {
        for (size_t i = items.size(); i > 1; --i) std::swap(items[i - 1], items[below(i)]);
    }
};

struct Arc {
    int tail, head, resource;
    double km;
};
struct Failure {
    Ints arcs, sites;
};
struct End {
    int node, backup_ends, exempt;
};  // the last two index Model::sets
struct Demand {
    int source, max_hops;
    double units;
    std::vector<End> ends;
};

// Shortest distances from one source, by cost and, where paths are limited, by hops and km.
struct Distances {
    Reals cost, hops, km;
};

// A working path and its backup, as arcs from the source. `end` indexes the demand's ends.
struct Pair {
    int demand = -1, end = -1;
    Ints working, backup;
};
struct Share {
    Pair pair;
    double units, reduced_cost = 0;
};

struct Model {
    int nodes;
    bool dedicated, first_end_suffices, limited;
    double max_km, overflow_cost;
    std::vector<Arc> arcs;
    Reals cost, limit;     // of each resource
    Ints server_resource;  // of each node, or -1
    std::vector<Failure> failures;
    std::vector<Ints> sets;
    std::vector<Demand> demands;

    std::vector<Ints> arcs_from, failures_of_arc, failures_of_site;
    std::vector<Distances> from;  // filled for sources only
    double typical_cost = 0, total_units = 0;
    std::atomic<bool> halted{false};

    explicit Model(Reader in) {
        nodes = in.integer();
        dedicated = in.integer(), first_end_suffices = in.integer(), limited = in.integer();
        max_km = in.real(), overflow_cost = in.real();
        arcs.resize(in.integer());
        for (Arc& arc : arcs) arc = {in.integer(), in.integer(), in.integer(), in.real()};
        for (int r = in.integer(); r > 0; --r)
            cost.push_back(in.real()), limit.push_back(in.real());
        server_resource = in.list();
        failures.resize(in.integer());
        for (Failure& failure : failures) failure = {in.list(), in.list()};
        demands.resize(in.integer());
        for (Demand& demand : demands) {
            demand = {in.integer(), in.integer(), in.real(), {}};
            demand.ends.resize(in.integer());
            for (End& end : demand.ends) end = {in.integer(), in.integer(), in.integer()};
        }
        sets.resize(in.integer());
        for (Ints& set : sets) set = in.list();
        index();
    }

    int resources() const { return static_cast<int>(cost.size()); }

    // Backups that can be lit together share a scenario: a failure, or, under dedicated
    // protection, the one extra scenario that holds them all.
    int scenarios() const { return static_cast<int>(failures.size()) + 1; }
    int all_at_once() const { return static_cast<int>(failures.size()); }

    int last_node(const Pair& pair, const Ints& path) const {
        return path.empty() ? demands[pair.demand].source : arcs[path.back()].head;
    }

    // The cost of holding `units` of a resource. A limit may be broken, at a price that no plan
    // within the limits reaches, so that every search has somewhere to start.
    double cost_of(int r, double units) const { return cost_of(r, units, overflow_cost); }
    double cost_of(int r, double units, double penalty) const {
        return cost[r] * units + (units > limit[r] ? penalty * (units - limit[r]) : 0);
    }

    // The failures that activate the backup of this working path.
    Ints failures_hitting(const End& end, const Ints& working) const {
        Ints hit = failures_of_site[end.node];
        for (int a : working)
            hit.insert(hit.end(), failures_of_arc[a].begin(), failures_of_arc[a].end());
        std::sort(hit.begin(), hit.end());
        hit.erase(std::unique(hit.begin(), hit.end()), hit.end());
        for (int f : sets[end.exempt]) hit.erase(std::remove(hit.begin(), hit.end(), f), hit.end());
        return hit;
    }

    // Dijkstra's algorithm. `entry`, if given, receives the arc by which each node is reached.
    template <class Length>
    Reals distances(int source, Length length, Ints* entry = nullptr) const {
        Reals best(nodes, INF);
        std::priority_queue<std::pair<double, int>> queue;
        queue.push({best[source] = 0, source});
        while (!queue.empty()) {
            auto [negated, node] = queue.top();
            queue.pop();
            if (-negated > best[node]) continue;
            for (int a : arcs_from[node]) {
                double total = best[node] + length(a);
                if (total >= best[arcs[a].head]) continue;
                best[arcs[a].head] = total;
                if (entry) (*entry)[arcs[a].head] = a;
                queue.push({-total, arcs[a].head});
            }
        }
        return best;
    }

private:
    void index() {
        arcs_from.resize(nodes), failures_of_site.resize(nodes), from.resize(nodes);
        failures_of_arc.resize(arcs.size());
        for (size_t a = 0; a < arcs.size(); ++a) {
            arcs_from[arcs[a].tail].push_back(a);
            typical_cost += cost[arcs[a].resource] / arcs.size();
        }
        if (typical_cost <= 0) typical_cost = 1;
        for (size_t f = 0; f < failures.size(); ++f) {
            for (int a : failures[f].arcs) failures_of_arc[a].push_back(f);
            for (int node : failures[f].sites) failures_of_site[node].push_back(f);
        }
        for (const Demand& demand : demands) {
            total_units += demand.units;
            Distances& d = from[demand.source];
            if (!d.cost.empty()) continue;
            d.cost = distances(demand.source, [&](int a) { return cost[arcs[a].resource]; });
            if (!limited) continue;
            d.hops = distances(demand.source, [](int) { return 1.0; });
            d.km = distances(demand.source, [&](int a) { return arcs[a].km; });
        }
    }
};
