// What is paid for on each link while purchases are tried out, and the plan's true price.
#pragma once
#include <numeric>

#include "bill.hpp"
#include "packer.hpp"

namespace states {

// The units above limits, and the price.
inline std::pair<double, double> standing(const Routing& routing) {
    std::pair<double, double> total{0, 0};
    for (const Offer& offer : routing.rules.offers) {
        Needs needs = needs_of(routing, offer);
        total.first += overflow(routing.rules, offer, needs);
        total.second += purchase(routing.rules, offer, needs).price + routing_cost(offer, needs);
    }
    return total;
}

class Purse {
public:
    std::vector<Purchase> paid;  // for each offer; the packer's capacities follow it
    NumberSet changed;           // the offers whose purchase has, since the last commit
    double price = 0;            // the true one, at the last commit
    double outlay = 0;           // the price of all that is paid

    Purse(Routing& routing, Packer& packer)
        : paid(routing.rules.offers.size(), Purchase{{0, 0}, 0}),
          changed(paid.size()),
          rules(routing.rules),
          routing(routing),
          packer(packer),
          billed(paid.size()) {}

    // Pays for the routing as it is.
    void start() {
        for (size_t offer = 0; offer < paid.size(); ++offer) changed.add(offer);
        commit();
    }

    // Unlike `change`, this cannot be undone.
    void pay(int index, const Purchase& next) {
        outlay += next.price - paid[index].price;
        paid[index] = next;
        const Ints& resources = rules.offers[index].resources;
        for (size_t i = 0; i < resources.size(); ++i) {
            double limit = rules.model.tariff.limit[resources[i]];
            packer.set_capacity(resources[i], std::min(next.capacity[i], limit));
        }
    }

    void change(int index, const Purchase& next) {
        if (!changed.has(index)) before.push_back(paid[index]);
        changed.add(index);
        pay(index, next);
    }

    Purchase needed(int index) const {
        return purchase(rules, rules.offers[index], needs_of(routing, rules.offers[index]));
    }

    // With a step less for this side; without steps, so many units less. INF leaves nothing.
    Purchase less(int index, int side, double units) const {
        const Offer& offer = rules.offers[index];
        Needs needs = paid[index].capacity;
        double bought = needs[side] - rules.model.tariff.installed[offer.resources[side]];
        if (offer.has_steps() && units < INF) units = bought - offer.stairs.below(bought).capacity;
        for (int i : {0, 1}) {
            if (i == side || offer.is_joint || units == INF) needs[i] -= units;
        }
        return purchase(rules, offer, needs);
    }

    Purchase more(int resource, double units) const {
        int index = rules.offer_of[resource];
        const Offer& offer = rules.offers[index];
        Needs needs = paid[index].capacity;
        needs[resource != offer.resources[0]] += units + (offer.has_steps() ? 2 * rules.slack : 0);
        return purchase(rules, offer, needs);
    }

    // Of the routing as it is; INF where it breaks a limit.
    double true_price() const {
        double total = price;
        for (int resource : routing.changed.members) {
            int index = rules.offer_of[resource];
            const Offer& offer = rules.offers[index];
            if (resource != offer.resources[0] && routing.changed.has(offer.resources[0])) continue;
            Needs needs = needs_of(routing, offer);
            if (overflow(rules, offer, needs) > 0) return INF;
            total +=
                purchase(rules, offer, needs).price + routing_cost(offer, needs) - billed[index];
        }
        return total;
    }

    // The routing stays, and the purchases are trimmed to its needs.
    void commit() {
        for (int resource : routing.changed.members) changed.add(rules.offer_of[resource]);
        for (int index : changed.members) {
            const Offer& offer = rules.offers[index];
            pay(index, needed(index));
            billed[index] = paid[index].price + routing_cost(offer, needs_of(routing, offer));
        }
        price = std::accumulate(billed.begin(), billed.end(), 0.0);
        outlay = 0;
        for (const Purchase& own : paid) outlay += own.price;
        routing.commit();
        forget();
    }

    void undo() {
        routing.undo();
        for (size_t i = 0; i < before.size(); ++i) pay(changed.members[i], before[i]);
        forget();
    }

private:
    const Rules& rules;
    Routing& routing;
    Packer& packer;
    Reals billed;                  // for each offer, its true price at the last commit
    std::vector<Purchase> before;  // what the changed offers had then

    void forget() {
        changed.clear();
        before.clear();
        packer.prices.forget();
    }
};

}  // namespace states
