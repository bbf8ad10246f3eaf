// The routes that each demand has lately had. Pricing one is far quicker than a search for a pair.
#pragma once
#include "../prices/prices.hpp"

class KnownRoutes {
public:
    // A route is forgotten once its demand has made `lifetime` choices without it.
    KnownRoutes(const Model& model, double lifetime)
        : known(model.demands.size()), memo(model.resources()), lifetime(lifetime) {}

    size_t count(int demand) const { return known[demand].size(); }

    // Its detours and units do not count.
    void remember(const Route& route) {
        std::vector<Known>& own = known[route.demand()];
        Known added{{route.working, route.backup}};
        auto place = own.end();
        for (auto entry = own.begin(); entry != own.end(); ++entry) {
            if (entry->route.working->hash != route.working->hash) continue;
            if (entry->route.has_paths_of(route)) {
                entry->age = 0;
                return;
            }
            place = entry + 1;
        }
        if (place != own.begin() && *place[-1].route.working == *route.working)
            added.route.working = place[-1].route.working;
        own.insert(place, added);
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
        priced = nullptr;
        for (Known& entry : own) {
            ++entry.age;
            double allowance = bonus(entry.route);
            double price = price_among_others(prices, entry.route, least + allowance);
            if (price - allowance >= least) continue;
            least = price - allowance;
            chosen = {&entry.route, price};
        }
        return chosen;
    }

private:
    struct Known {
        Route route;
        int age = 0;
    };

    struct Memo {
        int64_t turn = 0;
        float amount = 0;
        double price = 0;
    };

    std::vector<std::vector<Known>> known;  // of each demand; those of one working path in a row
    std::vector<Memo> memo;                 // what each resource costs the backups of `priced`
    const WorkingPath* priced = nullptr;
    double working_price = 0;
    int64_t turn = 0;
    double lifetime;

    // Or anything from `enough` up. Backups of one working path overlap, so prices are remembered.
    template <class AnyPrices>
    double price_among_others(const AnyPrices& prices, const Route& route, double enough) {
        if (!route.backup || route.working->protection != SHARED) return price_of(prices, route);
        if (std::exchange(priced, route.working.get()) != route.working.get()) {
            working_price = price_of(prices, *priced);
            ++turn;
        }
        if (working_price >= enough) return working_price;
        double total = working_price + prices.per_backup_length() * route.backup->length;
        for (Use use : route.backup->uses) {
            Memo& own = memo[use.resource];
            if (own.turn != turn || own.amount != use.amount)
                own = {turn, use.amount, price_of(prices, use, priced->hits)};
            if ((total += own.price) >= enough) break;
        }
        return total;
    }
};
