// SplitMix64: the same stream on every platform, which the standard distributions are not.
#pragma once
#include "basics.hpp"

class Random {
public:
    explicit Random(uint64_t seed) : state(seed) {}

    uint64_t bits() {
        state += 0x9E3779B97F4A7C15ULL;
        uint64_t mixed = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9ULL;
        mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EBULL;
        return mixed ^ (mixed >> 31);
    }

    int below(size_t count) { return static_cast<int>(((bits() >> 32) * count) >> 32); }

    // Between 0 and 1, and neither.
    double uniform() { return ((bits() >> 11) + 0.5) / 9007199254740992.0; }

    double log_uniform(double least, double most) {
        return least * std::pow(most / least, uniform());
    }

    void shuffle(Ints& items) {
        for (size_t left = items.size(); left > 1; --left) {
            std::swap(items[left - 1], items[below(left)]);
        }
    }

    // Subtracted from costs, this noise makes the least of them a draw with Boltzmann weights.
    double gumbel() {
        static const Reals quantiles = gumbel_quantiles();
        return quantiles[bits() % QUANTILES];
    }

private:
    static constexpr size_t QUANTILES = 4096;

    uint64_t state;

    static Reals gumbel_quantiles() {
        Reals table(QUANTILES);
        for (size_t i = 0; i < QUANTILES; ++i) {
            table[i] = -std::log(-std::log((i + 0.5) / QUANTILES));
        }
        return table;
    }
};
