// Values for a few of many keys, in a hash table. Once the table is as large as the range of the
// keys, no two of them collide, so a small problem has the speed of a plain array.
#pragma once
#include "../model/basics.hpp"

class SparseVector {
public:
    struct Entry {
        int key = -1;      // -1 in a free slot
        float weight = 1;  // for prices/overload_prices.hpp
        double value = 0;
        int place = 0;  // for loads.hpp, of the value's copy
    };

    // Keys are from 0 and below `keys`.
    explicit SparseVector(size_t keys) {
        while ((size_t(1) << key_bits) < keys) ++key_bits;
        uint32_t golden = uint32_t(0.618034 * (size_t(1) << key_bits)) | 1;
        multiplier = golden << (32 - key_bits);
        rebuild(1);
    }

    // The free ones too. Their number is a power of two.
    const std::vector<Entry>& slots() const { return entries; }
    size_t size() const { return used; }

    const Entry& operator[](int key) const { return entries[slot_of(key)]; }

    // The key's entry, which is created if it is new.
    Entry& at(int key) {
        size_t slot = slot_of(key);
        if (entries[slot].key >= 0) return entries[slot];
        if (2 * ++used > entries.size() && bits < key_bits) {
            rebuild(bits + 1);
            slot = slot_of(key);
        }
        entries[slot].key = key;
        return entries[slot];
    }

    void reset_weights() {
        for (Entry& entry : entries) entry.weight = 1;
    }

    // Frees the slots that say nothing.
    void compact() {
        for (Entry& entry : entries) {
            if (entry.key < 0 || entry.value != 0 || entry.weight != 1) continue;
            entry.key = -1;
            --used;
        }
        int needed = 1;
        while (2 * used > (size_t(1) << needed) && needed < key_bits) ++needed;
        rebuild(needed);
    }

private:
    std::vector<Entry> entries;
    uint32_t multiplier;
    uint32_t used = 0;
    int key_bits = 1;
    int bits = 1;

    size_t slot_of(int key) const {
        size_t slot = (uint32_t(key) * multiplier) >> (32 - bits);
        while (entries[slot].key != key && entries[slot].key >= 0) {
            slot = (slot + 1) & (entries.size() - 1);
        }
        return slot;
    }

    void rebuild(int new_bits) {
        bits = new_bits;
        std::vector<Entry> old(size_t(1) << bits);
        entries.swap(old);
        for (const Entry& entry : old) {
            if (entry.key >= 0) entries[slot_of(entry.key)] = entry;
        }
    }
};
