// Ruin and recreate: takes out the units in one part of the network, and routes them again at their
// true marginal price. That can shut a link or open one, which moving a few units never does.
#pragma once
#include "../model/random.hpp"
#include "../prices/marginal_prices.hpp"
#include "../routing/router.hpp"

class Rebuilder {
public:
    Router<MarginalPrices> router;

    Rebuilder(const Model& model, Plan& plan, MarginalPrices& prices, Random& random)
        : router(model, plan, prices, PAIR_STEPS),
          model(model),
          plan(plan),
          prices(prices),
          random(random),
          nodes_of(model.offers.size()),
          offers_at(model.nodes / model.layers) {
        for (int node = 0; node < model.nodes; ++node) {
            if (int server = model.server_resource[node]; server >= 0) place(server, node, node);
            for (const Hop& hop : model.hops_from[node])
                place(hop.uses.first.resource, node, hop.node);
        }
    }

    // An offer at the end of a short random walk from this one.
    int near(int offer) {
        for (int steps = 1 + random.below(3); steps > 0; --steps) {
            const Ints& there = offers_at[nodes_of[offer][random.below(2)]];
            offer = there[random.below(there.size())];
        }
        return offer;
    }

    // Returns an offer in the part that it chose, or -1 if a halted search left some units out.
    int rebuild() {
        int offer = random.below(model.offers.size());
        for (int tries = 0; tries < 20 && need_of(offer) == 0; ++tries)
            offer = random.below(model.offers.size());
        bool shuts = random.uniform() < SHUTS;
        int other = near(offer);
        prices.avoided = shuts ? offer : -1;
        prices.prepaid = other != offer && random.uniform() < PREPAYS ? other : -1;
        prices.prepaid_need = need_of(other) + need_of(offer) * random.uniform();
        prices.per_length =
            model.typical_cost * random.log_uniform(LEAST_PER_LENGTH, MOST_PER_LENGTH);
        if (shuts) {
            take_out(offer, 1);
            if (random.uniform() < TAKES_TWO) take_out(near(offer), 1);
            move_detours_off(offer);
        } else {
            double share = random.log_uniform(LEAST_SHARE, 1);
            for (int there : offers_at[nodes_of[offer][random.below(2)]]) take_out(there, share);
        }
        return put_back() ? offer : -1;
    }

private:
    static constexpr double PAIR_STEPS = 12;  // see SearchState
    // The shares of rebuilds that:
    static constexpr double SHUTS = 0.6;         // avoid one link, rather than clear around a node
    static constexpr double TAKES_TWO = 0.3;     // of those, clear another link too
    static constexpr double PREPAYS = 0.5;       // treat more room on a link nearby as paid for
    static constexpr double LEAST_SHARE = 0.03;  // of the demands around a node, to be taken out
    // The price of a unit of length, in typical costs. With less, paths wander through free
    // capacity.
    static constexpr double LEAST_PER_LENGTH = 0.025;
    static constexpr double MOST_PER_LENGTH = 0.5;

    struct Waiting {
        double units;
        int demand;
        double rank = 0;
    };

    const Model& model;
    Plan& plan;
    MarginalPrices& prices;
    Random& random;
    std::vector<std::array<int, 2>> nodes_of;  // for each offer
    std::vector<Ints> offers_at;               // for each node of one layer
    std::vector<Waiting> waiting;

    void place(int resource, int tail, int head) {
        int offer = model.offer_of[resource];
        nodes_of[offer] = {tail % int(offers_at.size()), head % int(offers_at.size())};
        for (int node : nodes_of[offer]) {
            if (!contains(offers_at[node], offer)) offers_at[node].push_back(offer);
        }
    }

    double need_of(int offer) const {
        Needs needs = plan.loads.needs(offer);
        return std::max(needs[0], needs[1]);
    }

    // Calls visit(demand, resource) for the demands that use the offer now.
    template <class Visit>
    void for_each_user(int offer, Visit visit) {
        for (int resource : model.offers[offer].resources) {
            for (const auto& slot : std::vector(plan.users_of(resource).slots())) {
                if (slot.value > 0) visit(slot.key, resource);
            }
        }
    }

    // This share of the demands that use the offer other than on a detour.
    void take_out(int offer, double share) {
        for_each_user(offer, [&](int demand, int resource) {
            if (share < 1 && random.uniform() >= share) return;
            double units = 0;
            for (size_t i = plan.of(demand).size(); i-- > 0;) {
                const Route& route = plan.of(demand)[i];
                bool is_used = route.working->amount_on(resource) > 0 ||
                               (route.backup && route.backup->amount_on(resource) > 0);
                if (is_used) units += plan.take(demand, i, INF).units;
            }
            if (units > 0) waiting.push_back({units, demand});
        });
    }

    void move_detours_off(int offer) {
        for_each_user(offer, [&](int demand, int resource) {
            for (size_t index = 0; index < plan.of(demand).size(); ++index) {
                for (const Detour& detour : std::vector(plan.of(demand)[index].detours)) {
                    if (detour.path->amount_on(resource) > 0)
                        router.redirect(demand, index, detour);
                }
            }
        });
    }

    // The larger first, with some noise.
    bool put_back() {
        double noise = 2 * random.uniform();
        for (Waiting& entry : waiting) entry.rank = entry.units * std::pow(random.uniform(), noise);
        auto is_before = [](const Waiting& one, const Waiting& other) {
            return one.rank > other.rank;
        };
        std::stable_sort(waiting.begin(), waiting.end(), is_before);
        for (const Waiting& entry : std::exchange(waiting, {})) {
            prices.chunk = entry.units;
            std::optional<Route> route = router.find(entry.demand);
            if (!route) return false;
            router.insert(std::move(*route));
        }
        return true;
    }
};
