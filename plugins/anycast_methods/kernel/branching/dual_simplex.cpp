#include "dual_simplex.hpp"

#include "../model/random.hpp"

namespace {

constexpr double LEAST_RATE = 1e-7;  // a smaller pivot would spoil the inverse
constexpr double ROUNDING = 1e-12;   // the most that a sum is off by, as a share of its terms
// As a share of the mean cost, by which a dual may turn negative for the sake of a larger pivot.
constexpr double DUAL_TOLERANCE = 1e-10;
// The same after an inversion. With more, the method starts again.
constexpr double LOST_DUAL = 1e-5;
// The same, by which costs are changed at random. More breaks ties better, and weakens the bound.
constexpr double PERTURBATION = 3e-8;
// The share of the cost by which the bound may fall short of it before the inverse is renewed.
constexpr double DRIFT = 5e-6;
// More pivots between inversions save time, and let rounding errors grow.
constexpr int PIVOTS_PER_INVERSION = 1000;
// In one look at all rows. More need fewer looks, and slow each pivot.
constexpr size_t MOST_RECALLED = 20;
// A multiplication in a sparse row takes as long as so many in a dense one.
constexpr int GATHERING = 3;
// And the rest of a pivot as long as so many for each column.
constexpr int PASSES_PER_PIVOT = 25;

Reals perturb(const Reals& costs, double unit, const Reals& upper) {
    Random random(0);
    Reals perturbed;
    for (size_t column = 0; column < costs.size(); ++column) {
        double share = PERTURBATION * (1 + random.uniform());
        double cost = costs[column] / unit;
        perturbed.push_back(cost ? cost * (1 - share) : share / std::max(1.0, upper[column]));
    }
    return perturbed;
}

}  // namespace

DualSimplex::DualSimplex(Reals given, const Reals& upper, const std::atomic<bool>& halted)
    : halted(halted),
      size(given.size()),
      costs(std::move(given)),
      cost_unit(std::accumulate(costs.begin(), costs.end(), ROUNDING) / size),
      perturbed(perturb(costs, cost_unit, upper)),
      vertex(perturbed),
      saved_vertex(perturbed) {
    for (int column = 0; column < int(size); ++column) {
        add({{column}, {1}, 0});
        add({{column}, {-1}, -upper[column]});
    }
    for (size_t number = 0; number < 2 * size; ++number) recent.push_back(as_recent(number));
}

void DualSimplex::add(Inequality row) {
    double length = std::sqrt(dot(row.factors.data(), row.factors.data(), row.factors.size()));
    for (double& factor : row.factors) factor /= length;
    row.least /= length ? length : 1;
    constraints.push_back({std::move(row), clock});
}

void DualSimplex::set_bound(int column, bool is_upper, double limit) {
    constraints[2 * column + is_upper].least = is_upper ? -limit : limit;
}

// Where the duals prove less than the pivots claim, rounding errors have taken over.
bool DualSimplex::solve(double cutoff, int most_pivots) {
    if (pivots_since_inversion > PIVOTS_PER_INVERSION) invert(false);
    for (int tries = 0;; ++tries) {
        bool is_solved = take_pivots(cutoff, most_pivots);
        double claimed = unmet < 0 ? std::min(cost(), cutoff) : cutoff;
        if (tries == 2 || bound() >= claimed - DRIFT * (claimed + cost_unit)) return is_solved;
        invert(tries > 0);
    }
}

double DualSimplex::cost() const {
    return cost_unit * dot(values().data(), perturbed.data(), size);
}

bool DualSimplex::take_pivots(double cutoff, int most) {
    unmet = -1;
    follow_bounds();
    for (int pivots = 0; pivots < most && cost() <= cutoff && !halted; ++pivots) {
        const Recent* entering = nullptr;
        double steepest = 0;
        for (const Recent& own : recent) {
            if (own.shortfall <= (own.number < int(2 * size) ? FEASIBILITY : tolerance) ||
                own.is_tight || own.shortfall * own.shortfall <= steepest * own.weight)
                continue;
            entering = &own;
            steepest = own.shortfall * own.shortfall / own.weight;
        }
        if (!entering) return true;
        vertex.find_rates(constraints[entering->number], rates);
        int place = ratio_test();
        if (place < 0) {  // its dual can rise without end, and the bound with it
            unmet = entering->number;
            unmet_dual = (2 * cutoff / cost_unit + 1) / entering->shortfall;
            break;
        }
        pivot(*entering, place);
    }
    return false;
}

