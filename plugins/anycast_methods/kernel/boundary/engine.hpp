// The operations that Python calls, and what the kernel remembers between them. engine.py
// documents each.
#pragma once
#include <optional>

#include "../bound/pricing.hpp"
#include "../bound/relaxation.hpp"
#include "translation.hpp"

class Engine {
public:
    Model model;

    explicit Engine(const Arguments& in) : model(read_problem(in)) {}

    void search(const Arguments& in, Results& out) {
        uint64_t seed = in.whole("seed");
        Schedule schedule = read_schedule(in);
        int stuck[2];
        Plan plans[2];
        share_out(2, model.threads, [&](int replica, int) {
            Annealer annealer(model, 2 * seed + replica, CROWDING);
            stuck[replica] = annealer.construct(schedule);
            if (stuck[replica] >= 0) return;
            annealer.anneal(schedule);
            plans[replica] = annealer.best();
        });
        out.ints("stuck_demand", {std::min(stuck[0], stuck[1])});
        write_plan(out, better(plans));
    }

    void round(const Arguments& in, Results& out) {
        uint64_t seed = in.whole("seed");
        Schedule schedule = read_schedule(in);
        std::vector<Share> shares = read_shares(in, model);
        if (shares.empty() && relaxation) shares = relaxation->shares(ROUNDING_MARGIN);
        Plan plans[2];
        share_out(2, model.threads, [&](int replica, int) {
            // With crowding and without: each suits other traffic.
            Annealer annealer(model, 2 * seed + replica, replica ? CROWDING : 0);
            if (!annealer.round(shares)) return;
            annealer.anneal(schedule);
            plans[replica] = annealer.best();
        });
        write_plan(out, better(plans));
    }

    void shorten(const Arguments& in, Results& out) {
        Annealer annealer(model, 0, 0);
        annealer.round(read_shares(in, model));
        annealer.shorten();
        write_plan(out, annealer.best());
    }

    void buy(const Arguments& in, Results& out) {
        uint64_t seed = in.whole("seed");
        Schedule schedule = read_schedule(in);
        std::vector<Share> shares = read_shares(in, model);
        std::vector<Staircase> links = read_staircases(in);
        Plan plans[2];
        share_out(2, model.threads, [&](int replica, int) {
            plans[replica] = Buyer(model, links, shares, 2 * seed + replica).anneal(schedule);
        });
        write_plan(out, better(plans));
    }

    void settle(const Arguments& in, Results& out) {
        Settler settler(model, read_shares(in, model), in.reals("capacity"), in.whole("seed"));
        settler.bring_home(in.whole("moves"));
        settler.shorten();
        write_shares(out, settler.shares());
    }

    // No resource that was flat may cease to be. The relaxation goes on from where it is.
    void change_tariff(const Arguments& in, Results&) {
        model.tariff.rise = in.reals("resource_rise");
        model.tariff.installed = in.reals("resource_installed");
        best_bound = -INF;
        if (relaxation) relaxation->forget_means();
    }

    void proof(const Arguments&, Results& out) {
        Reals prices;
        for (int resource = 0; resource < model.resources(); ++resource) {
            prices.push_back(best_prices.value().working(resource));
        }
        out.reals("resource_price", prices);
        out.real("revenue", best_revenue);
    }

    void start_relaxation(const Arguments& in, Results&) {
        relaxation = std::make_unique<Relaxation>(model, read_shares(in, model));
    }

    void relax(const Arguments& in, Results& out) {
        relaxation->sweep(in.whole("sweeps"));
        Multipliers prices = relaxation->multipliers();
        Priced priced = price_and_remember(prices, relaxation->reprice(prices), in.whole("budget"));
        out.real("value", relaxation->value());
        out.real("bound", priced.bound);
        for (const Found& found : priced.found) {
            size_t count = found.pairs.size();  // the last are the cheapest
            for (size_t i = 1; i <= std::min(count, NEW_PAIRS_PER_DEMAND); ++i) {
                relaxation->add(found.pairs[count - i]);
            }
        }
    }

    void pin(const Arguments& in, Results& out) {
        out.ints("is_fractional", {relaxation->pin(in.real("steps_left"))});
        relaxation->sweep(1);
    }

    void unpin(const Arguments&, Results&) { relaxation->unpin(); }

    void columns(const Arguments& in, Results& out) {
        write_shares(out, relaxation->shares(in.real("margin"), true));
    }

    void price(const Arguments& in, Results& out) {
        Multipliers prices = read_multipliers(in, model);
        Reals known(model.demands.size(), INF);
        for (const Pair& pair : priced_pairs) {
            known[pair.demand] = std::min(known[pair.demand], prices.price(pair));
        }
        Priced priced = price_and_remember(prices, known, in.whole("budget"));
        for (const Found& found : priced.found) {
            priced_pairs.insert(priced_pairs.end(), found.pairs.begin(), found.pairs.end());
        }
        std::vector<Share> cheapest;
        Reals route_price;
        for (const Pair& pair : priced_pairs) {
            double price = prices.price(pair);
            if (price > known[pair.demand]) continue;
            cheapest.push_back({pair, 0});
            route_price.push_back(price);
        }
        out.real("bound", priced.bound);
        out.reals("route_price", route_price);
        write_shares(out, cheapest);
    }

    // Under the multipliers of the best bound, a plan that costs at most `ceiling` can use only
    // pairs within (ceiling - bound) of their demand's cheapest.
    void enumerate(const Arguments& in, Results& out) {
        double ceiling = in.real("ceiling");
        double margin = ceiling - best_bound + 1e-7 * model.typical_cost + 1e-12 * ceiling;
        size_t most = in.whole("most");
        std::atomic<size_t> total{0};
        auto listed = for_all_demands(model, *best_prices, [&](auto& search, int demand) {
            size_t room = total > most ? 0 : most;
            Found found = search.all_below(demand, best_least[demand] + margin, room, 200 * most);
            total += found.pairs.size();
            return found;
        });
        bool complete = total <= most;
        for (const Found& found : listed) complete &= found.bound == INF;
        out.ints("complete", {complete});
        if (!complete) return;
        std::vector<Share> shares;
        for (const Found& found : listed) {
            for (const Pair& pair : found.pairs) shares.push_back({pair, 0});
        }
        write_shares(out, shares);
    }

private:
    static constexpr double CROWDING = 0.2;         // see Ledger
    static constexpr double ROUNDING_MARGIN = 0.3;  // in typical arc costs
    static constexpr size_t NEW_PAIRS_PER_DEMAND = 2;

    std::vector<Pair> priced_pairs;  // what `price` has found so far
    std::unique_ptr<Relaxation> relaxation;
    double best_bound = -INF;
    double best_revenue = 0;                 // see Multipliers
    std::optional<Multipliers> best_prices;  // those that proved it
    Reals best_least;                        // under them, a bound on each demand's cheapest pair

    static const Plan& better(const Plan (&plans)[2]) {
        return plans[1].cost < plans[0].cost ? plans[1] : plans[0];
    }

    Priced price_and_remember(const Multipliers& prices, const Reals& known, int64_t budget) {
        Priced priced = price_demands(model, prices, known, budget);
        if (priced.bound > best_bound) {
            best_bound = priced.bound;
            best_revenue = priced.revenue;
            best_prices = prices;
            best_least.clear();
            for (const Found& found : priced.found) best_least.push_back(found.bound);
        }
        return priced;
    }
};
