// Moves flow from one of a demand's columns to another, until their prices meet.
#pragma once
#include "pressures.hpp"

class FlowShift {
public:
    explicit FlowShift(Pressures& pressures) : pressures(pressures) {}

    // To be called whenever the pressures have been reset.
    void reset() {
        marks.assign(pressures.rows.size(), 0);
        mark = 0;
    }

    // Returns the amount moved, which is at most `available`. The pressures follow.
    double shift(const Column& dear, const Column& cheap, double available) {
        find_differences(dear, cheap);
        Advantage at_start = advantage(dear, cheap, 0);
        if (at_start.value <= 0) return 0;
        bool meet_early = at_start.slope * available > at_start.value;
        double amount = meet_early ? at_start.value / at_start.slope : available;
        for (int tries = 0; tries < MOST_TRIES; ++tries) {
            Advantage left = advantage(dear, cheap, amount);
            if (left.value >= -OVERSHOOT * at_start.value) break;
            double newton = left.slope > 0 ? amount + left.value / left.slope : 0;
            double secant = amount * at_start.value / (at_start.value - left.value);
            amount = newton > 0 && tries + 1 < MOST_TRIES ? newton : secant;
        }
        for (int row : losing) pressures.rows[row].value -= pressures.rows[row].stiffness * amount;
        for (int row : gaining) pressures.rows[row].value += pressures.rows[row].stiffness * amount;
        for (int resource : dear.counted) pressures.resources[resource].working -= amount;
        for (int resource : cheap.counted) pressures.resources[resource].working += amount;
        return amount;
    }

private:
    static constexpr int MOST_TRIES = 4;
    static constexpr double OVERSHOOT = 0.1;  // of the advantage at the start

    struct Advantage {
        double value;  // the dear column's price less the cheap one's
        double slope;  // how fast that falls as more is moved
    };

    Pressures& pressures;
    Ints losing;       // the rows that only the dear column loads
    Ints gaining;      // the rows that only the cheap column loads
    Ints losing_work;  // the counted resources that only the dear column works on
    Ints gaining_work;
    Ints marks;  // for each row: `mark` if the dear column loads it, one more if both do
    int mark = 0;

    static void only_in(const Ints& own, const Ints& other, Ints& result) {
        result.clear();
        for (int item : own) {
            if (std::find(other.begin(), other.end(), item) == other.end()) result.push_back(item);
        }
    }

    void find_differences(const Column& dear, const Column& cheap) {
        losing.clear();
        gaining.clear();
        only_in(dear.counted, cheap.counted, losing_work);
        only_in(cheap.counted, dear.counted, gaining_work);
        mark += 2;
        for (int row : dear.rows) marks[row] = mark;
        for (int row : cheap.rows) {
            if (marks[row] == mark) {
                ++marks[row];
            } else {
                gaining.push_back(row);
            }
        }
        for (int row : dear.rows) {
            if (marks[row] == mark) losing.push_back(row);
        }
    }

    // As it would be once `amount` has moved.
    Advantage advantage(const Column& dear, const Column& cheap, double amount) const {
        Advantage total{dear.cost - cheap.cost, 0};
        auto count = [&](Pressure pressure, double sign) {
            double price = pressure.value - sign * pressure.stiffness * amount;
            if (price <= 0) return;
            total.value += sign * price;
            total.slope += pressure.stiffness;
        };
        auto count_working = [&](int resource, double sign) {
            Price price = pressures.surcharge_after(resource, -sign * amount);
            total.value += sign * price.value;
            total.slope += price.slope;
        };
        for (int row : losing) count(pressures.rows[row], 1);
        for (int row : gaining) count(pressures.rows[row], -1);
        for (int resource : losing_work) count_working(resource, 1);
        for (int resource : gaining_work) count_working(resource, -1);
        return total;
    }
};
