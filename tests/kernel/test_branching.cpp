// The dual simplex and the tree, against enumeration.
#include "branching/tree.hpp"
#include "harness.hpp"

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

// In three columns, the optimum is where three of the constraints meet.
static double least_fractional_cost(const Reals& costs, const Reals& lower, const Reals& upper,
                                    std::vector<Inequality> rows) {
    for (int column = 0; column < 3; ++column) {
        Reals unit(3);
        unit[column] = 1;
        rows.push_back({{0, 1, 2}, unit, lower[column]});
        unit[column] = -1;
        rows.push_back({{0, 1, 2}, unit, -upper[column]});
    }
    double least = INF;
    for (size_t i = 0; i < rows.size(); ++i) {
        for (size_t j = 0; j < i; ++j) {
            for (size_t k = 0; k < j; ++k) {
                auto determinant = [&](int replaced) {  // for Cramer's rule
                    auto at = [&](size_t row, int column) {
                        return column % 3 == replaced ? rows[row].least
                                                      : rows[row].factors[column % 3];
                    };
                    double sum = 0;
                    for (int c = 0; c < 3; ++c)
                        sum +=
                            at(i, c) * (at(j, c + 1) * at(k, c + 2) - at(j, c + 2) * at(k, c + 1));
                    return sum;
                };
                if (determinant(-1) == 0) continue;
                Reals values;
                for (int c = 0; c < 3; ++c) values.push_back(determinant(c) / determinant(-1));
                if (keeps(rows, values))
                    least = std::min(least, dot(costs.data(), values.data(), 3));
            }
        }
    }
    return least;
}

static Inequality random_row(Random& random) {
    Inequality row{{0, 1, 2}, {}, 1.0 * random.below(12)};
    for (int column = 0; column < 3; ++column) row.factors.push_back(random.below(7) - 1);
    return row;
}

TEST(the_simplex_goes_on_to_each_optimum_as_rows_come_and_bounds_change, 60) {
    constexpr double CUTOFF = 1000;  // above every solution's cost
    Reals costs{1.0 * random.below(5), 1 + random.uniform(), 3};
    Reals lower(3), upper(3, 6);
    std::atomic<bool> halted{false};
    DualSimplex program(costs, upper, halted);
    std::vector<Inequality> rows;
    for (int step = 0; step < 8; ++step) {
        program.add(rows.emplace_back(random_row(random)));
        int column = random.below(3);
        program.set_bound(column, false, lower[column] = random.below(2));
        program.set_bound(column, true, upper[column] = 2 + random.below(5));
        while (program.solve(CUTOFF, 100) && program.recall_rows()) continue;
        double best = least_fractional_cost(costs, lower, upper, rows);
        if (best == INF) {
            CHECK(program.bound() >= CUTOFF);
            continue;
        }
        CHECK(program.bound() <= best + 1e-9 && program.bound() >= best - 1e-3);
        CHECK(keeps(rows, program.values()));

        Reals before = program.values(), less = upper;
        double tried = program.try_bound(column, true, less[column] = lower[column], CUTOFF, 2);
        CHECK(tried <= least_fractional_cost(costs, lower, less, rows) + 1e-9);
        CHECK(program.values() == before);
        program.forget_rows(1, 100);
    }
}

TEST(the_tree_branches_on_whole_columns_only_and_its_bound_holds_when_halted, 60) {
    Reals costs{2 + random.uniform(), 1 + random.uniform(), 4};
    Reals upper(3, 4);
    std::vector<Inequality> rows;
    Overrides none;
    BranchingParameters parameters{none};
    std::atomic<bool> halted{false};
    Tree tree(parameters, costs, upper, {0, 1}, 0, halted);
    for (int i = 0; i < 4; ++i) tree.add(rows.emplace_back(random_row(random)));
    double best = INF;
    for (double one = 0; one <= 4; ++one) {
        for (double two = 0; two <= 4; ++two)
            best = std::min(best, least_fractional_cost(costs, {one, two, 0}, {one, two, 4}, rows));
    }
    double cutoff = 1000;
    Tree::Outcome outcome;
    while (!(outcome = tree.grow(cutoff, 0)).values.empty()) {
        if (outcome.is_whole) cutoff = outcome.cost;
        halted = true;
        CHECK(is_near(tree.grow(cutoff, INF).bound, outcome.bound) && outcome.bound <= best + 1e-9);
        halted = false;
    }
    CHECK(outcome.bound <= best + 1e-9 && outcome.bound >= std::min(best - 1e-3, 1000.0));
}
