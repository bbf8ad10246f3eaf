// Exact search for a demand's cheapest pair of paths under given prices.
//
// The working path grows depth first, from its end back to the source. Each failure that hits it
// adds to the damage that the backup must avoid and pay for. The cheapest backup of a partial
// path can only get dearer, so its price plus the shortest way to the source prunes exactly.
#pragma once
#include <optional>
#include <utility>

#include "backup_listing.hpp"
#include "backup_search.hpp"
#include "lazy_distances.hpp"
#include "tolls.hpp"
#include "trap_escape.hpp"

template <class Prices>
class PairSearch {
public:
    PairSearch(const Model& model, const Prices& prices)
        : model(model),
          prices(prices),
          damage(model, prices),
          backup_search(model, damage),
          backup_listing(model, damage, quest),
          by_price(model.hops_from),
          by_hops(model.hops_from),
          by_km(model.hops_from),
          end_at(model.nodes, -1),
          on_path(model.nodes),
          backups(model.nodes + 1),
          choices(model.nodes + 1) {}

    // Pairs cheaper than `price` by more than `tolerance`. After `most_steps` the search gives
    // up, and `bound` says what it may have missed. With no price to beat, it comes back without
    // a pair only if there is none or the run is halted.
    Found cheapest(int demand, double price, double tolerance, double most_steps) {
        quest.listing = false;
        double head_start = price < INF ? 0 : std::min(model.nodes / 4, MOST_HEAD_START);
        Found best = run(demand, price, tolerance, most_steps + head_start);
        if (best.price < INF || best.bound == INF) return best;
        for (int end : tried) {
            if (auto pair = TrapEscape(model, demand).to_end(end)) {
                best.pairs.push_back(*pair);
                return best;
            }
        }
        while (best.price == INF && best.bound < INF && !model.halted) {
            most_steps *= 4;
            best = run(demand, INF, tolerance, most_steps);
        }
        return best;
    }

    // Every pair priced below `price`, but for dominated ones. `bound` is INF if none was missed.
    Found all_below(int demand, double price, size_t most_pairs, double most_steps) {
        quest.listing = true;
        quest.most_listed = most_pairs;
        return run(demand, price, 0, most_steps);
    }

    // The steps spent since this was last called.
    double take_steps() { return std::exchange(steps_spent, 0); }

private:
    static constexpr double QUICK_STEPS = 10;
    static constexpr int MOST_HEAD_START = 100;  // steps, for a demand's first pair
    static constexpr size_t MOST_DEPTH = 1000;   // arcs, which a small stack has room for
    static constexpr size_t NEARBY_NODES = 50;

    // The least price that an end or an arc can lead to, and its number.
    using Choice = std::pair<double, int>;

    const Model& model;
    const Prices& prices;
    Quest quest;
    Damage<Prices> damage;
    BackupSearch<Prices> backup_search;
    BackupListing<Prices> backup_listing;
    LazyDistances by_price;  // from the source, by working prices
    LazyDistances by_hops;
    LazyDistances by_km;
    std::optional<TolledDistances<Prices>> tolled;
    double steps_spent = 0;

    int demand_index = 0;
    int end_index = 0;
    const Demand* demand = nullptr;
    bool uses_tolls = false;
    const std::vector<End>* listed = nullptr;  // the ends that the next two are for
    Ints end_at;                               // for each node, its place among them, or -1
    double least_serving = 0;                  // none of their servers costs less
    std::vector<Choice> waiting;               // a heap of the ends in sight, by negated price
    Ints tried;                                // ends, nearest first
    size_t most_settled = 0;                   // the nodes that `by_price` may look at

    Ints path;                                 // the working path so far, last arc first
    Flags on_path;                             // for each node
    std::vector<Backup> backups;               // for each length of `path`
    std::vector<std::vector<Choice>> choices;  // for each length of `path`, the arcs to try

