#include "annealer.hpp"
#include "shortener.hpp"

Annealed anneal(const Model& model, const AnnealingParameters& parameters, const Routes& start,
                const Schedule& schedule, uint64_t seed, bool with_crowding) {
    Annealer annealer(model, parameters, seed, with_crowding);
    if (int stuck = annealer.build(start, schedule); stuck >= 0) return {{}, stuck};
    annealer.anneal(schedule);
    return {annealer.routes()};
}

Routes shorten(const Model& model, const Routes& plan) { return Shortener(model, plan).run(); }
