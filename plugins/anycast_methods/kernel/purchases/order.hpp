// What is paid for on each link while purchases are tried out. The packer's capacities follow it.
#pragma once
#include "../prices/marginal_prices.hpp"
#include "packer.hpp"

class Order {
public:
    std::vector<Purchase> paid;  // for each offer
    NumberSet touched;  // the offers whose purchase or need has changed since the last commit
    double price = 0;   // of the plan, at the last commit
    double outlay = 0;  // the price of all that is paid

    Order(const Model& model, Plan& plan, MarginalPrices& costs, Packer& packer)
        : paid(model.offers.size(), Purchase{{0, 0}, 0}),
          touched(paid.size()),
          model(model),
          plan(plan),
          costs(costs),
          packer(packer) {}

    // Pays for the plan as it is.
    void start() {
        for (size_t offer = 0; offer < paid.size(); ++offer) touched.add(offer);
        commit();
    }

    // Unlike `change`, this cannot be undone.
    void pay(int index, const Purchase& next) {
        outlay += next.price - paid[index].price;
        paid[index] = next;
        for (int resource : model.offers[index].resources)
            packer.set_capacity(resource, next.capacity[model.side_of[resource]]);
    }

    void change(int index, const Purchase& next) {
        before.push_back({index, paid[index]});
        touched.add(index);
        pay(index, next);
    }

    Purchase needed(int index) const {
        return model.offers[index].purchase(plan.loads.needs(index));
    }

    // With a step less for this side; without steps, so many units less. INF leaves nothing.
    Purchase less(int index, int side, double units) const {
        const Offer& offer = model.offers[index];
        Needs needs = paid[index].capacity;
        double bought = needs[side] - offer.installed[side];
        if (offer.has_steps() && units < INF) units = bought - offer.stairs.below(bought).capacity;
        for (int i : {0, 1}) {
            if (i == side || offer.is_joint || units == INF) needs[i] -= units;
        }
        return offer.purchase(needs);
    }

    Purchase more(int resource, double units) const {
        const Offer& offer = model.offers[model.offer_of[resource]];
        Needs needs = paid[model.offer_of[resource]].capacity;
        needs[model.side_of[resource]] += units + (offer.has_steps() ? 2 * model.slack : 0);
        return offer.purchase(needs);
    }

    // Of the plan as it is; INF where it breaks a limit.
    double true_price() {
        for (int resource : plan.loads.unpriced.members) touched.add(model.offer_of[resource]);
        Cost cost = costs.total();
        return cost.overflow > 0 ? INF : cost.price;
    }

    // The plan stays, and the purchases are trimmed to its needs.
    void commit() {
        price = true_price();
        for (int index : touched.members) pay(index, needed(index));
        plan.commit();
        forget();
    }

    void undo() {
        plan.undo();
        for (auto entry = before.rbegin(); entry != before.rend(); ++entry)
            pay(entry->first, entry->second);
        forget();
    }

private:
    const Model& model;
    Plan& plan;
    MarginalPrices& costs;
    Packer& packer;
    std::vector<std::pair<int, Purchase>> before;  // for each change, the offer and what it had

    void forget() {
        touched.clear();
        before.clear();
        packer.prices.reset_weights();
    }
};
