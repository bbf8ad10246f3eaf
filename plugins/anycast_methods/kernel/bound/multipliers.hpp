// Prices that prove a lower bound.
//
// Give each row a price p >= 0, and each resource a surcharge m >= 0, such that a resource's
// prices add up to no more than its cost plus m. Then no plan costs less than the sum of units x
// cheapest pair, less the tariff's rebates for the surcharges. At a limit, that is m x limit.
#pragma once
#include "../model/footprint.hpp"

// For each scenario, resources and their prices.
using RowPrices = std::vector<std::vector<std::pair<int, double>>>;

class Multipliers {
public:
    // Prices must be positive. Whatever is passed in is first made to satisfy the rule above.
    Multipliers(const Model& model, RowPrices row_prices, Reals surcharges)
        : model(&model), surcharge(std::move(surcharges)), of_scenario(std::move(row_prices)) {
        for (double& value : surcharge) value = std::max(value, 0.0);
        for (int resource = 0; resource < model.resources(); ++resource) {
            if (model.tariff.partner[resource] < resource) fit_surcharge(resource);
        }
        Reals sum(model.resources());
        for (const auto& rows : of_scenario) {
            for (auto [resource, price] : rows) sum[resource] += price;
        }
        for (auto& rows : of_scenario) {
            for (auto& [resource, price] : rows) price *= working(resource) / sum[resource];
        }
        for (const Share& share : model.kept) kept_price += share.units * price(share.pair);
    }

    // The prices for PairSearch: see damage.hpp.
    static constexpr bool PROVES = true;
    double working(int resource) const {
        return model->tariff.cost[resource] + surcharge[resource];
    }
    double backup(int, double weight) const { return weight; }
    static double combine(double weight, double value) { return weight + value; }

    template <class Update>
    void raise(int scenario, Update update) const {
        for (auto [resource, price] : of_scenario[scenario]) update(resource, price);
    }

    double price(const Pair& pair) const {
        Footprint footprint(*model, pair);
        Ints backup = footprint.resources_of(*model, pair, pair.backup);
        std::sort(backup.begin(), backup.end());
        double total = working(footprint);
        for (int scenario : footprint.scenarios) {
            for (auto [resource, price] : of_scenario[scenario]) {
                if (std::binary_search(backup.begin(), backup.end(), resource)) total += price;
            }
        }
        return total;
    }

    double working(const Footprint& footprint) const {
        double total = footprint.cost;
        for (int resource : footprint.counted) total += surcharge[resource];
        return total;
    }

    // What all traffic pays, given least(demand), a price that none of its pairs is below.
    template <class Least>
    double revenue(Least least, double start = 0) const {
        double total = start + kept_price;
        for (size_t demand = 0; demand < model->demands.size(); ++demand) {
            double units = model->demands[demand].units;
            if (units > 0) total += units * least(demand);
        }
        return total;
    }

    template <class Least>
    double bound(Least least) const {
        return revenue(least, -rebate);
    }

    // The same, less what rounding errors may have added. Revenue and rebate may far exceed it.
    template <class Least>
    double safe_bound(Least least) const {
        double total = bound(least);
        return total - 1e-12 * (std::abs(total) + 2 * rebate);
    }

private:
    const Model* model;
    Reals surcharge;  // of each resource
    RowPrices of_scenario;
    double rebate = 0;
    double kept_price = 0;  // of all units on kept routes

    // Scales the surcharges of the resource and its partner into the tariff's range, and adds
    // their rebate.
    void fit_surcharge(int resource) {
        const Tariff& tariff = model->tariff;
        int other = tariff.partner[resource];
        double most = tariff.most_surcharge(resource, model->overflow_cost);
        if (other < 0) {
            surcharge[resource] = std::min(surcharge[resource], most);
            rebate += tariff.rebate(resource, surcharge[resource]);
            return;
        }
        double sum = surcharge[resource] + surcharge[other];
        double fitted = std::clamp(sum, tariff.joint_cost[resource], most);
        for (int arc : {resource, other}) {
            surcharge[arc] = sum > 0 ? surcharge[arc] * (fitted / sum) : fitted / 2;
            rebate += surcharge[arc] * tariff.lead(arc);
        }
        rebate += tariff.rebate(resource, fitted);
    }
};
