// Simulated annealing on what is bought.
//
// A trial gives up a step on one link and lets the packer reroute. Where that fails, it buys a
// step where the strain was greatest, gives up another if it must, and packs again. A plan that
// fits is trimmed to what it needs, and kept or undone by its true price.
#pragma once
#include "../plan/annealer.hpp"
#include "packer.hpp"
#include "staircase.hpp"

class Buyer {
public:
    Buyer(const Model& model, const std::vector<Staircase>& links, const std::vector<Share>& plan,
          uint64_t seed)
        : model(model),
          links(links),
          packer(model, plan, seed),
          random(~seed),
          bought(links.size()),
          link_of(model.resources(), -1),
          links_at(model.nodes) {
        packer.overload.detour = DETOUR;
        packer.homesickness = HOMESICKNESS;
        for (int resource = 0; resource < model.resources(); ++resource) {
            packer.set_capacity(resource, model.tariff.limit[resource]);
        }
        for (size_t link = 0; link < links.size(); ++link) {
            for (int resource : links[link].resources) link_of[resource] = link;
            buy(link, links[link].covering(needed(link)));
        }
        for (const Arc& arc : model.arcs) {
            if (int link = link_of[arc.resource]; link >= 0) {
                links_at[arc.tail].push_back(link);
                ends_of.resize(links.size());
                ends_of[link] = {arc.tail, arc.head};
            }
        }
    }

    // Temperatures are shares of a typical step's price. The cost is INF if no plan fits.
    Plan anneal(const Schedule& schedule) {
        Plan best;
        if (!fit_limits(schedule.moves)) return best;
        double price = settle();
        best = {packer.shares(), price};
        double scale = typical_step();
        for (int64_t effort = 0; effort < schedule.moves && !model.halted && price > 0;) {
            double progress = double(effort) / schedule.moves;
            double heat = schedule.hot * std::pow(schedule.cold / schedule.hot, progress);
            int64_t moves_before = packer.moves;
            price = trial(price, -scale * heat * std::log(random.uniform()));
            effort += packer.moves - moves_before + EFFORT_OF_A_TRIAL;
            if (price < best.cost * (1 - 1e-12)) best = {packer.shares(), price};
        }
        return best;
    }

private:
    static constexpr double DETOUR = 0.03;       // for a unit of length, beside weights from 1 up
    static constexpr double HOMESICKNESS = 0.3;  // see Packer
    static constexpr int MOVES_PER_ROUND = 40;
    static constexpr int MOST_ROUNDS = 4;         // of packing, in one trial
    static constexpr int EFFORT_OF_A_TRIAL = 20;  // in moves, beside those of the packer
    static constexpr double KICK = 0.3;           // the share of trials that start by buying
    static constexpr int RIVALS = 3;              // the links drawn, of which one gives up a step

    const Model& model;
    const std::vector<Staircase>& links;
    Packer packer;
    Random random;
    std::vector<Step> bought;                   // for each link
    Ints link_of;                               // for each resource, or -1
    std::vector<Ints> links_at;                 // for each node
    std::vector<std::pair<int, int>> ends_of;   // for each link
    std::vector<std::pair<int, Step>> changes;  // in this trial: a link, and what it had before
    double outlay = 0;                          // the price of all that is bought

    // The units that the link needs beyond those installed.
    double needed(int link) const {
        double most = 0;
        for (int resource : links[link].resources) {
            double units = packer.ledger.holding(resource).total();
            most = std::max(most, units - model.tariff.installed[resource]);
        }
        return most;
    }

    void buy(int link, Step step) {
        outlay += step.price - bought[link].price;
        bought[link] = step;
        for (int resource : links[link].resources) {
            double units = model.tariff.installed[resource] + step.capacity;
            packer.set_capacity(resource, std::min(units, model.tariff.limit[resource]));
        }
    }

    void change(int link, Step step) {
        changes.push_back({link, bought[link]});
        buy(link, step);
    }

    bool is_changed(int link) const {
        auto is_it = [&](const auto& entry) { return entry.first == link; };
        return std::any_of(changes.begin(), changes.end(), is_it);
    }

    Step step_up(int link, double units = 1) const {
        return links[link].covering(bought[link].capacity + units);
    }

