// Prices for several wavelengths side by side, so that one instruction works on them all.
#pragma once
#include "../model/basics.hpp"

using Block = float __attribute__((vector_size(16)));
using BitBlock = int32_t __attribute__((vector_size(16)));
using Blocks = std::vector<Block>;

constexpr int LANES = sizeof(Block) / sizeof(float);
constexpr float NEVER = std::numeric_limits<float>::infinity();

inline Block lesser(Block one, Block other) { return one < other ? one : other; }

inline float least_in(Block block) {
    return std::min(std::min(block[0], block[1]), std::min(block[2], block[3]));
}

inline float lane(const Block* row, int wavelength) {
    return row[wavelength / LANES][wavelength % LANES];
}

inline float least_in(const Block* row, int blocks) {
    Block least = row[0];
    for (int block = 1; block < blocks; ++block) least = lesser(least, row[block]);
    return least_in(least);
}

// The lowest wavelength with the least price.
inline int cheapest_lane(const Block* row, int blocks) {
    float least = least_in(row, blocks);
    int wavelength = 0;
    while (lane(row, wavelength) != least) ++wavelength;
    return wavelength;
}

// Rounded to a binary fraction, so that sums are exact and equally cheap paths tie. Prices are in
// typical costs, and the highest leaves single precision room for the lowest.
inline float coarse(double price) {
    constexpr double STEPS = 1024;
    constexpr double HIGHEST = 500;
    return std::ceil(std::min(price, HIGHEST) * STEPS) / STEPS;
}
