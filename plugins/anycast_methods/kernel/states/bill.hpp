// The true price of what a link or a server needs: see order_for in
// anycast_protect/model/prices.py.
#pragma once
#include <array>

#include "routing.hpp"

namespace states {

using Needs = std::array<double, 2>;  // for each of an offer's resources

struct Purchase {
    Needs capacity;  // with what is installed
    double price;    // without the routing cost
};

inline Needs needs_of(const Routing& routing, const Offer& offer) {
    Needs needs{0, 0};
    for (size_t i = 0; i < offer.resources.size(); ++i) needs[i] = routing.peak(offer.resources[i]);
    return needs;
}

// The cheapest purchase that meets the needs. Limits are left to the caller.
inline Purchase purchase(const Rules& rules, const Offer& offer, const Needs& needs) {
    size_t count = offer.resources.size();
    Needs installed{0, 0};
    Needs bought{0, 0};
    for (size_t i = 0; i < count; ++i) {
        installed[i] = rules.model.tariff.installed[offer.resources[i]];
        if (needs[i] > installed[i] + rules.slack) bought[i] = needs[i] - installed[i];
    }
    double most = std::max(bought[0], bought[1]);
    if (most == 0) return {installed, 0};
    double price = offer.unit_price * (offer.is_joint ? most : bought[0] + bought[1]);
    if (offer.has_steps()) {
        Step step = offer.stairs.covering(most - rules.slack);
        most = step.capacity;
        price = step.price;
    }
    if (offer.is_joint) bought.fill(most);
    return {{installed[0] + bought[0], installed[1] + bought[1]}, price + offer.setup_cost};
}

inline double routing_cost(const Offer& offer, const Needs& needs) {
    return offer.routing_cost * std::max(needs[0], needs[1]);
}

// The units above the resources' limits.
inline double overflow(const Rules& rules, const Offer& offer, const Needs& needs) {
    double total = 0;
    for (size_t i = 0; i < offer.resources.size(); ++i) {
        double above = needs[i] - rules.model.tariff.limit[offer.resources[i]];
        if (above > rules.slack) total += above;
    }
    return total;
}

// What so many units more would add to the bill, for each of them: prices for the Router.
class MarginalPrices {
public:
    static constexpr bool ADDS_UP = false;
    static constexpr bool PROVES = false;

    double chunk = 1;  // the number of units that the prices are meant for
    double per_length = 0;

    explicit MarginalPrices(const Routing& routing)
        : rules(routing.rules), routing(routing), known(rules.offers.size()) {}

    // From now on, this offer is avoided and that one has room that is paid for; -1 for none.
    void steer(int avoided_offer, int prepaid_offer, double prepaid_units) {
        for (int offer : {prepaid, prepaid_offer}) {
            if (offer >= 0) known[offer].version = -1;
        }
        avoided = avoided_offer;
        prepaid = prepaid_offer;
        prepaid_need = prepaid_units;
    }

    double in_state(int resource, int state) const {
        return added(resource, routing.load(resource, state) + chunk);
    }

    double always(int resource) const { return added(resource, routing.peak(resource) + chunk); }

private:
    // An offer's bill as the loads stood when it was last worked out.
    struct Known {
        int64_t version = -1;
        Needs needs;
        Purchase paid;
    };

    const Rules& rules;
    const Routing& routing;
    mutable std::vector<Known> known;
    int avoided = -1;
    int prepaid = -1;
    double prepaid_need = 0;

    double added(int resource, double need) const {
        int index = rules.offer_of[resource];
        const Offer& offer = rules.offers[index];
        Known& now = known[index];
        int64_t version =
            routing.versions[offer.resources[0]] + routing.versions[offer.resources.back()];
        if (now.version != version) {
            now.version = version;
            now.needs = needs_of(routing, offer);
            double least = index == prepaid ? prepaid_need : 0;
            now.paid = purchase(rules, offer,
                                {std::max(now.needs[0], least), std::max(now.needs[1], least)});
        }
        int side = resource != offer.resources[0];
        double total =
            offer.routing_cost * std::max(0.0, need - std::max(now.needs[0], now.needs[1]));
        if (need > now.paid.capacity[side] + rules.slack) {
            Needs needs = now.needs;
            needs[side] = need;
            total += std::max(0.0, purchase(rules, offer, needs).price - now.paid.price);
        }
        double limit = index == avoided ? 0 : rules.model.tariff.limit[resource];
        double above = need > limit + rules.slack ? std::min(need - limit, chunk) : 0;
        return total / chunk + rules.model.overflow_cost * (above / chunk);
    }
};

}  // namespace states