    Found run(int index, double price, double tolerance, double most_steps) {
        demand_index = index;
        demand = &model.demands[index];
        quest.found = {{}, price, INF};
        quest.tolerance = tolerance;
        list_ends();
        if (!model.arcs_are_flat || by_price.source() != demand->source) {
            by_price.start(demand->source);
        }
        if (model.limits_working && by_hops.source() != demand->source) {
            by_hops.start(demand->source);
            by_km.start(demand->source);
        }
        waiting.clear();
        tried.clear();
        most_settled = model.nodes;
        bool can_toll = Prices::PROVES && !model.dedicated && most_steps > QUICK_STEPS;
        size_t seen = 0;
        for (double spent = 0; sight_ends(seen); spent += quest.steps) {
            auto [least, end] = next_end();
            if (spent > most_steps) {
                quest.miss(least);
                break;
            }
            quest.steps = 0;
            if (!is_within_limits(demand->ends[end].node, 0, 0)) continue;
            // Where capacity is free, the whole network may be as cheap to reach as the first end.
            if (!Prices::PROVES && !model.arcs_are_flat && price < INF) most_settled = NEARBY_NODES;
            try_end(end, most_steps - spent, can_toll);
            steps_spent += quest.steps;
        }
        ++steps_spent;
        if (!quest.listing) quest.miss(quest.cutoff());
        return std::move(quest.found);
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
                if (beyond >= std::min(cheapest(), quest.cutoff()) || seen >= most_settled) break;
                by_price.settle_next([&](int arc) { return damage.working_price(arc); });
            }
            int node = by_price.settled[seen++];
            if (end_at[node] < 0) continue;
            waiting.push_back({-by_price.at_least(node) - serving_price(node), -end_at[node]});
            std::push_heap(waiting.begin(), waiting.end());
        }
        return cheapest() < quest.cutoff();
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
        double enough = quest.cutoff() - price;
        if (uses_tolls) return tolled->to(node, enough);
        if (by_price.settled.size() >= most_settled) return by_price.at_least(node);
        return by_price.to(node, [&](int arc) { return damage.working_price(arc); }, enough);
    }

    // Most searches end at once. Those that do not start over with the sharper, tolled distances.
    void try_end(int index, double most_steps, bool can_toll) {
        end_index = index;
        damage.enter(*demand, demand->ends[index]);
        double missed_before = quest.found.bound;
        uses_tolls = can_toll && quest.listing;
        if (!uses_tolls) {
            explore(can_toll ? QUICK_STEPS : most_steps);
            uses_tolls = can_toll && quest.steps > QUICK_STEPS && !model.halted;
        }
        if (uses_tolls) {
            quest.found.bound = missed_before;
            if (!tolled) tolled.emplace(model, prices);
            tolled->start(*demand, demand->ends[index], quest.cutoff());
            explore(most_steps);
        }
        damage.leave();
    }

    void explore(double most_steps) {
        quest.steps = 0;
        quest.budget = most_steps;
        int node = damage.end->node;
        damage.strike_all({});
        grow(node, serving_price(node), 0, Backup{});
        damage.undo({});
    }

    double serving_price(int node) const {
        int resource = model.server_resource[node];
        return resource < 0 ? 0 : prices.working(resource);
    }

    // Whether a path that has these hops and km from `node` on can still keep the limits.
    bool is_within_limits(int node, int hops, double km) {
        if (!model.limits_working) return true;
        auto one = [](int) { return 1.0; };
        auto length = [&](int arc) { return model.arcs[arc].km; };
        Limits most = model.limits(*demand, true);
        return hops + by_hops.to(node, one, most.hops + 1) <= most.hops &&
               (most.km == INF || km + by_km.to(node, length, 2 * most.km) <= most.km);
    }

    // `path` leads from `node` to the end at this price. `before` was the backup without its
    // newest arc.
    void grow(int node, double price, double km, const Backup& before) {
        double least = price + rest_from(node, price);
        quest.steps += 0.125;
        bool is_too_deep = path.size() > MOST_DEPTH && quest.found.price < INF;
        if (is_too_deep || quest.is_over(model)) return quest.miss(least + before.price);
        Backup& backup = backups[path.size()];
        if (still_serves(before, node)) {
            backup = before;
        } else {
            ++quest.steps;
            if (!backup_search.find(quest.cutoff() - least, backup)) return;
        }
        if (least + backup.price >= quest.cutoff()) return;
        if (node == demand->source) return record(price, backup);

        on_path[node] = true;
        for (auto [ahead, arc] : arcs_into(node, price + backup.price, km)) {
            if (price + ahead + backup.price >= quest.cutoff()) break;
            auto mark = damage.mark();
            for (int failure : model.failures_of_arc[arc]) damage.strike(failure);
            path.push_back(arc);
            const Arc& step = model.arcs[arc];
            grow(step.tail, price + damage.working_price(arc), km + step.km, backup);
            path.pop_back();
            damage.undo(mark);
        }
        on_path[node] = false;
    }

    // Whether the search can go on without a new backup. With one way on there is no choice to
    // prune, and an outdated backup's price is still a bound.
    bool still_serves(const Backup& backup, int node) const {
        bool has_one_way_on =
            !path.empty() && node != demand->source && model.arcs_from[node].size() == 2;
        if (has_one_way_on || !damage.needs_backup()) return true;
        return backup.needed && damage.path_price(backup.arcs) <= backup.price * (1 + 1e-12);
    }

    // The arcs by which the path may grow, most promising first.
    const std::vector<Choice>& arcs_into(int node, double price, double km) {
        std::vector<Choice>& arcs = choices[path.size()];
        arcs.clear();
        for (int arc : model.arcs_to[node]) {
            int tail = model.arcs[arc].tail;
            if (on_path[tail] || (model.first_end_suffices && end_at[tail] >= 0)) continue;
            if (!is_within_limits(tail, path.size() + 1, km + model.arcs[arc].km)) continue;
            double own = damage.working_price(arc);
            arcs.push_back({own + rest_from(tail, price + own), arc});
        }
        std::sort(arcs.begin(), arcs.end());
        return arcs;
    }

    void record(double price, const Backup& backup) {
        Ints working(path.rbegin(), path.rend());
        Pair pair{demand_index, end_index, working, backup.needed ? backup.arcs : working};
        if (quest.listing && backup.needed) return backup_listing.list(pair, price);
        quest.found.pairs.push_back(std::move(pair));
        if (!quest.listing) quest.found.price = price + backup.price;
    }
};
