// What a plan costs, and what more units would add to that. A weight is a change of load.
#pragma once
#include "../loads/loads.hpp"
#include "prices.hpp"

struct Cost {
    double overflow = 0;  // the units above limits, which count first
    double price = 0;

    // By more than the tolerance, which may be negative.
    bool beats(const Cost& other, double tolerance = 0) const {
        return overflow != other.overflow ? overflow < other.overflow
                                          : price < other.price - tolerance;
    }
};

class MarginalPrices : public Prices {
public:
    static constexpr bool ADDS_UP = false;
    static constexpr bool PROVES = false;
    static constexpr bool WEIGHS_AMOUNTS = false;

    double penalty;  // for each unit above a limit
    // The share of a unit's price that it pays for bringing a load up to the peak without passing
    // it. That keeps peaks few, so that they can be lowered later.
    double crowding = 0;
    int avoided = -1;         // an offer whose every unit pays the penalty
    int prepaid = -1;         // an offer that counts as paid for,
    double prepaid_need = 0;  // up to this need
    Reals paid_spare;         // for each resource, spare that counts as paid for; or empty

    MarginalPrices(const Model& model, Loads& loads)
        : penalty(model.overflow_cost), model(model), loads(loads), known(model.offers.size()) {
        for (int offer : model.offer_of) {
            flat_price.push_back(model.offers[offer].is_flat() ? model.offers[offer].unit_price
                                                               : -1);
        }
        for (const Demand& demand : model.demands)
            reach = std::max(reach, model.widest(demand) / 2.0);
        set_steepness(INF);
    }

    // See Offer::price. This also clears the rounding errors that the total gathers.
    void set_steepness(double value) {
        steepness = value;
        sum = {};
        for (size_t offer = 0; offer < known.size(); ++offer) {
            known[offer] = {{-1, -1}, {}};
            look_at(offer);
        }
    }

    // Of the whole plan.
    Cost total() {
        for (int resource : loads.unpriced.members) look_at(model.offer_of[resource]);
        loads.unpriced.clear();
        if (sum.overflow <= model.slack) sum.overflow = 0;
        return sum;
    }

    double penalised(Cost cost) const { return cost.price + penalty * cost.overflow; }

    double always(Use use) const {
        double flat = flat_price[use.resource];
        return flat >= 0 && avoided < 0 ? flat * use.amount
                                        : growth(use.resource, chunk * use.amount);
    }

    double weight(Use use, int state) const { return loads.changes(use.resource)[state].value; }
    static double combine(double one, double other) { return std::max(one, other); }

    double price(Use use, double change) const {
        auto [resource, amount] = use;
        double load = chunk * amount;
        double paid = paid_spare.empty() ? 0 : paid_spare[resource];
        double more = change + load - std::max(paid, loads.spare(resource));
        if (more > 0 || avoided >= 0) return growth(resource, more);
        if (crowding == 0 || more <= -load) return 0;
        double crowded = 2 * crowding * amount * last_price(resource) * (1 + more / load);
        return crowded / (1 + loads.states_at_peak(resource));
    }

    template <class Visit>
    void for_each_weight(int state, float amount, Visit visit) const {
        for (auto [resource, change] : loads.changed_in(state)) {
            if (change > 0 && change + chunk * amount > loads.spare(resource))
                visit(resource, change);
        }
    }

    // What giving up one step saves on the median link, or without steps one unit.
    double typical_step() const {
        Reals drops;
        for (size_t index = 0; index < known.size(); ++index) {
            const Offer& offer = model.offers[index];
            Purchase now = offer.purchase(loads.needs(index));
            double bought = now.capacity[0] - offer.installed[0];
            double step =
                offer.has_steps() && bought > 0 ? bought - offer.stairs.below(bought).capacity : 1;
            Needs less{now.capacity[0] - step, now.capacity[1] - step};
            if (now.price > 0) drops.push_back(now.price - offer.purchase(less).price);
        }
        if (drops.empty()) return 0;
        std::nth_element(drops.begin(), drops.begin() + drops.size() / 2, drops.end());
        return drops[drops.size() / 2];
    }

private:
    // An offer as the loads stood when it was last looked at.
    struct Known {
        Needs needs;
        Cost cost;
    };

    const Model& model;
    Loads& loads;
    Reals flat_price;  // of each resource, or -1
    double reach = 1;  // within so many units of the highest, a period's peak crowds it
    double steepness = INF;
    mutable std::vector<Known> known;
    mutable Cost sum;  // of those

    const Known& look_at(int index) const {
        const Offer& offer = model.offers[index];
        Known& now = known[index];
        if (const Needs& needs = loads.needs(index); needs != now.needs) {
            Cost cost{offer.overflow(needs), offer.price(needs, steepness)};
            sum.overflow += cost.overflow - now.cost.overflow;
            sum.price += cost.price - now.cost.price;
            now = {needs, cost};
        }
        return now;
    }

    // Crowding between periods, in units: for a peak that is so far below the highest period's.
    double nearness(double idle) const {
        return crowding == 0 ? 0 : 2 * crowding * reach * std::exp(-std::max(idle, 0.0) / reach);
    }

    // What a peak that is higher by `more` costs, for each unit of the chunk.
    double growth(int resource, double more) const {
        int index = model.offer_of[resource];
        if (index == avoided) return penalty;
        if (more <= 0) return 0;
        if (flat_price[resource] >= 0) return flat_price[resource] * (more / chunk);
        const Offer& offer = model.offers[index];
        auto [needs, before] = look_at(index);
        double& need = needs[model.side_of[resource]];
        double crowded = 0;
        if (model.periods > 1) {
            double idle = need - loads.peak(resource);
            crowded = offer.unit_price * (nearness(idle - more) - nearness(idle)) / chunk;
            if ((more -= idle) <= 0) return crowded;
        }
        need += more;
        if (index == prepaid) {
            before.price = std::max(before.price, offer.price({prepaid_need, prepaid_need}));
        }
        double added = std::max(0.0, offer.price(needs, steepness) - before.price);
        return crowded + (added + penalty * (offer.overflow(needs) - before.overflow)) / chunk;
    }

    // What the resource's last unit costs.
    double last_price(int resource) const {
        if (flat_price[resource] >= 0) return flat_price[resource];
        const Offer& offer = model.offers[model.offer_of[resource]];
        auto [needs, now] = look_at(model.offer_of[resource]);
        if (loads.peak(resource) < needs[model.side_of[resource]]) return 0;
        needs[model.side_of[resource]] -= chunk;
        return (now.price - offer.price(needs, steepness)) / chunk;
    }
};
