// The linear relaxation, by the method of multipliers with column generation. No LP solver.
//
// A sweep has two halves. First each demand looks for cheaper backups and shifts flow from its dear
// routes to its cheap ones (balancer.hpp). Then each resource's spare is set so that its prices add
// up to its cost, and the multipliers move towards those prices (price_update.hpp). They are
// sparse, and every set of them proves a bound. New working paths come from outside, by `add`.
#pragma once
#include <optional>

#include "../model/random.hpp"
#include "../model/workers.hpp"
#include "archive.hpp"
#include "balancer.hpp"
#include "multipliers.hpp"
#include "phases.hpp"
#include "pinning.hpp"
#include "price_update.hpp"

class Relaxation {
public:
    Relaxation(const Model& model, const std::vector<Share>& start)
        : model(model),
          bundles(model.demands.size()),
          is_unloaded(model.demands.size()),
          pressures(model),
          update(model, pressures),
          planner(model),
          balancers(model.threads),
          demand_order(model.demands.size()) {
        std::iota(demand_order.begin(), demand_order.end(), 0);
        for (const Share& share : start) add(share.pair).flow += share.units;
        Balancer& balancer = balancers.of(0, model, pressures);
        for (std::vector<Bundle>& own : bundles) balancer.load(own);
        for (const Share& share : model.kept) {
            Bundle kept(model, share.pair);
            kept.add(model, share.pair.backup).flow = share.units;
            balancer.prices.leave(kept);
            kept_cost += share.units * kept.cost;
        }
        update.run({0, 0}, true, 1);
    }

    Branch& add(const Pair& pair) {
        std::vector<Bundle>& own = bundles[pair.demand];
        auto is_it = [&](const Bundle& bundle) { return bundle.pair.working == pair.working; };
        auto bundle = std::find_if(own.begin(), own.end(), is_it);
        if (bundle == own.end()) bundle = own.insert(bundle, Bundle(model, pair));
        bundle->idle = 0;
        return bundle->add(model, pair.backup);
    }

    void sweep(int count) {
        double step = 1 - DAMPING / std::sqrt(pressures.demands_per_node);
        for (int i = 0; i < count && !model.halted; ++i) {
            ++sweeps;
            ++updates;
            balance_all();
            update.run({step, std::clamp(20.0 / sweeps, LEAST_MEAN_STEP, 1.0)}, false, threads());
        }
        archive.note(bundles);
    }

    // For when the tariff has changed.
    void forget_means() { sweeps = 0; }

    // Their means over the recent sweeps.
    Multipliers multipliers() const {
        RowPrices prices(model.scenarios());
        for (int scenario = 0; scenario < model.scenarios(); ++scenario) {
            for (const Load& load : pressures.loads[scenario]) {
                if (load.mean > 0) prices[scenario].push_back({load.resource, load.mean});
            }
        }
        Reals surcharges;
        for (const auto& held : pressures.resources) surcharges.push_back(held.mean_surcharge);
        return Multipliers(model, std::move(prices), std::move(surcharges));
    }

    // Sets the price of every branch, with its working path. Returns each demand's least.
    Reals reprice(const Multipliers& prices) {
        Reals least(bundles.size(), INF);
        PerWorker<Damage<Multipliers>> damages(model.threads);
        share_out(bundles.size(), threads(), [&](int index, int worker) {
            Damage<Multipliers>& damage = damages.of(worker, model, prices);
            const Demand& demand = model.demands[index];
            for (Bundle& bundle : bundles[index]) {
                damage.enter(demand, demand.ends[bundle.pair.end]);
                damage.strike_all(bundle.pair.working);
                for (Branch& branch : bundle.branches) {
                    branch.price = prices.working(bundle);
                    for (int resource : branch.resources)
                        branch.price += damage.resource_price(resource);
                    least[index] = std::min(least[index], branch.price);
                }
                damage.undo({});
                damage.leave();
            }
        });
        return least;
    }

