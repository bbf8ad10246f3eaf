// The cheapest path on any one wavelength: A* with a label for each wavelength at each node. A node
// is expanded for all wavelengths at once, and again if one of its labels falls later.
#pragma once
#include "../paths/lazy_distances.hpp"
#include "../paths/query.hpp"
#include "channel_prices.hpp"

// What a path pays to end at the node; INF where it may not.
inline double stop_price(const Optics& optics, const Surviving& surviving,
                         const ChannelPrices& prices, const Purpose& purpose, int node) {
    if (!surviving.may_stop(node)) return INF;
    double total = 0;
    optics.for_ends(purpose, node, [&](Use use) { total += prices.at_node(use); });
    return optics.is_flexible() || total == INF ? total : coarse(total);
}

class WavelengthSearch {
public:
    int64_t steps = 0;  // the blocks worked on so far, as a measure of time

    WavelengthSearch(const Optics& optics, const Surviving& surviving, ChannelPrices& prices,
                     Random& random, int blocks)
        : optics(optics),
          model(optics.model),
          surviving(surviving),
          prices(prices),
          random(random),
          blocks(blocks),
          labels(size_t(model.nodes) * blocks),
          nodes(model.nodes),
          to_goals(model.hops_to),
          estimates(model.sets.size()),
          no_estimate(model.nodes) {}

    // Returns the price if it is at most `limit`, and otherwise INF. Limits on hops and km are not
    // heeded. `surviving` must be aimed at the query.
    double find(const Query& query, const Purpose& wanted, double limit, Ints& arcs,
                int& wavelength) {
        purpose = wanted;
        const float* ahead = prices.pays_floors() ? estimate(query.goals) : no_estimate.data();
        best = std::nextafter(float(limit), NEVER);
        goal = -1;
        ++turn;
        heap.clear();
        source = query.demand.source;
        std::copy_n(prices.noise(), blocks, labels_of(source));
        nodes[source] = {turn, NEVER};
        reach(source, least_in(prices.noise(), blocks), 0);
        while (!heap.empty() && heap.top().price < best) {
            int node = heap.pop().node;
            float least = std::exchange(nodes[node].pending, NEVER);
            for (const Hop& hop : model.hops_from[node]) {
                float rest = prices.width * ahead[hop.node];
                if (!(least + prices.least(hop.uses) + rest < best)) continue;
                if (hop.node != source && !surviving.is_cut(hop.arc))
                    reach(hop.node, relax(node, hop), rest);
            }
        }
        if (goal < 0) return INF;
        wavelength = cheapest_lane(labels_of(goal), blocks);
        return trace(wavelength, arcs) ? best : INF;
    }

private:
    static constexpr int STEPS_PER_ARC = 20;            // what an arc takes beside its blocks
    static constexpr size_t MOST_ESTIMATES = 16 << 20;  // 64 MB; further goals do without

    struct Node {
        int64_t turn = 0;       // the last in which it had labels
        float pending = NEVER;  // the least of its labels that have not been passed on
    };

    struct Estimate {
        int64_t version = -1;
        std::vector<float> distances;  // of each node from the goals, by the floors
    };

    const Optics& optics;
    const Model& model;
    const Surviving& surviving;
    ChannelPrices& prices;
    Random& random;
    const int blocks;
    Blocks labels;
    std::vector<Node> nodes;
    NodeHeap heap;  // by estimate
    LazyDistances to_goals;
    std::vector<Estimate> estimates;  // for each of the model's sets
    std::vector<float> no_estimate;
    size_t estimated = 0;
    int64_t turn = 0;
    Purpose purpose{};
    int source = 0;
    int goal = -1;
    float best = NEVER;

    Block* labels_of(int node) { return &labels[size_t(node) * blocks]; }

    const float* estimate(int goals) {
        auto& [version, distances] = estimates[goals];
        if (version == prices.version) return distances.data();
        if (distances.empty() && estimated > MOST_ESTIMATES) return no_estimate.data();
        estimated += model.nodes - distances.size();
        version = prices.version;
        auto floor = [&](Use use) { return prices.floors[use.resource]; };
        to_goals.measure(
            model.sets[goals], [](int) { return 0.0; },
            [&](const Hop& hop) { return hop.uses.sum(floor); });
        distances.assign(model.nodes, NEVER);
        for (int node : to_goals.settled) distances[node] = to_goals.at_least(node);
        steps += STEPS_PER_ARC * to_goals.settled.size();
        return distances.data();
    }

    // Returns the least of the labels that fell.
    float relax(int node, const Hop& hop) {
        steps += blocks * (1 + prices.width / 4) + STEPS_PER_ARC;
        auto [lanes, base] = prices.row(hop.uses);
        const Block* from = labels_of(node);
        Block* to = labels_of(hop.node);
        Block least = Block{} + NEVER;
        if (nodes[hop.node].turn != turn) {
            nodes[hop.node] = {turn, NEVER};
            for (int i = 0; i < blocks; ++i)
                least = lesser(least, to[i] = from[i] + lanes[i] + base);
        } else {
            for (int i = 0; i < blocks; ++i) {
                Block next = from[i] + lanes[i] + base;
                least = lesser(least, next < to[i] ? next : least);
                to[i] = lesser(to[i], next);
            }
        }
        return least_in(least);
    }

    void reach(int node, float label, float rest) {
        if (!(label + rest < best)) return;
        if (float total = label + stop_price(optics, surviving, prices, purpose, node);
            total < best) {
            best = total;
            goal = node;
        }
        if (label >= nodes[node].pending) return;
        nodes[node].pending = label;
        heap.push(label + rest, node);
    }

    // Equally cheap ways are chosen among at random. Fails only where rounding has swallowed a
    // price.
    bool trace(int wavelength, Ints& arcs) {
        arcs.clear();
        for (int node = goal; node != source; node = model.arcs[arcs.back()].tail) {
            float least = NEVER;
            int chosen = -1;
            int ties = 0;
            for (const Hop& hop : model.hops_to[node]) {
                if (nodes[hop.node].turn != turn || surviving.is_cut(hop.arc)) continue;
                float label = lane(labels_of(hop.node), wavelength);
                if (label >= lane(labels_of(node), wavelength)) continue;
                auto [lanes, base] = prices.row(hop.uses);
                float total = label + lane(lanes, wavelength) + base;
                if (total < least) ties = 0;
                least = std::min(least, total);
                if (total == least && random.below(++ties) == 0) chosen = hop.arc;
            }
            if (chosen < 0) return false;
            arcs.push_back(chosen);
        }
        std::reverse(arcs.begin(), arcs.end());
        return true;
    }
};
