// The second half of a sweep. Loads are held by scenario, but spare and multipliers are set
// resource by resource, so the rows that matter are first sorted that way.
#pragma once
#include <numeric>

#include "../model/workers.hpp"
#include "pressures.hpp"

class PriceUpdate {
public:
    PriceUpdate(const Model& model, Pressures& pressures)
        : model(model), pressures(pressures), watched(jobs_for(model.scenarios())) {}

    // The rows that the last update looked at.
    size_t rows() const { return by_resource.size(); }

    void run(Pressures::Steps steps, bool is_first, int threads) {
        share_out(watched.size(), threads, [&](int job, int) { sift(job); });
        sort_by_resource();
        share_out(jobs_for(model.resources()), threads, [&](int job, int) {
            Pressures::Rows rows;
            auto rows_of = [&](int resource) -> Pressures::Rows& {
                rows.first = by_resource.data() + first_of_resource[resource];
                rows.last = by_resource.data() + first_of_resource[resource + 1];
                return rows;
            };
            int last = std::min((job + 1) * PER_JOB, model.resources());
            for (int resource = job * PER_JOB; resource < last; ++resource) {
                pressures.measure(resource, rows_of(resource), is_first);
            }
            for (int resource = job * PER_JOB; resource < last; ++resource) {
                pressures.update(resource, rows_of(resource), steps);
            }
        });
    }

private:
    static constexpr int PER_JOB = 32;    // even, so that partners stay together
    static constexpr float DUST = 1e-4f;  // a load that counts as none

    const Model& model;
    Pressures& pressures;
    std::vector<std::vector<std::pair<int, Load*>>> watched;  // by job: resources and their rows
    std::vector<Load*> by_resource;                           // the same rows
    Ints first_of_resource;                                   // among those

    static int jobs_for(int items) { return (items + PER_JOB - 1) / PER_JOB; }

    // Drops the empty rows of the job's scenarios, and lists those that may have a price.
    void sift(int job) {
        auto& own = watched[job];
        size_t found = 0;
        int last = std::min((job + 1) * PER_JOB, model.scenarios());
        for (int scenario = job * PER_JOB; scenario < last; ++scenario) {
            std::vector<Load>& loads = pressures.loads[scenario];
            own.resize(found + loads.size());
            size_t count = 0;
            for (const Load load : loads) {  // without a branch, which would often be missed
                bool stays = (load.units > DUST) | (load.multiplier + load.mean > 0);
                own[found] = {load.resource, &loads[count]};
                found += stays & pressures.may_have_price(load);
                loads[count] = load;
                count += stays;
            }
            loads.erase(loads.begin() + count, loads.end());
        }
        own.resize(found);
    }

    void sort_by_resource() {
        Ints& first = first_of_resource;
        first.assign(model.resources() + 2, 0);
        for (const auto& own : watched) {
            for (auto [resource, load] : own) ++first[resource + 2];
        }
        std::partial_sum(first.begin(), first.end(), first.begin());
        by_resource.resize(first.back());
        for (const auto& own : watched) {
            for (auto [resource, load] : own) by_resource[first[resource + 1]++] = load;
        }
    }
};
