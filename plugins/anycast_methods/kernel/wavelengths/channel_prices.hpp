// What a path would pay on each wavelength of a resource, in typical costs.
#pragma once
#include "../model/random.hpp"
#include "lit_plan.hpp"

class ChannelPrices {
public:
    // On each wavelength the price is `base` and the lane's.
    struct Row {
        const Block* lanes;
        float base;
    };

    std::vector<float> floors;     // for each resource, above 0: what any new channel costs
    std::vector<float> overflows;  // for each resource: what one above its limit costs besides
    int64_t version = 0;           // to be raised when floors change
    float sharing = 0;             // the share of the floor that joining other backups costs
    bool counts_cost = true;       // whether the true price comes on top, where it is not flat

    ChannelPrices(const Model& model, const LitPlan& plan, Random& random)
        : floors(model.resources(), 1),
          overflows(model.resources(), coarse(INF)),
          model(model),
          plan(plan),
          random(random),
          blocks(plan.spectrum.blocks),
          known(model.resources()),
          backup_rows(model.failures.empty() ? 0 : size_t(model.resources()) * blocks),
          both_ways(blocks),
          noise_table(NOISE_BLOCKS + blocks),
          noise_row(blocks) {
        for (int offer : model.offer_of) is_flat.push_back(model.offers[offer].is_flat());
    }

    // Floors for minimising the cost: the true price where it is flat, and a little for length.
    void set_floors_by_cost(double per_length) {
        for (int resource = 0; resource < model.resources(); ++resource) {
            double flat = is_flat[resource] * model.offers[model.offer_of[resource]].unit_price;
            double length = std::max(model.length[resource], 1e-9);
            floors[resource] = coarse(flat / model.typical_cost + per_length * length);
        }
        ++version;
    }

    // From now on each wavelength has a random handicap of up to this, for each search.
    void set_noise(double most) {
        for (Block& block : noise_table) {
            for (int i = 0; i < LANES; ++i) block[i] = coarse(most * random.uniform());
        }
    }

    // Starts the pricing of a path that is lit during these failures, or with none always. The
    // plan must not change until it is done.
    void start(const Ints* lit_during) {
        ++turn;
        if ((failures = lit_during)) plan.spectrum.signature_of(*failures, signature);
        std::copy_n(&noise_table[random.below(NOISE_BLOCKS)], blocks, noise_row.begin());
        for (int beyond = plan.spectrum.wavelengths; beyond < blocks * LANES; ++beyond)
            noise_row.back()[beyond % LANES] = NEVER;
    }

    const Block* noise() const { return noise_row.data(); }

    // Whether the path pays at least the floors. A shared backup need not.
    bool pays_floors() const { return !failures; }

    float least(const Crossing& uses) const {
        return failures ? 0 : uses.sum([&](Use use) { return floors[use.resource]; });
    }

    Row row(int resource) {
        auto& [known_turn, found] = known[resource];
        if (std::exchange(known_turn, turn) == turn) return found;
        float opening = floors[resource];
        if (!is_flat[resource]) {
            Cost more = plan.opening(resource);
            opening += more.overflow * overflows[resource];
            if (counts_cost) opening += coarse(more.price / model.typical_cost);
        }
        if (!failures) return found = {plan.spectrum.clash_row(resource), opening};
        Block* lanes = &backup_rows[size_t(resource) * blocks];
        plan.spectrum.backup_row(resource, signature, coarse(sharing * floors[resource]), opening,
                                 lanes);
        return found = {lanes, 0};
    }

    // Valid until the next call.
    Row row(const Crossing& uses) {
        Row first = row(uses.first.resource);
        if (uses.second.resource < 0) return first;
        Row second = row(uses.second.resource);
        for (int block = 0; block < blocks; ++block)
            both_ways[block] = first.lanes[block] + second.lanes[block];
        return {both_ways.data(), first.base + second.base};
    }

    // Of a unit at a server. A search never breaks a server's limit if it can help it.
    double serving(Use use) const {
        double price = plan.serving(use.resource, failures);
        bool is_full = price >= model.overflow_cost;
        return counts_cost || is_full ? coarse(price / model.typical_cost) : 0;
    }

private:
    static constexpr int NOISE_BLOCKS = 512;  // with fewer, the same handicaps come again sooner

    const Model& model;
    const LitPlan& plan;
    Random& random;
    const int blocks;
    Flags is_flat;  // for each resource
    int64_t turn = 0;
    const Ints* failures = nullptr;
    Spectrum::Signature signature;
    std::vector<std::pair<int64_t, Row>> known;  // for each resource, with its turn
    Blocks backup_rows;
    Blocks both_ways;
    Blocks noise_table;
    Blocks noise_row;
};
