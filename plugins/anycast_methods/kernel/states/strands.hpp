// Strands split and joined. None of this changes any load.
#pragma once
#include "rules.hpp"

namespace states {

inline bool is_away(const Strand& strand, int failure) {
    return std::binary_search(strand.away.begin(), strand.away.end(), failure);
}

// The positions of the strand's detours for this failure: the first, and the one after the last.
inline std::pair<int, int> detours_for(const Strand& strand, int failure) {
    const auto& detours = strand.detours;
    auto is_before = [&](const Detour& detour) { return detour.failure < failure; };
    size_t first =
        std::partition_point(detours.begin(), detours.end(), is_before) - detours.begin();
    size_t last = first;
    while (last < detours.size() && detours[last].failure == failure) ++last;
    return {first, last};
}

inline void add_detour(Strand& strand, const Detour& detour) {
    auto [first, last] = detours_for(strand, detour.failure);
    for (int i = first; i < last; ++i) {
        if (strand.detours[i].path != detour.path) continue;
        strand.detours[i].units += detour.units;
        return;
    }
    strand.detours.insert(strand.detours.begin() + last, detour);
}

// Gives the strand a detour along its own working path, so that its units can be moved from there.
inline void open_state(Strand& strand, int failure) {
    strand.away.insert(std::lower_bound(strand.away.begin(), strand.away.end(), failure), failure);
    add_detour(strand, {failure, strand.units, strand.working});
}

// Drops the failure's empty detours, and undoes `open_state` where nothing has moved.
inline void tidy_state(Strand& strand, int failure) {
    auto [first, last] = detours_for(strand, failure);
    auto begin = strand.detours.begin();
    auto is_empty = [](const Detour& detour) { return detour.units <= 0; };
    auto end = std::remove_if(begin + first, begin + last, is_empty);
    if (end == begin + first + 1 && begin[first].path == strand.working) {
        --end;
        remove_value(strand.away, failure);
    }
    strand.detours.erase(end, begin + last);
}

// Takes so many units out of the demand's strand, as a strand of their own.
inline Strand split_off(Strands& strands, int index, double units) {
    Strand& whole = strands[index];
    if (units >= whole.units) {
        Strand all = std::move(whole);
        strands.erase(strands.begin() + index);
        return all;
    }
    Strand part{whole.end, units, whole.working, whole.backup, whole.away, {}};
    whole.units -= units;
    double left = 0;
    for (Detour& detour : whole.detours) {
        if (part.detours.empty() || part.detours.back().failure != detour.failure) left = units;
        double taken = std::min(left, detour.units);
        if (taken > 0) part.detours.push_back({detour.failure, taken, detour.path});
        detour.units -= taken;
        left -= taken;
    }
    for (int failure : Ints(part.away)) {
        tidy_state(whole, failure);
        tidy_state(part, failure);
    }
    return part;
}

inline void join(Strands& strands, Strand part) {
    for (Strand& strand : strands) {
        if (strand.working != part.working || strand.backup != part.backup) continue;
        for (int failure : part.away) {
            if (!is_away(strand, failure)) open_state(strand, failure);
        }
        for (int failure : strand.away) {
            if (!is_away(part, failure)) open_state(part, failure);
        }
        for (const Detour& detour : part.detours) add_detour(strand, detour);
        strand.units += part.units;
        return;
    }
    strands.push_back(std::move(part));
}

// Shares out a demand's flows during a failure anew, so that its strands do not merely swap paths.
inline void untangle(Strands& strands, int failure) {
    auto detour_on = [&](Strand& strand, const Ints& path) -> Detour* {
        auto [first, last] = detours_for(strand, failure);
        for (int i = first; i < last; ++i) {
            if (strand.detours[i].path == path) return &strand.detours[i];
        }
        return nullptr;
    };
    for (Strand& home : strands) {
        for (Strand& other : strands) {
            if (&other == &home || !detour_on(other, home.working)) continue;
            auto [first, last] = detours_for(home, failure);
            for (Detour away :
                 std::vector(home.detours.begin() + first, home.detours.begin() + last)) {
                away.units = std::min(away.units, detour_on(other, home.working)->units);
                if (away.path == home.working || away.units <= 0) continue;
                detour_on(home, away.path)->units -= away.units;
                detour_on(other, home.working)->units -= away.units;
                add_detour(home, {failure, away.units, home.working});
                add_detour(other, away);
            }
        }
    }
    for (Strand& strand : strands) tidy_state(strand, failure);
}

// Rounds the items' units to multiples of `grain` that add up to `total`, by largest remainder.
template <class Iterator>
void apportion(Iterator first, Iterator last, double total, double grain) {
    double sum = 0;
    for (Iterator item = first; item != last; ++item) sum += item->units;
    std::vector<std::pair<double, Iterator>> remainders;
    double left = total;
    for (Iterator item = first; item != last; ++item) {
        double exact = sum > 0 ? item->units * (total / sum) : 0;
        item->units = std::min(left, grain * std::floor(exact / grain));
        left -= item->units;
        remainders.push_back({item->units - exact, item});
    }
    std::sort(remainders.begin(), remainders.end());
    for (size_t i = 0; left > 0 && i < remainders.size(); ++i) {
        double more = i + 1 < remainders.size() ? std::min(grain, left) : left;
        remainders[i].second->units += more;
        left -= more;
    }
}

// Rounds a demand's strands to its grain, and to no more than its units. Returns those it lacks.
inline double round_strands(Strands& strands, double units, double grain) {
    double sum = 0;
    for (const Strand& strand : strands) sum += strand.units;
    double total = sum > units * (1 - 1e-6) ? units : grain * std::round(sum / grain);
    apportion(strands.begin(), strands.end(), total, grain);
    auto is_empty = [](const Strand& strand) { return strand.units <= 0; };
    strands.erase(std::remove_if(strands.begin(), strands.end(), is_empty), strands.end());
    for (Strand& strand : strands) {
        for (int failure : Ints(strand.away)) {
            auto [first, last] = detours_for(strand, failure);
            apportion(strand.detours.begin() + first, strand.detours.begin() + last, strand.units,
                      grain);
            tidy_state(strand, failure);
        }
    }
    return units - total;
}

}  // namespace states
