// The second half of a sweep. Loads are held by state, but spare and multipliers are set
// resource by resource, so the rows that matter are first sorted that way.
#pragma once
#include <numeric>

#include "../model/workers.hpp"
#include "lagrangian.hpp"

class PriceUpdate {
public:
    PriceUpdate(const Model& model, Lagrangian& lagrangian)
        : model(model), lagrangian(lagrangian), watched(jobs_for(model.states())) {}

    // The rows that the last update looked at.
    size_t size() const { return by_resource.size(); }

    void run(Lagrangian::Steps steps, bool is_first, int threads) {
        share_out(watched.size(), threads, [&](int job, int) { sift(job); });
        sort_by_resource();
        const std::vector<Ints>& groups = model.tariff.groups;
        share_out(jobs_for(groups.size()), threads, [&](int job, int) {
            Lagrangian::Watched own;
            auto rows_of = [&](int resource) -> Lagrangian::Watched& {
                own.first = by_resource.data() + first_of_resource[resource];
                own.last = by_resource.data() + first_of_resource[resource + 1];
                return own;
            };
            int last = std::min<int>((job + 1) * PER_JOB, groups.size());
            for (int i = job * PER_JOB; i < last; ++i) {
                for (int resource : groups[i])
                    lagrangian.measure(resource, rows_of(resource), is_first);
                if (groups[i].size() > 1) lagrangian.move_level(groups[i]);
                for (int resource : groups[i]) {
                    lagrangian.update(resource, rows_of(resource), steps);
                    lagrangian.copy_to_blocks(resource);
                }
            }
        });
    }

private:
    static constexpr int PER_JOB = 32;    // states, or groups of partners
    static constexpr float DUST = 1e-4f;  // a load that counts as none

    const Model& model;
    Lagrangian& lagrangian;
    std::vector<std::vector<std::pair<int, Row>>> watched;  // by job: resources and their rows
    std::vector<Row> by_resource;                           // the same rows
    Ints first_of_resource;                                 // among those

    static int jobs_for(int items) { return (items + PER_JOB - 1) / PER_JOB; }

    // Drops the empty blocks of the job's states. Lists the rows that have a price, have had one
    // lately, or would if the spare fell a little.
    void sift(int job) {
        auto& own = watched[job];
        size_t found = 0;
        int last = std::min((job + 1) * PER_JOB, model.states());
        for (int state = job * PER_JOB; state < last; ++state) {
            StateRows& rows = lagrangian.rows[state];
            float least = model.is_failure(state) ? DUST : -1;
            int count = 0;
            for (size_t i = 0; i < rows.blocks.size(); ++i) {
                int block = rows.blocks[count] = rows.blocks[i];
                Block multiplier = rows.multiplier[count] = rows.multiplier[i];
                auto is_priced = multiplier + (rows.mean[count] = rows.mean[i]) > 0;
                auto stays = is_priced | (larger(rows.units[i], -rows.units[i]) > least);
                Block units = rows.units[count] = stays ? rows.units[i] : Block{};
                auto is_watched = is_priced | (stays & (units > lagrangian.watched[block]));
                if (is_any(is_watched)) {
                    if (own.size() < found + LANES) own.resize(2 * found + LANES);
                    for (int lane = 0; lane < LANES; ++lane) {
                        int resource = lagrangian.slots.resource[block * LANES + lane];
                        own[found] = {resource,
                                      {&rows, count * LANES + lane, units[lane], multiplier[lane]}};
                        found += (is_watched[lane] != 0) & (resource >= 0);
                    }
                }
                count += is_any(stays);
            }
            rows.resize(count);
        }
        own.resize(found);
    }

    void sort_by_resource() {
        Ints& first = first_of_resource;
        first.assign(model.resources() + 2, 0);
        for (const auto& own : watched) {
            for (const auto& [resource, row] : own) ++first[resource + 2];
        }
        std::partial_sum(first.begin(), first.end(), first.begin());
        by_resource.resize(first.back());
        for (const auto& own : watched) {
            for (const auto& [resource, row] : own) by_resource[first[resource + 1]++] = row;
        }
    }
};
