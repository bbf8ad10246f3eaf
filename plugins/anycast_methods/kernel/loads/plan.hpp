// The routes of all demands with their loads, and a way back to the last commit.
#pragma once
#include "loads.hpp"

class Plan {
public:
    Loads loads;

    // Only a plan that `lists_users` can say which demands use a resource.
    explicit Plan(const Model& model, const Routes& start = {}, bool lists_users = false)
        : loads(model),
          routes(model.demands.size()),
          users(lists_users ? model.resources() : 0, SparseVector(routes.size())),
          saved(routes.size()),
          journal(routes.size()) {
        for (const Route& route : model.kept) loads.carry(route, 1);
        for (const Route& route : start) put(route);
        commit();
    }

    const Routes& of(int demand) const { return routes[demand]; }

    Routes all() const { return gather(false); }
    Routes all_committed() const { return gather(true); }

    // By demand: positive if some path of it takes the resource.
    const SparseVector& users_of(int resource) const { return users[resource]; }

    // Takes out so many units of one of the demand's routes, or all that it has.
    Route take(int demand, int index, double units) {
        Routes& own = edit(demand);
        bool is_all = units >= own[index].units;
        Route part = is_all ? std::move(own[index]) : own[index].split_off(units);
        if (is_all) own.erase(own.begin() + index);
        loads.carry(part, -1);
        count_use(part, -1);
        return part;
    }

    void put(Route route) {
        loads.carry(route, 1);
        adopt(std::move(route));
    }

    // The same, for a route whose loads are there already.
    void adopt(Route route) {
        count_use(route, 1);
        Routes& own = edit(route.demand());
        join(own, std::move(route));
    }

    // Notes that so many of a route's units have left one path for another during a failure. Either
    // may be the working path. The caller has moved the load.
    void redirect(int demand, int index, const Detour& from, const PathPointer& to) {
        Route& route = edit(demand)[index];
        for (const Detour& change :
             {Detour{from.failure, -from.units, from.path}, Detour{from.failure, from.units, to}}) {
            if (!(*change.path == *route.working)) count_use(demand, *change.path, change.units);
            route.add(change);
        }
    }

    // What has changed so far stays.
    void commit() { saved.clear(); }

    void undo() {
        for (int demand : saved.members) {
            routes[demand].swap(journal[demand]);
            for (int factor : {1, -1}) {
                for (const Route& route : factor > 0 ? routes[demand] : journal[demand]) {
                    loads.carry(route, factor);
                    count_use(route, factor);
                }
            }
        }
        commit();
    }

    // The demands that have changed since the last commit, and their routes then.
    const Ints& edited() const { return saved.members; }
    const Routes& committed(int demand) const { return journal[demand]; }

private:
    std::vector<Routes> routes;       // of each demand
    std::vector<SparseVector> users;  // for each resource, the units of each demand's paths
    NumberSet saved;                  // the demands that the journal holds
    std::vector<Routes> journal;

    Routes gather(bool as_committed) const {
        Routes found;
        for (size_t demand = 0; demand < routes.size(); ++demand) {
            const Routes& own =
                as_committed && saved.has(demand) ? journal[demand] : routes[demand];
            found.insert(found.end(), own.begin(), own.end());
        }
        return found;
    }

    Routes& edit(int demand) {
        if (!saved.has(demand)) journal[demand] = routes[demand];
        saved.add(demand);
        return routes[demand];
    }

    void count_use(const Route& route, double factor) {
        if (users.empty()) return;
        count_use(route.demand(), *route.working, factor * route.units);
        if (route.backup) count_use(route.demand(), *route.backup, factor * route.units);
        for (const Detour& detour : route.detours) {
            count_use(route.demand(), *detour.path, factor * detour.units);
        }
    }

    void count_use(int demand, const Path& path, double units) {
        if (users.empty()) return;
        for (Use use : path.uses) users[use.resource].at(demand).value += units;
    }
};
