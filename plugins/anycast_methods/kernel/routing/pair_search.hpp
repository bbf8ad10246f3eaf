// Exact search for a demand's cheapest pair of a working path and a backup.
//
// The working path grows depth first, from its end back to the source. Each failure that hits it
// adds to what the backup must avoid and pay for. The cheapest backup of a partial path can only
// get dearer, so its price plus the shortest way to the source prunes exactly.
#pragma once
#include "backup_estimates.hpp"
#include "backup_listing.hpp"
#include "trap_escape.hpp"

template <class AnyPrices>
class PairSearch {
public:
    // Whether any pair will do where there is no price to beat. It is so too once the run is
    // halted.
    bool is_hasty = false;
    BackupTables tables;  // with prices that prove a bound

    PairSearch(const Model& model, const AnyPrices& prices)
        : model(model),
          prices(prices),
          backups(model, prices),
          listing(model, backups, state),
          by_price(model.hops_from),
          by_hops(model.hops_from),
          by_km(model.hops_from),
          end_at(model.nodes, -1),
          on_path(model.nodes),
          backup_at(model.nodes + 1),
          choices(model.nodes + 1) {
        backups.paths.surviving.always_price = [&prices](Use use) { return prices.always(use); };
    }

    // Pairs cheaper than `price` by more than `tolerance`. After `most_steps` the search gives
    // up, and `bound` says what it may have missed. With no price to beat, it comes back without
    // a pair only if there is none or the run is halted.
    Found cheapest(int index, double price, double tolerance, double most_steps) {
        state.listing = false;
        if (price == INF && (is_hasty || model.halted)) {
            if (Found any = in_two_steps(index); !any.routes.empty() || any.bound < INF) return any;
        }
        double head_start =
            price < INF ? 0 : std::min(model.nodes / model.layers / 4, MOST_HEAD_START);
        Found best = run(index, price, tolerance, most_steps + head_start);
        if (best.price < INF || best.bound == INF) return best;
        for (int end : tried) {
            if (auto route = TrapEscape(model, index).to(demand->ends[end])) {
                best.routes.push_back(*route);
                return best;
            }
        }
        while (best.price == INF && best.bound < INF && !model.halted) {
            most_steps *= 4;
            best = run(index, INF, tolerance, most_steps);
        }
        return best;
    }

    // Every pair priced below `price`, but for dominated ones. `bound` is INF if none was missed.
    Found all_below(int index, double price, size_t most_pairs, double most_steps) {
        state.listing = true;
        state.most_listed = most_pairs;
        return run(index, price, 0, most_steps);
    }

    // The nodes settled so far, as a measure of time.
    int64_t steps() const { return backups.paths.steps + nodes_seen; }

private:
    static constexpr double QUICK_STEPS = 10;  // before better distances are worth their cost
    static constexpr double NEAR = 5;  // in typical costs; to a further end, those never suffice
    static constexpr int MOST_HEAD_START = 50;  // steps, for a demand's first pair
    static constexpr size_t MOST_DEPTH = 1000;  // arcs, which a small stack has room for
    static constexpr size_t NEARBY_NODES = 50;  // in which a quick search looks for other ends

    // The least price that an end or an arc can lead to, and its number.
    using Choice = std::pair<double, int>;

    const Model& model;
    const AnyPrices& prices;
    SearchState state;
    BackupSearch<AnyPrices> backups;
    BackupListing<AnyPrices> listing;
    LazyDistances by_price;  // from the source, by working prices
    LazyDistances by_hops;
    LazyDistances by_km;
    std::optional<DistancesWithBackup> with_backup;
    int64_t nodes_seen = 0;

    int demand_index = 0;
    const Demand* demand = nullptr;
    bool counts_backup = false;
    const std::vector<End>* listed = nullptr;  // the ends that the next two are for
    Ints end_at;                               // for each node, its place among them, or -1
    double least_serving = 0;                  // none of their servers costs less
    std::vector<Choice> waiting;               // a heap of the ends in sight, by negated price
    Ints tried;                                // ends, nearest first
    size_t most_settled = 0;                   // the nodes that `by_price` may look at

    Ints shortest;                             // where nothing fails
    Ints path;                                 // the working path so far, last arc first
    Flags on_path;                             // for each node
    std::vector<Backup> backup_at;             // for each length of `path`
    std::vector<std::vector<Choice>> choices;  // for each length of `path`, the arcs to try

    auto working_prices() const {
        return [this](const Hop& hop) { return backups.working_price(hop.uses); };
    }

    Found run(int index, double price, double tolerance, double most_steps) {
        demand_index = index;
        demand = &model.demands[index];
        state.found = {{}, price, INF};
        state.tolerance = tolerance;
        tried.clear();
        if (!model.can_fail[model.layer_of(demand->source)] && !state.listing) {
            try_shortest();
        } else {
            demand->admissible.empty() ? try_ends(most_steps) : try_admissible();
        }
        if (!state.listing) state.miss(state.cutoff());
        return std::move(state.found);
    }

