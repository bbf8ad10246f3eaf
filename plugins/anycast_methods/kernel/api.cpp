// The kernel's C interface, which engine.py calls through ctypes. Arguments and results are flat
// lists of doubles; a result stays valid until the next call.
#include <optional>

#include "planner.hpp"
#include "relaxation.hpp"

#ifdef _WIN32
#define EXPORT extern "C" __declspec(dllexport)
#else
#define EXPORT extern "C" __attribute__((visibility("default")))
#endif

namespace {

class Engine {
public:
    Model model;
    Reals out;

    explicit Engine(Reader in) : model(in), pool(model) {}

    // Greedy routing, then annealing. Result: a demand without a pair, or -1 and a plan.
    void search(Reader in) {
        uint64_t seed = in.real();
        Schedule schedule = read_schedule(in);
        int stuck[2];
        Plan plans[2];
        on_both_cores([&](int i) {
            Planner planner(model, 2 * seed + i, 0.2);
            if ((stuck[i] = planner.construct(schedule.grain)) >= 0) return;
            planner.anneal(schedule);
            plans[i] = planner.best();
        });
        out.push_back(std::min(stuck[0], stuck[1]));
        if (out[0] < 0) write_better(plans);
    }

    // Rounds the given flows, or with none the relaxation's, and anneals. Result: a plan.
    void round(Reader in) {
        uint64_t seed = in.real();
        Schedule schedule = read_schedule(in);
        std::vector<Share> shares = read_shares(in);
        if (shares.empty()) shares = relaxation->shares(0.3);
        Plan plans[2];
        on_both_cores([&](int i) {
            Planner planner(model, 2 * seed + i, i ? 0.2 : 0);  // each suits other traffic
            planner.round(shares);
            planner.anneal(schedule);
            plans[i] = planner.best();
        });
        write_better(plans);
    }

    // Result: the given plan, with shorter paths where they cost no more.
    void shorten(Reader in) {
        Planner planner(model, 0, 0);
        planner.round(read_shares(in));
        planner.shorten();
        write(planner.best());
    }

    void start_relaxation(Reader in) {
        relaxation = std::make_unique<Relaxation>(model, read_shares(in));
    }

    // One round of sweeps and pricing. Result: the fractional plan's cost, the bound that would
    // hold if there were no other columns, and the bound that does hold.
    void relax(Reader in) {
        Multipliers prices = relaxation->sweep(in.integer());
        Priced priced = price_and_remember(*relaxation->pool, prices, in.real());
        double restricted = -prices.rebate();
        for (size_t k = 0; k < model.demands.size(); ++k)
            restricted += model.demands[k].units * prices.cheapest(*relaxation->pool, k);
        out = {relaxation->value(), restricted, priced.bound};
        relaxation->prune(prices);
        for (const Found& found : priced.found)
            for (size_t i = found.pairs.size(); i > 0 && i + 2 > found.pairs.size(); --i)
                relaxation->add(found.pairs[i - 1]);
    }

    // Result: the relaxation's columns within a margin of the cheapest.
    void columns(Reader in) { write(relaxation->shares(in.real())); }

    // Prices under the given multipliers. Result: the bound, then each demand's cheapest pairs,
    // with their prices in place of units.
    void price(Reader in) {
        int64_t budget = in.real();
        Multipliers prices = read_multipliers(in);
        Priced priced = price_and_remember(pool, prices, budget);
        std::vector<Share> shares;
        for (size_t k = 0; k < priced.found.size(); ++k) {
            double known = prices.cheapest(pool, k);
            for (const Pair& pair : priced.found[k].pairs) pool.add(pair);
            for (int c : pool.of_demand[k])
                if (double price = prices.price(pool.columns[c]); price <= known)
                    shares.push_back({pool.columns[c].pair, price});
        }
        out.push_back(priced.bound);
        write(shares);
    }

