// An order for a sweep in which many demands can be balanced at once.
//
// A demand reads and writes only the rows of the states that it has fallbacks for, and the
// working units on its paths. A phase is made of teams of demands, and no two teams share any of
// these. So they can run side by side, with the same result as one after another. Periods
// share none, so where there are several, they are the teams.
#pragma once
#include <numeric>

#include "flow.hpp"

using Phase = std::vector<Ints>;  // teams, the largest first

class PhasePlanner {
public:
    explicit PhasePlanner(const Model& model)
        : model(model),
          holder(model.states() + model.resources()),
          parent(model.demands.size()),
          size(parent.size()) {}

    // Within a team, the demands keep the order that they have in `left`.
    std::vector<Phase> plan(const std::vector<Flows>& flows, Ints left) {
        if (model.periods > 1) {
            Phase teams(model.periods);
            for (int demand : left) teams[model.period_of(model.demands[demand])].push_back(demand);
            return {teams};
        }
        int most = std::max<int>(SMALLEST_FULL_TEAM, left.size() / TEAMS);
        std::vector<Phase> phases;
        while (!left.empty()) {
            if (int(left.size()) <= 2 * most || phases.size() == MOST_PHASES) {
                phases.push_back({left});
                break;
            }
            std::fill(holder.begin(), holder.end(), -1);
            Ints taken;
            Ints later;
            for (int demand : left)
                (join(demand, flows[demand], most) ? taken : later).push_back(demand);
            phases.push_back(teams_of(taken));
            left = later;
        }
        return phases;
    }

private:
    // More teams and phases keep more threads busy, but take longer to plan. None of these may
    // depend on the number of threads.
    static constexpr int TEAMS = 32;
    static constexpr int SMALLEST_FULL_TEAM = 16;
    static constexpr size_t MOST_PHASES = 12;

    const Model& model;
    Ints holder;  // for each state and then each resource: a demand that touches it, or -1
    Ints parent;  // for each demand, another of its team, or itself if it leads that
    Ints size;    // for each leader, its team's
    Ints keys;
    Ints leaders;

    int leader_of(int demand) {
        while (parent[demand] != demand) demand = parent[demand] = parent[parent[demand]];
        return demand;
    }

    // Whether the demand fits into one team with all those that it shares anything with.
    bool join(int demand, const Flows& flows, int most) {
        keys.clear();
        for (const Flow& flow : flows) {
            for (const Fallback& own : flow.fallbacks)
                keys.insert(keys.end(), own.states.begin(), own.states.end());
            for (Use use : flow.counted) keys.push_back(model.states() + use.resource);
        }
        leaders.clear();
        int total = 1;
        for (int key : keys) {
            if (holder[key] < 0) continue;
            int leader = leader_of(holder[key]);
            if (std::count(leaders.begin(), leaders.end(), leader)) continue;
            leaders.push_back(leader);
            total += size[leader];
        }
        if (total > most) return false;
        parent[demand] = demand;
        size[demand] = total;
        for (int leader : leaders) parent[leader] = demand;
        for (int key : keys) holder[key] = demand;
        return true;
    }

    Phase teams_of(const Ints& demands) {
        leaders.clear();
        for (int demand : demands) {
            if (parent[demand] == demand) leaders.push_back(demand);
        }
        std::stable_sort(leaders.begin(), leaders.end(),
                         [&](int one, int other) { return size[one] > size[other]; });
        Ints place(parent.size());
        for (size_t i = 0; i < leaders.size(); ++i) place[leaders[i]] = i;
        Phase teams(leaders.size());
        for (int demand : demands) teams[place[leader_of(demand)]].push_back(demand);
        return teams;
    }
};
