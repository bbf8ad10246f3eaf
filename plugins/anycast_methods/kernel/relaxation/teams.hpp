// Lets several teams of demands take their turns in a sweep at once, with the same result on any
// number of threads.
//
// A team does not see the others' moves until the sweep is over: where several have a state in
// common, each works on a copy of its rows. They would all answer the same prices, and together
// move too far. So a team that has a third of a state's fallbacks counts its own moves there three
// times. That slows it down, which is why a team is made of neighbours. They have few states in
// common with others, and periods have none.
#pragma once
#include "flow.hpp"
#include "lagrangian.hpp"

class Team {
public:
    Ints demands;

    // For each state and then each resource, the fallbacks or flows that these demands have on it.
    static Ints count_uses(const Model& model, const std::vector<Flows>& flows,
                           const Ints& demands) {
        Ints uses(model.states() + model.resources());
        for (int demand : demands) {
            for (const Flow& flow : flows[demand]) {
                for (const Fallback& own : flow.fallbacks) {
                    for (int state : own.states) ++uses[state];
                }
                for (Use use : flow.counted) ++uses[model.states() + use.resource];
            }
        }
        return uses;
    }

    explicit Team(Lagrangian& lagrangian) : lagrangian(lagrangian) {}

    // Given `count_uses` for itself and for all teams; or nothing, if it has nothing in common.
    void start(const Ints& own = {}, const Ints& all = {}) {
        working.assign(lagrangian.resources.size(), {});
        size_t states = lagrangian.rows.size();
        copy_of.assign(states, -1);
        for (size_t i = 0; i < own.size(); ++i) {
            if (own[i] == 0 || own[i] == all[i]) continue;
            float weight = float(all[i]) / own[i];
            if (i >= states) {
                working[i - states].weight = weight;
            } else {
                const StateRows& rows = lagrangian.rows[i];
                copy_of[i] = copies.size();
                copies.push_back(
                    {int(i), {rows.blocks, rows.units, rows.multiplier, rows.units, weight}});
            }
        }
    }

    StateRows& rows(int state) {
        return copy_of[state] < 0 ? lagrangian.rows[state] : copies[copy_of[state]].second;
    }

    // See Lagrangian.
    Price surcharge_after(int resource, double more = 0) const {
        auto [units, weight] = working[resource];
        Price price = lagrangian.surcharge_after(resource, weight * (units + more));
        return {price.value, weight * price.slope};
    }

    void add_working(const std::vector<Use>& uses, double units) {
        for (Use use : uses) working[use.resource].units += use.amount * units;
    }

    // For one team after another.
    void hand_in() {
        for (size_t resource = 0; resource < working.size(); ++resource)
            lagrangian.resources[resource].working += working[resource].units;
        Ints place(lagrangian.slots.blocks(), -1);
        for (const auto& [state, copy] : copies) {
            StateRows& rows = lagrangian.rows[state];
            for (size_t i = 0; i < rows.blocks.size(); ++i) place[rows.blocks[i]] = i;
            for (size_t i = 0; i < copy.blocks.size(); ++i) {
                Block change = (copy.units[i] - copy.mean[i]) / copy.weight;
                int own = place[copy.blocks[i]];
                own < 0 ? rows.add(copy.blocks[i], change) : void(rows.units[own] += change);
            }
            for (int block : rows.blocks) place[block] = -1;
        }
    }

private:
    struct Added {
        double units = 0;
        double weight = 1;
    };

    Lagrangian& lagrangian;
    std::vector<std::pair<int, StateRows>> copies;  // in place of `mean`, each has its first units
    Ints copy_of;                                   // each state, or -1
    std::vector<Added> working;                     // for each resource
};
