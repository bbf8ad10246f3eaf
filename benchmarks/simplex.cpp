// Solves a sequence of linear programs with the kernel's dual simplex, for simplex.py.
//
// It reads the columns, the rows, and then each node's bounds. It prints each optimum, and at last
// the seconds that all took.
#include <chrono>
#include <iostream>

#include "branching/dual_simplex.hpp"
#include "branching/tree.hpp"

template <class Number>
static std::vector<Number> read(size_t count) {
    std::vector<Number> numbers(count);
    for (Number& number : numbers) std::cin >> number;
    return numbers;
}

int main() {
    size_t columns, rows, nodes;
    double cutoff;
    std::cin >> columns >> rows >> nodes >> cutoff;
    size_t kept_rows = rows;
    Reals costs = read<double>(columns);
    std::atomic<bool> halted{false};
    DualSimplex program(costs, read<double>(columns), halted);
    for (size_t size; rows-- > 0 && std::cin >> size;)
        program.add({read<int>(size), read<double>(size), read<double>(1)[0]});
    Reals bounds = read<double>(2 * columns * nodes), optima;

    Overrides none;
    BranchingParameters parameters{none};
    auto started = std::chrono::steady_clock::now();
    for (auto next = bounds.begin(); next != bounds.end();) {
        for (bool is_upper : {false, true}) {
            for (size_t column = 0; column < columns; ++column)
                program.set_bound(column, is_upper, *next++);
        }
        program.forget_rows(parameters.recent_nodes, kept_rows);
        while (program.solve(cutoff, 1'000'000) && program.recall_rows()) continue;
        optima.push_back(std::min(cutoff, program.bound()));
    }
    std::chrono::duration<double> taken = std::chrono::steady_clock::now() - started;
    std::cout.precision(12);
    for (double optimum : optima) std::cout << optimum << "\n";
    std::cout << taken.count() << "\n";
}