double DualSimplex::try_bound(int column, bool is_upper, double limit, double cutoff,
                              int most_pivots) {
    saved_vertex = vertex;
    saved_recent = recent;
    int pivots = pivots_since_inversion;
    double before = constraints[2 * column + is_upper].least;
    set_bound(column, is_upper, limit);
    take_pivots(cutoff, most_pivots);
    double found = bound();
    constraints[2 * column + is_upper].least = before;
    saved_vertex.steps = vertex.steps + vertex.cells();
    std::swap(vertex, saved_vertex);
    std::swap(recent, saved_recent);
    pivots_since_inversion = pivots;
    return found;
}

bool DualSimplex::recall_rows() {
    std::vector<std::pair<double, int>> violated;
    for (size_t number = 0; number < constraints.size(); ++number) {
        const Constraint& row = constraints[number];
        if (row.is_recent) continue;
        vertex.steps += GATHERING * row.columns.size();
        double excess = row.times(values()) - row.least;
        if (excess < -tolerance) violated.emplace_back(excess, number);
    }
    std::sort(violated.begin(), violated.end());
    violated.resize(std::min(violated.size(), MOST_RECALLED));
    for (auto [excess, number] : violated) {
        constraints[number].last_tight = clock;
        recent.push_back(as_recent(number));
    }
    return !violated.empty();
}

void DualSimplex::forget_rows(int calls, size_t most) {
    ++clock;
    for (int number : vertex.tight) constraints[number].last_tight = clock;
    for (size_t number = 0; number < 2 * size; ++number) constraints[number].last_tight = clock;
    auto has_aged = [&](const Recent& own) {
        Constraint& row = constraints[own.number];
        row.is_recent = clock - row.last_tight < calls;
        return !row.is_recent;
    };
    recent.erase(std::remove_if(recent.begin(), recent.end(), has_aged), recent.end());
    most += 2 * size;
    if (constraints.size() < most + most / 8) return;
    std::vector<int64_t> times;
    for (const Constraint& row : constraints) times.push_back(row.last_tight);
    std::nth_element(times.begin(), times.end() - most, times.end());
    Ints numbers;
    std::vector<Constraint> kept;
    for (Constraint& row : constraints) {
        numbers.push_back(kept.size());
        if (row.is_recent || row.last_tight >= *(times.end() - most))
            kept.push_back(std::move(row));
    }
    constraints = std::move(kept);
    for (int& number : vertex.tight) number = numbers[number];
    for (Recent& own : recent) own.number = numbers[own.number];
}

double DualSimplex::bound() const {
    Reals reduced = costs;
    double total = 0;
    double magnitude = 0;
    auto price = [&](int number, double dual) {
        if (number < int(2 * size) || !(dual > 0)) return;
        const Inequality& row = constraints[number];
        dual *= cost_unit;
        total += dual * row.least;
        magnitude += dual * std::abs(row.least);
        for (size_t i = 0; i < row.columns.size(); ++i)
            reduced[row.columns[i]] -= dual * row.factors[i];
    };
    for (size_t place = 0; place < size; ++place)
        price(vertex.tight[place],
              vertex.duals[place] - (unmet < 0 ? 0 : unmet_dual * rates[place]));
    price(unmet, unmet_dual);
    for (size_t column = 0; column < size; ++column)
        total += std::abs(reduced[column]) * constraints[2 * column + (reduced[column] < 0)].least;
    return std::isfinite(total) ? total - ROUNDING * (magnitude + std::abs(total)) : 0;
}

