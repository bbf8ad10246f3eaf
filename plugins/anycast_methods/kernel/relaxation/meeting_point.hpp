// How much flow to move from a dear route to a cheap one, so that their prices meet.
#pragma once
#include "../model/basics.hpp"

struct Advantage {
    double value;  // the dear route's price less the cheap one's
    double slope;  // how fast that falls as more is moved
};

// At most `available`. advantage(amount) is as it would be once that amount has moved.
template <class AdvantageAfter>
double meeting_point(AdvantageAfter advantage, double available) {
    constexpr int MOST_TRIES = 4;  // more come nearer, but the next sweep moves the prices anyway
    constexpr double OVERSHOOT = 0.1;  // of the advantage at the start
    Advantage at_start = advantage(0.0);
    if (at_start.value <= 0) return 0;
    bool meet_early = at_start.slope * available > at_start.value;
    double amount = meet_early ? at_start.value / at_start.slope : available;
    for (int tries = 0; tries < MOST_TRIES; ++tries) {
        Advantage left = advantage(amount);
        if (left.value >= -OVERSHOOT * at_start.value) break;
        double newton = left.slope > 0 ? amount + left.value / left.slope : 0;
        double secant = amount * at_start.value / (at_start.value - left.value);
        amount = newton > 0 && tries + 1 < MOST_TRIES ? newton : secant;
    }
    return amount;
}