    // Lists every pair that a plan costing at most `ceiling` can use: under the multipliers of
    // the best bound, those within (ceiling - bound) of their demand's cheapest.
    // Result: whether there were few enough, and if so the pairs.
    void enumerate(Reader in) {
        double margin = in.real() - best_bound + 1e-7 * model.typical_cost;
        size_t most = in.real();
        std::atomic<size_t> total{0};
        Priced listed = for_all_demands(model, *best_prices, [&](auto& pairs, int k) {
            Found found =
                pairs.all_below(k, best_least[k] + margin, total > most ? 0 : most, 200 * most);
            total += found.pairs.size();
            return found;
        });
        bool complete = total <= most;
        for (const Found& found : listed.found) complete &= found.bound == INF;
        out.push_back(complete);
        if (!complete) return;
        std::vector<Share> shares;
        for (const Found& found : listed.found)
            for (const Pair& pair : found.pairs) shares.push_back({pair, 0});
        write(shares);
    }

private:
    Pool pool;  // the pairs that `price` has found
    std::unique_ptr<Relaxation> relaxation;
    std::optional<Multipliers> best_prices;
    Reals best_least;  // under those, a bound on each demand's cheapest pair
    double best_bound = -INF;

    Priced price_and_remember(const Pool& columns, const Multipliers& prices, int64_t budget) {
        Priced priced = price_demands(model, columns, prices, budget);
        if (priced.bound > best_bound) {
            best_bound = priced.bound, best_prices = prices, best_least.clear();
            for (const Found& found : priced.found) best_least.push_back(found.bound);
        }
        return priced;
    }

    static Schedule read_schedule(Reader& in) {
        return {int64_t(in.real()), int64_t(in.real()), in.real(), in.real(), in.real()};
    }

    Multipliers read_multipliers(Reader& in) {
        Reals prices, surcharges(model.resources());
        for (int i = in.integer(); i > 0; --i) {
            int scenario = in.integer(), r = in.integer();
            if (scenario < 0) {
                surcharges[r] = in.real();
                continue;
            }
            size_t row = pool.row(scenario, r);
            prices.resize(pool.rows.size());
            prices[row] = in.real();
        }
        return Multipliers(model, pool, prices, surcharges);
    }

    std::vector<Share> read_shares(Reader& in) const {
        std::vector<Share> shares(in.integer());
        for (Share& share : shares) {
            Pair& pair = share.pair;
            pair.demand = in.integer(), share.units = in.real();
            pair.working = in.list(), pair.backup = in.list();
            const auto& ends = model.demands[pair.demand].ends;
            for (pair.end = 0; ends[pair.end].node != model.last_node(pair, pair.working);)
                ++pair.end;
        }
        return shares;
    }

    void write(const std::vector<Share>& shares) {
        out.push_back(shares.size());
        for (const Share& share : shares) {
            out.push_back(share.pair.demand), out.push_back(share.units);
            for (const Ints* path : {&share.pair.working, &share.pair.backup}) {
                out.push_back(path->size());
                out.insert(out.end(), path->begin(), path->end());
            }
        }
    }

    void write_better(const Plan (&plans)[2]) { write(plans[plans[1].cost < plans[0].cost]); }

    void write(const Plan& plan) {
        out.push_back(plan.cost);
        write(plan.shares);
    }
};

}  // namespace

// A null result means that memory ran out.
EXPORT void* kernel_create(const double* model) {
    try {
        return new Engine(Reader{model});
    } catch (const std::exception&) {
        return nullptr;
    }
}
EXPORT void kernel_destroy(void* engine) { delete static_cast<Engine*>(engine); }
EXPORT void kernel_halt(void* engine) { static_cast<Engine*>(engine)->model.halted = true; }

#define OPERATION(name)                                                                       \
    EXPORT const double* kernel_##name(void* handle, const double* arguments, size_t* size) { \
        Engine& engine = *static_cast<Engine*>(handle);                                       \
        try {                                                                                 \
            engine.out.clear(), engine.out.reserve(1);                                        \
            engine.name(Reader{arguments});                                                   \
        } catch (const std::exception&) {                                                     \
            return nullptr;                                                                   \
        }                                                                                     \
        *size = engine.out.size();                                                            \
        return engine.out.data();                                                             \
    }

OPERATION(search)
OPERATION(round)
OPERATION(shorten)
OPERATION(start_relaxation)
OPERATION(relax)
OPERATION(columns)
OPERATION(price)
OPERATION(enumerate)
