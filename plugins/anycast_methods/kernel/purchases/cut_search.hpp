// Looks for a set of nodes whose way out is too small for its traffic in one state, by tabu search:
// each step moves the one node across the border that leaves the least room.
#pragma once
#include <map>

#include "../loads/loads.hpp"

struct Cut {
    Ints resources;
    double units;  // that they must hold together
};

class CutSearch {
public:
    int64_t steps = 0;  // so far, as a measure of time

    explicit CutSearch(const Model& model)
        : model(model),
          is_symmetric(model.arcs.size() > 1 && model.arcs[0].resource == model.arcs[1].resource) {}

    // Starts from either side of an overloaded arc, as far as arcs with room reach.
    std::optional<Cut> near(const Loads& loads, const Reals& capacities, int arc, int state) {
        capacity = &capacities;
        traffic = &traffic_in(state);
        is_cut.assign(model.arcs.size(), false);
        if (state != model.normal()) {
            for (int other : model.failures[state].arcs) is_cut[other] = true;
        }
        for (bool forwards : {true, false}) {
            start_from(reach(loads, arc, state, forwards));
            if (descend(arc)) return border();
        }
        return {};
    }

private:
    static constexpr double FULL = 0.9;  // the share of its capacity from which an arc has no room
    static constexpr int MOST_IDLE_STEPS =
        12;  // more find more cuts, and waste more time where there is none
    static constexpr int TABU_STEPS = 7;  // for which a node that has moved stays put

    // The traffic, pooled by the set of nodes at which it may be served.
    struct Traffic {
        std::vector<std::vector<std::pair<int, double>>> supplies;  // of each node: pool and units
        std::vector<Ints> serves;                                   // for each node, the pools
        Ints goal_count;                                            // of each pool
    };

    const Model& model;
    const bool is_symmetric;  // traffic into the set takes the same resources
    std::map<int, Traffic> known_traffic;
    Flags is_special;  // for each state: whether it closes a site or excuses a demand

    const Reals* capacity = nullptr;
    const Traffic* traffic = nullptr;
    Flags is_cut;         // for each arc
    Flags inside;         // for each node
    Ints goals_inside;    // for each pool
    Reals supply_inside;  // for each pool
    Reals supply;         // for each pool
    double crossing = 0;  // the units that must cross the border
    double held = 0;      // the capacity that they have for it

    // Failures that close no site and excuse no demand share their traffic.
    const Traffic& traffic_in(int state) {
        if (is_special.empty()) {
            for (const Failure& failure : model.failures)
                is_special.push_back(!failure.sites.empty());
            is_special.push_back(true);
            for (const auto& ends : model.end_lists) {
                for (const End& end : ends) {
                    for (int failure : model.sets[end.exempt]) is_special[failure] = true;
                }
            }
        }
        bool is_normal = state == model.normal();
        auto [entry, is_new] = known_traffic.try_emplace(is_special[state] ? state : -1);
        Traffic& found = entry->second;
        if (!is_new) return found;
        found.supplies.resize(model.nodes);
        found.serves.resize(model.nodes);
        std::map<Ints, int> pools;
        for (const Demand& demand : model.demands) {
            Ints goals;
            bool is_excused = contains(model.sets[demand.exempt], state);
            for (size_t i = 0; i < demand.ends.size(); ++i) {
                const End& end = demand.ends[i];
                is_excused |= contains(model.sets[end.exempt], state);
                if (is_normal) goals.push_back(end.node);
                if (is_normal || (i > 0 && demand.ends[i - 1].backup_ends == end.backup_ends))
                    continue;
                for (int node : model.sets[end.backup_ends]) {
                    if (!contains(model.failures[state].sites, node)) goals.push_back(node);
                }
            }
            if (is_excused) continue;
            auto [pool, is_new_pool] = pools.try_emplace(goals, pools.size());
            if (is_new_pool) {
                found.goal_count.push_back(goals.size());
                for (int node : goals) found.serves[node].push_back(pool->second);
            }
            found.supplies[demand.source].push_back({pool->second, demand.units});
        }
        return found;
    }

