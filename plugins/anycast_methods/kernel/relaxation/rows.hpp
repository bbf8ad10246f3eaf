// What each state changes on each resource, with the multiplier of that row.
//
// On long paths a sweep spends most of its time reading these. So they come in blocks of four
// neighbouring resources, on which one instruction works at once. Single precision halves what is
// read, and no bound rests on it.
#pragma once
#include "../model/model.hpp"

constexpr int LANES = 4;
using Block = float __attribute__((vector_size(LANES * sizeof(float))));

inline Block larger(Block one, Block other) { return one > other ? one : other; }
inline Block positive_part(Block value) { return larger(value, Block{}); }
inline Block if_positive(Block test, Block value) { return test > 0 ? value : Block{}; }
inline float sum_of(Block value) { return (value[0] + value[1]) + (value[2] + value[3]); }

template <class Tests>
bool is_any(Tests tests) {
    return tests[0] | tests[1] | tests[2] | tests[3];
}

// One state's rows. It changes no resource in any other block.
struct StateRows {
    Ints blocks;
    std::vector<Block> units;
    std::vector<Block> multiplier;
    std::vector<Block> mean;  // of the multiplier, over recent sweeps
    float weight = 1;         // how many times a move counts: see teams.hpp

    void add(int block, Block first_units = Block{}) {
        blocks.push_back(block);
        units.push_back(first_units);
        multiplier.push_back(Block{});
        mean.push_back(Block{});
    }

    void resize(size_t count) {
        blocks.resize(count);
        for (auto* values : {&units, &multiplier, &mean}) values->resize(count);
    }
};

// A copy of one, and where it is from.
struct Row {
    StateRows* rows;
    int place;  // its block's, times LANES, plus its lane
    float units;
    float multiplier;
};

// Gives each resource a slot, which is its block times LANES plus its lane. Arcs that are near each
// other get slots that are, since a backup that takes one is likely to take the other.
struct Slots {
    Ints of;        // each resource
    Ints resource;  // in each slot, or -1. No block has those of two periods

    explicit Slots(const Model& model) : of(model.resources(), -1) {
        auto take = [&](Use use) {
            if (of[use.resource] >= 0) return;
            of[use.resource] = resource.size();
            resource.push_back(use.resource);
        };
        int nodes = model.nodes / model.periods;
        int resources = model.resources() / model.periods;
        Flags is_seen(model.nodes);
        for (int period = 0; period < model.periods; ++period) {
            for (Ints left{period * nodes}; !left.empty();) {  // depth first
                int node = left.back();
                left.pop_back();
                if (std::exchange(is_seen[node], true)) continue;
                for (const Hop& hop : model.hops_from[node]) {
                    hop.uses.for_each(take);
                    left.push_back(hop.node);
                }
            }
            for (int i = 0; i < resources; ++i) take({period * resources + i});
            resource.resize((resource.size() + LANES - 1) / LANES * LANES, -1);
        }
    }

    int blocks() const { return resource.size() / LANES; }
};
