// The strands of all demands, the load that they put on each resource in each state, and a way
// back to the last commit.
#pragma once
#include "strands.hpp"

namespace states {

// A set of small numbers that is quick to add to, list and empty.
class NumberSet {
public:
    Ints members;

    explicit NumberSet(size_t size) : is_member(size) {}

    bool has(int number) const { return is_member[number]; }

    void add(int number) {
        if (is_member[number]) return;
        is_member[number] = true;
        members.push_back(number);
    }

    void remove_at(size_t position) {
        is_member[members[position]] = false;
        members[position] = members.back();
        members.pop_back();
    }

    void clear() {
        for (int number : members) is_member[number] = false;
        members.clear();
    }

private:
    Flags is_member;
};

class Routing {
public:
    const Rules& rules;
    const int states;
    Layout layout;
    std::vector<NumberSet> users;   // of each resource: all demands that use it, and some others
    NumberSet changed;              // the resources whose load has, since the last commit
    NumberSet suspects;             // those whose load has, since a packer last looked
    NumberSet edited;               // the demands that have changed, for whoever keeps a copy
    std::vector<int64_t> versions;  // of each resource; it rises whenever a load there changes

    explicit Routing(const Rules& rules)
        : rules(rules),
          states(rules.states()),
          layout(rules.demands()),
          users(rules.model.resources(), NumberSet(rules.demands())),
          changed(users.size()),
          suspects(users.size()),
          edited(rules.demands()),
          versions(users.size()),
          base(users.size()),
          shift(users.size() * states),
          top(users.size()),
          is_stale(users.size()),
          saved(rules.demands()) {
        for (int demand = 0; demand < rules.demands(); ++demand) {
            for (const Strand& strand : rules.kept[demand]) carry(demand, strand, 1);
        }
    }

    double normal_load(int resource) const { return base[resource]; }

    // For each state, how much the resource's load exceeds the normal one.
    const double* shifts(int resource) const { return &shift[size_t(resource) * states]; }

    double load(int resource, int state) const { return base[resource] + shifts(resource)[state]; }

    double peak(int resource) const {
        if (is_stale[resource]) {
            top[resource] = *std::max_element(shifts(resource), shifts(resource) + states);
            is_stale[resource] = false;
        }
        return base[resource] + top[resource];
    }

    // Adds this multiple of the strand's loads. The layout is the caller's to keep.
    void carry(int demand, const Strand& strand, double factor) {
        double units = factor * strand.units;
        bool is_paired = rules.protection == PAIRED;
        rules.along(demand, strand.working, [&](int resource) {
            touch(demand, resource);
            base[resource] += units;
            if (is_paired) return;
            for (int failure : strand.away) add(resource, failure, -units);
        });
        for (const Detour& detour : strand.detours) {
            carry(demand, detour.failure, detour.path, factor * detour.units);
        }
        if (!is_paired || strand.away.empty()) return;
        rules.along_backup(demand, strand, [&](int resource) {
            touch(demand, resource);
            if (rules.model.dedicated) {
                base[resource] += units;
            } else {
                for (int failure : strand.away) add(resource, failure, units);
            }
        });
    }

    void carry(int demand, int failure, const Ints& path, double units) {
        rules.along(demand, path, [&](int resource) {
            touch(demand, resource);
            add(resource, failure, units);
        });
    }

    // The demand's strands, to be changed.
    Strands& edit(int demand) {
        if (is_journalled && !saved.has(demand)) {
            saved.add(demand);
            journal.push_back(layout[demand]);
        }
        edited.add(demand);
        return layout[demand];
    }

    Strand take(int demand, int index, double units) {
        Strand part = split_off(edit(demand), index, units);
        carry(demand, part, -1);
        return part;
    }

    void put(int demand, Strand strand) {
        carry(demand, strand, 1);
        join(edit(demand), std::move(strand));
    }

    // What has changed so far stays. What changes from now on can be undone.
    void commit() {
        is_journalled = true;
        saved.clear();
        journal.clear();
        changed.clear();
    }

    // From now on nothing can be undone, which is faster.
    void stop_journal() {
        commit();
        is_journalled = false;
    }

    void undo() {
        for (size_t i = 0; i < journal.size(); ++i) {
            int demand = saved.members[i];
            for (const Strand& strand : layout[demand]) carry(demand, strand, -1);
            layout[demand] = std::move(journal[i]);
            for (const Strand& strand : layout[demand]) carry(demand, strand, 1);
        }
        commit();
    }

    // Calls visit(demand, its strands at the last commit) for those edited since.
    template <class Visit>
    void for_each_edit(Visit visit) const {
        for (size_t i = 0; i < journal.size(); ++i) visit(saved.members[i], journal[i]);
    }

    // Whether the strand needs the resource other than on a detour.
    bool relies_on(int demand, const Strand& strand, int resource) const {
        return rules.uses(demand, strand.working, resource) ||
               (rules.protection == PAIRED && rules.uses(demand, strand.backup, resource));
    }

    bool uses(int demand, int resource) const {
        for (const Strand& strand : layout[demand]) {
            if (relies_on(demand, strand, resource)) return true;
            for (const Detour& detour : strand.detours) {
                if (rules.uses(demand, detour.path, resource)) return true;
            }
        }
        return false;
    }

private:
    Reals base;         // of each resource: its load in the normal state
    Reals shift;        // by resource, then state
    mutable Reals top;  // of each resource: its highest shift, unless that is stale
    mutable Flags is_stale;
    bool is_journalled = false;
    NumberSet saved;  // the demands edited since the last commit
    Layout journal;   // their strands before

    void touch(int demand, int resource) {
        users[resource].add(demand);
        changed.add(resource);
        suspects.add(resource);
        ++versions[resource];
    }

    void add(int resource, int state, double units) {
        double& value = shift[size_t(resource) * states + state];
        if (units < 0 && value >= top[resource]) is_stale[resource] = true;
        value += units;
        top[resource] = std::max(top[resource], value);
    }
};

}  // namespace states
