// The dual half of the relaxation: how hard each row's load presses on its resource's spare.
//
// The row `load <= spare` has the pressure multiplier + stiffness x (load - spare), whose positive
// part is its price. A resource that is not flat has a second pressure, on working + spare, with
// the surcharge as its multiplier. Its price follows the tariff: nothing up to the installed
// units, then the rise, and more again at the limit. Partners instead press on a level that they
// share, which moves so that their two prices add up to what the tariff asks there.
#pragma once
#include "../model/model.hpp"

// One scenario's backups on one resource. Single precision halves what every sweep reads, and no
// bound rests on it.
struct Load {
    int resource;
    float units = 0;
    float multiplier = 0;
    float mean = 0;  // of the multiplier, over recent sweeps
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
        double reach = 0;  // how far below the spare a row without a price is still watched
        double peak = 0;   // the highest load, at the last update
        double surcharge = 0;
        double mean_surcharge = 0;  // over recent sweeps
        double knee = 0;            // the units above which the second pressure has a price
        double rise = 0;            // the price at which it stays from there,
        double ceiling = 0;         // until these units, or INF
    };

    // How far an update moves the multipliers towards the prices, and their means towards them.
    struct Steps {
        double multiplier;
        double mean;
    };

    // Those of one resource's rows that may have a price.
    struct Rows {
        Load* const* first;
        Load* const* last;
        Reals pressures;  // of each; like `live`, it is scratch space
        Reals live;
    };

    // At least 1. With many, a sweep comes nearer to solving the inner problem, and it pays to let
    // each go further.
    const double demands_per_node;
    std::vector<std::vector<Load>> loads;  // of each scenario; rows that it lacks have none
    std::vector<Resource> resources;

    explicit Pressures(const Model& model)
        : demands_per_node(std::max(1.0, double(model.demands.size()) / model.nodes)),
          loads(model.scenarios()),
          resources(model.resources()),
          model(model) {}

    double pressure(const Load& load) const {
        const Resource& held = resources[load.resource];
        return load.multiplier + held.stiffness * (load.units - held.spare);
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

    // Whether the row has a price, has had one lately, or would if the spare fell a little.
    bool may_have_price(const Load& load) const {
        const Resource& held = resources[load.resource];
        return (load.multiplier + load.mean > 0) | (load.units > held.spare - held.reach);
    }

    // To be called for a resource and its partner before either is updated.
    void measure(int resource, const Rows& rows, bool is_first) {
        Resource& held = resources[resource];
        float peak = 0;
        for (auto row = rows.first; row < rows.last; ++row) peak = std::max(peak, (*row)->units);
        held.peak = peak;
        set_stiffness(resource);
        if (is_first) held.spare = peak;
        follow_tariff(resource);
    }

    // Sets the resource's spare so that its prices add up to its cost, and moves its multipliers
    // towards those prices.
    void update(int resource, Rows& rows, Steps steps) {
        if (model.tariff.partner[resource] > resource) move_level(resource);
        Resource& held = resources[resource];
        if (rows.first == rows.last) {
            held.spare = 0;
            return update_surcharge(resource, steps, 0);
        }
        rows.pressures.resize(rows.last - rows.first);
        for (size_t i = 0; i < rows.pressures.size(); ++i)
            rows.pressures[i] = pressure(*rows.first[i]);
        double shift = excess(resource, rows);
        double dust = DUST * model.typical_cost;
        for (size_t i = 0; i < rows.pressures.size(); ++i) {
            Load& load = *rows.first[i];
            double price = std::max(0.0, rows.pressures[i] - shift);
            double next = load.multiplier + steps.multiplier * (price - load.multiplier);
            double mean = load.mean + steps.mean * (next - load.mean);
            rows.pressures[i] += next - load.multiplier;
            load.multiplier = next * (next >= dust);
            load.mean = mean * ((mean >= 100 * dust) | (next >= dust));
        }
        update_surcharge(resource, steps, shift);
        held.spare += excess(resource, rows) / held.stiffness;
    }

private:
    static constexpr double FIRMNESS = 1.1;
    static constexpr double REACH = 0.03;  // as a pressure, in the resource's cost
    static constexpr double DUST = 1e-6;   // a multiplier that is dropped, in typical arc costs

    const Model& model;
    const double firmness = FIRMNESS / std::pow(demands_per_node, 0.4);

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
    void set_stiffness(int resource) {
        const Tariff& tariff = model.tariff;
        double cost = tariff.cost[resource] + tariff.joint_cost[resource] + tariff.rise[resource];
        double scale = std::max(cost, 0.1 * model.typical_cost);
        if (tariff.limit[resource] < INF) {
            scale = std::max({scale, model.typical_cost, resources[resource].surcharge});
        }
        double mean_units = model.total_units / model.demands.size();
        Resource& held = resources[resource];
        held.stiffness =
            firmness * scale / (std::pow(held.peak / mean_units + 1, 0.75) * mean_units);
        held.reach = REACH * scale / held.stiffness;
    }

    // By how much the rows' pressures must fall for the resource's prices to add up to its cost
    // plus surcharge. It tries each piece of the surcharge in turn, until the result lies on it.
    double excess(int resource, Rows& rows) const {
        auto shift_to = [&](double wanted, bool is_sloped) {
            rows.live = rows.pressures;
            return Pressures::shift_to(rows.live, wanted, is_sloped);
        };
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
    static double shift_to(Reals& live, double wanted, bool is_sloped) {
        double top = *std::max_element(live.begin(), live.end());
        double shift = (top - wanted) / (1 + is_sloped);
        for (size_t count = live.size(), before = 0;; before = count) {
            double sum = 0;
            size_t active = 0;
            for (size_t i = 0; i < count; ++i) {  // without a branch, which would often be missed
                double value = live[i];
                live[active] = value;
                active += value > shift;
                sum += (value > shift) * value;
            }
            count = active;
            if (active == 0) return is_sloped ? -wanted : shift;
            if (active == before) return shift;
            shift = (sum - wanted) / (active + is_sloped);
        }
    }

    void update_surcharge(int resource, Steps steps, double shift) {
        if (model.tariff.is_flat(resource)) return;
        double price = surcharge_after(resource, shift / resources[resource].stiffness).value;
        double wanted =
            std::min(price, model.overflow_cost + model.tariff.most_surcharge(resource, 0));
        Resource& held = resources[resource];
        held.surcharge += steps.multiplier * (wanted - held.surcharge);
        held.mean_surcharge += steps.mean * (held.surcharge - held.mean_surcharge);
    }
};