DualSimplex::Recent DualSimplex::as_recent(int number) {
    Constraint& own = constraints[number];
    own.is_recent = true;
    vertex.find_rates(own, rates);
    return {number, own.least - own.times(values()),
            std::max(ROUNDING, dot(rates.data(), rates.data(), size)),
            contains(vertex.tight, number)};
}

void DualSimplex::follow_bounds() {
    for (size_t place = 0; place < size; ++place) {
        double level = constraints[vertex.tight[place]].least;
        double change = level - std::exchange(vertex.levels[place], level);
        if (change == 0) continue;
        vertex.find_edge(place, edge);
        for (size_t column = 0; column < size; ++column)
            vertex.values[column] += change * edge[column];
    }
    for (Recent& own : recent)
        own.shortfall = constraints[own.number].least - constraints[own.number].times(values());
}

// Of the constraints whose duals reach 0 about first, the one with the highest rate (Harris).
int DualSimplex::ratio_test() const {
    double longest = INF;
    for (size_t place = 0; place < size; ++place)
        if (rates[place] > LEAST_RATE)
            longest = std::min(longest, (vertex.duals[place] + DUAL_TOLERANCE) / rates[place]);
    int best = -1;
    for (size_t place = 0; place < size; ++place) {
        bool is_in_time =
            rates[place] > LEAST_RATE && vertex.duals[place] <= longest * rates[place];
        if (is_in_time && (best < 0 || rates[place] > rates[best])) best = place;
    }
    return best;
}

void DualSimplex::pivot(Recent entering, int place) {
    vertex.find_edge(place, edge);
    vertex.find_move(rates, move);
    double weight = dot(rates.data(), rates.data(), size);
    int leaving = vertex.tight[place];
    double inverse_rate = 1 / rates[place];
    for (Recent& own : recent) {
        if (own.is_tight && own.number != leaving) continue;
        own.is_tight = own.number == entering.number;
        const Inequality& row = constraints[own.number];
        double along = 0;
        double across = 0;
        for (size_t i = 0; i < row.columns.size(); ++i) {
            along += row.factors[i] * edge[row.columns[i]];
            across += row.factors[i] * move[row.columns[i]];
        }
        vertex.steps += GATHERING * (row.columns.size() + 1);
        double share = along * inverse_rate;
        own.shortfall -= share * entering.shortfall;
        own.weight += share * (share * (weight + 1) - 2 * across);
        own.weight = std::max({own.weight, share * share, ROUNDING});
    }
    vertex.steps += PASSES_PER_PIVOT * size;
    constraints[leaving].last_tight = clock;
    vertex.pivot(entering.number, constraints[entering.number].least, entering.shortfall, rates,
                 place);
    for (double& dual : vertex.duals) dual = std::max(dual, 0.0);
    ++pivots_since_inversion;
}

// Works the same vertex out afresh, or starts again if told to or if that proves impossible.
void DualSimplex::invert(bool starts_again) {
    Vertex fresh(perturbed);
    Flags is_taken(size);
    Ints wanted = vertex.tight;
    std::sort(wanted.begin(), wanted.end());  // the bounds first
    bool is_regular = !starts_again;
    for (int number : wanted) {
        const Inequality& own = constraints[number];
        fresh.find_rates(own, rates);
        int best = -1;
        for (size_t place = 0; place < size; ++place)
            if (!is_taken[place] && (best < 0 || std::abs(rates[place]) > std::abs(rates[best])))
                best = place;
        is_regular &= std::abs(rates[best]) > LEAST_RATE;
        if (!is_regular) break;
        is_taken[best] = true;
        fresh.pivot(number, own.least, own.least - own.times(fresh.values), rates, best);
    }
    int64_t steps = vertex.steps + fresh.steps;
    is_regular &= *std::min_element(fresh.duals.begin(), fresh.duals.end()) > -LOST_DUAL;
    vertex = is_regular ? std::move(fresh) : Vertex(perturbed);
    vertex.steps = steps;
    for (double& dual : vertex.duals) dual = std::max(dual, 0.0);
    for (Recent& own : recent) own = as_recent(own.number);
    pivots_since_inversion = 0;
}
