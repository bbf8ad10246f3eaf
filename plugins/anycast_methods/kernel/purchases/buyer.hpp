// One run of `buy` in purchases.hpp.
#pragma once
#include "trials.hpp"

class Buyer : Trials {
public:
    using Trials::Trials;

    // Tries to fit the plan into these capacities, if there are any, and then into the limits.
    void fit(const Reals& capacities, int64_t moves) {
        for (const Reals* room : {&capacities, &model.tariff.limit}) {
            if (room->empty()) continue;
            Cost before = costs.total();
            plan.commit();
            for (size_t resource = 0; resource < room->size(); ++resource)
                packer.set_capacity(resource, (*room)[resource]);
            packer.prices.reset_weights();
            if (packer.repair(moves)) return;
            if (before.beats(costs.total())) plan.undo();
        }
    }

    Routes anneal(const PurchaseSchedule& schedule) {
        patience = schedule.patience;
        order.start();
        double best = order.price;
        Routes best_routes;
        bool is_at_best = true;
        int64_t first = effort();
        auto progress = [&] {
            return best > 0 && best < INF ? (effort() - first) / schedule.steps : 1;
        };
        metropolis.run(schedule.cooling, costs.typical_step(), progress, [&](double) {
            double ceiling = order.price * (1 + TOLERANCE) + metropolis.allowance();
            bool is_kept = try_other_purchases(ceiling, parameters.rebuilding_share);
            if (is_kept && is_at_best && order.true_price() > best * (1 + TOLERANCE)) {
                best_routes = plan.all_committed();
                is_at_best = false;
            }
            is_kept ? order.commit() : order.undo();
            if (order.price >= best * (1 - TOLERANCE)) return;
            best = order.price;
            is_at_best = true;
        });
        return is_at_best ? plan.all() : best_routes;
    }
};
