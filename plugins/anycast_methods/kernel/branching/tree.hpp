// Branch and bound, for a lower bound on an integer program whose rows are found along the way.
//
// The tree grows in passes. Each takes the leaves in their order, and branches depth first until
// every leaf's bound is above the pass's level. So neighbouring leaves are solved one after the
// other, and no effort goes into leaves that do not hold the bound down.
#pragma once
#include "../model/overrides.hpp"
#include "dual_simplex.hpp"

struct BranchingParameters {
    Overrides& set;
    // The share of the leaves that a pass takes up. More makes the passes fewer, and wastes more on
    // the last, which time cuts short.
    double pass_share = set("pass_share", 0.5);
    // Both branches on a column are tried out until it has been so often. Afterwards its mean gains
    // stand in. More gives a smaller tree, and slower nodes.
    double reliability = set("reliability", 8);
    // The pivots for trying one branch, and the steps for trying all at one node.
    double trial_pivots = set("trial_pivots", 12);
    double trial_steps = set("trial_steps", 3e8);
    // The nodes for which an idle row is still looked at in each pivot. More slows the pivots, and
    // saves looks at all rows.
    double recent_nodes = set("recent_nodes", 5);
    // By how much a fractional solution may violate a row of length 1. More saves the last pivots,
    // and gives away what they gain.
    double row_tolerance = set("row_tolerance", 0.02);
    // As a share of the level, how far above it a solve stops. More tells the leaves apart better,
    // and spends pivots on some that never matter.
    double overshoot = set("overshoot", 0.006);
    // The rows that are kept. More are found again less often, and slow each look at them all.
    double most_rows = set("most_rows", 3000);
};

class Tree {
public:
    struct Outcome {
        double bound;   // of the whole program
        Reals values;   // of the last leaf solved; none once there is nothing left to do
        double cost;    // that leaf's bound
        bool is_whole;  // then the tree waits for a row that cuts it off, or for a lower cutoff
    };

    // `step` is what every solution's cost is a multiple of, or 0.
    Tree(const BranchingParameters& parameters, Reals costs, Reals upper, Ints whole_columns,
         double step, const std::atomic<bool>& halted);

    void add(Inequality row) { program.add(std::move(row)); }

    // For about so many multiplications. Leaves whose bound reaches `cutoff` are dropped for good.
    Outcome grow(double cutoff, double steps);

private:
    enum Solve { SOLVED, GIVEN_UP, PAUSED };

    struct Branch {
        int parent;
        int column;
        bool is_up;
        double limit;  // the column's new lower or upper bound
    };

    struct Leaf {
        int branch;  // -1 for the root
        double bound;
        double distance = 0;  // that its branch moves the column; 0 once the gain is noted
    };

    struct Gains {
        double sum = 0;  // for each unit of distance
        int count = 0;
    };

    struct Choice {
        int column = -1;
        double score = -1;
        double bounds[2] = {0, 0};  // of the branches down and up, where they were tried
    };

    const BranchingParameters& parameters;
    const std::atomic<bool>& halted;
    DualSimplex program;
    Reals root_upper;
    Ints whole_columns;
    double step;
    std::vector<Branch> branches;
    std::vector<Leaf> ahead{{-1, 0}};  // in this pass, the next last
    std::vector<Leaf> behind;
    double level = 0;
    double lowest_dropped = INF;
    std::vector<Gains> gains;  // for each column, down and up

    bool start_pass(double cutoff);
    void move_to(const Leaf& leaf);
    Solve solve(Leaf& leaf, double cutoff, double end);
    Ints fractional_columns() const;
    void note_gain(int column, bool is_up, double gain, double distance);
    Choice choose(double bound, double cutoff);
    void branch(const Leaf& leaf, const Choice& choice);
    double bound() const;
};
