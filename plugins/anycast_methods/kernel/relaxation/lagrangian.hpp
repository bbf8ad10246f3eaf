// The dual half of the relaxation: an augmented Lagrangian.
//
// Each row `change of load <= spare` has an estimate of its price: multiplier + penalty x (change -
// spare). The positive part of that is its price. A resource that is not flat has a second
// estimate, for working + spare, with the surcharge as its multiplier. Its price follows the
// tariff: nothing up to the installed units, then the rise, and more again at the limit. Partners
// are instead measured against a level that they share, which moves so that their prices add up to
// what the tariff asks there.
#pragma once
#include "parameters.hpp"
#include "rows.hpp"

struct Price {
    double value;
    double slope;  // by how much one more unit raises it
};

class Lagrangian {
public:
    struct Resource {
        double working = 0;  // fractional units, counted where it is not flat
        double spare = 0;
        double idle = 0;  // the part of the spare that no state needs, and that costs nothing
        double penalty = 0;
        double reach = 0;  // how far below the spare a row without a price is still watched
        double peak = 0;   // the highest change, at the last update
        double surcharge = 0;
        double mean_surcharge = 0;  // over recent sweeps
        double knee = 0;            // the units above which the second estimate has a price
        double rise = 0;            // the price at which it stays from there,
        double ceiling = 0;         // until these units, or INF
    };

    // How far an update moves the multipliers towards the prices, and their means towards them.
    struct Steps {
        double multiplier;
        double mean;
    };

    // Those of one resource's rows that may have a price.
    struct Watched {
        const Row* first;
        const Row* last;
        Reals estimates;  // of each; like `live`, it is scratch space
        Reals live;
    };

    // At least 1. With many, a sweep comes nearer to solving the inner problem, and it pays to let
    // each go further.
    const double demands_per_node;
    double mean_units = 0;     // of a demand, on the resources that it takes most of
    double penalty_share = 1;  // of the usual penalty, from the next update on
    const Slots slots;
    std::vector<StateRows> rows;  // of each state
    std::vector<Resource> resources;
    std::vector<Block> penalties;  // the resources', by block, as of the last `copy_to_blocks`
    std::vector<Block> spares;     // likewise
    std::vector<Block> watched;    // the units above which a row would soon have a price

    // Where working paths are released, changes can be negative. A row for the normal state then
    // keeps the spare from following them.
    Lagrangian(const Model& model, const RelaxationParameters& parameters)
        : demands_per_node(std::max(
              1.0, double(model.demands.size()) / model.periods / (model.nodes / model.layers))),
          slots(model),
          rows(model.states()),
          resources(model.resources()),
          penalties(slots.blocks()),
          spares(slots.blocks()),
          watched(slots.blocks()),
          model(model),
          idle_for_backups(model.periods > 1 ? parameters.idle_for_backups : 0),
          firmness((model.reroutes ? parameters.detour_penalty : parameters.penalty) /
                   std::pow(demands_per_node, CROWD_EXPONENT) /
                   std::pow(model.periods, parameters.period_softening)) {
        for (const Demand& demand : model.demands)
            mean_units += model.widest(demand) * demand.units / model.demands.size();
        for (const Route& route : model.kept)
            mean_units +=
                model.widest(model.demands[route.demand()]) * route.units / model.demands.size();
        for (int block = 0; model.reroutes && block < slots.blocks(); ++block)
            rows[model.normal(model.period_of(slots.resource[block * LANES]))].add(block);
    }

    // Once the resource has changed.
    void copy_to_blocks(int resource) {
        const Resource& held = resources[resource];
        int block = slots.of[resource] / LANES;
        int lane = slots.of[resource] % LANES;
        penalties[block][lane] = held.penalty;
        spares[block][lane] = held.spare;
        watched[block][lane] = held.spare - held.idle - held.reach;
    }

    // What one more working unit pays on top of the resource's cost, once `more` have come.
    Price surcharge_after(int resource, double more = 0) const {
        const Resource& held = resources[resource];
        double value = on_knee(resource) + held.penalty * more;
        if (value <= 0) return {0, 0};
        if (value <= held.rise) return {value, held.penalty};
        value = on_ceiling(resource) + held.penalty * more;
        return value > held.rise ? Price{value, held.penalty} : Price{held.rise, 0};
    }

    // To be called for all partners before their level moves.
    void measure(int resource, const Watched& own, bool is_first) {
        Resource& held = resources[resource];
        float peak = 0;
        for (auto each = own.first; each < own.last; ++each) peak = std::max(peak, each->units);
        held.peak = peak;
        set_penalty(resource);
        held.spare -= std::exchange(held.idle, 0);
        if (is_first) held.spare = peak;
        follow_tariff(resource);
    }

    // To be called before any of the partners is updated.
    void move_level(const Ints& group) {
        const Tariff& tariff = model.tariff;
        int first = group[0];
        double level = level_for(group, tariff.joint_cost[first]);
        if (double knee = tariff.knee(first); level > knee) {
            level = level_for(group, tariff.joint_cost[first] + tariff.rise[first]);
            level = std::min(std::max(level, knee), tariff.shared_limit[first]);
        }
        for (int resource : group) {
            Resource& held = resources[resource];
            held.ceiling = held.knee = std::max(level, 0.0) + tariff.lead[resource];
        }
    }

