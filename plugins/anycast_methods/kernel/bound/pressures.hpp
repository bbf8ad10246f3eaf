// The dual half of the relaxation: how hard each row's load presses on its resource's spare.
//
// The row `load <= spare` has the pressure multiplier + stiffness x (load - spare), whose positive
// part is its price. A limit `working + spare <= limit` has a pressure of the same form, with the
// surcharge as its multiplier.
#pragma once
#include "../model/pool.hpp"

struct Pressure {
    double value;
    double stiffness;  // by how much one more unit raises it
};

class Pressures {
public:
    struct Resource {
        double working = 0;  // fractional units, counted for servers only
        double spare = 0;
        double stiffness = 0;
        double surcharge = 0;
    };

    std::vector<Pressure> rows;  // of the pool's rows, as far as they existed at the last `reset`
    Reals multiplier;            // of each row
    std::vector<Resource> resources;

    explicit Pressures(const Model& model) : resources(model.resources()), model(model) {}

    // Works out all pressures afresh, from the flow on each column.
    void reset(const Pool& pool, const Reals& flow) {
        rows.resize(pool.rows.size());
        multiplier.resize(rows.size());
        Reals load(rows.size());
        for (Resource& resource : resources) resource.working = 0;
        for (size_t i = 0; i < flow.size(); ++i) {
            if (flow[i] <= 0) continue;
            const Column& column = pool.columns[i];
            for (int row : column.rows) load[row] += flow[i];
            if (column.server >= 0) resources[column.server].working += flow[i];
        }
        for (int resource = 0; resource < model.resources(); ++resource) {
            const Ints& own_rows = pool.rows_of_resource[resource];
            double peak = 0;
            for (int row : own_rows) peak = std::max(peak, load[row]);
            double stiffness = stiffness_for(resource, peak);
            resources[resource].stiffness = stiffness;
            resources[resource].spare = peak;
            for (int row : own_rows) {
                rows[row] = {multiplier[row] + stiffness * (load[row] - peak), stiffness};
            }
            update(resource, own_rows, 0);
        }
    }

    // The pressure on the resource's limit; minus infinity where there is none.
    double on_limit(int resource) const {
        if (resource < 0 || model.limit[resource] == INF) return -INF;
        const Resource& held = resources[resource];
        double excess = held.working + held.spare - model.limit[resource];
        return held.surcharge + held.stiffness * excess;
    }

    double peak_load(int resource, const Ints& own_rows) const {
        const Resource& held = resources[resource];
        double peak = 0;
        for (size_t row : own_rows) {
            if (row >= rows.size()) continue;
            double load = (rows[row].value - multiplier[row]) / held.stiffness + held.spare;
            peak = std::max(peak, load);
        }
        return peak;
    }

    // Sets the resource's spare so that its prices add up to its cost, and moves its multipliers
    // `step` of the way to those prices.
    void update(int resource, const Ints& own_rows, double step) {
        if (own_rows.empty()) return update_surcharge(resource, step, 0);
        find_live(own_rows, 0);
        double shift = live.empty() ? -INF : excess(resource);
        if (shift < 0) {  // the spare falls, which may bring other rows to life
            find_live(own_rows, shift);
            shift = excess(resource);
        }
        for (int row : live) {
            double price = std::max(0.0, rows[row].value - shift);
            double next = multiplier[row] + step * (price - multiplier[row]);
            if (next < 1e-7 * model.typical_cost) next = 0;
            rows[row].value += next - multiplier[row];
            multiplier[row] = next;
        }
        update_surcharge(resource, step, shift);
        shift = excess(resource);
        for (int row : own_rows) rows[row].value -= shift;
        resources[resource].spare += shift / resources[resource].stiffness;
    }

private:
    static constexpr double FIRMNESS = 1.5;

    const Model& model;
    Ints live;  // the rows of the resource at hand that have a price or a multiplier

    // Softer where more units share the resource, so that one demand's move matters alike.
    double stiffness_for(int resource, double peak) const {
        double scale = std::max(model.cost[resource], 0.1 * model.typical_cost);
        if (model.limit[resource] < INF) {
            scale = std::max({scale, model.typical_cost, resources[resource].surcharge});
        }
        double mean_units = model.total_units / model.demands.size();
        return FIRMNESS * scale / (std::pow(peak / mean_units + 1, 0.75) * mean_units);
    }

    void find_live(const Ints& own_rows, double threshold) {
        live.clear();
        for (int row : own_rows) {
            if (rows[row].value > threshold || multiplier[row] > 0) live.push_back(row);
        }
    }

    // By how much the live pressures must fall for the resource's prices to add up to its cost
    // plus surcharge. It tries without the surcharge first, and again if that turns out positive.
    double excess(int resource) const {
        double on_the_limit = on_limit(resource);
        double shift = shift_to(model.cost[resource], false);
        if (on_the_limit + shift <= 0) return shift;
        return shift_to(model.cost[resource] + on_the_limit, true);
    }

    // Newton's method from below, on a convex piecewise-linear sum, ends exactly. With the limit,
    // a larger spare also raises the sum that is wanted.
    double shift_to(double wanted, bool with_limit) const {
        double top = -INF;
        for (int row : live) top = std::max(top, rows[row].value);
        double shift = (top - wanted) / (1 + with_limit);
        int active_before = std::numeric_limits<int>::max();
        while (true) {
            double sum = 0;
            int active = 0;
            for (int row : live) {
                if (rows[row].value <= shift) continue;
                sum += rows[row].value;
                ++active;
            }
            if (active == 0) return with_limit ? -wanted : shift;
            if (active >= active_before) return shift;
            shift = (sum - wanted) / (active + with_limit);
            active_before = active;
        }
    }

    void update_surcharge(int resource, double step, double shift) {
        double wanted = std::min(std::max(0.0, on_limit(resource) + shift), model.overflow_cost);
        resources[resource].surcharge += step * (wanted - resources[resource].surcharge);
    }
};
