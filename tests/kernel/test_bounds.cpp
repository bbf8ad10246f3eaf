// Branch and bound, and minimum cuts, against enumeration.
#include "branching/tree.hpp"
#include "brute_force.hpp"
#include "purchases/purchases.hpp"

static bool keeps(const std::vector<Inequality>& rows, const Reals& values) {
    auto is_kept = [&](const Inequality& row) { return row.times(values) >= row.least - 1e-5; };
    return std::all_of(rows.begin(), rows.end(), is_kept);
}

static double least_cost(const Reals& costs, const Reals& upper,
                         const std::vector<Inequality>& rows) {
    double least = INF;
    Reals values(costs.size());
    for (size_t column = 0; column < costs.size();) {
        if (keeps(rows, values))
            least = std::min(least, dot(costs.data(), values.data(), costs.size()));
        for (column = 0; column < costs.size() && ++values[column] > upper[column]; ++column)
            values[column] = 0;
    }
    return least;
}

// Half of the rows are held back until a solution breaks them, and few are remembered.
TEST(the_tree_proves_the_optimum_and_never_more, 150) {
    Reals costs, upper;
    Ints columns;
    double step = random.below(2);
    for (int column = 0, count = 2 + random.below(5); column < count; ++column) {
        costs.push_back(random.below(9) * (step ? 1 : random.uniform()));
        upper.push_back(1 + random.below(3));
        columns.push_back(column);
    }
    std::vector<Inequality> rows(2 + random.below(20), {columns, {}, 0});
    for (Inequality& row : rows) {
        for (double most : upper) {
            row.factors.push_back(random.below(3) ? random.below(9) - 1 : 0);
            row.least += 0.7 * random.uniform() * most * row.factors.back();
        }
    }
    Overrides few{{{"most_rows", 4}, {"recent_nodes", 1}}};
    BranchingParameters parameters{few};
    std::atomic<bool> halted{false};
    Tree tree(parameters, costs, upper, columns, step, halted);
    for (size_t i = 0; i < rows.size(); i += 2) tree.add(rows[i]);
    double best = least_cost(costs, upper, rows);
    double cutoff = 1000;
    Tree::Outcome outcome;
    while (!(outcome = tree.grow(cutoff, 0)).values.empty()) {
        CHECK(outcome.bound <= best);
        if (outcome.is_whole && keeps(rows, outcome.values)) cutoff = outcome.cost;
        for (const Inequality& row : rows)
            if (!keeps({row}, outcome.values)) tree.add(row);
    }
    CHECK(outcome.bound <= best && outcome.bound >= std::min(best - 1e-5, 1000.0));
}

TEST(minimum_cuts_are_too_small_and_found_where_any_is, 60) {
    Model model(random_problem(random, {SHARED}));
    int nodes = model.nodes / model.layers;
    Reals capacity(model.arcs.size() / model.layers), supply(nodes);
    for (double& units : capacity) units = random.below(9) / 2.0;
    for (double& units : supply) units = random.below(3);
    Ints failed{random.below(capacity.size()), random.below(capacity.size())};
    auto is_too_small = [&](int members) {
        double lacking = 0;
        for (int node = 0; node < nodes; ++node) lacking += (members >> node & 1) * supply[node];
        for (int arc = 0; arc < int(capacity.size()); ++arc) {
            bool leaves = members >> model.arcs[arc].tail & ~(members >> model.arcs[arc].head) & 1;
            if (leaves && !contains(failed, arc)) lacking -= capacity[arc];
        }
        return members % 4 == 0 && lacking > 0;  // nodes 0 and 1 are the goals
    };
    bool exists = false;
    for (int members = 0; members < 1 << nodes; ++members) exists |= is_too_small(members);
    std::vector<Ints> found = minimum_cuts(model, capacity, supply, {0, 1}, {failed});
    CHECK(found.empty() != exists);
    for (const Ints& part : found) {
        int members = 0;
        for (int node : part) members |= 1 << node;
        CHECK(is_too_small(members));
    }
}
