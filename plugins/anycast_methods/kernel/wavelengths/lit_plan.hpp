// Lightpaths with their channels, and what those cost.
#pragma once
#include "../prices/marginal_prices.hpp"
#include "spectrum.hpp"

class LitPlan {
public:
    Spectrum spectrum;
    Lightpaths lightpaths;  // a path or its wavelengths may be changed only while it is taken out
    Ints movable;           // those that are not kept, and take some capacity
    double length = 0;      // of all paths; backups count less

    // Nothing is put in yet.
    LitPlan(const Model& model, int wavelengths, Lightpaths start)
        : spectrum(model, wavelengths),
          lightpaths(std::move(start)),
          model(model),
          paths_in(lightpaths.size()),
          offer_costs(model.offers.size()),
          is_link(model.resources()) {
        for (const Arc& arc : model.arcs)
            arc.uses.for_each([&](Use use) { is_link[use.resource] = true; });
        for (int resource : model.server_resource) {
            if (resource >= 0 && !contains(servers, resource)) servers.push_back(resource);
        }
        if (!servers.empty()) server_prices.emplace(model, loads.emplace(model));
        for (size_t index = 0; index < lightpaths.size(); ++index) {
            const Lightpath& own = lightpaths[index];
            bool takes_any = own.route.backup || !own.route.working->uses.empty();
            if (takes_any && !own.is_kept) movable.push_back(index);
        }
    }

    bool is_channel(int resource) const { return is_link[resource]; }
    bool is_in(int index, Role role) const { return paths_in[index] > role; }

    // A working path goes in before its backup, and out after it.
    void put(int index, Role role) { change(index, role, 1); }
    void take(int index, Role role) { change(index, role, -1); }

    void put(int index) {
        for (Role role : {WORKING, BACKUP}) put(index, role);
    }

    void take(int index) {
        for (Role role : {BACKUP, WORKING}) take(index, role);
    }

    // Calls visit(resource, wavelength) for each channel of the path.
    template <class Visit>
    void for_each_channel(int index, Role role, Visit visit) const {
        const Lightpath& own = lightpaths[index];
        const Path* path = own.path(role);
        for (size_t i = 0; path && i < path->arcs.size(); ++i) {
            model.arcs[path->arcs[i]].uses.for_each(
                [&](Use use) { visit(use.resource, own.wavelengths[role][i]); });
        }
    }

    Cost cost() const {
        Cost total = of_links;
        for (int resource : servers) {
            int offer = model.offer_of[resource];
            total.overflow += model.offers[offer].overflow(loads->needs(offer));
            total.price += model.offers[offer].price(loads->needs(offer));
        }
        return total;
    }

    // What one more channel on the resource adds.
    Cost opening(int resource) const {
        const Offer& offer = model.offers[model.offer_of[resource]];
        Needs needs = needs_of(offer);
        ++needs[model.side_of[resource]];
        const Cost& now = offer_costs[model.offer_of[resource]];
        return {offer.overflow(needs) - now.overflow, offer.price(needs) - now.price};
    }

    // The same for one more unit at a server: in these failures, or with none always.
    double serving(int resource, const Ints* failures) const {
        return failures ? price_of(*server_prices, Use{resource}, *failures)
                        : server_prices->always({resource});
    }

private:
    static constexpr double BACKUP_SHARE = 0.3;  // of its length; more keeps backups shorter

    const Model& model;
    std::vector<char> paths_in;  // of each lightpath: 0, 1 or 2
    std::vector<Cost> offer_costs;
    Cost of_links;
    Flags is_link;  // for each resource
    Ints servers;   // the others
    std::optional<Loads> loads;
    std::optional<MarginalPrices> server_prices;

    Needs needs_of(const Offer& offer) const {
        Needs needs{0, 0};
        for (int side = 0; side < offer.sides; ++side)
            needs[side] = spectrum.in_use[offer.resources[side]];
        return needs;
    }

    void change(int index, Role role, int sign) {
        const Lightpath& own = lightpaths[index];
        load_servers(index, -1);
        paths_in[index] += sign;
        load_servers(index, 1);
        if (!own.path(role)) return;
        length += sign * own.path(role)->length * (role == WORKING ? 1 : BACKUP_SHARE);
        Claim claim{index, role, own.lit_during(role)};
        for_each_channel(index, role, [&](int resource, int wavelength) {
            int before = spectrum.in_use[resource];
            sign > 0 ? spectrum.add(resource, wavelength, claim)
                     : spectrum.remove(resource, wavelength, claim);
            if (spectrum.in_use[resource] != before) reprice(model.offer_of[resource]);
        });
    }

    void load_servers(int index, int sign) {
        if (!loads || !is_in(index, WORKING)) return;
        const Route& route = lightpaths[index].route;
        loads->carry({route.working, is_in(index, BACKUP) ? route.backup : nullptr, 1}, sign);
    }

    void reprice(int index) {
        const Offer& offer = model.offers[index];
        Needs needs = needs_of(offer);
        Cost now{offer.overflow(needs), offer.price(needs)};
        Cost before = std::exchange(offer_costs[index], now);
        of_links.overflow += now.overflow - before.overflow;
        of_links.price += now.price - before.price;
    }
};
