// Each resource's load in every state: a base load, and the change that a state makes to it. Few
// states change a given resource, so only those are kept.
#pragma once
#include "../model/model.hpp"
#include "sparse_vector.hpp"

class Loads {
public:
    // The resources whose load has changed since each of two readers last looked.
    NumberSet unpriced;
    NumberSet unchecked;

    explicit Loads(const Model& model)
        : unpriced(model.resources()),
          unchecked(model.resources()),
          model(model),
          resources(model.resources(), Resource{SparseVector(model.states())}),
          changed(model.states()),
          offer_needs(model.offers.size()) {}

    double base(int resource) const { return resources[resource].base; }
    const SparseVector& changes(int resource) const { return resources[resource].changes; }
    double load(int resource, int state) const {
        return base(resource) + changes(resource)[state].value;
    }

    struct Change {
        int resource;
        double units;
    };

    // The same figures by state, which a search reads far more quickly. Some are 0.
    const std::vector<Change>& changed_in(int state) const { return changed[state]; }

    // The highest change, or 0.
    double spare(int resource) const { return measured(resource).spare; }
    int states_at_peak(int resource) const { return measured(resource).at_peak; }
    double peak(int resource) const { return base(resource) + spare(resource); }

    const Needs& needs(int offer) const {
        auto& [needs, is_stale] = offer_needs[offer];
        if (!std::exchange(is_stale, false)) return needs;
        needs = {0, 0};
        for (int resource : model.offers[offer].resources) {
            double& need = needs[model.side_of[resource]];
            need = std::max(need, peak(resource));
        }
        return needs;
    }

    // Adds this multiple of a route's loads. This is where protections differ.
    void carry(const Route& route, double factor) {
        double units = factor * route.units;
        const WorkingPath& working = *route.working;
        if (working.protection == PREEMPTIBLE) return add(working, working.normal, units);
        add_always(working, units);
        if (route.backup && working.protection == DEDICATED) {
            add_always(*route.backup, units);
        } else if (route.backup) {
            for (int failure : working.hits) add(*route.backup, failure, units);
        }
        for (int failure : working.released) add(working, failure, -units);
        for (const Detour& detour : route.detours) carry(working, detour, factor);
    }

    // The same for one of its detours.
    void carry(const WorkingPath& working, const Detour& detour, double factor) {
        add(*detour.path, detour.failure, factor * detour.units);
        if (!working.is_released_by(detour.failure))
            add(working, detour.failure, -factor * detour.units);
    }

    void add(const Path& path, int state, double units) {
        if (entries > compact_at) compact();
        for (auto [resource, amount] : path.uses) {
            Resource& own = touch(resource);
            SparseVector::Entry& found = entry(resource, state);
            double& change = found.value;
            if (change == own.spare && own.spare > 0) own.is_stale |= --own.at_peak == 0;
            changed[state][found.place].units = change += amount * units;
            if (change > own.spare) {
                own.spare = change;
                own.at_peak = 0;
            }
            if (change == own.spare && change > 0) {
                ++own.at_peak;
                own.is_stale = false;
            }
        }
    }

    // For prices/overload_prices.hpp, whose weights are kept beside the loads.
    float& weight(int resource, int state) { return entry(resource, state).weight; }
    void reset_weights(int resource) { resources[resource].changes.reset_weights(); }

private:
    // With fewer entries, dropping the empty ones would cost more time than it saves.
    static constexpr size_t FEW_ENTRIES = 4000;

    struct Resource {
        SparseVector changes;
        double base = 0;
        mutable double spare = 0;  // too high while it is stale
        mutable int at_peak = 0;
        mutable bool is_stale = false;
    };

    struct OfferNeeds {
        Needs needs{0, 0};
        bool is_stale = false;
    };

    const Model& model;
    std::vector<Resource> resources;
    std::vector<std::vector<Change>>
        changed;  // for each state, the resources that have an entry for it
    mutable std::vector<OfferNeeds> offer_needs;
    size_t entries = 0;
    size_t compact_at = FEW_ENTRIES;

    Resource& touch(int resource) {
        unpriced.add(resource);
        unchecked.add(resource);
        offer_needs[model.offer_of[resource]].is_stale = true;
        return resources[resource];
    }

    void add_always(const Path& path, double units) {
        for (auto [resource, amount] : path.uses) touch(resource).base += amount * units;
    }

    SparseVector::Entry& entry(int resource, int state) {
        SparseVector& changes = resources[resource].changes;
        size_t before = changes.size();
        SparseVector::Entry& found = changes.at(state);
        if (changes.size() > before) {
            list(resource, found);
            ++entries;
        }
        return found;
    }

    void list(int resource, SparseVector::Entry& entry) {
        entry.place = changed[entry.key].size();
        changed[entry.key].push_back({resource, entry.value});
    }

    const Resource& measured(int resource) const {
        const Resource& own = resources[resource];
        if (!own.is_stale) return own;
        double spare = 0;
        int count = 0;
        for (const auto& slot : own.changes.slots()) spare = std::max(spare, slot.value);
        for (const auto& slot : own.changes.slots()) count += slot.value == spare;
        own.spare = spare;
        own.at_peak = spare > 0 ? count : 0;
        own.is_stale = false;
        return own;
    }

    void compact() {
        for (auto& own : changed) own.clear();
        entries = 0;
        for (size_t resource = 0; resource < resources.size(); ++resource) {
            resources[resource].changes.compact();
            entries += changes(resource).size();
            for (const auto& slot : changes(resource).slots()) {
                if (slot.key >= 0) list(resource, resources[resource].changes.at(slot.key));
            }
        }
        compact_at = 2 * entries + resources.size() + FEW_ENTRIES;
    }
};