    void try_shortest() {
        Query query{*demand, demand->end_nodes, demand->working_limits};
        int normal = model.normal(model.period_of(*demand));
        auto price = [&](Use use) {
            if (demand->protection != PREEMPTIBLE) return backups.working_price(use);
            return price_of(prices, use, normal) + prices.per_length * model.length[use.resource];
        };
        double found = backups.paths.find(query, NO_FAILURE, state.cutoff(), price, shortest);
        if (found < INF) record(shortest, found, {});
    }

    // The cheapest working path, and then its cheapest backup, if it has one. For a proof, only the
    // bound that the former gives.
    Found in_two_steps(int index) {
        demand_index = index;
        demand = &model.demands[index];
        state.found = {};
        state.tolerance = 0;
        Query query{*demand, demand->end_nodes, demand->working_limits};
        auto price = [&](Use use) { return backups.working_price(use); };
        if (!model.can_fail[model.layer_of(demand->source)]) return {};
        double found = backups.paths.find(query, NO_FAILURE, INF, price, shortest);
        if (found == INF || AnyPrices::PROVES) return {{}, INF, found};
        list_ends();
        backups.start(*demand, demand->ends[end_at[model.last_node(*demand, shortest)]]);
        try_working(shortest, found);
        return std::move(state.found);
    }

    void try_admissible() {
        backups.start(*demand, demand->ends[0]);
        for (const Ints& working : demand->admissible) {
            double price = 0;
            for (int arc : working) price += backups.working_price(model.arcs[arc].uses);
            nodes_seen += 2;
            if (price < state.cutoff()) try_working(working, price);
        }
    }

    // A whole path, to the end that `backups` was started for.
    void try_working(const Ints& working, double price) {
        backups.hit_by(model.failures_of_site[backups.end->node]);
        for (int arc : working) backups.hit_by(model.failures_of_arc[arc]);
        Backup backup;
        if (!backups.is_needed() || backups.find(state.cutoff() - price, backup))
            record(working, price, backup);
        backups.undo();
    }

    void try_ends(double most_steps) {
        list_ends();
        if (!AnyPrices::PROVES || by_price.source() != demand->source)
            by_price.start(demand->source);
        if (!demand->working_limits.is_none() && by_hops.source() != demand->source) {
            by_hops.start(demand->source);
            by_km.start(demand->source);
        }
        waiting.clear();
        most_settled = model.nodes;
        bool is_first = state.found.price == INF;
        size_t seen = 0;
        for (double spent = 0; sight_ends(seen); spent += state.steps) {
            auto [least, end] = next_end();
            if (spent > most_steps) return state.miss(least);
            state.steps = 0;
            if (!is_within_limits(demand->ends[end].node, 0, 0)) continue;
            // Where capacity is free, the whole network may be as cheap to reach as the first end.
            if (!AnyPrices::PROVES && !model.arcs_are_flat && !is_first)
                most_settled = NEARBY_NODES;
            try_end(demand->ends[end], most_steps - spent);
        }
        nodes_seen += by_price.settled.size();
    }

    void list_ends() {
        if (listed == &demand->ends) return;
        if (listed) {
            for (const End& end : *listed) end_at[end.node] = -1;
        }
        listed = &demand->ends;
        least_serving = INF;
        for (size_t end = 0; end < listed->size(); ++end) {
            int node = (*listed)[end].node;
            int resource = model.server_resource[node];
            end_at[node] = end;
            least_serving = std::min(least_serving, resource < 0 ? 0 : model.tariff.cost[resource]);
        }
    }

    // Looks ever further from the source, until the cheapest end that is left is waiting. Returns
    // whether that could lead to a better pair. `seen` counts the settled nodes looked at.
    bool sight_ends(size_t& seen) {
        auto cheapest = [&] { return waiting.empty() ? INF : -waiting.front().first; };
        while (tried.size() + waiting.size() < listed->size()) {
            if (seen == by_price.settled.size()) {
                double beyond = by_price.radius() + least_serving;
                if (beyond >= std::min(cheapest(), state.cutoff()) || seen >= most_settled) break;
                by_price.settle_next(working_prices());
            }
            int node = by_price.settled[seen++];
            if (end_at[node] < 0) continue;
            waiting.push_back({-by_price.at_least(node) - serving_price(node), -end_at[node]});
            std::push_heap(waiting.begin(), waiting.end());
        }
        return cheapest() < state.cutoff();
    }

    Choice next_end() {
        std::pop_heap(waiting.begin(), waiting.end());
        Choice next{-waiting.back().first, -waiting.back().second};
        waiting.pop_back();
        tried.push_back(next.second);
        return next;
    }

    // A bound on what the way from the source to `node` adds to a pair that costs `price` so far.
    double rest_from(int node, double price) {
        double enough = state.cutoff() - price;
        if constexpr (AnyPrices::PROVES) {
            if (counts_backup) return with_backup->to(node, enough);
        }
        if (by_price.settled.size() >= most_settled) return by_price.at_least(node);
        return by_price.to(node, working_prices(), enough);
    }

