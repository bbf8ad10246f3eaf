// The types of states/ from named arrays, and back. state_translation.py is the other half.
#pragma once
#include "../states/strands.hpp"
#include "translation.hpp"

namespace states {

// `kind` is the start of the arrays' names. A route may lack detours.
inline Layout read_layout(const Arguments& in, const Rules& rules,
                          const std::string& kind = "route") {
    std::vector<Share> shares = read_shares(in, rules.model, kind);
    Ints route = in.ints(kind + "_detour_route");
    Ints failure = in.ints(kind + "_detour_failure");
    Reals units = in.reals(kind + "_detour_units");
    std::vector<Ints> path = in.lists(kind + "_detour_path");
    Layout layout(rules.demands());
    size_t next = 0;
    for (size_t index = 0; index < shares.size(); ++index) {
        const Pair& pair = shares[index].pair;
        Strand strand{pair.end, shares[index].units, pair.working, {}, {}, {}};
        strand.away = rules.away_from(rules.end_of(pair.demand, strand), strand.working);
        if (rules.protection == PAIRED)
            strand.backup = strand.away.empty() ? pair.working : pair.backup;
        for (; next < route.size() && route[next] == int(index); ++next) {
            auto place = std::lower_bound(strand.away.begin(), strand.away.end(), failure[next]);
            if (!is_away(strand, failure[next])) strand.away.insert(place, failure[next]);
            add_detour(strand, {failure[next], units[next], path[next]});
        }
        layout[pair.demand].push_back(std::move(strand));
    }
    return layout;
}

inline void write_layout(Results& out, const Rules& rules, const Layout& layout) {
    std::vector<Share> shares;
    Ints route;
    Ints failure;
    Reals units;
    std::vector<Ints> path;
    for (int demand = 0; demand < rules.demands(); ++demand) {
        for (const Strand& strand : layout[demand]) {
            for (const Detour& detour : strand.detours) {
                route.push_back(shares.size());
                failure.push_back(detour.failure);
                units.push_back(detour.units);
                path.push_back(detour.path);
            }
            const Ints& backup = rules.protection == PAIRED ? strand.backup : strand.working;
            shares.push_back({{demand, strand.end, strand.working, backup}, strand.units});
        }
    }
    write_shares(out, shares);
    out.ints("route_detour_route", route);
    out.ints("route_detour_failure", failure);
    out.reals("route_detour_units", units);
    out.lists("route_detour_path", path);
}

inline std::vector<Offer> read_offers(const Arguments& in) {
    std::vector<Staircase> stairs = read_staircases(in);
    Ints is_joint = in.ints("offer_is_joint");
    Reals unit_price = in.reals("offer_unit_price");
    Reals routing_cost = in.reals("offer_routing_cost");
    std::vector<Offer> offers;
    for (size_t i = 0; i < stairs.size(); ++i) {
        double setup_cost = std::exchange(stairs[i].setup_cost, 0);
        offers.push_back({stairs[i].resources, is_joint[i] != 0, unit_price[i], routing_cost[i],
                          setup_cost, stairs[i]});
    }
    return offers;
}

inline Rules read_rules(const Arguments& in, const Model& model) {
    Rules rules(model);
    rules.protection = static_cast<Protection>(in.whole("protection"));
    rules.slack = in.real("slack");
    rules.finest = in.real("finest");
    rules.most_units = in.real("most_units");
    rules.grain = in.reals("demand_grain");
    rules.admissible.resize(rules.demands());
    Ints owner = in.ints("admissible_demand");
    std::vector<Ints> paths = in.lists("admissible_path");
    for (size_t i = 0; i < owner.size(); ++i) rules.admissible[owner[i]].push_back(paths[i]);
    rules.offers = read_offers(in);
    rules.offer_of.resize(model.resources());
    for (size_t offer = 0; offer < rules.offers.size(); ++offer) {
        for (int resource : rules.offers[offer].resources) rules.offer_of[resource] = offer;
    }
    rules.kept = read_layout(in, rules, "kept");
    return rules;
}

}  // namespace states
