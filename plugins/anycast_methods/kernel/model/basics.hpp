// Small things that every part of the kernel uses.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

constexpr double INF = std::numeric_limits<double>::infinity();
using Ints = std::vector<int>;
using Reals = std::vector<double>;
using Flags = std::vector<char>;  // faster than vector<bool>

inline void remove_value(Ints& items, int value) {
    items.erase(std::remove(items.begin(), items.end(), value), items.end());
}

inline bool contains(const Ints& items, int value) {
    return std::find(items.begin(), items.end(), value) != items.end();
}

inline Ints shifted(Ints items, int offset) {
    for (int& item : items) item += offset;
    return items;
}

// A set of small numbers that is quick to add to, list and empty.
class NumberSet {
public:
    Ints members;

    explicit NumberSet(size_t size) : is_member(size) {}

    bool has(int number) const { return is_member[number]; }

    void add(int number) {
        if (is_member[number]) return;
        is_member[number] = true;
        members.push_back(number);
    }

    void remove_at(size_t position) {
        is_member[members[position]] = false;
        members[position] = members.back();
        members.pop_back();
    }

    void clear() {
        for (int number : members) is_member[number] = false;
        members.clear();
    }

private:
    Flags is_member;
};
