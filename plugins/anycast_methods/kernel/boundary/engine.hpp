// The operations that Python calls, and what the kernel remembers between them. engine.py
// documents each.
#pragma once
#include "../annealing/annealing.hpp"
#include "../branching/tree.hpp"
#include "../pooling/pooling.hpp"
#include "../prices/marginal_prices.hpp"
#include "../purchases/purchases.hpp"
#include "../relaxation/relaxation.hpp"
#include "../routing/pricing.hpp"
#include "metric_engine.hpp"
#include "wavelength_engine.hpp"

class Engine {
public:
    Model model;

    explicit Engine(const Arguments& in)
        : model(read_problem(in)), overrides{in.reals_under("parameter.")}, cuts(model) {
        if (!overrides.unused.empty())
            throw std::invalid_argument("no parameter '" + overrides.unused.begin()->first + "'");
        model.kept = read_routes(in, model, "kept");
        for (Route& route : read_routes(in, model, "earlier")) {
            route.detours.clear();
            join(model.earlier[route.demand()], route);
        }
    }

    void resume(const Arguments&, Results&) { model.halted = false; }

    void anneal(const Arguments& in, Results& out) {
        uint64_t seed = in.whole("seed");
        Schedule schedule{in.real("moves"),
                          in.real("steps"),
                          int64_t(in.real("search_every")),
                          in.real("chunk"),
                          {in.real("hot"), in.real("cold")},
                          in.real("steepness"),
                          in.real("least_grain"),
                          in.real("seconds"),
                          in.real("may_give_up") != 0};
        Start start = in.whole("from_relaxation")
                          ? Start{relaxation->columns(ROUNDING_MARGIN), relaxation->spare()}
                          : Start{read_routes(in, model)};
        std::vector<Annealed> runs =
            ::anneal(model, annealing, start, schedule, seed, in.whole("replicas"));
        std::vector<Priced> priced(runs.size());
        share_out(runs.size(), model.threads, [&](int replica, int) {
            if (runs[replica].stuck_demand < 0) priced[replica] = priced_plan(runs[replica].routes);
        });
        int best = priced.back().cost.beats(priced[0].cost) ? runs.size() - 1 : 0;
        out.ints("stuck_demand", {runs[best].stuck_demand});
        write_plan(out, runs[best].routes, priced[best]);
    }

    void change_lengths(const Arguments& in, Results&) {
        model.length = in.reals("resource_length");
    }

    void shorten(const Arguments& in, Results& out) {
        write_plan(out, ::shorten(model, read_routes(in, model)));
    }

    void shorten_working_paths(const Arguments& in, Results& out) {
        Routes start = read_routes(in, model);
        PurchaseSchedule schedule = purchase_schedule(in);
        uint64_t seed = in.whole("seed");
        std::array<Shortened, 2> runs;
        share_out(runs.size(), model.threads, [&](int replica, int) {
            runs[replica] =
                ::shorten_working_paths(model, purchases, start, schedule, 2 * seed + replica);
        });
        auto rank = [](const Shortened& run) { return std::pair(run.price, run.excess); };
        write_plan(out, runs[rank(runs[1]) < rank(runs[0])].routes);
    }

    void add_cuts(const Arguments& in, Results&) {
        std::vector<Ints> resources = in.lists("cut_resources");
        Reals units = in.reals("cut_units");
        for (size_t i = 0; i < units.size(); ++i) cuts.add({resources[i], units[i]});
    }

    void minimum_cuts(const Arguments& in, Results& out) {
        out.lists("sets", ::minimum_cuts(model, in.reals("capacity"), in.reals("supply"),
                                         in.ints("goals"), in.lists("failures")));
    }

    void plant_tree(const Arguments& in, Results&) {
        tree.emplace(branching, in.reals("cost"), in.reals("upper"), in.ints("whole_columns"),
                     in.real("step"), model.halted);
    }

    void add_rows(const Arguments& in, Results&) {
        Reals factors = in.reals("factor");
        Reals least = in.reals("least");
        auto next = factors.begin();
        size_t row = 0;
        for (const Ints& columns : in.lists("columns")) {
            tree->add({columns, Reals(next, next + columns.size()), least[row++]});
            next += columns.size();
        }
    }

    void grow_tree(const Arguments& in, Results& out) {
        Tree::Outcome outcome = tree->grow(in.real("cutoff"), in.real("steps"));
        out.real("bound", outcome.bound);
        out.reals("value", outcome.values);
        out.real("leaf_cost", outcome.cost);
        out.real("is_whole", outcome.is_whole);
    }

