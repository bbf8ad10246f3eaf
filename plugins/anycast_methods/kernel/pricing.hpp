// Pricing under multipliers, and the lower bound that they prove.
//
// Give each (scenario, resource) a price p >= 0, and each limited resource a surcharge m >= 0,
// such that a resource's prices add up to no more than its cost plus m. Then no plan costs less
// than the sum of units x cheapest pair, less the sum of m x limit.
#pragma once
#include <future>

#include "pair_search.hpp"
#include "pool.hpp"

// Runs job(0) and job(1) side by side.
template <class Job>
void on_both_cores(Job job) {
    auto other = std::async(std::launch::async, job, 1);
    job(0);
    other.get();
}

class Multipliers {
public:
    // Whatever is passed in is first made to satisfy the rule above.
    Multipliers(const Model& model, const Pool& pool, Reals row_prices, Reals surcharges)
        : of_row(std::move(row_prices)),
          surcharge(std::move(surcharges)),
          model(&model),
          of_scenario(model.scenarios()) {
        of_row.resize(pool.rows.size());
        for (int r = 0; r < model.resources(); ++r) {
            double most = model.limit[r] < INF ? model.overflow_cost : 0;
            surcharge[r] = std::min(std::max(surcharge[r], 0.0), most);
            double sum = 0;
            for (int row : pool.rows_of_resource[r])
                sum += of_row[row] = std::max(of_row[row], 0.0);
            for (int row : pool.rows_of_resource[r]) {
                if (of_row[row] <= 0) continue;
                of_row[row] *= working(r) / sum;
                of_scenario[pool.rows[row].scenario].push_back({r, of_row[row]});
            }
        }
    }

    static constexpr bool ADDITIVE = true;
    double working(int r) const { return model->cost[r] + surcharge[r]; }
    double backup(int, double weight) const { return weight; }
    static double combine(double weight, double value) { return weight + value; }

    template <class Update>
    void raise(int scenario, Update update) const {
        for (auto [r, value] : of_scenario[scenario]) update(r, value);
    }

    // Rows are numbered by the pool that these multipliers were made for.
    double price(const Column& column) const {
        double total = column.cost + (column.server < 0 ? 0 : surcharge[column.server]);
        for (size_t row : column.rows) total += row < of_row.size() ? of_row[row] : 0;
        return total;
    }

    // The price of the demand's cheapest column.
    double cheapest(const Pool& pool, int k) const {
        double least = INF;
        for (int c : pool.of_demand[k]) least = std::min(least, price(pool.columns[c]));
        return least;
    }

    double rebate() const {
        double total = 0;
        for (int r = 0; r < model->resources(); ++r)
            if (surcharge[r] > 0) total += surcharge[r] * model->limit[r];
        return total;
    }

private:
    Reals of_row, surcharge;
    const Model* model;
    std::vector<std::vector<std::pair<int, double>>> of_scenario;
};

struct Priced {
    std::vector<Found> found;  // for each demand
    double bound = 0;
};

// Calls search(pair_search, k) for every demand. The result does not depend on thread timing.
template <class Search>
Priced for_all_demands(const Model& model, const Multipliers& prices, Search search) {
    Priced priced{std::vector<Found>(model.demands.size())};
    std::atomic<size_t> next{0};
    on_both_cores([&](int) {
        PairSearch<Multipliers> pairs(model, prices);
        for (size_t k; (k = next++) < priced.found.size();) priced.found[k] = search(pairs, k);
    });
    return priced;
}

// For each demand, pairs that beat its columns in the pool, and the bound.
inline Priced price_demands(const Model& model, const Pool& pool, const Multipliers& prices,
                            int64_t budget) {
    double tolerance = 1e-9 * model.typical_cost;
    Priced priced = for_all_demands(model, prices, [&](auto& pairs, int k) {
        Found found = pairs.cheapest(k, prices.cheapest(pool, k), tolerance, budget);
        found.bound = std::max(0.0, found.bound);
        return found;
    });
    priced.bound = -prices.rebate();
    for (size_t k = 0; k < priced.found.size(); ++k)
        priced.bound += model.demands[k].units * priced.found[k].bound;
    return priced;
}
