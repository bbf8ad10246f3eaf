// Exact search for a demand's cheapest pair of paths under given prices.
//
// The working path grows depth first, from its end back to the source. Each failure that hits it
// blocks arcs and raises the weights that the backup pays. The cheapest backup of a partial path
// can only get dearer, so its price plus the shortest way to the source prunes exactly.
//
// `Prices` gives working(resource), backup(resource, weight), and raise(scenario, update), which
// calls update(resource, value) for every weight that the scenario changes; combine(old, value)
// is the new weight, and ADDITIVE says whether that is their sum.
#pragma once
#include "traps.hpp"

struct Found {
    std::vector<Pair> pairs;  // each cheaper than the one before, or all within the limit
    double price = INF;       // of the cheapest
    double bound = INF;       // no pair is cheaper than this
};

template <class Prices>
class PairSearch {
public:
    PairSearch(const Model& model, const Prices& prices)
        : model(model),
          prices(prices),
          weight(model.resources()),
          hit(model.failures.size()),
          cut(model.arcs.size()),
          lost(model.nodes),
          is_goal(model.nodes),
          is_end(model.nodes),
          on_path(model.nodes),
          on_backup(model.nodes),
          states(model.nodes),
          backups(model.nodes + 1),
          choices(model.nodes + 1) {}

    // Pairs cheaper than `price` by more than `tolerance`. After `most_steps` the
    // search gives up, and `bound` says what it may have missed. With no price to beat, it comes
    // back without a pair only if there is none or the run is halted.
    Found cheapest(int k, double price, double tolerance, double most_steps) {
        listing = false;
        Found best = run(k, price, tolerance, most_steps + (price < INF ? 0 : model.nodes / 4));
        if (best.price < INF || best.bound == INF) return best;
        for (int e : ends_by_distance) {
            if (auto pair = TrapEscape(model, k).to_end(e)) {
                best.pairs.push_back(*pair);
                return best;
            }
        }
        while (best.price == INF && best.bound < INF && !model.halted)
            best = run(k, INF, tolerance, most_steps *= 4);
        return best;
    }

    // Every pair priced below `price`, but for dominated ones. `bound` is INF if none was missed.
    Found all_below(int k, double price, size_t most, double most_steps) {
        listing = true, most_listed = most;
        return run(k, price, 0, most_steps);
    }

private:
    static constexpr double QUICK_STEPS = 60;

    struct Label {
        double price, km;
        int node, hops, arc, parent, settled_before;
    };
    struct NodeState {
        int64_t stamp = -1;
        double price;
        int last_settled;
    };
    struct Backup {
        double price = 0;
        bool needed = false;
        Ints arcs;
    };

    const Model& model;
    const Prices& prices;
    Reals weight, to_goal;
    Ints hit, cut, lost;  // counts, for each failure, arc and node
    std::vector<char> is_goal, is_end, on_path, on_backup;
    std::vector<std::pair<int, double>> old_weights;
    Ints ends_by_distance, hit_order, path, trail, level;
    std::vector<Label> labels;
    std::vector<std::pair<double, int>> heap;
    std::vector<NodeState> states;
    std::vector<Backup> backups;                               // for each depth
    std::vector<std::vector<std::pair<double, int>>> choices;  // for each depth

    const Demand* demand = nullptr;
    const Distances* from = nullptr;
    int demand_index = 0, end_index = 0, end_node = 0;
    const Reals* rest = nullptr;  // for each node, a bound on what the way to the source adds
    bool listing = false;
    size_t most_listed = 0;
    int64_t searches = 0;
    double steps = 0, budget = 0;  // a backup search is one step, and each arc tried an eighth
    double slack = 0;
    Found found;

    double cutoff() const { return found.price - slack; }

