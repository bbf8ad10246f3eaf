// Prices that prove a lower bound.
//
// Give each row a price p >= 0, and each limited resource a surcharge m >= 0, such that a
// resource's prices add up to no more than its cost plus m. Then no plan costs less than the sum
// of units x cheapest pair, less the sum of m x limit.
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
        for (int resource = 0; resource < model.resources(); ++resource) {
            double most = model.limit[resource] < INF ? model.overflow_cost : 0;
            surcharge[resource] = std::clamp(surcharge[resource], 0.0, most);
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
    }

    // The prices for PairSearch: see damage.hpp.
    static constexpr bool ADDITIVE = true;
    double working(int resource) const { return model->cost[resource] + surcharge[resource]; }
    double backup(int, double weight) const { return weight; }
    static double combine(double weight, double value) { return weight + value; }

    template <class Update>
    void raise(int scenario, Update update) const {
        for (auto [resource, price] : of_scenario[scenario]) update(resource, price);
    }

    // Rows are numbered by the pool that these multipliers were made for. Later ones are free.
    double price(const Column& column) const {
        double total = column.cost + (column.server < 0 ? 0 : surcharge[column.server]);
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

    // The bound, given least(demand), a price that none of the demand's pairs is below.
    template <class Least>
    double bound(Least least) const {
        double rebate = 0;
        for (int resource = 0; resource < model->resources(); ++resource) {
            if (surcharge[resource] > 0) rebate += surcharge[resource] * model->limit[resource];
        }
        double total = -rebate;
        for (size_t demand = 0; demand < model->demands.size(); ++demand) {
            total += model->demands[demand].units * least(demand);
        }
        return total;
    }

    // The same, less what rounding errors may have added. Both of its sums may far exceed it.
    template <class Least>
    double safe_bound(Least least) const {
        double rebate = -bound([](int) { return 0.0; });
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
};