    void buy(const Arguments& in, Results& out) {
        write_plan(out,
                   ::buy(model, purchases, cuts, read_routes(in, model), in.reals("capacity"),
                         in.whole("fitting_patience"), purchase_schedule(in), in.whole("seed")));
    }

    void restore_earlier(const Arguments& in, Results& out) {
        write_plan(out,
                   ::restore_earlier(model, purchases, read_routes(in, model), in.reals("capacity"),
                                     in.whole("moves"), in.whole("seed")));
    }

    void align_periods(const Arguments& in, Results& out) {
        write_plan(out, ::align_periods(model, purchases, read_routes(in, model),
                                        in.reals("capacity"), in.whole("moves"), in.whole("seed")));
    }

    // No resource that was flat may cease to be. The relaxation goes on from where it is.
    void change_tariff(const Arguments& in, Results&) {
        model.tariff.rise = in.reals("resource_rise");
        model.tariff.installed = in.reals("resource_installed");
        model.tariff.index();
        best.reset();
        if (relaxation) relaxation->forget_means();
    }

    void start_relaxation(const Arguments& in, Results&) {
        relaxation = std::make_unique<Relaxation>(model, relaxing, read_routes(in, model));
    }

    void relax(const Arguments& in, Results& out) {
        relaxation->sweep(in.whole("sweeps"));
        DualPrices prices = relaxation->prices();
        double budget = in.real("budget");
        Reals least = relaxation->least_prices(prices);
        relaxation->swap_working_paths(prices, least);
        std::vector<Found> found;
        if (budget > 0)
            found = cheapest_routes(model, prices, least, budget, relaxation->neighbours());
        out.real("value", relaxation->value());
        out.real("routes", relaxation->expected_routes());
        for (const Found& own : found) {
            size_t count = own.routes.size();  // the last are the cheapest
            for (size_t i = 1; i <= std::min(count, NEW_ROUTES_PER_DEMAND); ++i)
                relaxation->add(own.routes[count - i]);
        }
        relaxation->allow_diversions(prices);
        out.real("bound", budget > 0 ? prove(std::move(prices), found) : 0);
    }

    void start_pooling(const Arguments& in, Results&) {
        pooled.emplace(model, pooling, in.reals("need"), read_routes(in, model));
    }

    void pool(const Arguments& in, Results& out) {
        for (int left = in.whole("rounds"); left > 0; --left) pooled->improve();
        DualPrices prices = pooled->prices();
        auto found = cheapest_routes(model, prices, Reals(model.demands.size(), INF), 0);
        out.real("value", pooled->value());
        out.real("bound", prove(std::move(prices), found));
    }

    void dive_pooled(const Arguments& in, Results& out) {
        write_plan(out, pooled->dive(in.whole("rounds"), in.whole("seed")));
    }

    void proof(const Arguments&, Results& out) {
        const DualPrices& prices = best.value().prices;
        Reals totals(model.resources() / model.periods);
        for (int resource = 0; resource < model.resources(); ++resource)
            totals[resource % totals.size()] += prices.always({resource});
        out.reals("resource_price", totals);
        out.real("revenue", best->prices.revenue(best->least));
    }

    void certificate(const Arguments&, Results& out) {
        out.real("bound", best ? best->bound : 0);
        write_prices(out, model, best ? &best->prices : nullptr);
    }

    void pin(const Arguments& in, Results& out) {
        out.ints("is_fractional", {relaxation->pin(in.real("steps_left"))});
        relaxation->sweep(1);
    }

    void unpin(const Arguments&, Results&) { relaxation->unpin(); }

    void columns(const Arguments& in, Results& out) {
        write_routes(out, model, relaxation->columns(in.real("margin")));
    }

    void price(const Arguments& in, Results& out) {
        DualPrices prices = read_prices(in, model);
        Reals known(model.demands.size(), INF);
        for (const Route& route : priced_pairs) {
            known[route.demand()] = std::min(known[route.demand()], price_of(prices, route));
        }
        std::vector<Found> found = cheapest_routes(model, prices, known, in.real("budget"));
        for (const Found& own : found) {
            if (in.whole("lists"))
                priced_pairs.insert(priced_pairs.end(), own.routes.begin(), own.routes.end());
        }
        Routes cheapest;
        Reals route_price;
        for (const Route& route : priced_pairs) {
            double price = price_of(prices, route);
            if (price > known[route.demand()]) continue;
            cheapest.push_back(route);
            route_price.push_back(price);
        }
        out.reals("route_price", route_price);
        write_routes(out, model, cheapest);
        out.real("bound", prove(std::move(prices), found));
    }

