#include "tree.hpp"

namespace {

constexpr double INTEGRALITY = 1e-5;
// For each column, in one solve. It is only reached where the pivots go round in circles.
constexpr int MOST_PIVOTS = 20;
// The tree stops growing here, at about 200 MB.
constexpr size_t MOST_BRANCHES = 4'000'000;
// As a share of the bound, the least by which a pass raises it, and the least that a gain counts
// as.
constexpr double LEAST_GAIN = 1e-5;
// As a share of the cost step, by how much a bound must pass a multiple to be sure to round up.
constexpr double ROUNDING_MARGIN = 0.01;

}  // namespace

Tree::Tree(const BranchingParameters& parameters, Reals costs, Reals upper, Ints whole_columns,
           double step, const std::atomic<bool>& halted)
    : parameters(parameters),
      halted(halted),
      program(std::move(costs), upper, halted),
      root_upper(std::move(upper)),
      whole_columns(std::move(whole_columns)),
      step(step),
      gains(2 * root_upper.size()) {}

Tree::Outcome Tree::grow(double cutoff, double steps) {
    double end = program.steps() + steps;
    while (!halted && branches.size() < MOST_BRANCHES && (!ahead.empty() || start_pass(cutoff))) {
        Leaf leaf = ahead.back();
        ahead.pop_back();
        bool is_due = leaf.bound <= level && leaf.bound < cutoff;
        Solve state = is_due ? solve(leaf, cutoff, end) : GIVEN_UP;
        if (leaf.bound > level && leaf.bound < cutoff) {
            behind.push_back(leaf);
        } else if (leaf.bound >= cutoff || state == GIVEN_UP) {
            lowest_dropped = std::min(lowest_dropped, leaf.bound);
        } else if (state == PAUSED) {
            ahead.push_back(leaf);
            return {bound(), program.values(), leaf.bound, false};
        } else if (Choice choice = choose(leaf.bound, cutoff); choice.column < 0) {
            ahead.push_back(leaf);
            return {bound(), program.values(), leaf.bound, true};
        } else {
            branch(leaf, choice);
            if (program.steps() >= end) return {bound(), program.values(), leaf.bound, false};
        }
    }
    return {bound(), {}, 0, false};
}

// Returns false if nothing is left that could raise the bound.
bool Tree::start_pass(double cutoff) {
    Reals bounds;
    for (const Leaf& leaf : behind)
        if (leaf.bound < std::min(cutoff, lowest_dropped)) bounds.push_back(leaf.bound);
    if (bounds.empty()) return false;
    std::sort(bounds.begin(), bounds.end());
    level = std::max(bounds[size_t(parameters.pass_share * bounds.size())],
                     bounds[0] * (1 + LEAST_GAIN));
    if (step) {
        double lowest = std::ceil(bounds[0] / step - ROUNDING_MARGIN);
        level = step * (std::max(lowest, std::floor(level / step)) + ROUNDING_MARGIN);
        level = std::max(level, bounds[0]);
    }
    ahead.assign(behind.rbegin(), behind.rend());
    behind.clear();
    return true;
}

void Tree::move_to(const Leaf& leaf) {
    Reals lower(root_upper.size());
    Reals upper = root_upper;
    for (int i = leaf.branch; i >= 0; i = branches[i].parent) {
        auto [parent, column, is_up, limit] = branches[i];
        if (is_up)
            lower[column] = std::max(lower[column], limit);
        else
            upper[column] = std::min(upper[column], limit);
    }
    for (size_t column = 0; column < upper.size(); ++column) {
        program.set_bound(column, false, lower[column]);
        program.set_bound(column, true, upper[column]);
    }
    program.forget_rows(parameters.recent_nodes, parameters.most_rows);
}

// Raises the leaf's bound. It gives up once that is above the level, and pauses at step `end`.
Tree::Solve Tree::solve(Leaf& leaf, double cutoff, double end) {
    move_to(leaf);
    double before = leaf.bound;
    double enough = std::min(cutoff, level ? level * (1 + parameters.overshoot) : INF);
    program.tolerance = leaf.branch < 0 ? DualSimplex::FEASIBILITY : parameters.row_tolerance;
    Solve state = SOLVED;
    for (int round = 0;; ++round) {
        bool is_solved = program.solve(enough * (1 + LEAST_GAIN), MOST_PIVOTS * root_upper.size());
        leaf.bound = std::max(leaf.bound, program.bound());
        if (!is_solved || (level && leaf.bound > level)) {
            state = GIVEN_UP;
            break;
        }
        bool is_whole = fractional_columns().empty();
        if (is_whole && program.tolerance > DualSimplex::FEASIBILITY) {
            program.tolerance = DualSimplex::FEASIBILITY;
            end = INF;  // after a pause, it would come only as far again
        } else if (!program.recall_rows()) {
            break;
        } else if (round > 0 && program.steps() >= end) {
            state = PAUSED;
            break;
        }
    }
    if (double distance = std::exchange(leaf.distance, 0)) {
        const Branch& branch = branches[leaf.branch];
        note_gain(branch.column, branch.is_up, std::min(leaf.bound, cutoff) - before, distance);
    }
    return state;
}

Ints Tree::fractional_columns() const {
    Ints columns;
    for (int column : whole_columns) {
        double value = program.values()[column];
        if (std::abs(value - std::round(value)) > INTEGRALITY) columns.push_back(column);
    }
    return columns;
}

void Tree::note_gain(int column, bool is_up, double gain, double distance) {
    Gains& own = gains[2 * column + is_up];
    own.sum += std::max(gain, 0.0) / distance;
    ++own.count;
}

// The column whose two branches promise the highest product of gains: reliability branching.
Tree::Choice Tree::choose(double bound, double cutoff) {
    Choice best;
    double end = program.steps() + parameters.trial_steps;
    for (int column : fractional_columns()) {
        Choice choice{column, 1};
        double value = program.values()[column];
        for (bool is_up : {false, true}) {
            const Gains& own = gains[2 * column + is_up];
            double limit = std::floor(value) + is_up;
            double distance = std::abs(limit - value);
            double gain = distance * own.sum / std::max(own.count, 1);
            if (own.count < parameters.reliability && program.steps() < end) {
                choice.bounds[is_up] =
                    program.try_bound(column, !is_up, limit, cutoff, parameters.trial_pivots);
                gain = std::min(choice.bounds[is_up], cutoff) - bound;
                note_gain(column, is_up, gain, distance);
            }
            choice.score *= std::max(gain, LEAST_GAIN * bound);
        }
        if (choice.score > best.score) best = choice;
    }
    return best;
}

void Tree::branch(const Leaf& leaf, const Choice& choice) {
    double value = program.values()[choice.column];
    for (bool is_up : {false, true}) {
        double limit = std::floor(value) + is_up;
        double bound = std::max(leaf.bound, choice.bounds[is_up]);
        ahead.push_back(
            {int(branches.size()), bound, choice.bounds[is_up] ? 0 : std::abs(limit - value)});
        branches.push_back({leaf.branch, choice.column, is_up, limit});
    }
}

double Tree::bound() const {
    double lowest = lowest_dropped;
    for (const std::vector<Leaf>* leaves : {&ahead, &behind})
        for (const Leaf& leaf : *leaves) lowest = std::min(lowest, leaf.bound);
    return lowest;
}