    // Sets the resource's spare so that its prices add up to its cost, and moves its multipliers
    // towards those prices.
    void update(int resource, Watched& own, Steps steps) {
        Resource& held = resources[resource];
        if (own.first == own.last) {
            held.spare = 0;
            update_surcharge(resource, steps, 0);
            return share_idle_capacity(resource);
        }
        own.estimates.resize(own.last - own.first);
        for (size_t i = 0; i < own.estimates.size(); ++i)
            own.estimates[i] =
                own.first[i].multiplier + held.penalty * (own.first[i].units - held.spare);
        double shift = excess(resource, own);
        double dust = DUST * model.typical_cost;
        for (size_t i = 0; i < own.estimates.size(); ++i) {
            const Row& row = own.first[i];
            int place = row.place / LANES;
            int lane = row.place % LANES;
            double price = std::max(0.0, own.estimates[i] - shift);
            double next = row.multiplier + steps.multiplier * (price - row.multiplier);
            double mean = row.rows->mean[place][lane];
            mean += steps.mean * (next - mean);
            own.estimates[i] += next - row.multiplier;
            row.rows->multiplier[place][lane] = next * (next >= dust);
            row.rows->mean[place][lane] = mean * ((mean >= 100 * dust) | (next >= dust));
        }
        update_surcharge(resource, steps, shift);
        held.spare += excess(resource, own) / held.penalty;
        share_idle_capacity(resource);
    }

private:
    // How fast the penalty falls as more demands share a node, and as more units share a resource.
    // With less, one demand's move matters more.
    static constexpr double CROWD_EXPONENT = 0.4;
    static constexpr double PEAK_EXPONENT = 0.75;
    static constexpr double LEAST_SCALE = 0.1;  // in typical costs, so that no penalty is 0
    static constexpr double REACH = 0.03;  // in a resource's cost; more rows are watched with more
    static constexpr double DUST = 1e-6;   // a multiplier that is dropped, in typical arc costs

    const Model& model;
    const double idle_for_backups;
    const double firmness;

    double on_knee(int resource) const { return estimate_at(resource, resources[resource].knee); }

    double on_ceiling(int resource) const {
        return estimate_at(resource, resources[resource].ceiling);
    }

    double estimate_at(int resource, double units) const {
        if (units == INF) return -INF;
        const Resource& held = resources[resource];
        return held.surcharge + held.penalty * (held.working + held.spare - units);
    }

    // Below the knee of a resource without a cost, any spare up to there is as good as the least.
    void share_idle_capacity(int resource) {
        Resource& held = resources[resource];
        double knee = on_knee(resource);
        if (model.tariff.cost[resource] > 0 || knee >= 0 || knee == -INF) return;
        held.spare += held.idle = -idle_for_backups * knee / held.penalty;
    }

    void follow_tariff(int resource) {
        const Tariff& tariff = model.tariff;
        if (tariff.has_partners[resource]) return;
        Resource& held = resources[resource];
        held.rise = tariff.rise[resource];
        held.ceiling = tariff.limit[resource];
        held.knee = held.rise > 0 ? tariff.knee(resource) : held.ceiling;
    }

    // The level at which the partners' prices add up to `wanted`, by Newton's method from below.
    double level_for(const Ints& group, double wanted) const {
        auto at_zero = [&](int resource) {
            return estimate_at(resource, model.tariff.lead[resource]);
        };
        double level = -INF;
        for (int resource : group)
            level = std::max(level, (at_zero(resource) - wanted) / resources[resource].penalty);
        for (size_t tries = 1; tries < group.size(); ++tries) {
            double sum = 0;
            double slope = 0;
            for (int resource : group) {
                if (at_zero(resource) <= resources[resource].penalty * level) continue;
                sum += at_zero(resource);
                slope += resources[resource].penalty;
            }
            if (slope == 0 || (sum - wanted) / slope <= level) break;
            level = (sum - wanted) / slope;
        }
        return level;
    }

    // Softer where more units share the resource, so that one demand's move matters alike.
    void set_penalty(int resource) {
        const Tariff& tariff = model.tariff;
        double cost = tariff.cost[resource] + tariff.joint_cost[resource] + tariff.rise[resource];
        double scale = std::max(cost, LEAST_SCALE * model.typical_cost);
        if (tariff.limit[resource] < INF) {
            scale = std::max({scale, model.typical_cost, resources[resource].surcharge});
        }
        Resource& held = resources[resource];
        held.penalty = penalty_share * firmness * scale /
                       (std::pow(held.peak / mean_units + 1, PEAK_EXPONENT) * mean_units);
        held.reach = REACH * scale / held.penalty;
    }

    // By how much the rows' estimates must fall for the resource's prices to add up to its cost
    // plus surcharge. It tries each piece of the surcharge in turn, until the result lies on it.
    double excess(int resource, Watched& own) const {
        auto shift_to = [&](double wanted, bool is_sloped) {
            own.live = own.estimates;
            return Lagrangian::shift_to(own.live, wanted, is_sloped);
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
        double price = surcharge_after(resource, shift / resources[resource].penalty).value;
        double wanted =
            std::min(price, model.overflow_cost + model.tariff.most_surcharge(resource, 0));
        Resource& held = resources[resource];
        held.surcharge += steps.multiplier * (wanted - held.surcharge);
        held.mean_surcharge += steps.mean * (held.surcharge - held.mean_surcharge);
    }
};
