// What prices for each resource in each state prove.
//
// Under any such prices, a plan's capacities are worth at least what its traffic pays, and each
// unit pays at least for its cheapest strand. Under reconfiguration that is a shortest path in each
// state. Backups and restoration need a search.
#pragma once
#include <numeric>

#include "router.hpp"
#include "working_search.hpp"

namespace states {

struct Proof {
    Reals prices;            // of each resource, over all states
    double revenue = 0;      // the least that the capacities are worth at those prices
    double bound = -INF;     // on the tariff of any plan
    Reals revenue_in_state;  // the same for each state's own prices; empty under paired protection
};

class Prover {
public:
    // By the set where their units may end during a failure: demands, with the end.
    std::map<int, std::vector<std::pair<int, int>>> by_goals;

    Prover(const Rules& rules, PathSearch& search)
        : rules(rules),
          model(rules.model),
          states(rules.states()),
          search(search),
          router(rules, prices, search),
          is_cut(model.arcs.size()),
          working_search(rules, prices, table, floor) {
        prices.states = states;
        for (int demand = 0; demand < rules.demands(); ++demand) {
            const std::vector<End>& ends = model.demands[demand].ends;
            for (size_t end = 0; end < ends.size() && model.demands[demand].units > 0; ++end) {
                by_goals[ends[end].backup_ends].push_back({demand, end});
            }
        }
    }

    // The least price from each node to these goals in a state.
    template <class Price>
    void measure(const Ints& goals, int state, Price price, Reals& distance) {
        static const Failure NOTHING;
        const Failure& failure = state == rules.normal() ? NOTHING : model.failures[state];
        distance.assign(model.nodes, INF);
        for (int node : goals) {
            int server = model.server_resource[node];
            distance[node] = server < 0 ? 0 : price(server);
        }
        for (int node : failure.sites) distance[node] = INF;
        for (int arc : failure.arcs) is_cut[arc] = true;
        model.measure_back(
            distance, [&](int arc) { return is_cut[arc] ? INF : price(model.arcs[arc].resource); });
        for (int arc : failure.arcs) is_cut[arc] = false;
    }

    // With so many steps for each demand. Strands cheaper than the layout's go into `found`.
    Proof prove(const Reals& rows, const Layout& layout, double steps,
                std::vector<std::optional<Strand>>& found) {
        prices.rows = &rows;
        prices.sums.clear();
        for (int resource = 0; resource < model.resources(); ++resource) {
            prices.sums.push_back(
                std::accumulate(prices.of(resource), prices.of(resource) + states, 0.0));
        }
        least.assign(rules.demands(), INF);
        known.assign(rules.demands(), INF);
        Proof proof{prices.sums, 0, -INF, {}};
        if (rules.protection == PAIRED) {
            price_pairs(layout, steps, found);
        } else {
            proof.revenue_in_state.resize(states);
            price_by_state(layout, steps, found, proof.revenue_in_state);
        }
        if (model.halted) return {};
        for (int demand = 0; demand < rules.demands(); ++demand) {
            if (model.demands[demand].units > 0)
                proof.revenue += model.demands[demand].units * least[demand];
            for (const Strand& kept : rules.kept[demand])
                proof.revenue += kept.units * router.price(demand, kept);
        }
        double rebate = rebates();
        proof.bound = proof.revenue - rebate - 1e-11 * (proof.revenue + rebate);
        return proof;
    }

private:
    static constexpr int BINDING_HOPS = 12;  // a higher limit is not worth a search in each state

    const Rules& rules;
    const Model& model;
    const int states;
    PathSearch& search;
    FixedPrices prices;
    Router<FixedPrices> router;
    Flags is_cut;  // for each arc
    Reals least;   // for each demand, a price that none of its strands is below
    Reals known;   // for each demand, the price of the cheapest strand met

    Reals table;  // the least price to the goals at hand, by node, then state
    Reals floor;  // what the demand at hand pays at least in each state
    WorkingSearch working_search;

    // The most that selling capacity at these prices can gain over the tariff.
    double rebates() const {
        const Tariff& tariff = model.tariff;
        double total = 0;
        for (int resource = 0; resource < model.resources(); ++resource) {
            int other = tariff.partner[resource];
            if (other > resource) continue;
            double surcharge = prices.sums[resource] - tariff.cost[resource];
            if (other >= 0) {
                surcharge += prices.sums[other];
                total += prices.sums[resource] * tariff.lead(resource) +
                         prices.sums[other] * tariff.lead(other);
            }
            total += tariff.rebate(resource, surcharge);
            double beyond = surcharge - tariff.joint_cost[resource] - tariff.rise[resource];
            if (beyond > 0 && tariff.shared_limit(resource) == INF)
                total += beyond * rules.most_units;
        }
        return total;
    }

