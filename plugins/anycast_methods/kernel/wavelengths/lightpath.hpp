// One unit on its route, with a wavelength for each arc. The kernel counts wavelengths from 0.
#pragma once
#include <array>

#include "../model/model.hpp"

enum Role { WORKING, BACKUP };

struct Lightpath {
    Route route;
    std::array<Ints, 2> wavelengths{};  // by role; empty while they are yet to be chosen
    bool is_kept = false;

    // None for a backup that the route does not need.
    const Path* path(Role role) const {
        return role == WORKING ? route.working.get() : route.backup.get();
    }

    // The failures during which the path is lit. None if it has its channels to itself.
    const Ints* lit_during(Role role) const {
        bool is_shared = role == BACKUP && route.working->protection == SHARED;
        return is_shared ? &route.working->hits : nullptr;
    }

    // Whether the path has its wavelengths, all below `count`.
    bool fits(Role role, int count) const {
        const Ints& own = wavelengths[role];
        return own.size() == path(role)->arcs.size() &&
               std::all_of(own.begin(), own.end(), [&](int number) { return number < count; });
    }

    // The same for both paths.
    bool fits(int count) const {
        return fits(WORKING, count) && (!route.backup || fits(BACKUP, count));
    }

    bool is_like(const Lightpath& other) const {
        return wavelengths == other.wavelengths && route.has_paths_of(other.route);
    }
};

using Lightpaths = std::vector<Lightpath>;

// The number of wavelengths up to the highest in use.
inline int wavelengths_in(const Lightpaths& lightpaths) {
    int count = 0;
    for (const Lightpath& lightpath : lightpaths) {
        for (const Ints& own : lightpath.wavelengths) {
            for (int number : own) count = std::max(count, number + 1);
        }
    }
    return count;
}

// Where the segment that starts with arcs[first] ends. A path is regenerated as late as it can be,
// as in anycast_protect/model/channels.py.
inline size_t segment_end(const Model& model, const Ints& arcs, size_t first) {
    double km = model.arcs[arcs[first]].km;
    size_t end = first + 1;
    while (end < arcs.size() && (km += model.arcs[arcs[end]].km) <= model.reach_km) ++end;
    return end;
}
