// The dual half of the relaxation: how hard each row's load presses on its resource's spare.
//
// The row `load <= spare` has the pressure multiplier + stiffness x (load - spare), whose positive
// part is its price. A resource that is not flat has a second pressure, on working + spare, with
// the surcharge as its multiplier. Its price follows the tariff: nothing up to the installed
// units, then the rise, and more again at the limit. Partners instead press on a level that they
// share, which moves so that their two prices add up to what the tariff asks there.
#pragma once
#include "../model/pool.hpp"

struct Pressure {
    double value;
    double stiffness;  // by how much one more unit raises it
};

struct Price {
    double value;
    double slope;  // by how much one more unit raises it
};

class Pressures {
public:
    struct Resource {
        double working = 0;  // fractional units, counted where it is not flat
        double spare = 0;
        double stiffness = 0;
        double surcharge = 0;
        double knee = 0;     // the units above which the second pressure has a price
        double rise = 0;     // the price at which it stays from there,
        double ceiling = 0;  // until these units, or INF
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
        auto count = [&](const Column& column, double units) {
            for (int row : column.rows) load[row] += units;
            for (int resource : column.counted) resources[resource].working += units;
        };
        for (size_t i = 0; i < flow.size(); ++i) {
            if (flow[i] > 0) count(pool.columns[i], flow[i]);
        }
        for (size_t i = 0; i < pool.kept.size(); ++i) count(pool.kept[i], model.kept[i].units);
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
        }
        for (int resource = 0; resource < model.resources(); ++resource) {
            follow_tariff(resource);
            update(resource, pool.rows_of_resource[resource], 0);
        }
    }

    // What one more working unit pays on top of the resource's cost, once `more` have come.
    Price surcharge_after(int resource, double more = 0) const {
        const Resource& held = resources[resource];
        double pressure = on_knee(resource) + held.stiffness * more;
        if (pressure <= 0) return {0, 0};
        if (pressure <= held.rise) return {pressure, held.stiffness};
        pressure = on_ceiling(resource) + held.stiffness * more;
        return pressure > held.rise ? Price{pressure, held.stiffness} : Price{held.rise, 0};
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
        if (model.tariff.partner[resource] > resource) move_level(resource);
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

    double on_knee(int resource) const { return pressure_at(resource, resources[resource].knee); }

    double on_ceiling(int resource) const {
        return pressure_at(resource, resources[resource].ceiling);
    }

    double pressure_at(int resource, double units) const {
        if (units == INF) return -INF;
        const Resource& held = resources[resource];
        return held.surcharge + held.stiffness * (held.working + held.spare - units);
    }

    void follow_tariff(int resource) {
        const Tariff& tariff = model.tariff;
        if (tariff.partner[resource] >= 0) return;
        Resource& held = resources[resource];
        held.rise = tariff.rise[resource];
        held.ceiling = tariff.limit[resource];
        held.knee = held.rise > 0 ? tariff.knee(resource) : held.ceiling;
    }

    void move_level(int resource) {
        const Tariff& tariff = model.tariff;
        double knee = tariff.knee(resource);
        double level = level_for(resource, tariff.joint_cost[resource]);
        if (level > knee) {
            level = level_for(resource, tariff.joint_cost[resource] + tariff.rise[resource]);
            level = std::min(std::max(level, knee), tariff.shared_limit(resource));
        }
        for (int arc : {resource, tariff.partner[resource]}) {
            resources[arc].knee = std::max(level, 0.0) + tariff.lead(arc);
            resources[arc].ceiling = resources[arc].knee;
        }
    }

    // The level at which the prices of the resource and its partner add up to `wanted`.
    double level_for(int resource, double wanted) const {
        int other = model.tariff.partner[resource];
        double own = pressure_at(resource, model.tariff.lead(resource));
        double theirs = pressure_at(other, model.tariff.lead(other));
        double stiffness = resources[resource].stiffness;
        double their_stiffness = resources[other].stiffness;
        return std::max({(own - wanted) / stiffness, (theirs - wanted) / their_stiffness,
                         (own + theirs - wanted) / (stiffness + their_stiffness)});
    }

    // Softer where more units share the resource, so that one demand's move matters alike.
    double stiffness_for(int resource, double peak) const {
        const Tariff& tariff = model.tariff;
        double cost = tariff.cost[resource] + tariff.joint_cost[resource] + tariff.rise[resource];
        double scale = std::max(cost, 0.1 * model.typical_cost);
        if (tariff.limit[resource] < INF) {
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
    // plus surcharge. It tries each piece of the surcharge in turn, until the result lies on it.
    double excess(int resource) const {
        double cost = model.tariff.cost[resource];
        double rise = resources[resource].rise;
        double knee = on_knee(resource);
        double shift = shift_to(cost, false);
        if (knee + shift <= 0) return shift;
        shift = shift_to(cost + knee, true);
        if (rise == 0 || knee + shift <= rise) return shift;
        double ceiling = on_ceiling(resource);
        shift = shift_to(cost + rise, false);
        return ceiling + shift <= rise ? shift : shift_to(cost + ceiling, true);
    }

    // Newton's method from below, on a convex piecewise-linear sum, ends exactly. Where the
    // surcharge is on a slope, a larger spare also raises the sum that is wanted.
    double shift_to(double wanted, bool is_sloped) const {
        double top = -INF;
        for (int row : live) top = std::max(top, rows[row].value);
        double shift = (top - wanted) / (1 + is_sloped);
        int active_before = std::numeric_limits<int>::max();
        while (true) {
            double sum = 0;
            int active = 0;
            for (int row : live) {
                if (rows[row].value <= shift) continue;
                sum += rows[row].value;
                ++active;
            }
            if (active == 0) return is_sloped ? -wanted : shift;
            if (active >= active_before) return shift;
            shift = (sum - wanted) / (active + is_sloped);
            active_before = active;
        }
    }

    void update_surcharge(int resource, double step, double shift) {
        if (model.tariff.is_flat(resource)) return;
        double price = surcharge_after(resource, shift / resources[resource].stiffness).value;
        double wanted =
            std::min(price, model.overflow_cost + model.tariff.most_surcharge(resource, 0));
        resources[resource].surcharge += step * (wanted - resources[resource].surcharge);
    }
};
