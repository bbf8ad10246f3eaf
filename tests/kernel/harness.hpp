// TEST(name) { CHECK(...); } runs once for each seed, with `random` seeded by it.
#pragma once
#include <stdexcept>
#include <string>

#include "model/random.hpp"

struct Test {
    const char* name;
    int seeds;
    void (*run)(Random&);
};

inline std::vector<Test> tests;

#define TEST(name, seeds)                                                               \
    static void name(Random& random);                                                   \
    static const bool name##_is_listed = (tests.push_back({#name, seeds, name}), true); \
    static void name(Random& random)

#define CHECK(condition) \
    if (!(condition)) throw std::runtime_error("line " + std::to_string(__LINE__) + ": " #condition)

inline bool is_near(double one, double other) {
    return one == other || std::abs(one - other) < 1e-6;
}
