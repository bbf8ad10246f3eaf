// Small things that every part of the kernel uses.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <future>
#include <limits>
#include <vector>

constexpr double INF = std::numeric_limits<double>::infinity();
using Ints = std::vector<int>;
using Reals = std::vector<double>;
using Flags = std::vector<char>;  // faster than vector<bool>

inline void remove_value(Ints& items, int value) {
    items.erase(std::remove(items.begin(), items.end(), value), items.end());
}

// Runs job(0) and job(1) side by side.
template <class Job>
void on_both_cores(Job job) {
    auto other = std::async(std::launch::async, job, 1);
    job(0);
    other.get();
}
