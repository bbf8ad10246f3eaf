// A binary heap of nodes, cheapest first. Searches spend half of their time here, so it picks a
// child without a branch, which would be missed every other time.
#pragma once
#include "../model/basics.hpp"

class NodeHeap {
public:
    struct Entry {
        double price;
        int node;

        // All searches break a tie the same way, so that demands agree on paths and can share them.
        bool precedes(const Entry& other) const {
            return int(price < other.price) | ((price == other.price) & (node > other.node));
        }
    };

    bool empty() const { return size == 0; }
    const Entry& top() const { return entries[1]; }
    void clear() { size = 0; }

    void push(double price, int node) {
        if (++size + 1 >= entries.size()) entries.resize(2 * entries.size());
        rise(size, {price, node});
    }

    Entry pop() {
        Entry first = entries[1];
        Entry last = entries[size];
        entries[size--].price = INF;
        size_t hole = 1;
        for (size_t child = 2; child <= size; child *= 2) {
            child += entries[child + 1].precedes(entries[child]);
            entries[std::exchange(hole, child)] = entries[child];
        }
        rise(hole, last);
        return first;
    }

private:
    std::vector<Entry> entries{{-INF, -1}, {}};  // the first stops every rise
    size_t size = 0;

    void rise(size_t hole, Entry entry) {
        for (; entry.precedes(entries[hole / 2]); hole /= 2) entries[hole] = entries[hole / 2];
        entries[hole] = entry;
    }
};
