// A vertex of a linear program: as many tight constraints as there are columns, and the inverse of
// their matrix. It is dense, which is quicker than a factorisation for a few hundred columns.
#pragma once
#include <numeric>

#include "../model/basics.hpp"

// The sum of factor times column is at least `least`.
struct Inequality {
    Ints columns;
    Reals factors;
    double least;

    double times(const Reals& values) const {
        double sum = 0;
        for (size_t i = 0; i < columns.size(); ++i) sum += factors[i] * values[columns[i]];
        return sum;
    }
};

// Four sums side by side, so that the compiler can use vector instructions.
inline double dot(const double* one, const double* other, size_t size) {
    double sums[4] = {};
    size_t i = 0;
    for (; i + 4 <= size; i += 4)
        for (size_t j = 0; j < 4; ++j) sums[j] += one[i + j] * other[i + j];
    for (; i < size; ++i) sums[0] += one[i] * other[i];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

class Vertex {
public:
    // The constraints are numbered: 2c and 2c + 1 are column c's lower and upper bound, and the
    // rows come after those.
    Ints tight;
    Reals levels;  // for each tight constraint, the right-hand side that `values` meets
    Reals duals;   // likewise
    Reals values;  // of each column
    int64_t steps = 0;

    // Where every column is 0.
    explicit Vertex(const Reals& costs)
        : levels(costs.size()),
          duals(costs),
          values(costs.size()),
          size(costs.size()),
          moves(size) {
        for (size_t column = 0; column < size; ++column) {
            tight.push_back(2 * column);
            place_of.push_back(column);
        }
    }

    bool is_basic(int column) const { return place_of[column] < 0; }

    int64_t cells() const { return size * (1 + std::count(place_of.begin(), place_of.end(), -1)); }

    // How fast the constraint's left-hand side rises as each tight one is loosened.
    void find_rates(const Inequality& constraint, Reals& rates) {
        rates.assign(size, 0);
        for (size_t i = 0; i < constraint.columns.size(); ++i) {
            int column = constraint.columns[i];
            double factor = constraint.factors[i];
            if (!is_basic(column)) {
                rates[place_of[column]] += factor * sign_at(place_of[column]);
                continue;
            }
            const double* own = moves[column].data();
            for (size_t place = 0; place < size; ++place) rates[place] += factor * own[place];
            steps += size;
        }
    }

    // How each column moves as the constraint at this place is loosened.
    void find_edge(int place, Reals& edge) const {
        edge.resize(size);
        for (size_t column = 0; column < size; ++column) {
            if (is_basic(column))
                edge[column] = moves[column][place];
            else
                edge[column] = place_of[column] == place ? sign_at(place) : 0;
        }
    }

    // The same as all are loosened at these rates.
    void find_move(const Reals& rates, Reals& move) {
        move.resize(size);
        for (size_t column = 0; column < size; ++column) {
            int place = place_of[column];
            move[column] = place < 0 ? dot(moves[column].data(), rates.data(), size)
                                     : sign_at(place) * rates[place];
            steps += place < 0 ? size : 1;
        }
    }

    // Makes the constraint with these rates tight, in place of another.
    void pivot(int entering, double level, double shortfall, const Reals& rates, int place) {
        if (size_t column = tight[place] / 2; column < size) {
            moves[column].assign(size, 0);
            moves[column][place] = sign_at(place);
            place_of[column] = -1;
        }
        auto exchange = [&](Reals& own) {
            double share = own[place] / rates[place];
            for (size_t i = 0; i < size; ++i) own[i] -= share * rates[i];
            steps += size;
            return own[place] = share;
        };
        for (size_t column = 0; column < size; ++column)
            if (is_basic(column) && std::abs(moves[column][place]) > DUST)
                values[column] += shortfall * exchange(moves[column]);
        exchange(duals);
        tight[place] = entering;
        levels[place] = level;
        if (size_t column = entering / 2; column < size) {
            moves[column].clear();
            place_of[column] = place;
            values[column] = sign_at(place) * level;
        }
    }

private:
    static constexpr double DUST = 1e-12;

    size_t size;
    Ints place_of;  // of each column's bound among the tight constraints; -1 for a basic column
    std::vector<Reals> moves;  // for each basic column, its row of the inverse

    int sign_at(int place) const { return tight[place] % 2 ? -1 : 1; }
};