    // Most searches to a near end are over at once. Those that do not start over, with distances
    // that count the backup.
    void try_end(const End& end, double most_steps) {
        backups.start(*demand, end);
        counts_backup = false;
        if constexpr (AnyPrices::PROVES) {
            if (demand->protection == SHARED && most_steps > QUICK_STEPS) {
                double missed_before = state.found.bound;
                if (!state.listing && by_price.at_least(end.node) < NEAR * model.typical_cost) {
                    explore(QUICK_STEPS);
                    if (state.steps <= QUICK_STEPS || model.halted) return;
                }
                state.found.bound = missed_before;
                if (!with_backup) with_backup.emplace(model, prices);
                with_backup->start(*demand, end, state.cutoff(), tables);
                backups.start(*demand, end, &tables);
                counts_backup = true;
            }
        }
        explore(most_steps);
    }

    void explore(double most_steps) {
        state.steps = 0;
        state.budget = most_steps;
        int node = backups.end->node;
        backups.hit_by(model.failures_of_site[node]);
        grow(node, serving_price(node), 0, Backup{}, 0);
        backups.undo();
    }

    double serving_price(int node) const {
        int resource = model.server_resource[node];
        return resource < 0 ? 0 : prices.always({resource});
    }

    // Whether a path that has these hops and km from `node` on can still keep the limits.
    bool is_within_limits(int node, int hops, double km) {
        Limits most = demand->working_limits;
        if (most.is_none()) return true;
        auto one = [](const Hop&) { return 1.0; };
        auto length = [&](const Hop& hop) { return model.arcs[hop.arc].km; };
        return hops + by_hops.to(node, one, most.hops + 1.0) <= most.hops &&
               (most.km == INF || km + by_km.to(node, length, 2 * most.km) <= most.km);
    }

    // `path` leads from `node` to the end at this price. `before` was the backup without its
    // newest arc, which adds at least `rise` to that.
    void grow(int node, double price, double km, const Backup& before, double rise) {
        double least = price + rest_from(node, price);
        state.steps += 0.125;
        bool is_too_deep = path.size() > MOST_DEPTH && state.found.price < INF;
        if (is_too_deep || state.is_over(model)) return state.miss(least + before.price + rise);
        Backup& backup = backup_at[path.size()];
        std::optional<double> tabled = backups.tabled_price();
        double floor = std::max(before.price + rise, tabled.value_or(0));
        if (least + floor >= state.cutoff()) return;
        bool is_whole = node == demand->source;
        // While an earlier backup is cheap enough, the search for a better one could not prune.
        double most = counts_backup && !is_whole ? state.cutoff() - least : floor * (1 + 1e-12);
        if ((!is_whole && (tabled || has_one_way_on(node))) || still_serves(before, most)) {
            backup = before;
            backup.price = floor;
        } else {
            ++state.steps;
            if (!backups.find(state.cutoff() - least, backup)) return;
        }
        if (is_whole) return record(Ints(path.rbegin(), path.rend()), price, backup);

        on_path[node] = true;
        for (auto [ahead, arc] : arcs_into(node, price + backup.price, km)) {
            if (price + ahead + backup.price >= state.cutoff()) break;
            auto mark = backups.mark();
            backups.hit_by(model.failures_of_arc[arc]);
            nodes_seen += 2;
            path.push_back(arc);
            const Arc& step = model.arcs[arc];
            grow(step.tail, price + backups.working_price(step.uses), km + step.km, backup,
                 rise_on(arc));
            path.pop_back();
            backups.undo(mark);
        }
        on_path[node] = false;
    }

    // There is then no choice to prune.
    bool has_one_way_on(int node) const { return !path.empty() && model.hops_to[node].size() == 2; }

    bool still_serves(const Backup& backup, double most) const {
        if (!backups.is_needed()) return true;
        double price = backup.needed ? backups.price(backup.arcs) : INF;
        return price <= most && price < INF;
    }

    double rise_on(int arc) { return counts_backup ? with_backup->rise_on(arc) : 0; }

    // The arcs by which the path may grow, most promising first.
    const std::vector<Choice>& arcs_into(int node, double price, double km) {
        std::vector<Choice>& arcs = choices[path.size()];
        arcs.clear();
        for (auto [arc, uses, tail, onward] : model.hops_to[node]) {
            if (on_path[tail] || (demand->first_end_suffices && end_at[tail] >= 0)) continue;
            if (!is_within_limits(tail, path.size() + 1, km + model.arcs[arc].km)) continue;
            double own = backups.working_price(uses);
            own += rest_from(tail, price + own);
            if (price + own < state.cutoff()) arcs.push_back({own + rise_on(arc), arc});
        }
        std::sort(arcs.begin(), arcs.end());
        return arcs;
    }

    void record(const Ints& working, double price, const Backup& backup) {
        Route route = model.route(demand_index, 0, working, backup.arcs);
        if (state.listing && backup.needed) return listing.list(route, price);
        state.found.routes.push_back(std::move(route));
        if (!state.listing) state.found.price = price + backup.price;
    }
};
