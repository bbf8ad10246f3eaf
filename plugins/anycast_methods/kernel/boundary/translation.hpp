// The kernel's own types from named arrays, and back. translation.py is the other half.
#pragma once
#include "../bound/multipliers.hpp"
#include "../packing/buyer.hpp"
#include "../packing/settler.hpp"
#include "arrays.hpp"

inline std::vector<Arc> read_arcs(const Arguments& in) {
    Ints tail = in.ints("arc_tail");
    Ints head = in.ints("arc_head");
    Ints resource = in.ints("arc_resource");
    Reals km = in.reals("arc_km");
    std::vector<Arc> arcs;
    for (size_t arc = 0; arc < tail.size(); ++arc) {
        arcs.push_back({tail[arc], head[arc], resource[arc], km[arc]});
    }
    return arcs;
}

inline std::vector<Failure> read_failures(const Arguments& in) {
    std::vector<Ints> arcs = in.lists("failure_arcs");
    std::vector<Ints> sites = in.lists("failure_sites");
    std::vector<Failure> failures;
    for (size_t failure = 0; failure < arcs.size(); ++failure) {
        failures.push_back({arcs[failure], sites[failure]});
    }
    return failures;
}

inline std::vector<std::vector<End>> read_end_lists(const Arguments& in) {
    std::vector<Ints> nodes = in.lists("end_nodes");
    std::vector<Ints> backup_ends = in.lists("end_backup_sets");
    std::vector<Ints> exempt = in.lists("end_exempt_sets");
    std::vector<std::vector<End>> lists(nodes.size());
    for (size_t i = 0; i < lists.size(); ++i) {
        for (size_t end = 0; end < nodes[i].size(); ++end) {
            lists[i].push_back({nodes[i][end], backup_ends[i][end], exempt[i][end]});
        }
    }
    return lists;
}

inline std::vector<Demand> read_demands(const Arguments& in, const Problem& problem) {
    Ints source = in.ints("demand_source");
    Ints max_hops = in.ints("demand_max_hops");
    Reals units = in.reals("demand_units");
    Ints ends = in.ints("demand_end_list");
    Ints exempt = in.ints("demand_exempt_set");
    std::vector<Demand> demands;
    for (size_t i = 0; i < source.size(); ++i) {
        demands.push_back(
            {source[i], max_hops[i], units[i], problem.end_lists[ends[i]], exempt[i]});
    }
    return demands;
}

// `kind` is the start of the arrays' names.
inline std::vector<Share> read_shares(const Arguments& in, const Problem& problem,
                                      const std::string& kind = "route") {
    Ints demand = in.ints(kind + "_demand");
    Reals units = in.reals(kind + "_units");
    std::vector<Ints> working = in.lists(kind + "_working");
    std::vector<Ints> backup = in.lists(kind + "_backup");
    std::vector<Share> shares;
    for (size_t i = 0; i < demand.size(); ++i) {
        Pair pair{demand[i], 0, working[i], backup[i]};
        const Demand& own = problem.demands[pair.demand];
        int last = pair.working.empty() ? own.source : problem.arcs[pair.working.back()].head;
        while (own.ends.at(pair.end).node != last) ++pair.end;
        shares.push_back({pair, units[i]});
    }
    return shares;
}

inline Tariff read_tariff(const Arguments& in) {
    Tariff tariff;
    tariff.cost = in.reals("resource_cost");
    tariff.joint_cost = in.reals("resource_joint_cost");
    tariff.rise = in.reals("resource_rise");
    tariff.installed = in.reals("resource_installed");
    tariff.limit = in.reals("resource_limit");
    tariff.partner = in.ints("resource_partner");
    return tariff;
}

inline std::vector<Staircase> read_staircases(const Arguments& in) {
    std::vector<Ints> resources = in.lists("link_resources");
    Ints step_count = in.ints("link_step_count");
    Reals period_capacity = in.reals("link_period_capacity");
    Reals period_price = in.reals("link_period_price");
    Reals setup_cost = in.reals("link_setup_cost");
    Reals capacity = in.reals("step_capacity");
    Reals price = in.reals("step_price");
    std::vector<Staircase> links;
    size_t step = 0;
    for (size_t link = 0; link < resources.size(); ++link) {
        Step period{period_capacity[link], period_price[link]};
        links.push_back({resources[link], {}, period, setup_cost[link]});
        for (int i = 0; i < step_count[link]; ++i, ++step) {
            links[link].steps.push_back({capacity[step], price[step]});
        }
    }
    return links;
}

inline Problem read_problem(const Arguments& in) {
    Problem problem;
    problem.nodes = in.whole("nodes");
    problem.threads = in.whole("threads");
    problem.by_state = in.whole("by_state");
    problem.one_way = in.whole("one_way");
    problem.dedicated = in.whole("dedicated");
    problem.first_end_suffices = in.whole("first_end_suffices");
    problem.limits_paths = in.whole("limits_paths");
    problem.max_km = in.real("max_km");
    problem.limits_working = in.whole("limits_working");
    problem.max_working_hops = in.whole("max_working_hops");
    problem.max_working_km = in.real("max_working_km");
    problem.overflow_cost = in.real("overflow_cost");
    problem.typical_cost = in.real("typical_cost");
    problem.arcs = read_arcs(in);
    problem.tariff = read_tariff(in);
    problem.length = in.reals("resource_length");
    problem.server_resource = in.ints("server_resource");
    problem.failures = read_failures(in);
    problem.end_lists = read_end_lists(in);
    problem.demands = read_demands(in, problem);
    problem.sets = in.lists("sets");
    problem.kept = read_shares(in, problem, "kept");
    problem.earlier = read_shares(in, problem, "earlier");
    return problem;
}

inline Schedule read_schedule(const Arguments& in) {
    Schedule schedule;
    schedule.moves = in.whole("moves");
    schedule.search_every = in.whole("search_every");
    schedule.grain = in.real("grain");
    schedule.hot = in.real("hot");
    schedule.cold = in.real("cold");
    return schedule;
}

inline Multipliers read_multipliers(const Arguments& in, const Model& model) {
    Ints scenario = in.ints("price_scenario");
    Ints resource = in.ints("price_resource");
    Reals price = in.reals("price");
    RowPrices prices(model.scenarios());
    for (size_t i = 0; i < price.size(); ++i) {
        if (price[i] > 0) prices[scenario[i]].push_back({resource[i], price[i]});
    }
    return Multipliers(model, prices, in.reals("surcharge"));
}

inline void write_shares(Results& out, const std::vector<Share>& shares) {
    Ints demand;
    Reals units;
    std::vector<Ints> working;
    std::vector<Ints> backup;
    for (const Share& share : shares) {
        demand.push_back(share.pair.demand);
        units.push_back(share.units);
        working.push_back(share.pair.working);
        backup.push_back(share.pair.backup);
    }
    out.ints("route_demand", demand);
    out.reals("route_units", units);
    out.lists("route_working", working);
    out.lists("route_backup", backup);
}

inline void write_plan(Results& out, const Plan& plan) {
    out.real("cost", plan.cost);
    write_shares(out, plan.shares);
}
