// Moves one lightpath to the paths and wavelengths that are cheapest at the channels' prices.
#pragma once
#include "../paths/path_search.hpp"
#include "wavelength_search.hpp"

class LightpathRouter {
public:
    LightpathRouter(const Model& model, LitPlan& plan, ChannelPrices& prices, Random& random)
        : model(model),
          plan(plan),
          prices(prices),
          blocks(plan.spectrum.blocks),
          paths(model),
          search(model, paths.surviving, prices, random, blocks),
          sums(blocks) {}

    // As a measure of time.
    int64_t steps() const { return search.steps + STEPS_PER_NODE * paths.steps + own_steps; }

    // Puts a path in as it runs, on its cheapest wavelengths.
    void put_tuned(int index, Role role) {
        Lightpath& own = plan.lightpaths[index];
        if (own.path(role)) {
            prices.start(own.lit_during(role));
            tune(own.path(role)->arcs, own.wavelengths[role]);
        }
        plan.put(index, role);
    }

    void reroute_backup(int index) {
        plan.take(index, BACKUP);
        put_backup(index, INF);
    }

    // Tries this working path, or else the cheapest, with its cheapest backup. That is taken unless
    // it is dearer than the present route by more than `allowance`.
    void reroute(int index, std::shared_ptr<const WorkingPath> working, double allowance) {
        Lightpath& own = plan.lightpaths[index];
        const Demand& demand = model.demands[own.route.demand()];
        plan.take(index);
        double backup_price = present_price(own, BACKUP);
        prices.start(nullptr);
        Query query{demand, demand.end_nodes, demand.working_limits};
        paths.surviving.aim(query);
        double present = offer(*own.route.working, query);
        own.wavelengths[WORKING] = best.wavelengths;
        if (working) {
            offer(*working, query);
        } else {
            improve(query);
        }
        double limit = present + backup_price + allowance - best.price;
        if (best.arcs == own.route.working->arcs || limit < 0) return plan.put(index);
        if (!working) working = model.route(own.route.demand(), 1, best.arcs).working;

        Lightpath before = std::exchange(own, {{working, nullptr, 1}, {best.wavelengths, {}}});
        plan.put(index, WORKING);
        if (put_backup(index, limit)) return;
        plan.take(index, WORKING);
        own = std::move(before);
        plan.put(index);
    }

private:
    static constexpr int STEPS_PER_NODE = 40;   // of a search on one wavelength
    static constexpr int STEPS_PER_PATH = 300;  // for putting it in and taking it out
    static constexpr int NO_PATH = -1;          // as the only arc of a choice

    struct Choice {
        Ints arcs;
        Ints wavelengths;
        double price = INF;
    };

    const Model& model;
    LitPlan& plan;
    ChannelPrices& prices;
    const int blocks;
    PathSearch paths;
    WavelengthSearch search;
    int64_t own_steps = 0;
    Blocks sums;
    Choice best;
    Choice next;

    // The cheapest wavelength for each segment. Returns their price.
    double tune(const Ints& arcs, Ints& wavelengths) {
        own_steps += STEPS_PER_PATH + arcs.size() * blocks;
        wavelengths.clear();
        double total = 0;
        for (size_t first = 0, end = 0; first < arcs.size(); first = end) {
            end = segment_end(model, arcs, first);
            std::copy_n(prices.noise(), blocks, sums.begin());
            for (size_t i = first; i < end; ++i) {
                auto [lanes, base] = prices.row(model.arcs[arcs[i]].uses);
                for (int block = 0; block < blocks; ++block) sums[block] += lanes[block] + base;
            }
            wavelengths.resize(end, cheapest_lane(sums.data(), blocks));
            total += lane(sums.data(), wavelengths.back());
        }
        return total;
    }

    double stop_price(const Demand& demand, const Ints& arcs) const {
        auto serving = [&](Use use) { return prices.serving(use); };
        return paths.surviving.stop_price(model.last_node(demand, arcs), serving);
    }

    // Of a path that is taken out, on the wavelengths that it had.
    double present_price(const Lightpath& own, Role role) {
        if (!own.path(role)) return 0;
        prices.start(own.lit_during(role));
        double total = 0;
        const Path& path = *own.path(role);
        for (size_t i = 0; i < path.arcs.size(); ++i) {
            auto [lanes, base] = prices.row(model.arcs[path.arcs[i]].uses);
            total += base + lane(lanes, own.wavelengths[role][i]);
        }
        bool takes_server = !path.uses.empty() && !plan.is_channel(path.uses.back().resource);
        return total + (takes_server ? prices.serving(path.uses.back()) : 0);
    }

    // Makes this path the best so far, and returns its price.
    double offer(const Path& path, const Query& query) {
        best.arcs = path.arcs;
        return best.price = tune(best.arcs, best.wavelengths) + stop_price(query.demand, best.arcs);
    }

    void consider_next(const Query& query) {
        next.price = tune(next.arcs, next.wavelengths) + stop_price(query.demand, next.arcs);
        if (next.price <= best.price) std::swap(best, next);
    }

    // The search over all wavelengths knows nothing of limits and regenerators. Where they matter,
    // the usual searches look too: on its wavelength, and on each arc's cheapest.
    void improve(const Query& query) {
        auto search_by = [&](auto on_row) {
            auto price = [&](Use use) {
                if (!plan.is_channel(use.resource)) return prices.serving(use);
                auto [lanes, base] = prices.row(use.resource);
                return double(base + on_row(lanes));
            };
            if (paths.find(query, NO_FAILURE, best.price, price, next.arcs) < INF)
                consider_next(query);
        };
        int wavelength = 0;
        bool is_found = search.find(query, best.price, next.arcs, wavelength) < INF;
        bool is_too_long = is_found && !model.keeps(query.limits, next.arcs);
        if (is_too_long) {
            search_by([&](const Block* lanes) { return lane(lanes, wavelength); });
        } else if (is_found) {
            consider_next(query);
        }
        if (is_too_long || may_need_regenerator()) {
            search_by([&](const Block* lanes) {
                own_steps += blocks;
                return least_in(lanes, blocks);
            });
        }
    }

    bool has_best() const { return best.arcs.empty() || best.arcs[0] != NO_PATH; }

    // Where no path is cheap enough on one wavelength, one that changes it may be.
    bool may_need_regenerator() const {
        return model.reach_km < INF &&
               !(has_best() && model.keeps({Limits{}.hops, model.reach_km}, best.arcs));
    }

    // Puts in the cheapest backup, if one is needed. Returns false if it would cost over `limit`.
    bool put_backup(int index, double limit) {
        Lightpath& own = plan.lightpaths[index];
        const WorkingPath& working = *own.route.working;
        if (!working.hits.empty()) {
            const Demand& demand = model.demands[working.demand];
            const End& end = model.end_of(working);
            Query query{demand, end.backup_ends, demand.backup_limits, end.node};
            prices.start(own.lit_during(BACKUP));
            paths.surviving.aim(query);
            for (int failure : working.hits) paths.surviving.fail(failure);
            best = {{NO_PATH}, {}, limit};
            if (own.route.backup) offer(*own.route.backup, query);
            improve(query);
            for (int failure : working.hits) paths.surviving.fail(failure, -1);
            if (!has_best()) return false;
            if (!own.route.backup || own.route.backup->arcs != best.arcs)
                own.route.backup = model.path(demand, best.arcs, end.node);
            own.wavelengths[BACKUP] = best.wavelengths;
        }
        plan.put(index, BACKUP);
        return true;
    }
};