    void price_pairs(const Layout& layout, double steps,
                     std::vector<std::optional<Strand>>& found) {
        for (int demand = 0; demand < rules.demands() && !model.halted; ++demand) {
            for (const Strand& strand : layout[demand]) {
                known[demand] = std::min(known[demand], router.price(demand, strand));
            }
            if (layout[demand].empty()) continue;
            std::tie(found[demand], least[demand]) =
                router.find_pair(demand, 1, known[demand], steps);
            least[demand] = std::max(0.0, least[demand]);
        }
    }

    void price_by_state(const Layout& layout, double steps,
                        std::vector<std::optional<Strand>>& found, Reals& revenue_in_state) {
        std::vector<Reals> floors(rules.demands());  // of those with several sets of goals
        for (const auto& [goals, members] : by_goals) {
            if (!fill_table(model.sets[goals])) return;
            for (size_t i = 0; i < members.size(); ++i) {
                auto [demand, end] = members[i];
                if (i > 0 && members[i - 1].first == demand) continue;
                const Demand& own = model.demands[demand];
                fill_floor(demand, own.ends[end]);
                double total = std::accumulate(floor.begin(), floor.end(), 0.0);
                if (rules.protection == RESTORATION && states > 1 && total < known[demand]) {
                    total = std::max(total, working_search.run(demand, goals, layout[demand],
                                                               known[demand], steps));
                    known[demand] = working_search.known;
                    if (auto& path = working_search.cheaper)
                        found[demand] = router.strand_on(demand, *path, 1);
                } else if (total < least[demand] &&
                           own.ends.front().backup_ends != own.ends.back().backup_ends) {
                    found[demand] = strand_to(demand, end);
                }
                least[demand] = std::min(least[demand], total);
                if (floors[demand].empty()) floors[demand] = floor;
                for (int state = 0; state < states; ++state) {
                    floors[demand][state] = std::min(floors[demand][state], floor[state]);
                }
            }
        }
        for (int demand = 0; demand < rules.demands(); ++demand) {
            for (size_t state = 0; state < floors[demand].size(); ++state) {
                revenue_in_state[state] += model.demands[demand].units * floors[demand][state];
            }
        }
    }

    // Where a unit keeps its server, the cheapest working path to this one.
    std::optional<Strand> strand_to(int demand, int end) {
        auto price = [&](int resource) { return prices.always(resource); };
        if (search.detour(demand, model.demands[demand].ends[end], -1, 0, INF, price) == INF)
            return {};
        return router.strand_on(demand, search.path, 1);
    }

    bool fill_table(const Ints& goals) {
        table.resize(size_t(model.nodes) * states);
        Reals distance;
        for (int state = 0; state < states && !model.halted; ++state) {
            measure(
                goals, state, [&](int resource) { return prices.in_state(resource, state); },
                distance);
            for (int node = 0; node < model.nodes; ++node)
                table[size_t(node) * states + state] = distance[node];
        }
        return !model.halted;
    }

    // Ends with the same goals are exempt from the same failures.
    void fill_floor(int demand, const End& end) {
        const double* row = &table[size_t(model.demands[demand].source) * states];
        floor.assign(row, row + states);
        for (int failure : model.sets[end.exempt]) floor[failure] = 0;
        bool is_restricted =
            !rules.admissible[demand].empty() || model.max_km < INF ||
            model.demands[demand].max_hops < std::min(model.nodes - 1, BINDING_HOPS);
        for (int state = 0; state < states; ++state) {
            auto price = [&](int resource) { return prices.in_state(resource, state); };
            bool is_normal = state == rules.normal();
            if (is_normal && model.sets[end.backup_ends].size() > 1) {
                floor[state] = search.working(demand, -1, 0, INF, price);
            } else if ((is_restricted || (is_normal && model.limits_working)) &&
                       !rules.is_exempt(end, state)) {
                floor[state] = search.detour(demand, end, is_normal ? -1 : state, 0, INF, price);
            }
        }
    }
};

}  // namespace states
