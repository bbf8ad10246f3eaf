// Prices that prove a lower bound.
//
// Give each row a price p >= 0, and each resource a surcharge m >= 0, such that a resource's
// prices add up to no more than its cost plus m. Then no plan costs less than the sum of units x
// cheapest pair, less the tariff's rebates for the surcharges. At a limit, that is m x limit.
#pragma once
#include "../model/pool.hpp"

class Multipliers {
public:
    // Whatever is passed in is first made to satisfy the rule above.
    Multipliers(const Model& model, const Pool& pool, Reals row_prices, Reals surcharges)
        : model(&model),
          row_price(std::move(row_prices)),
          surcharge(std::move(surcharges)),
          of_scenario(model.scenarios()) {
        row_price.resize(pool.rows.size());
        for (double& value : surcharge) value = std::max(value, 0.0);
        for (int resource = 0; resource < model.resources(); ++resource) {
            if (model.tariff.partner[resource] < resource) fit_surcharge(resource);
        }
        for (int resource = 0; resource < model.resources(); ++resource) {
            double sum = 0;
            for (int row : pool.rows_of_resource[resource]) {
                row_price[row] = std::max(row_price[row], 0.0);
                sum += row_price[row];
            }
            for (int row : pool.rows_of_resource[resource]) {
                if (row_price[row] <= 0) continue;
                row_price[row] *= working(resource) / sum;
                of_scenario[pool.rows[row].scenario].push_back({resource, row_price[row]});
            }
        }
        for (size_t i = 0; i < pool.kept.size(); ++i) {
            kept_price += model.kept[i].units * price(pool.kept[i]);
        }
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

    // Rows are numbered by the pool that these multipliers were made for. Later ones are free.
    double price(const Column& column) const {
        double total = column.cost;
        for (int resource : column.counted) total += surcharge[resource];
        for (size_t row : column.rows) total += row < row_price.size() ? row_price[row] : 0;
        return total;
    }

    // The price of the demand's cheapest column.
    double cheapest(const Pool& pool, int demand) const {
        double least = INF;
        for (int column : pool.of_demand[demand]) {
            least = std::min(least, price(pool.columns[column]));
        }
        return least;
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

    // What the bound would be if the pool's columns were all. It proves nothing.
    double restricted_bound(const Pool& pool) const {
        return bound([&](int demand) { return cheapest(pool, demand); });
    }

private:
    const Model* model;
    Reals row_price;
    Reals surcharge;                                               // of each resource
    std::vector<std::vector<std::pair<int, double>>> of_scenario;  // resources and their prices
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