    // Trims each link to its need. Returns the plan's true price.
    double settle() {
        double price = 0;
        for (size_t link = 0; link < links.size(); ++link) {
            Step step = links[link].covering(needed(link));
            if (step.capacity != bought[link].capacity) change(link, step);
            double peak = 0;
            for (int resource : links[link].resources) {
                peak = std::max(peak, packer.ledger.holding(resource).total());
            }
            int first = links[link].resources[0];
            price +=
                step.price + (model.tariff.cost[first] + model.tariff.joint_cost[first]) * peak;
        }
        for (int resource : model.server_resource) {
            if (resource < 0) continue;
            price += model.tariff.price(resource, packer.ledger.holding(resource).total(), 0, 0);
        }
        return price;
    }

    // A plan that breaks limits is first given all that they allow.
    bool fit_limits(int64_t most_moves) {
        if (packer.overloaded().empty()) return true;
        for (size_t link = 0; link < links.size(); ++link) {
            buy(link, links[link].covering(2 * model.total_units));
        }
        bool fits = packer.repair(std::min<int64_t>(most_moves, 1'000'000));
        packer.commit();
        return fits;
    }

    double typical_step() const {
        Reals drops;
        for (size_t link = 0; link < links.size(); ++link) {
            if (bought[link].capacity == 0) continue;
            drops.push_back(bought[link].price - links[link].below(bought[link].capacity).price);
        }
        if (drops.empty()) return 0;
        std::nth_element(drops.begin(), drops.begin() + drops.size() / 2, drops.end());
        return drops[drops.size() / 2];
    }

    // A link at the end of a short random walk from this one.
    int near(int link) {
        for (int steps = 1 + random.below(3); steps > 0; --steps) {
            auto [tail, head] = ends_of[link];
            const Ints& there = links_at[random.below(2) ? tail : head];
            link = there[random.below(there.size())];
        }
        return link;
    }

    // Of a few links drawn, gives up a step on the one that saves most for each unit to be moved.
    template <class Draw>
    int give_up_a_step(Draw draw) {
        int chosen = -1;
        double best = -1;
        for (int tries = 0, seen = 0; tries < 10 * RIVALS && seen < RIVALS; ++tries) {
            int link = draw();
            if (bought[link].capacity == 0 || is_changed(link)) continue;
            ++seen;
            Step lower = links[link].below(bought[link].capacity);
            double displaced = std::max(0.5, needed(link) - lower.capacity);
            double merit = (bought[link].price - lower.price) / displaced;
            if (merit > best) {
                best = merit;
                chosen = link;
            }
        }
        if (chosen < 0) return -1;
        bool closes = links[chosen].setup_cost > 0 && random.below(4) == 0;
        change(chosen, closes ? Step{0, 0} : links[chosen].below(bought[chosen].capacity));
        return chosen;
    }

    // Buys a step where that relieves most strain for its price. Returns the link, or -1.
    int relieve_strain() {
        int chosen = -1;
        double best = 0;
        for (int resource = 0; resource < model.resources(); ++resource) {
            int link = link_of[resource];
            if (packer.strain[resource] == 0 || link < 0 || is_changed(link)) continue;
            if (packer.overload.capacity[resource] >= model.tariff.limit[resource]) continue;
            double extra = step_up(link).price - bought[link].price;
            double merit = packer.strain[resource] * (0.5 + random.uniform()) / (extra + 1e-300);
            if (merit > best) {
                best = merit;
                chosen = link;
            }
        }
        if (chosen >= 0) change(chosen, step_up(chosen));
        return chosen;
    }

    // Returns the price afterwards, which is at most `allowance` higher.
    double trial(double price, double allowance) {
        changes.clear();
        packer.overload.forget();
        double budget = outlay + allowance + 1e-12 * price;
        int link = give_up_a_step([&] { return random.below(links.size()); });
        if (link < 0) return price;
        if (random.uniform() < KICK) {
            if (int other = near(link); !is_changed(other)) change(other, step_up(other));
        }
        for (int round = 0; round < MOST_ROUNDS; ++round) {
            for (int tries = 0; tries < 2 && outlay > budget; ++tries) {
                give_up_a_step([&] { return near(link); });
            }
            if (outlay > budget) break;
            std::fill(packer.strain.begin(), packer.strain.end(), 0);
            if (packer.repair(MOVES_PER_ROUND)) {
                double now = settle();
                if (now > price + allowance + 1e-12 * price) break;
                packer.commit();
                return now;
            }
            link = relieve_strain();
            if (link < 0) break;
        }
        packer.undo();
        for (auto entry = changes.rbegin(); entry != changes.rend(); ++entry) {
            buy(entry->first, entry->second);
        }
        return price;
    }
};
