// A demand's cheapest path around some failures. Limits are heeded only once the cheapest path
// breaks them, and a demand with admissible paths has only those to choose from.
#pragma once
#include "label_search.hpp"
#include "two_way_search.hpp"

class PathSearch {
public:
    Surviving surviving;
    int64_t steps = 0;  // the nodes settled so far, as a measure of time

    explicit PathSearch(const Model& model)
        : surviving(model),
          model(model),
          unlimited(model, surviving, steps),
          limited(model, surviving, steps) {}

    // Given price(use). Returns the path's price and puts it into `arcs`, if that is below
    // `limit`; otherwise INF. The path also survives `failure`, if that state is one.
    template <class Price>
    double find(const Query& query, int failure, double limit, Price price, Ints& arcs) {
        surviving.aim(query);
        if (model.is_failure(failure)) surviving.fail(failure);
        double found;
        if (!query.demand.admissible.empty()) {
            found = choose(query, limit, price, arcs);
        } else {
            found = unlimited.find(query, limit, price, arcs);
            if (found < INF && !query.limits.is_none() && !model.keeps(query.limits, arcs)) {
                found = limited.find(query, limit, std::ref(price), arcs);
            }
        }
        if (model.is_failure(failure)) surviving.fail(failure, -1);
        return found;
    }

private:
    const Model& model;
    TwoWaySearch unlimited;
    LabelSearch limited;

    template <class Price>
    double choose(const Query& query, double limit, Price& price, Ints& arcs) {
        const Ints* best = nullptr;
        for (const Ints& listed : query.demand.admissible) {
            ++steps;
            double total = surviving.path_price(query.demand, listed, price, limit);
            if (total >= limit || !model.keeps(query.limits, listed)) continue;
            limit = total;
            best = &listed;
        }
        if (!best) return INF;
        arcs = *best;
        return limit;
    }
};