    // The cost of the fractional plan, which the relaxation's optimum cannot exceed. Breaking a
    // limit is charged at its surcharge here, so with limits this is an estimate.
    double value() const {
        double total = kept_cost;
        for (const std::vector<Bundle>& own : bundles) {
            for (const Bundle& bundle : own) {
                for (const Branch& branch : bundle.branches) total += branch.flow * bundle.cost;
            }
        }
        auto units = [&](int resource) {
            if (resource < 0) return 0.0;
            return pressures.resources[resource].working + pressures.resources[resource].peak;
        };
        const Tariff& tariff = model.tariff;
        for (int resource = 0; resource < model.resources(); ++resource) {
            double beyond_cost = 0;
            if (int other = tariff.partner[resource];
                !tariff.is_flat(resource) && other < resource) {
                double penalty = pressures.resources[resource].surcharge;
                beyond_cost = tariff.price(resource, units(resource), units(other), penalty) -
                              tariff.cost[resource] * units(resource);
            }
            total += tariff.cost[resource] * pressures.resources[resource].peak + beyond_cost;
        }
        return total;
    }

    // The pairs that carry flow, or whose reduced cost is at most `margin` typical arc costs.
    std::vector<Share> shares(double margin, bool with_past = false) {
        Multipliers prices = multipliers();
        Reals least = reprice(prices);
        std::vector<Share> result;
        for (size_t demand = 0; demand < bundles.size(); ++demand) {
            for (const Bundle& bundle : bundles[demand]) {
                for (const Branch& branch : bundle.branches) {
                    double reduced_cost = branch.price - least[demand];
                    if (branch.flow > 0 || reduced_cost <= margin * model.typical_cost) {
                        result.push_back({bundle.pair_on(branch), branch.flow, reduced_cost});
                    }
                }
            }
        }
        if (with_past) archive.add_to(result, prices, least, margin * model.typical_cost);
        return result;
    }

    // A step of a dive: see Pinning. The first remembers where the relaxation was.
    bool pin(double steps_left) {
        if (!unpinned) unpinned = {bundles, pressures.loads, pressures.resources, sweeps};
        Pinning pinning(bundles);
        bool is_fractional = pinning.step(steps_left);
        for (int demand : pinning.changed) is_unloaded[demand] = true;
        return is_fractional;
    }

    // Goes back to there.
    void unpin() {
        if (!unpinned) return;
        bundles = std::move(unpinned->bundles);
        pressures.loads = std::move(unpinned->loads);
        pressures.resources = std::move(unpinned->resources);
        sweeps = unpinned->sweeps;
        std::fill(is_unloaded.begin(), is_unloaded.end(), false);
        unpinned.reset();
    }

private:
    static constexpr double DAMPING = 0.4;  // a sweep is short of solving the inner problem
    static constexpr double LEAST_MEAN_STEP = 0.03;
    static constexpr double LOOKAHEAD = 0.02;  // for BackupPrices, in a mean demand's units
    static constexpr size_t ROWS_PER_THREAD = 1000;

    struct State {
        std::vector<std::vector<Bundle>> bundles;
        std::vector<std::vector<Load>> loads;
        std::vector<Pressures::Resource> resources;
        int sweeps;
    };

    const Model& model;
    std::vector<std::vector<Bundle>> bundles;  // of each demand
    Flags is_unloaded;     // for each demand: its flows have been set from outside
    double kept_cost = 0;  // of the kept routes' working paths
    Pressures pressures;
    PriceUpdate update;
    PhasePlanner planner;
    Archive archive;
    PerWorker<Balancer> balancers;
    Ints demand_order;
    Random random{1};
    int sweeps = 0;
    int64_t updates = 0;
    std::optional<State> unpinned;

    int threads() const {
        return std::min<size_t>(model.threads, 1 + update.rows() / ROWS_PER_THREAD);
    }

    void balance_all() {
        random.shuffle(demand_order);
        double share = unpinned ? LOOKAHEAD / 10 : LOOKAHEAD / (sweeps / 20.0 + 1);
        double lookahead = share * model.total_units / model.demands.size();
        for (const Phase& teams : planner.plan(bundles, demand_order)) {
            share_out(teams.size(), threads(), [&](int team, int worker) {
                Balancer& balancer = balancers.of(worker, model, pressures);
                balancer.prices.follow(updates, lookahead);
                for (int demand : teams[team]) {
                    if (std::exchange(is_unloaded[demand], false)) balancer.load(bundles[demand]);
                }
                for (int demand : teams[team]) {
                    if (!model.halted) balancer.balance(bundles[demand], sweeps + demand);
                }
            });
        }
    }
};
