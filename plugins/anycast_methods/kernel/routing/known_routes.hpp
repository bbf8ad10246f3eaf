// The routes that each demand has lately had. Pricing one is far quicker than a search for a pair.
#pragma once
#include "../prices/prices.hpp"

class KnownRoutes {
public:
    // A route is forgotten once its demand has made `lifetime` choices without it.
    KnownRoutes(const Model& model, double lifetime) : known(model.demands.size()), lifetime(lifetime) {}

    size_t count(int demand) const { return known[demand].size(); }

    // Its detours and units do not count. Choices pretend that it costs `handicap` more.
    void remember(const Route& route, double handicap = 0) {
        for (Known& own : known[route.demand()]) {
            if (!own.route.has_paths_of(route)) continue;
            own.age = 0;
            return;
        }
        known[route.demand()].push_back({{route.working, route.backup}, handicap});
    }

    struct Choice {
        const Route* route = nullptr;  // valid until the next call
        double price = INF;
    };

    // The route whose price, less bonus(route), is least.
    template <class AnyPrices, class Bonus>
    Choice choose(int demand, const AnyPrices& prices, Bonus bonus) {
        std::vector<Known>& own = known[demand];
        auto is_stale = [&](const Known& entry) { return entry.age > lifetime; };
        if (lifetime < INF) own.erase(std::remove_if(own.begin(), own.end(), is_stale), own.end());
        Choice chosen;
        double least = INF;
        for (Known& entry : own) {
            ++entry.age;
            double allowance = bonus(entry.route) - entry.handicap;
            double price = price_of(prices, entry.route, least + allowance);
            if (price - allowance >= least) continue;
            least = price - allowance;
            chosen = {&entry.route, price};
        }
        return chosen;
    }

private:
    struct Known {
        Route route;
        double handicap;
        int age = 0;
    };

    std::vector<std::vector<Known>> known;  // of each demand
    double lifetime;
};
