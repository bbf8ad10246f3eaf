// The dual simplex method, for a program with few columns and very many rows, most of them slack.
//
// Each pivot makes a violated constraint tight in place of another. The duals stay feasible when
// bounds change or rows are added, so each solve goes on from where the last ended.
#pragma once
#include <atomic>

#include "vertex.hpp"

class DualSimplex {
public:
    static constexpr double FEASIBILITY = 1e-6;  // by which a bound may be violated

    double tolerance = FEASIBILITY;  // the same for a row of length 1

    // No cost is negative. Each column lies between 0 and its finite `upper`.
    DualSimplex(Reals costs, const Reals& upper, const std::atomic<bool>& halted);

    void add(Inequality row);
    void set_bound(int column, bool is_upper, double limit);

    // Pivots until no bound and no recent row is violated, and then returns true. It gives up
    // after so many pivots, once the cost passes `cutoff`, or when halted.
    bool solve(double cutoff, int most_pivots);

    // The bound after such a solve with one column's bound changed. Everything is then put back.
    double try_bound(int column, bool is_upper, double limit, double cutoff, int most_pivots);

    // Looks at all rows, and makes the most violated ones recent. Returns whether there are any.
    bool recall_rows();

    // Rows that were not tight since so many calls of this cease to be recent. Beyond `most` rows,
    // those go that have been idle longest.
    void forget_rows(int calls, size_t most);

    // No solution within the bounds costs less. It is worked out from the rows and their duals
    // alone, so it holds however inexact the pivots were.
    double bound() const;

    const Reals& values() const { return vertex.values; }
    int64_t steps() const { return vertex.steps; }  // multiplications so far, as a measure of time

private:
    struct Constraint : Inequality {
        int64_t last_tight = 0;
        bool is_recent = false;
    };

    // A constraint that each pivot looks at.
    struct Recent {
        int number;
        double shortfall;
        double weight;  // the sum of its squared rates, for pricing by steepest edge
        bool is_tight;
    };

    const std::atomic<bool>& halted;
    size_t size;  // of the columns
    Reals costs;
    double cost_unit;                     // their mean
    Reals perturbed;                      // the costs that the pivots see, in that unit
    std::vector<Constraint> constraints;  // numbered as in Vertex
    Vertex vertex, saved_vertex;
    std::vector<Recent> recent, saved_recent;
    Reals rates;  // of the entering constraint
    Reals edge, move;
    int unmet = -1;  // where the last solve found no solution, the constraint that proves it
    double unmet_dual = 0;
    int64_t clock = 0;
    int pivots_since_inversion = 0;

    Recent as_recent(int number);
    void follow_bounds();
    double cost() const;
    bool take_pivots(double cutoff, int most);
    int ratio_test() const;
    void pivot(Recent entering, int place);
    void invert(bool starts_again);
};
