// The operations on lightpaths, which lightpaths.py documents. Each search runs as two replicas.
#pragma once
#include "../model/workers.hpp"
#include "../wavelengths/wavelengths.hpp"
#include "translation.hpp"

class WavelengthEngine {
public:
    WavelengthEngine(const Model& model, Overrides& overrides)
        : model(model), parameters{overrides} {}

    void assign(const Arguments& in, Results& out) {
        write(out, assign_wavelengths(model, start(in), read(in, "earlier"), in.whole("most")));
    }

    // The replica that succeeds in fewer steps wins, so it does not matter which is faster.
    void resolve(const Arguments& in, Results& out) {
        std::atomic<int64_t> steps = in.real("steps");
        std::array<Congestion, 2> learnt{congestion, congestion};
        std::array<Lit, 2> runs;
        share_out(runs.size(), model.threads, [&](int replica, int) {
            runs[replica] = resolve_clashes(model, parameters, start(in), in.whole("wavelengths"),
                                            learnt[replica], steps, 2 * in.whole("seed") + replica);
        });
        auto rank = [&](const Lit& run) {
            return std::pair(run.clashes + run.cost.overflow, run.steps);
        };
        int best = rank(runs[1]) < rank(runs[0]);
        congestion = learnt[best];
        write(out, runs[best]);
    }

    void anneal(const Arguments& in, Results& out) {
        ChannelSchedule schedule{in.real("steps"), {in.real("hot"), in.real("cold")}};
        Lightpaths earlier = read(in, "earlier");
        Routes known = read_routes(in, model, "known");
        std::array<Lit, 2> runs;
        share_out(runs.size(), model.threads, [&](int replica, int) {
            runs[replica] =
                anneal_channels(model, parameters, start(in), in.whole("wavelengths"), earlier,
                                known, schedule, 2 * in.whole("seed") + replica);
        });
        write(out, runs[runs[1].beats(runs[0], model)]);
    }

private:
    const Model& model;
    WavelengthParameters parameters;
    Congestion congestion;

    // One for each unit. Only the routes that are listed as lit have wavelengths.
    Lightpaths read(const Arguments& in, const std::string& kind) const {
        Routes routes = read_routes(in, model, kind);
        Ints lit = in.ints(kind + "_lit");
        std::vector<Ints> working = in.lists(kind + "_working_wavelengths");
        std::vector<Ints> backup = in.lists(kind + "_backup_wavelengths");
        Lightpaths found;
        for (size_t i = 0, next = 0; i < routes.size(); ++i) {
            bool is_lit = std::binary_search(lit.begin(), lit.end(), int(i));
            for (int unit = 0; unit < routes[i].units; ++unit, next += is_lit) {
                found.push_back({{routes[i].working, routes[i].backup, 1}, {}, kind == "kept"});
                if (!is_lit) continue;
                found.back().wavelengths[WORKING] = shifted(working[next], -1);
                if (routes[i].backup) found.back().wavelengths[BACKUP] = shifted(backup[next], -1);
            }
        }
        return found;
    }

    Lightpaths start(const Arguments& in) const {
        Lightpaths all = read(in, "route");
        for (Lightpath& kept : read(in, "kept")) all.push_back(std::move(kept));
        return all;
    }

    // Without the kept ones.
    void write(Results& out, const Lit& lit) const {
        Routes routes;
        Ints numbers;
        std::vector<Ints> working, backup;
        for (const Lightpath& own : lit.lightpaths) {
            if (own.is_kept) continue;
            numbers.push_back(routes.size());
            routes.push_back(own.route);
            working.push_back(shifted(own.wavelengths[WORKING], 1));
            backup.push_back(own.route.backup ? shifted(own.wavelengths[BACKUP], 1)
                                              : working.back());
        }
        write_routes(out, model, routes);
        out.ints("route_lit", numbers);
        out.lists("route_working_wavelengths", working);
        out.lists("route_backup_wavelengths", backup);
        out.ints("wavelengths", {wavelengths_in(lit.lightpaths)});
        out.ints("clashes", {lit.clashes});
        out.real("overflow", lit.cost.overflow);
        out.real("cost", lit.cost.price);
        out.ints("moved", {lit.moved});
        out.real("length", lit.length);
    }
};
