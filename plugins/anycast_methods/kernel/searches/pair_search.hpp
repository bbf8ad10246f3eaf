// Exact search for a demand's cheapest pair of paths under given prices.
//
// The working path grows depth first, from its end back to the source. Each failure that hits it
// adds to the damage that the backup must avoid and pay for. The cheapest backup of a partial
// path can only get dearer, so its price plus the shortest way to the source prunes exactly.
#pragma once
#include <utility>

#include "backup_listing.hpp"
#include "backup_search.hpp"
#include "price_distances.hpp"
#include "tolls.hpp"
#include "trap_escape.hpp"

template <class Prices>
class PairSearch {
public:
    PairSearch(const Model& model, const Prices& prices)
        : model(model),
          prices(prices),
          damage(model, prices),
          backup_search(model, damage, quest),
          backup_listing(model, damage, quest),
          price_distances(model),
          is_barred(model.nodes),
          on_path(model.nodes),
          backups(model.nodes + 1),
          choices(model.nodes + 1) {}

    // Pairs cheaper than `price` by more than `tolerance`. After `most_steps` the search gives
    // up, and `bound` says what it may have missed. With no price to beat, it comes back without
    // a pair only if there is none or the run is halted.
    Found cheapest(int demand, double price, double tolerance, double most_steps) {
        quest.listing = false;
        double head_start = price < INF ? 0 : model.nodes / 4;
        Found best = run(demand, price, tolerance, most_steps + head_start);
        if (best.price < INF || best.bound == INF) return best;
        for (auto [least, end] : ends) {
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
    static constexpr double QUICK_STEPS = 60;
    static constexpr int NEARBY_NODES = 50;

    // The least price that an end or an arc can lead to, and its number.
    using Choice = std::pair<double, int>;

    const Model& model;
    const Prices& prices;
    Quest quest;
    Damage<Prices> damage;
    BackupSearch<Prices> backup_search;
    BackupListing<Prices> backup_listing;
    PriceDistances price_distances;
    double steps_spent = 0;

    int demand_index = 0;
    int end_index = 0;
    const Demand* demand = nullptr;
    const Distances* from_source = nullptr;
    const Reals* by_price = nullptr;   // the distances from the source by working prices
    const Reals* to_source = nullptr;  // for each node, a bound on what the rest of the way adds
    std::vector<Choice> ends;          // the demand's, nearest first
    Flags is_barred;                   // nodes that the working path need not pass

    Ints path;                                 // the working path so far, last arc first
    Flags on_path;                             // for each node
    std::vector<Backup> backups;               // for each length of `path`
    std::vector<std::vector<Choice>> choices;  // for each length of `path`, the arcs to try

    Found run(int index, double price, double tolerance, double most_steps) {
        demand_index = index;
        demand = &model.demands[index];
        from_source = &model.from[demand->source];
        quest.found = {{}, price, INF};
        quest.tolerance = tolerance;
        by_price = model.arcs_are_flat ? &from_source->cost : &measure_by_price();
        ends.clear();
        for (const End& end : demand->ends) {
            ends.push_back({(*by_price)[end.node] + serving_price(end.node), ends.size()});
            is_barred[end.node] = model.first_end_suffices;
        }
        std::sort(ends.begin(), ends.end());
        bool can_toll = Prices::PROVES && !model.dedicated && most_steps > QUICK_STEPS;
        double spent = 0;
        for (auto [least, end] : ends) {
            if (least >= quest.cutoff()) break;
            if (!is_within_limits(demand->ends[end].node, 0, 0)) continue;
            try_end(end, most_steps - spent, can_toll);
            spent += quest.steps;
        }
        steps_spent += 1 + spent;
        for (const End& end : demand->ends) is_barred[end.node] = false;
        if (!quest.listing) quest.miss(quest.cutoff());
        return std::move(quest.found);
    }

    const Reals& measure_by_price() {
        auto price = [&](int arc) { return damage.working_price(arc); };
        int most_nodes = Prices::PROVES ? model.nodes : NEARBY_NODES;
        return price_distances.measure(*demand, price, quest.cutoff(), most_nodes);
    }

    // Most searches end at once. Those that do not start over with the sharper, tolled distances.
    void try_end(int index, double most_steps, bool can_toll) {
        end_index = index;
        damage.enter(*demand, demand->ends[index]);
        double missed_before = quest.found.bound;
        bool needs_tolls = can_toll && quest.listing;
        if (!needs_tolls) {
            explore(*by_price, can_toll ? QUICK_STEPS : most_steps);
            needs_tolls = can_toll && quest.steps > QUICK_STEPS && !model.halted;
        }
        if (needs_tolls) {
            quest.found.bound = missed_before;
            explore(tolled_distances(model, damage, backup_search), most_steps);
        }
        damage.leave();
    }

    void explore(const Reals& distances, double most_steps) {
        to_source = &distances;
        quest.steps = 0;
        quest.budget = most_steps;
        int node = damage.end->node;
        for (int failure : model.failures_of_site[node]) damage.strike(failure);
        grow(node, serving_price(node), 0, Backup{});
        damage.undo({});
    }

    double serving_price(int node) const {
        int resource = model.server_resource[node];
        return resource < 0 ? 0 : prices.working(resource);
    }

    // Whether a path that has these hops and km from `node` on can still keep the limits.
    bool is_within_limits(int node, int hops, double km) const {
        if (!model.limits_paths) return true;
        return hops + from_source->hops[node] <= demand->max_hops &&
               km + from_source->km[node] <= model.max_km;
    }

    // `path` leads from `node` to the end at this price. `before` was the backup without its
    // newest arc.
    void grow(int node, double price, double km, const Backup& before) {
        double least = price + (*to_source)[node];
        quest.steps += 0.125;
        if (quest.is_over(model)) return quest.miss(least + before.price);
        Backup& backup = backups[path.size()];
        if (still_serves(before, node)) {
            backup = before;
        } else if (!backup_search.find(quest.cutoff() - least, backup)) {
            return;
        }
        if (least + backup.price >= quest.cutoff()) return;
        if (node == demand->source) return record(price, backup);

        on_path[node] = true;
        for (auto [ahead, arc] : arcs_into(node, km)) {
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
    const std::vector<Choice>& arcs_into(int node, double km) {
        std::vector<Choice>& arcs = choices[path.size()];
        arcs.clear();
        for (int arc : model.arcs_to[node]) {
            int tail = model.arcs[arc].tail;
            if (on_path[tail] || is_barred[tail]) continue;
            if (!is_within_limits(tail, path.size() + 1, km + model.arcs[arc].km)) continue;
            arcs.push_back({damage.working_price(arc) + (*to_source)[tail], arc});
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
