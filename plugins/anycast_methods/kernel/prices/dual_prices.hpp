// Prices that prove a lower bound: see docs/mathematics.md.
//
// Give each resource a surcharge m >= 0, and in each state a price p >= 0, such that its prices add
// up to no more than its cost plus m. Then no plan costs less than the sum of units x cheapest
// route, less the tariff's rebates for the surcharges. At a limit, the rebate is m x limit.
#pragma once
#include "../loads/sparse_vector.hpp"
#include "prices.hpp"

// For each state, resources and their prices.
using StatePrices = std::vector<std::vector<std::pair<int, double>>>;

class DualPrices : public Prices {
public:
    static constexpr bool ADDS_UP = true;
    static constexpr bool PROVES = true;
    static constexpr bool WEIGHS_AMOUNTS = false;

    // Prices must be positive. Whatever is passed in is first made to satisfy the rule above.
    DualPrices(const Model& model, StatePrices prices, Reals surcharges)
        : model(&model),
          total(std::move(surcharges)),
          by_state(std::move(prices)),
          by_resource(model.resources(), SparseVector(by_state.size())),
          lists(model.resources()) {
        for (double& surcharge : total) surcharge = std::max(surcharge, 0.0);
        for (const Ints& group : model.tariff.groups) fit_surcharges(group);
        Reals sum(model.resources());
        for (const auto& own : by_state) {
            for (auto [resource, price] : own) sum[resource] += price;
        }
        for (int resource = 0; resource < model.resources(); ++resource) {
            total[resource] += model.tariff.cost[resource];
            if (sum[resource] == 0)
                by_state[model.normal(model.period_of(resource))].push_back(
                    {resource, sum[resource] = 1});
        }
        for (size_t state = 0; state < by_state.size(); ++state) {
            for (auto& [resource, price] : by_state[state]) {
                by_resource[resource].at(state).value = price *= total[resource] / sum[resource];
                if (price > 0) lists[resource].push_back({state, price});
            }
        }
        for (const Route& route : model.kept) kept_price += route.units * price_of(*this, route);
    }

    double always(Use use) const { return use.amount * total[use.resource]; }
    double weight(Use use, int state) const { return by_resource[use.resource][state].value; }
    static double combine(double one, double other) { return one + other; }
    double price(Use use, double weight) const { return use.amount * weight; }

    template <class Visit>
    void for_each_weight(int state, float, Visit visit) const {
        for (auto [resource, price] : by_state[state]) visit(resource, price);
    }

    // The states in which the resource has a price, and those prices.
    const std::vector<std::pair<int, double>>& listed(int resource) const {
        return lists[resource];
    }

    // What all traffic pays, given for each demand a price that none of its routes is below.
    double revenue(const Reals& least) const {
        double sum = kept_price;
        for (size_t demand = 0; demand < least.size(); ++demand) {
            double units = model->demands[demand].units;
            if (units > 0) sum += units * least[demand];
        }
        return sum;
    }

    // Less what rounding errors may have added. Revenue and rebate may far exceed the bound.
    double bound(double revenue) const { return revenue - rebate - ROUNDING * (revenue + rebate); }

private:
    static constexpr double ROUNDING = 1e-12;

    const Model* model;
    Reals total;  // of each resource: its cost and surcharge
    StatePrices by_state;
    std::vector<SparseVector> by_resource;
    StatePrices lists;  // the same by resource
    double rebate = 0;
    double kept_price = 0;  // of all units on kept routes

    // Scales the partners' surcharges into the tariff's range, and adds their rebate.
    void fit_surcharges(const Ints& group) {
        const Tariff& tariff = model->tariff;
        Reals& surcharge = total;
        double sum = 0;
        for (int resource : group) sum += surcharge[resource];
        double fitted = std::clamp(sum, tariff.joint_cost[group[0]],
                                   tariff.most_surcharge(group[0], model->overflow_cost));
        for (int resource : group) {
            double share = sum > 0 ? surcharge[resource] / sum : 1.0 / group.size();
            surcharge[resource] = share * fitted;
            rebate += surcharge[resource] * tariff.lead[resource];
        }
        rebate += tariff.rebate(group[0], fitted);
    }
};