    // At the prices of the best bound, a plan that costs at most `ceiling` can use only pairs
    // within (ceiling - bound) of their demand's cheapest.
    void enumerate(const Arguments& in, Results& out) {
        double ceiling = in.real("ceiling");
        if (!best) {  // a time limit may leave a bound from cuts, and no prices
            out.ints("complete", {false});
            return write_routes(out, model, Routes());
        }
        Reals most = best->least;
        for (double& price : most)
            price += ceiling - best->bound + 1e-7 * model.typical_cost + 1e-12 * ceiling;
        std::optional<Routes> routes = pairs_below(model, best->prices, most, in.whole("most"));
        out.ints("complete", {routes.has_value()});
        write_routes(out, model, routes.value_or(Routes()));
    }

    void load_optics(const Arguments& in, Results&) { wavelengths.load(in); }
    void design_lightpaths(const Arguments& in, Results& out) { wavelengths.design(in, out); }
    void price_lightpaths(const Arguments& in, Results& out) { wavelengths.price(in, out); }
    void assign_wavelengths(const Arguments& in, Results& out) { wavelengths.assign(in, out); }
    void resolve_clashes(const Arguments& in, Results& out) { wavelengths.resolve(in, out); }
    void anneal_channels(const Arguments& in, Results& out) { wavelengths.anneal(in, out); }

    void set_traffic(const Arguments& in, Results&) { metrics.set_traffic(in); }
    void route_by_metrics(const Arguments& in, Results& out) { metrics.loads(in, out); }
    void search_metrics(const Arguments& in, Results& out) { metrics.search(in, out); }

private:
    // Rounding may use the pairs within so many typical costs of the cheapest. More give it choice,
    // and make each move slower.
    static constexpr double ROUNDING_MARGIN = 0.3;
    static constexpr size_t NEW_ROUTES_PER_DEMAND = 2;  // in one pricing; more make sweeps slower

    struct Priced {
        Cost cost{INF, INF};
        Reals needs{};  // of each resource, over all periods
    };

    struct Proof {
        double bound;
        DualPrices prices;
        Reals least;  // for each demand, a price that none of its routes is below
    };

    Overrides overrides;
    AnnealingParameters annealing{overrides};
    PurchaseParameters purchases{overrides};
    BranchingParameters branching{overrides};
    RelaxationParameters relaxing{overrides};
    PoolingParameters pooling{overrides};
    WavelengthEngine wavelengths{model, overrides};
    MetricEngine metrics{model, overrides};
    Cuts cuts;
    std::optional<Tree> tree;
    Routes priced_pairs;  // what `price` has found so far
    std::unique_ptr<Relaxation> relaxation;
    std::optional<Pooling> pooled;
    std::optional<Proof> best;

    static PurchaseSchedule purchase_schedule(const Arguments& in) {
        return {in.real("steps"), {in.real("hot"), in.real("cold")}, int(in.real("patience"))};
    }

    double prove(DualPrices prices, const std::vector<Found>& found) {
        Reals least;
        for (const Found& own : found) least.push_back(own.bound);
        double bound = prices.bound(prices.revenue(least));
        if (!best || bound > best->bound) best = {bound, std::move(prices), least};
        return bound;
    }

    Priced priced_plan(const Routes& routes) const {
        Loads loads(model);
        for (const Routes* some : {&model.kept, &routes}) {
            for (const Route& route : *some) loads.carry(route, 1);
        }
        Priced priced{MarginalPrices(model, loads).total()};
        for (int resource = 0; resource < model.resources() / model.periods; ++resource)
            priced.needs.push_back(loads.needs(model.offer_of[resource])[model.side_of[resource]]);
        return priced;
    }

    void write_plan(Results& out, const Routes& routes) const {
        write_plan(out, routes, priced_plan(routes));
    }

    void write_plan(Results& out, const Routes& routes, const Priced& priced) const {
        out.real("cost", priced.cost.price);
        out.real("overflow", priced.cost.overflow);
        out.reals("need", priced.needs);
        write_routes(out, model, routes);
    }
};