    bool giving_up() const {
        if (listing && found.pairs.size() > most_listed) return true;
        return steps > budget || (model.halted && (found.price < INF || steps > 10'000));
    }

    Found run(int k, double price, double tolerance, double most_steps) {
        demand_index = k, demand = &model.demands[k], from = &model.from[demand->source];
        found = {{}, price, INF}, slack = tolerance;
        double spent = 0;
        std::vector<std::pair<double, int>> order;
        for (size_t e = 0; e < demand->ends.size(); ++e) {
            int node = demand->ends[e].node;
            order.push_back({from->cost[node] + serving(node), e});
            is_end[node] = model.first_end_suffices;
        }
        std::sort(order.begin(), order.end());
        ends_by_distance.clear();
        for (auto [least, e] : order) ends_by_distance.push_back(e);
        for (auto [least, e] : order) {
            if (least >= cutoff()) break;
            const End& end = demand->ends[end_index = e];
            if (!within_limits(end.node, 0, 0)) continue;
            end_node = end.node;
            mark(end, 1);
            // Most searches end at once. Those that do not start over with a sharper bound.
            bool can_sharpen = Prices::ADDITIVE && !model.dedicated && most_steps > QUICK_STEPS;
            double missed = found.bound;
            bool sharpen = can_sharpen && listing;
            if (!sharpen) {
                explore(from->cost, can_sharpen ? QUICK_STEPS : most_steps - spent);
                sharpen = can_sharpen && steps > QUICK_STEPS && !model.halted;
            }
            if (sharpen) found.bound = missed, explore(tolled_distances(), most_steps - spent);
            spent += steps;
            mark(end, -1);
        }
        for (const End& end : demand->ends) is_end[end.node] = false;
        if (!listing) found.bound = std::min(found.bound, cutoff());
        return std::move(found);
    }

    void explore(const Reals& ahead, double most_steps) {
        rest = &ahead, steps = 0, budget = most_steps;
        for (int f : model.failures_of_site[end_node]) strike(f);
        grow(end_node, serving(end_node), 0, Backup{});
        undo(0, 0);
    }

    // Where weights add up, each failure that the working path meets raises the backup's price by
    // at least the price of the cheapest backup under that failure alone. Charging this as a toll
    // gives far better distances than arc costs do; long paths cannot be priced without it.
    Reals tolled_distances() {
        Reals toll(model.arcs.size());
        Backup alone;
        for (size_t f = 0; f < model.failures.size(); ++f) {
            const auto& [arcs, sites] = model.failures[f];
            bool one_link = arcs.size() == 1 || (arcs.size() == 2 && arcs[0] == (arcs[1] ^ 1));
            if (hit[f] || (sites.empty() && !one_link))
                continue;  // a group has no one place to pay
            strike(f);
            bool is_free = old_weights.empty() || (alone.needed && price_of(alone.arcs) == 0);
            double least = is_free ? 0 : find_backup(INF, alone) ? alone.price : INF;
            undo(0, 0);
            for (int a : arcs)
                if (sites.empty() || model.arcs[a].tail == sites[0]) toll[a] += least;
        }
        return model.distances(demand->source,
                               [&](int a) { return model.cost[model.arcs[a].resource] + toll[a]; });
    }

    double serving(int node) const {
        return model.server_resource[node] < 0 ? 0 : prices.working(model.server_resource[node]);
    }

    void mark(const End& end, int change) {
        for (int f : model.sets[end.exempt]) hit[f] += change;  // as if struck already
        for (int node : model.sets[end.backup_ends]) is_goal[node] = change > 0;
    }

    bool within_limits(int node, int hops, double km) const {
        return !model.limited ||
               (hops + from->hops[node] <= demand->max_hops && km + from->km[node] <= model.max_km);
    }

    void strike(int f) {
        if (hit[f]) return;
        hit[f] = 1;
        for (int a : model.failures[f].arcs) ++cut[a];
        for (int node : model.failures[f].sites) ++lost[node];
        if (!model.dedicated || hit_order.empty())
            prices.raise(model.dedicated ? model.all_at_once() : f, [&](int r, double value) {
                old_weights.push_back({r, weight[r]});
                weight[r] = Prices::combine(weight[r], value);
            });
        hit_order.push_back(f);
    }

    void undo(size_t hits, size_t weights) {
        for (; hit_order.size() > hits; hit_order.pop_back()) {
            int f = hit_order.back();
            hit[f] = 0;
            for (int a : model.failures[f].arcs) --cut[a];
            for (int node : model.failures[f].sites) --lost[node];
        }
        for (; old_weights.size() > weights; old_weights.pop_back())
            weight[old_weights.back().first] = old_weights.back().second;
    }

    double arc_price(int a) const {
        int r = model.arcs[a].resource;
        return prices.backup(r, weight[r]);
    }

    // What a backup pays to stop at `node`.
    double stop_price(int node) const {
        if (!is_goal[node] || lost[node]) return INF;
        int r = model.server_resource[node];
        return r < 0 || node == end_node ? 0 : prices.backup(r, weight[r]);
    }

    double price_of(const Ints& arcs) const {
        double total = 0;
        for (int a : arcs) total += cut[a] ? INF : arc_price(a);
        return total + stop_price(arcs.empty() ? demand->source : model.arcs[arcs.back()].head);
    }

    // `path` leads from `node` to the end, last arc first; `before` is the backup without its
    // newest arc.
    void grow(int node, double length, double km, const Backup& before) {
        double least = length + (*rest)[node];
        steps += 0.125;
        if (giving_up()) {
            found.bound = std::min(found.bound, least + before.price);
            return;
        }
        Backup& backup = backups[path.size()];
        if (is_forced(node) || hit_order.empty() ||
            (before.needed && price_of(before.arcs) <= before.price * (1 + 1e-12)))
            backup = before;
        else if (!find_backup(cutoff() - least, backup))
            return;
        if (least + backup.price >= cutoff()) return;
        if (node == demand->source) return record(length, backup);

        auto& next = choices[path.size()];
        next.clear();
        for (int leaving : model.arcs_from[node]) {
            const Arc& arc = model.arcs[leaving ^ 1];
            if (on_path[arc.tail] || is_end[arc.tail]) continue;
            if (within_limits(arc.tail, path.size() + 1, km + arc.km))
                next.push_back({model.cost[arc.resource] + (*rest)[arc.tail], leaving ^ 1});
        }
        std::sort(next.begin(), next.end());
        on_path[node] = true;
        for (auto [ahead, a] : next) {
            if (length + ahead + backup.price >= cutoff()) break;
            size_t hits = hit_order.size(), weights = old_weights.size();
            const Arc& arc = model.arcs[a];
            for (int f : model.failures_of_arc[a]) strike(f);
            path.push_back(a);
            grow(arc.tail, length + model.cost[arc.resource], km + arc.km, backup);
            path.pop_back();
            undo(hits, weights);
        }
        on_path[node] = false;
    }

    // With one way on there is no choice to prune, and an outdated backup price is still a bound.
    bool is_forced(int node) const {
        return !path.empty() && node != demand->source && model.arcs_from[node].size() == 2;
    }

    void record(double length, const Backup& backup) {
        Ints working(path.rbegin(), path.rend());
        if (listing && backup.needed) {
            measure_to_goals();
            list_backups(working, demand->source, length, 0);
            return;
        }
        found.pairs.push_back(
            {demand_index, end_index, working, backup.needed ? backup.arcs : working});
        if (!listing) found.price = length + backup.price;
    }

    // Label setting on (price, hops, km). Without path limits hops and km stay 0, the first label
    // settled at a node dominates the rest, and this is Dijkstra's algorithm. Most arcs are
    // free; they go through a plain queue, which is faster than the heap and favours few hops.
    bool find_backup(double limit, Backup& out) {
        ++steps, ++searches;
        labels.clear(), heap.clear(), level.clear();
        int best = -1;
        offer({0, 0, demand->source, 0, -1, -1, -1}, true);
        for (size_t next = 0; next < level.size() || !heap.empty();) {
            if (next == level.size()) {
                level.push_back(-heap[0].second);
                std::pop_heap(heap.begin(), heap.end()), heap.pop_back();
            }
            int i = level[next++];
            const Label label = labels[i];
            if (label.price >= limit) break;
            if (dominated(label)) continue;
            labels[i].settled_before = states[label.node].last_settled;
            states[label.node].last_settled = i;
            double total = label.price + stop_price(label.node);
            if (total < limit) limit = total, best = i;
            if (label.hops >= demand->max_hops) continue;
            for (int a : model.arcs_from[label.node]) {
                if (cut[a]) continue;
                const Arc& arc = model.arcs[a];
                double price = label.price + arc_price(a), km = label.km + arc.km;
                if (price < limit && km <= model.max_km)
                    offer({price, km, arc.head, label.hops + model.limited, a, i, -1},
                          price == label.price);
            }
        }
        if (best < 0) return false;
        out.price = limit, out.needed = true, out.arcs.clear();
        for (int i = best; labels[i].parent >= 0; i = labels[i].parent)
            out.arcs.push_back(labels[i].arc);
        std::reverse(out.arcs.begin(), out.arcs.end());
        return true;
    }

    void offer(const Label& label, bool free) {
        NodeState& state = states[label.node];
        if (state.stamp != searches) state = {searches, INF, -1};
        if (model.limited ? dominated(label) : label.price >= state.price) return;
        state.price = label.price;
        int i = labels.size();
        if (free)
            level.push_back(i);
        else
            heap.push_back({-label.price, -i}), std::push_heap(heap.begin(), heap.end());
        labels.push_back(label);
    }

    bool dominated(const Label& label) const {
        for (int i = states[label.node].last_settled; i >= 0; i = labels[i].settled_before)
            if (labels[i].hops <= label.hops && labels[i].km <= label.km) return true;
        return false;
    }

    void measure_to_goals() {
        to_goal.resize(model.nodes);
        for (int node = 0; node < model.nodes; ++node) to_goal[node] = stop_price(node);
        for (bool changed = true; changed;) {
            changed = false;
            for (size_t a = 0; a < model.arcs.size(); ++a) {
                double total = cut[a] ? INF : arc_price(a) + to_goal[model.arcs[a].head];
                if (total < to_goal[model.arcs[a].tail])
                    to_goal[model.arcs[a].tail] = total, changed = true;
            }
        }
    }

    void list_backups(const Ints& working, int node, double price, double km) {
        if (price + to_goal[node] >= cutoff()) return;
        ++steps;
        if (giving_up()) {
            found.bound = std::min(found.bound, price);
            return;
        }
        double stop = stop_price(node);
        if (price + stop < cutoff())
            found.pairs.push_back({demand_index, end_index, working, trail});
        bool free_stop = stop < INF && (node == end_node || model.server_resource[node] < 0);
        if (free_stop || static_cast<int>(trail.size()) >= demand->max_hops) return;
        on_backup[node] = true;
        for (int a : model.arcs_from[node]) {
            const Arc& arc = model.arcs[a];
            if (cut[a] || on_backup[arc.head] || km + arc.km > model.max_km) continue;
            trail.push_back(a);
            list_backups(working, arc.head, price + arc_price(a), km + arc.km);
            trail.pop_back();
        }
        on_backup[node] = false;
    }
};
