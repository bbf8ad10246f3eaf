// Within given capacities: units back on their earlier working paths, and the others on short ones.
#pragma once
#include "packer.hpp"

namespace states {

class Settler {
public:
    Settler(Routing& routing, PathSearch& search, Random& random, const Reals& capacities,
            const Layout& earlier)
        : rules(routing.rules),
          routing(routing),
          earlier(earlier),
          packer(routing, search, random) {
        for (size_t resource = 0; resource < capacities.size(); ++resource) {
            packer.set_capacity(resource, capacities[resource]);
        }
        routing.commit();
    }

    // Each try is kept if it fits, and leaves more units at home than it found.
    void bring_home(int passes) {
        for (int pass = 0; pass < passes; ++pass) {
            for (int demand = 0; demand < rules.demands() && !rules.model.halted; ++demand) {
                for (const Strand& home : earlier[demand]) try_home(demand, home, pass);
            }
        }
    }

    void shorten() {
        packer.prices.per_length = 1e-6;
        for (int demand = 0; demand < rules.demands() && !rules.model.halted; ++demand) {
            const Strands& strands = routing.layout[demand];
            for (size_t index = strands.size(); index-- > 0;) {
                if (double units = strays(demand, strands[index]); units > 0) {
                    packer.shorten(demand, index, units);
                    keep_if(packer.overloaded().empty());
                }
            }
            bool may_swap = rules.protection == RECONFIGURATION && strands.size() > 1;
            for (int failure = 0; failure < rules.normal() && may_swap; ++failure) {
                untangle(routing.layout[demand], failure);
            }
            for (size_t index = 0; index < strands.size(); ++index) shorten_detours(demand, index);
        }
    }

private:
    static constexpr int PATIENCE = 60;

    const Rules& rules;
    Routing& routing;
    const Layout& earlier;
    Packer packer;

    static double units_like(const Strands& strands, const Strand& model) {
        double total = 0;
        for (const Strand& strand : strands) {
            if (strand.working == model.working && strand.backup == model.backup)
                total += strand.units;
        }
        return total;
    }

    // The strand's units that were not on it before.
    double strays(int demand, const Strand& strand) const {
        double grain = rules.grain[demand];
        return grain * std::floor((strand.units - units_like(earlier[demand], strand)) / grain);
    }

    double at_home(int demand, const Strands& strands) const {
        double total = 0;
        for (const Strand& strand : strands) {
            total += std::min(strand.units, units_like(earlier[demand], strand));
        }
        return total;
    }

    void keep_if(bool is_kept) {
        is_kept ? routing.commit() : routing.undo();
        packer.prices.forget();
    }

    // Later passes try fewer units at once.
    void try_home(int demand, const Strand& home, int pass) {
        const Strands& strands = routing.layout[demand];
        double grain = rules.grain[demand];
        double vacant = units_like(earlier[demand], home) - units_like(strands, home);
        for (size_t index = 0; index < strands.size() && vacant >= grain; ++index) {
            double most = std::min(vacant, strays(demand, strands[index]));
            if (most < grain) continue;
            double units = std::min(most, std::ceil(std::ldexp(most, -(pass % 4))));
            units = grain * std::max(1.0, std::floor(units / grain));
            routing.take(demand, index, units);
            Strand back{home.end, units, home.working, home.backup, {}, {}};
            back.away = rules.away_from(rules.end_of(demand, back), back.working);
            packer.prices.chunk = units;
            packer.router.insert(routing, demand, std::move(back));
            bool fits = packer.repair(PATIENCE);
            double gained = 0;
            routing.for_each_edit([&](int other, const Strands& before) {
                gained += at_home(other, routing.layout[other]) - at_home(other, before);
            });
            return keep_if(fits && gained > 0);
        }
    }

    void shorten_detours(int demand, int index) {
        for (int failure : Ints(routing.layout[demand][index].away)) {
            const Strand& strand = routing.layout[demand][index];
            int count = detours_for(strand, failure).second - detours_for(strand, failure).first;
            for (int i = count; i-- > 0;) {
                auto [first, last] = detours_for(strand, failure);
                if (first + i < last) shorten_detour(demand, index, first + i);
            }
        }
    }

    // Best of all is a way that its other units take already, which makes the plan smaller.
    void shorten_detour(int demand, int index, int position) {
        Strand& strand = routing.layout[demand][index];
        Detour old = strand.detours[position];
        int failure = old.failure;
        auto fits = [&](const Ints& path) {
            bool has_room = true;
            rules.along(demand, path, [&](int resource) {
                has_room &= packer.prices.in_state(resource, failure) == 0;
            });
            return has_room;
        };
        packer.prices.chunk = old.units;
        routing.carry(demand, failure, old.path, -old.units);
        Ints path = old.path;
        auto [first, last] = detours_for(strand, failure);
        if (!rules.is_hit(demand, strand.working, failure) && fits(strand.working)) {
            path = strand.working;
        } else {
            for (int i = first; i < last && path == old.path; ++i) {
                if (fits(strand.detours[i].path)) path = strand.detours[i].path;
            }
            const End& end = rules.end_of(demand, strand);
            double limit = packer.router.price(demand, failure, old.path) * (1 - 1e-9);
            if (path == old.path && packer.router.find_detour(demand, end, failure, limit) < INF &&
                fits(packer.router.last_path())) {
                path = packer.router.last_path();
            }
        }
        routing.carry(demand, failure, path, old.units);
        strand.detours[position].units = 0;
        add_detour(strand, {failure, old.units, path});
        tidy_state(strand, failure);
    }
};

}  // namespace states
