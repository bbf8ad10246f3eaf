// Takes out the units in one part of the network, and routes them again at their true marginal
// price. That can shut a link or open one, which moving a few units at a time never does.
#pragma once
#include "../model/random.hpp"
#include "bill.hpp"
#include "router.hpp"

namespace states {

class Rebuilder {
public:
    bool is_whole = true;  // whether all units taken out are back; a halted search may fail

    Rebuilder(Routing& routing, PathSearch& search, Random& random)
        : rules(routing.rules),
          model(rules.model),
          routing(routing),
          random(random),
          prices(routing),
          router(rules, prices, search),
          arcs(model.resources(), -1),
          nodes_of(rules.offers.size()),
          offers_at(model.nodes) {
        prices.per_length = 0.1 * model.typical_cost;
        for (int node = 0; node < model.nodes; ++node) {
            if (int server = model.server_resource[node]; server >= 0) place(server, node, node);
            for (int arc : model.arcs_from[node]) {
                arcs[model.arcs[arc].resource] = arc;
                place(model.arcs[arc].resource, node, model.arcs[arc].head);
            }
        }
    }

    // -1 for a server.
    int arc_of(int resource) const { return arcs[resource]; }

    // An offer at the end of a short random walk from this one.
    int near(int offer) {
        for (int steps = 1 + random.below(3); steps > 0; --steps) {
            const Ints& there = offers_at[nodes_of[offer][random.below(2)]];
            offer = there[random.below(there.size())];
        }
        return offer;
    }

    // Starts from these strands, rounded, and adds the units and detours that they lack. Returns a
    // demand that has no route, or -1.
    int lay_out(Layout layout) {
        for (int demand = 0; demand < rules.demands(); ++demand) {
            double units = model.demands[demand].units;
            double lacking = round_strands(layout[demand], units, rules.grain[demand]);
            for (Strand& strand : layout[demand]) {
                prices.chunk = strand.units;
                router.insert(routing, demand, std::move(strand));
            }
            if (lacking > 0) waiting.push_back({lacking, demand});
        }
        return put_back();
    }

    // Returns an offer in the part that it chose.
    int rebuild() {
        int offer = random.below(rules.offers.size());
        for (int tries = 0; tries < 20 && !is_used(offer); ++tries) {
            offer = random.below(rules.offers.size());
        }
        bool shuts = random.uniform() < SHUTS;
        int other = near(offer);
        Needs needs = needs_of(routing, rules.offers[offer]);
        Needs others = needs_of(routing, rules.offers[other]);
        double prepaid =
            std::max(others[0], others[1]) + std::max(needs[0], needs[1]) * random.uniform();
        bool opens = other != offer && random.uniform() < PREPAYS;
        prices.steer(shuts ? offer : -1, opens ? other : -1, prepaid);
        prices.per_length = model.typical_cost * 0.5 * std::pow(0.05, random.uniform());
        if (shuts) {
            take_out(offer, 1);
            if (random.uniform() < TAKES_TWO) take_out(near(offer), 1);
            move_detours_off(offer);
        } else {
            double share = std::pow(0.03, random.uniform());
            for (int there : offers_at[nodes_of[offer][random.below(2)]]) take_out(there, share);
        }
        put_back();
        return offer;
    }

private:
    // The shares of rebuilds that:
    static constexpr double SHUTS = 0.6;      // avoid one link, rather than clear around a node
    static constexpr double TAKES_TWO = 0.3;  // of those, clear another link too
    static constexpr double PREPAYS = 0.5;    // treat more room on a link nearby as paid for

    struct Waiting {
        double units;
        int demand;
        double rank = 0;
    };

    const Rules& rules;
    const Model& model;
    Routing& routing;
    Random& random;
    MarginalPrices prices;
    Router<MarginalPrices> router;
    Ints arcs;                                 // for each resource, one that takes it
    std::vector<std::array<int, 2>> nodes_of;  // for each offer
    std::vector<Ints> offers_at;               // for each node
    std::vector<Waiting> waiting;

    void place(int resource, int tail, int head) {
        int offer = rules.offer_of[resource];
        nodes_of[offer] = {tail, head};
        for (int node : {tail, head}) {
            if (!Rules::contains(offers_at[node], offer)) offers_at[node].push_back(offer);
        }
    }

    bool is_used(int offer) const {
        Needs needs = needs_of(routing, rules.offers[offer]);
        return needs[0] + needs[1] > 0;
    }

    // This share of the demands that rely on the offer.
    void take_out(int offer, double share) {
        for (int resource : rules.offers[offer].resources) {
            for (int demand : Ints(routing.users[resource].members)) {
                if (share < 1 && random.uniform() >= share) continue;
                double units = 0;
                for (size_t i = routing.layout[demand].size(); i-- > 0;) {
                    if (!routing.relies_on(demand, routing.layout[demand][i], resource)) continue;
                    units += routing.take(demand, i, INF).units;
                }
                if (units > 0) waiting.push_back({units, demand});
            }
        }
    }

    void move_detours_off(int offer) {
        for (int resource : rules.offers[offer].resources) {
            for (int demand : Ints(routing.users[resource].members)) {
                for (size_t index = 0; index < routing.layout[demand].size(); ++index) {
                    const auto& detours = routing.layout[demand][index].detours;
                    for (size_t i = 0; i < detours.size();) {
                        prices.chunk = detours[i].units;
                        bool has_moved =
                            rules.uses(demand, detours[i].path, resource) &&
                            router.move_detour(routing, demand, index, i, prices.chunk);
                        i += !has_moved;
                    }
                }
            }
        }
    }

    // The larger first, with some noise.
    int put_back() {
        double noise = 2 * random.uniform();
        for (Waiting& entry : waiting) entry.rank = entry.units * std::pow(random.uniform(), noise);
        auto is_before = [](const Waiting& one, const Waiting& other) {
            return one.rank > other.rank;
        };
        std::stable_sort(waiting.begin(), waiting.end(), is_before);
        int stuck = -1;
        for (auto [units, demand, rank] : waiting) {
            prices.chunk = units;
            if (stuck < 0 && !router.insert(routing, demand, units)) stuck = demand;
        }
        waiting.clear();
        is_whole = stuck < 0;
        return stuck;
    }
};

}  // namespace states
