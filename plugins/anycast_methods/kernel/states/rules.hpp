// The searches in this folder keep every resource's load in every state: the normal one, and one
// for each failure. So they can plan detours that depend on the failure, and demands that split
// freely or not at all. This is what they know of a problem beyond its Model.
#pragma once
#include "../model/model.hpp"
#include "../packing/staircase.hpp"

namespace states {

enum Protection { PAIRED, RESTORATION, RECONFIGURATION };

// Where some of a strand's units go during a failure.
struct Detour {
    int failure;
    double units;
    Ints path;
};

// Those of a demand's units that have the same working path, and the same backup if there is one.
struct Strand {
    int end = 0;  // among the demand's
    double units = 0;
    Ints working;
    Ints backup;                  // under paired protection
    Ints away;                    // in order, the failures that move its units or drop them
    std::vector<Detour> detours;  // in the order of their failures; for each, all units or none
};

using Strands = std::vector<Strand>;  // of one demand
using Layout = std::vector<Strands>;  // for each demand

// What can be bought for a link or a server.
struct Offer {
    Ints resources;       // one, or a link's two arcs
    bool is_joint;        // what is bought serves both
    double unit_price;    // where there are no steps
    double routing_cost;  // for each unit that the fuller resource needs
    double setup_cost;    // due once, if anything is bought
    Staircase stairs;     // it has no steps where any amount can be bought

    bool has_steps() const { return !stairs.steps.empty(); }
};

struct Rules {
    const Model& model;
    Protection protection;
    double slack;       // by how much a load may pass a capacity
    double finest;      // all amounts are multiples of this, so their sums are exact
    double most_units;  // no resource ever needs more
    Reals grain;        // for each demand: its units move in multiples of this
    std::vector<std::vector<Ints>> admissible;  // for each demand, its paths; none if any will do
    std::vector<Offer> offers;
    Ints offer_of;  // for each resource
    Layout kept;    // routes that stay, beside the demands

    explicit Rules(const Model& model) : model(model) {}

    // State f is failure f, and the last is the normal one. Dedicated backups are always lit.
    int states() const { return model.dedicated ? 1 : model.scenarios(); }
    int normal() const { return states() - 1; }
    int demands() const { return static_cast<int>(model.demands.size()); }

    const End& end_of(int demand, const Strand& strand) const {
        return model.demands[demand].ends[strand.end];
    }

    int last_node(int demand, const Ints& path) const {
        return path.empty() ? model.demands[demand].source : model.arcs[path.back()].head;
    }

    // Calls visit(resource) for the path's arcs, and for the server at its end.
    template <class Visit>
    void along(int demand, const Ints& path, Visit visit) const {
        for (int arc : path) visit(model.arcs[arc].resource);
        if (int server = model.server_resource[last_node(demand, path)]; server >= 0) visit(server);
    }

    // A backup that ends where the working path does takes nothing more from the server.
    template <class Visit>
    void along_backup(int demand, const Strand& strand, Visit visit) const {
        int own = model.server_resource[end_of(demand, strand).node];
        along(demand, strand.backup, [&](int resource) {
            if (resource != own) visit(resource);
        });
    }

    bool uses(int demand, const Ints& path, int resource) const {
        bool found = false;
        along(demand, path, [&](int other) { found |= other == resource; });
        return found;
    }

    bool is_exempt(const End& end, int failure) const {
        return contains(model.sets[end.exempt], failure);
    }

    bool is_hit(int demand, const Ints& path, int failure) const {
        auto is_cut = [&](int arc) { return contains(model.failures_of_arc[arc], failure); };
        return contains(model.failures_of_site[last_node(demand, path)], failure) ||
               std::any_of(path.begin(), path.end(), is_cut);
    }

    // The `away` of a new strand. A paired one stays where it is under the failures it is exempt
    // from; any other leaves its capacity to the rest.
    Ints away_from(const End& end, const Ints& working) const {
        Ints hit = model.failures_hitting(end, working);
        if (protection == PAIRED || model.sets[end.exempt].empty()) return hit;
        hit.insert(hit.end(), model.sets[end.exempt].begin(), model.sets[end.exempt].end());
        std::sort(hit.begin(), hit.end());
        return hit;
    }

    static bool contains(const Ints& items, int value) {
        return std::find(items.begin(), items.end(), value) != items.end();
    }
};

}  // namespace states
