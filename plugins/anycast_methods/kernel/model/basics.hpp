// Small things that every part of the kernel uses.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

constexpr double INF = std::numeric_limits<double>::infinity();
using Ints = std::vector<int>;
using Reals = std::vector<double>;
using Flags = std::vector<char>;  // faster than vector<bool>

inline void remove_value(Ints& items, int value) {
    items.erase(std::remove(items.begin(), items.end(), value), items.end());
}
