// The loop of simulated annealing. Routes, purchases, lengths and channels each bring their moves.
#pragma once
#include <atomic>

#include "random.hpp"

struct Cooling {
    double hot;   // the first temperature
    double cold;  // the last
};

class Metropolis {
public:
    double temperature = 0;

    Metropolis(Random& random, const std::atomic<bool>& halted) : random(random), halted(halted) {}

    // Cools geometrically while progress() rises from 0 to 1. At each temperature, which is in
    // units of `scale`, it calls moves(progress).
    template <class Progress, class Moves>
    void run(Cooling cooling, double scale, Progress progress, Moves moves) {
        for (double done; !halted && (done = progress()) < 1;) {
            temperature = scale * cooling.hot * std::pow(cooling.cold / cooling.hot, done);
            moves(done);
        }
    }

    // By how much the next move may make the plan worse. A search can take that as its limit.
    double allowance() { return -temperature * std::log(random.uniform()); }

private:
    Random& random;
    const std::atomic<bool>& halted;
};