    Flags reach(const Loads& loads, int arc, int state, bool forwards) const {
        auto [tail, head, resource, km] = model.arcs[arc];
        Flags found(model.nodes, !forwards);
        Ints queue{forwards ? tail : head};
        found[queue[0]] = forwards;
        for (size_t i = 0; i < queue.size(); ++i) {
            for (const Hop& step : (forwards ? model.hops_from : model.hops_to)[queue[i]]) {
                int node = step.node;
                bool is_full =
                    loads.load(step.resource, state) >= FULL * (*capacity)[step.resource];
                if (is_cut[step.arc] || is_full || found[node] == forwards || node == tail ||
                    node == head)
                    continue;
                found[node] = forwards;
                queue.push_back(node);
            }
        }
        return found;
    }

    void start_from(const Flags& nodes) {
        size_t pools = traffic->goal_count.size();
        inside.assign(model.nodes, false);
        goals_inside.assign(pools, 0);
        supply_inside.assign(pools, 0);
        supply.assign(pools, 0);
        for (const auto& own : traffic->supplies) {
            for (auto [pool, units] : own) supply[pool] += units;
        }
        crossing = held = 0;
        for (int node = 0; node < model.nodes; ++node) {
            if (nodes[node]) flip(node);
        }
    }

    double crossing_of(int pool) const {
        if (goals_inside[pool] == 0) return supply_inside[pool];
        bool must_enter = is_symmetric && goals_inside[pool] == traffic->goal_count[pool];
        return must_enter ? supply[pool] - supply_inside[pool] : 0;
    }

    double room_on(int arc) const {
        return is_cut[arc] ? 0 : std::min((*capacity)[model.arcs[arc].resource], model.most_units);
    }

    void flip(int node) {
        int sign = inside[node] ? -1 : 1;
        for (auto [pool, units] : traffic->supplies[node]) {
            crossing -= crossing_of(pool);
            supply_inside[pool] += sign * units;
            crossing += crossing_of(pool);
        }
        for (int pool : traffic->serves[node]) {
            crossing -= crossing_of(pool);
            goals_inside[pool] += sign;
            crossing += crossing_of(pool);
        }
        for (const Hop& hop : model.hops_from[node])
            held += inside[hop.node] ? 0 : sign * room_on(hop.arc);
        for (const Hop& hop : model.hops_to[node])
            held -= inside[hop.node] ? sign * room_on(hop.arc) : 0;
        inside[node] = !inside[node];
        steps += 1 + traffic->supplies[node].size() / 30;
    }

    bool is_on_border(int node) const {
        auto is_across = [&](const Hop& hop) {
            return room_on(hop.arc) > 0 && inside[hop.node] != inside[node];
        };
        const auto& out = model.hops_from[node];
        const auto& in = model.hops_to[node];
        return std::any_of(out.begin(), out.end(), is_across) ||
               std::any_of(in.begin(), in.end(), is_across);
    }

    // The arc stays in the cut. Returns whether that is too small at the end.
    bool descend(int arc) {
        Ints free_from(model.nodes, 0);
        free_from[model.arcs[arc].tail] = free_from[model.arcs[arc].head] =
            std::numeric_limits<int>::max();
        double least = INF;
        double margin = 100 * model.slack;
        for (int step = 0, idle = 0; idle < MOST_IDLE_STEPS && held + margin >= crossing;
             ++step, ++idle) {
            steps += model.nodes / 8;
            int chosen = -1;
            double best = INF;
            for (int node = 0; node < model.nodes; ++node) {
                if (free_from[node] > step || !is_on_border(node)) continue;
                flip(node);
                if (held - crossing < best) {
                    best = held - crossing;
                    chosen = node;
                }
                flip(node);
            }
            if (chosen < 0) break;
            flip(chosen);
            free_from[chosen] = step + 1 + TABU_STEPS;
            if (best < least) {
                least = best;
                idle = 0;
            }
        }
        return held + margin < crossing;
    }

    Cut border() const {
        Cut cut{{}, crossing};
        for (int node = 0; node < model.nodes; ++node) {
            for (const Hop& hop : model.hops_from[node]) {
                if (inside[node] && !inside[hop.node] && !is_cut[hop.arc])
                    cut.resources.push_back(hop.resource);
            }
        }
        return cut;
    }
};
