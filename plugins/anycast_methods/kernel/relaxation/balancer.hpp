// One demand's turn in a sweep: each of its fallbacks looks for a cheaper path and evens out those
// it has, and then flow moves between the working paths.
#pragma once
#include "../paths/path_search.hpp"
#include "fallback_prices.hpp"
#include "flow_shift.hpp"

class Balancer {
public:
    FallbackPrices prices;
    Team* team = nullptr;  // of the demands at hand
    float lookahead = 0;   // in units: see RelaxationParameters

    Balancer(const Model& model, const RelaxationParameters& parameters,
             const Lagrangian& lagrangian)
        : prices(model, lagrangian),
          model(model),
          parameters(parameters),
          lagrangian(lagrangian),
          search(model),
          shifter(model, lagrangian) {}

    // Brings the rows up to date with a flow that was set from outside.
    void load(Flow& flow) {
        for (Fallback& own : flow.fallbacks) prices.leave(*team, own, *flow.route.working);
        double total = flow.total();
        team->add_working(flow.counted, total - std::exchange(flow.loaded, total));
    }

    void balance(Flows& flows) {
        auto can_move = [](const Flow& flow) {
            auto is_free = [](const Fallback& own) { return own.movable() > 0; };
            return std::any_of(flow.fallbacks.begin(), flow.fallbacks.end(), is_free);
        };
        if (std::none_of(flows.begin(), flows.end(), can_move)) return;
        double least = INF;
        for (Flow& flow : flows) {
            visit(flow);
            least = std::min(least, flow.price);
        }
        pair_off(flows, order, tolerance(),
                 [&](Flow& dear, Flow& cheap) { shifter.shift(*team, dear, cheap); });
        for (Flow& flow : flows) flow.idle = can_move(flow) ? 0 : flow.idle + 1;
        auto is_stale = [&](const Flow& flow) {
            return flow.idle > MOST_IDLE && flow.total() <= 0 &&
                   flow.price > least + NEAR * model.typical_cost;
        };
        flows.erase(std::remove_if(flows.begin(), flows.end(), is_stale), flows.end());
    }

private:
    // A working path is dropped after so many sweeps without flow, unless its price is within so
    // many typical costs of the least. Keeping it costs time, and so does finding it again.
    static constexpr int MOST_IDLE = 12;
    static constexpr double NEAR = 0.1;

    const Model& model;
    const RelaxationParameters& parameters;
    const Lagrangian& lagrangian;
    PathSearch search;
    FlowShift shifter;
    Ints arcs;
    Ints order;

    double tolerance() const { return 1e-6 * model.typical_cost; }

    void visit(Flow& flow) {
        const WorkingPath& working = *flow.route.working;
        flow.price = flow.cost;
        for (Use use : flow.counted)
            flow.price += use.amount * team->surcharge_after(use.resource).value;
        flow.due += std::max(1 / parameters.search_pause, flow.movable() / lagrangian.mean_units);
        bool is_due = flow.due >= 1;
        flow.due = std::fmod(flow.due, 1);
        for (Fallback& own : flow.fallbacks) {
            prices.enter(*team, own);
            flow.price +=
                own.is_fixed ? prices.price(*own.branches[0].path) : even_out(own, working, is_due);
            if (own.releases) flow.price -= prices.price(working);
            prices.leave(*team, own, working);
            drop_unused(own);
        }
        auto diverts_nothing = [&](const Fallback& own) {
            return own.branches.size() == 1 && !own.is_fixed && *own.branches[0].path == working;
        };
        auto& all = flow.fallbacks;
        all.erase(std::remove_if(all.begin() + 1, all.end(), diverts_nothing), all.end());
    }

    // Returns the price of a unit on the fallback.
    double even_out(Fallback& fallback, const WorkingPath& working, bool searches) {
        std::vector<Branch>& branches = fallback.branches;
        if (searches || branches.empty()) add_cheapest(fallback, working);
        for (int passes = 1 + (branches.size() >= parameters.many_branches); passes > 0; --passes) {
            for (Branch& branch : branches) branch.price = prices.price(*branch.path);
            pair_off(branches, order, tolerance(),
                     [&](Branch& dear, Branch& cheap) { prices.shift(dear, cheap); });
        }
        double least = INF;
        double mean = 0;
        for (Branch& branch : branches) {
            least = std::min(least, branch.price);
            mean += branch.price * branch.movable();
        }
        double movable = fallback.movable();
        return movable > 0 ? mean / movable : least;
    }

    // The cheapest stays, since it takes any flow that comes to the working path. Equally cheap
    // backups stay too, because rounding chooses among them.
    static void drop_unused(Fallback& fallback) {
        std::vector<Branch>& branches = fallback.branches;
        double least = INF;
        for (const Branch& branch : branches) least = std::min(least, branch.price);
        bool has_cheapest = false;
        auto is_unused = [&](const Branch& branch) {
            bool stays = branch.price == least && !std::exchange(has_cheapest, fallback.releases);
            return branch.flow <= 0 && !stays;
        };
        branches.erase(std::remove_if(branches.begin(), branches.end(), is_unused), branches.end());
    }

    void add_cheapest(Fallback& fallback, const WorkingPath& working) {
        const Demand& demand = model.demands[working.demand];
        const End& end = model.end_of(working);
        Query query{demand, end.backup_ends, demand.backup_limits,
                    fallback.releases ? -1 : end.node, working.replica};
        auto price = [&](Use use) { return prices.price(use, lookahead); };
        double limit = INF;
        for (const Branch& branch : fallback.branches)
            limit = std::min(limit, prices.price(*branch.path, lookahead));
        for (int failure : fallback.states) search.surviving.fail(failure);
        if (search.find(query, NO_FAILURE, limit, price, arcs) < INF && !fallback.find(arcs)) {
            fallback.branches.push_back({model.path(demand, arcs, query.own_end)});
        }
        for (int failure : fallback.states) search.surviving.fail(failure, -1);
    }
};
