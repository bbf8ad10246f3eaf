// The bill with its corners rounded off, so that every single move changes it.
//
// A link pays for some step, and a fine for each unit beyond it, whichever step makes that least.
// With a hardness of 1, the fine is the next step's price per unit, and the steps vanish. Likewise
// a link needs not the highest of its loads, but their soft maximum: blur x log(sum(exp(load /
// blur))).
#pragma once
#include "../model/random.hpp"
#include "bill.hpp"

namespace states {

// What so many units more would add to that, for each of them: prices for the Router.
class SoftPrices {
public:
    static constexpr bool ADDS_UP = false;
    static constexpr bool PROVES = false;

    double chunk = 1;  // the number of units that the prices are meant for
    double per_length = 0;
    double noise = 0;  // the most that is added at random to a chunk's price on a resource

    SoftPrices(const Routing& routing, Random& random)
        : rules(routing.rules), routing(routing), random(random), known(rules.offers.size()) {}

    void set_shape(double new_hardness, double new_blur) {
        hardness = new_hardness;
        blur = new_blur;
        idle_need = blur * std::log(routing.states);
        for (Known& entry : known) entry.versions = {-1, -1};
    }

    double in_state(int resource, int state) const {
        const Known& now = look_at(rules.offer_of[resource]);
        double need = now.needs[side_of(resource)];
        double load = routing.load(resource, state);
        if (load + chunk < need - FAR * blur) return jitter();
        double others = need + blur * std::log(std::max(
                                          1e-300, -std::expm1(std::min(0.0, load - need) / blur)));
        return added(resource, now, soft_max(others, load + chunk));
    }

    double always(int resource) const {
        const Known& now = look_at(rules.offer_of[resource]);
        return added(resource, now, now.needs[side_of(resource)] + chunk);
    }

    double price_of(int offer) const { return look_at(offer).price; }

private:
    static constexpr double FAR = 9;          // in blurs: a load so far below another adds nothing
    static constexpr double LIMIT_FINE = 20;  // in typical costs, at a hardness of 1

    // An offer as the loads stood when it was last worked out.
    struct Known {
        std::array<int64_t, 2> versions{-1, -1};
        Needs needs{0, 0};
        double price = 0;
    };

    const Rules& rules;
    const Routing& routing;
    Random& random;
    double hardness = 1;
    double blur = 1;
    double idle_need = 0;  // the soft maximum of loads that are all 0
    mutable std::vector<Known> known;

    int side_of(int resource) const {
        return resource != rules.offers[rules.offer_of[resource]].resources[0];
    }

    double jitter() const { return noise > 0 ? noise * random.uniform() / chunk : 0; }

    double added(int resource, const Known& now, double need) const {
        Needs needs = now.needs;
        needs[side_of(resource)] = need;
        double price = soft_price(rules.offers[rules.offer_of[resource]], needs);
        return std::max(0.0, price - now.price) / chunk + jitter();
    }

    double soft_max(double one, double other) const {
        double apart = std::abs(one - other) / blur;
        return std::max(one, other) + (apart < FAR ? blur * std::log1p(std::exp(-apart)) : 0);
    }

    double soft_need(int resource) const {
        double peak = routing.peak(resource);
        if (routing.states == 1) return peak;
        double top = peak - routing.normal_load(resource);
        const double* shifts = routing.shifts(resource);
        int unchanged = 0;  // most failures leave a resource's load as it is
        double sum = 0;
        for (int state = 0; state < routing.states; ++state) {
            if (shifts[state] == 0) {
                ++unchanged;
            } else if (shifts[state] > top - FAR * blur) {
                sum += std::exp(float((shifts[state] - top) / blur));
            }
        }
        return peak + blur * std::log(sum + unchanged * std::exp(-top / blur));
    }

    const Known& look_at(int index) const {
        const Offer& offer = rules.offers[index];
        Known& now = known[index];
        bool is_stale = false;
        for (size_t i = 0; i < offer.resources.size(); ++i) {
            if (now.versions[i] == routing.versions[offer.resources[i]]) continue;
            now.versions[i] = routing.versions[offer.resources[i]];
            now.needs[i] = soft_need(offer.resources[i]);
            is_stale = true;
        }
        if (is_stale) now.price = soft_price(offer, now.needs);
        return now;
    }

    // An idle resource needs nothing, though the soft maximum of its loads is above 0.
    double soft_price(const Offer& offer, Needs needs) const {
        const Reals& installed = rules.model.tariff.installed;
        Needs lacking{0, 0};
        for (size_t i = 0; i < offer.resources.size(); ++i) {
            if (idle_need > 0) needs[i] -= idle_need * idle_need / needs[i];
            lacking[i] = needs[i] - installed[offer.resources[i]];
        }
        double total = routing_cost(offer, needs);
        total += LIMIT_FINE * hardness * rules.model.typical_cost * overflow(rules, offer, needs);
        double most = std::max(lacking[0], lacking[1]);
        if (most <= 1e-4 * blur) return total;
        if (!offer.has_steps()) return total + purchase(rules, offer, needs).price;
        Step above = offer.stairs.covering(most);
        Step below = offer.stairs.below(above.capacity);
        double from = below.price + (below.capacity > 0 ? offer.setup_cost : 0);
        double share = hardness * (most - below.capacity) / (above.capacity - below.capacity);
        return total + from + std::min(share, 1.0) * (above.price + offer.setup_cost - from);
    }
};

}  // namespace states
