// The problem with the indexes that all algorithms share.
//
// A state is a failure or none. State f is failure f, and the normal state comes after those.
#pragma once
#include <atomic>

#include "problem.hpp"

// An arc, as seen from one of its nodes.
struct Hop {
    int arc;
    int resource;
    int node;         // the other one
    int onward = -1;  // where just one other link meets it, that link's place among its hops
};

using Hops = std::vector<std::vector<Hop>>;  // for each node

struct Model : Problem {
    Hops hops_from;
    Hops hops_to;
    std::vector<Ints> failures_of_arc;   // of each arc
    std::vector<Ints> failures_of_site;  // of each node
    Ints offer_of;                       // for each resource
    Routes kept;                         // routes that stay, beside the demands
    std::vector<Routes> earlier;  // for each demand, routes that should stay if that costs nothing
    int states = 1;               // those in which loads can differ
    bool reroutes = false;        // some demand does
    bool has_steps = false;       // some price rises in steps
    bool arcs_are_flat = true;
    std::atomic<bool> halted{false};  // set from another thread when the run stops

    explicit Model(Problem problem)
        : Problem(std::move(problem)),
          hops_from(nodes),
          hops_to(nodes),
          failures_of_arc(arcs.size()),
          failures_of_site(nodes),
          offer_of(resources()),
          earlier(demands.size()) {
        index_arcs();
        for (size_t failure = 0; failure < failures.size(); ++failure) {
            for (int arc : failures[failure].arcs) failures_of_arc[arc].push_back(failure);
            for (int node : failures[failure].sites) failures_of_site[node].push_back(failure);
        }
        for (size_t offer = 0; offer < offers.size(); ++offer) {
            for (int resource : offers[offer].resources) offer_of[resource] = offer;
            has_steps |= offers[offer].has_steps() || offers[offer].setup_cost > 0;
        }
        for (const Arc& arc : arcs) arcs_are_flat &= offers[offer_of[arc.resource]].is_flat();
        for (const Demand& demand : demands) {
            reroutes |= demand.reroutes();
            if (demand.protection != DEDICATED) states = normal() + 1;
        }
    }

    int resources() const { return length.size(); }
    int normal() const { return failures.size(); }
    const End& end_of(const WorkingPath& path) const { return demands[path.demand].ends[path.end]; }

    int last_node(const Demand& demand, const Ints& path) const {
        return path.empty() ? demand.source : arcs[path.back()].head;
    }

    bool keeps(Limits most, const Ints& path) const {
        double km = 0;
        for (int arc : path) km += arcs[arc].km;
        return int(path.size()) <= most.hops && km <= most.km;
    }

    // A backup that ends at `own_end`, as its working path does, takes nothing from the server.
    PathPointer path(const Demand& demand, const Ints& steps, int own_end = -1) const {
        auto made = std::make_shared<Path>();
        describe(*made, demand, steps, own_end);
        return made;
    }

    // Still without detours. `backup` is ignored where the route needs none.
    Route route(int index, double units, const Ints& working, const Ints& backup = {}) const {
        const Demand& demand = demands[index];
        auto made = std::make_shared<WorkingPath>();
        describe(*made, demand, working, -1);
        int last = last_node(demand, working);
        made->demand = index;
        made->protection = demand.protection;
        for (made->end = 0; demand.ends.at(made->end).node != last;) ++made->end;

        Ints& hits = made->hits = failures_of_site[last];
        for (int arc : working) {
            hits.insert(hits.end(), failures_of_arc[arc].begin(), failures_of_arc[arc].end());
        }
        std::sort(hits.begin(), hits.end());
        hits.erase(std::unique(hits.begin(), hits.end()), hits.end());
        if (demand.reroutes()) made->released = hits;
        for (int set : {end_of(*made).exempt, demand.exempt}) {
            for (int failure : sets[set]) remove_value(hits, failure);
        }
        bool has_backup = !demand.reroutes() && !hits.empty();
        return {made, has_backup ? path(demand, backup, last) : nullptr, units};
    }

private:
    void describe(Path& path, const Demand& demand, const Ints& steps, int own_end) const {
        path.arcs = steps;
        path.resources.reserve(steps.size() + 1);
        for (int arc : steps) {
            path.resources.push_back(arcs[arc].resource);
            path.length += length[arcs[arc].resource];
            path.hash = (path.hash + arc + 1) * 0x9E3779B97F4A7C15ULL;
        }
        int last = last_node(demand, steps);
        if (last != own_end && server_resource[last] >= 0) {
            path.resources.push_back(server_resource[last]);
        }
    }

    void index_arcs() {
        for (int arc = 0; arc < int(arcs.size()); arc += one_way ? 2 : 1) {
            hops_from[arcs[arc].tail].push_back({arc, arcs[arc].resource, arcs[arc].head});
            hops_to[arcs[arc].head].push_back({arc, arcs[arc].resource, arcs[arc].tail});
        }
        for (Hops* hops : {&hops_from, &hops_to}) {
            for (std::vector<Hop>& own : *hops) {
                for (Hop& hop : own) {
                    const std::vector<Hop>& next = (*hops)[hop.node];
                    if (next.size() == 2 && !one_way) hop.onward = next[0].arc == (hop.arc ^ 1);
                }
            }
        }
    }
};
