// The problem as Python hands it over, and the routes that answer it. The words are those of
// anycast_protect/model/problem.py.
#pragma once
#include "tariff.hpp"

// Link i has the arcs 2i and 2i + 1, so `arc ^ 1` is opposite to `arc`.
struct Arc {
    int tail;
    int head;
    int resource;
    double km;  // 0 unless paths have a km limit
};

// What fails together.
struct Failure {
    Ints arcs;
    Ints sites;  // nodes at which no request can then be served
};

// A node at which a demand's working path may end.
struct End {
    int node;
    int backup_ends;  // in Problem::sets: the nodes at which the backup may then end
    int exempt;       // in Problem::sets: the failures that the route need not survive
};

struct Demand {
    int source;
    int max_hops;
    double units;
    const std::vector<End>& ends;  // in Problem::end_lists
    int exempt;  // in Problem::sets: adds to that of each end. Empty where the problem is by state
};

struct Limits {
    int hops;
    double km;
};

// A working path and its backup, as arcs from the source.
struct Pair {
    int demand = -1;
    int end = -1;  // among the demand's ends
    Ints working;
    Ints backup;
};

// Some of a demand's units on one pair. In the relaxation they are fractional.
struct Share {
    Pair pair;
    double units;
    double reduced_cost = 0;
};

struct Problem {
    int nodes;
    int threads;              // the most that may run at once
    bool by_state;            // the searches in states/ solve it, at prices of their own
    bool one_way;             // links are crossed in their forward direction only
    bool dedicated;           // backups share no spare capacity
    bool first_end_suffices;  // a working path gains nothing by passing one of its ends
    bool limits_paths;        // some demand has a hop or km limit
    double max_km;
    bool limits_working;  // the same for working paths, which may have lower limits
    int max_working_hops;
    double max_working_km;
    double overflow_cost;  // of each unit above a resource's limit
    double typical_cost;   // of an arc; tolerances and temperatures are shares of it
    std::vector<Arc> arcs;
    Tariff tariff;
    Reals length;  // of a unit on each resource: where cost does not decide, shorter is better
    Ints server_resource;        // of each node, or -1
    std::vector<Share> kept;     // routes that stay, beside the demands
    std::vector<Share> earlier;  // routes that should stay where that costs nothing
    std::vector<Failure> failures;
    std::vector<std::vector<End>> end_lists;  // most demands have the same, so each is held once
    std::vector<Demand> demands;
    std::vector<Ints> sets;  // likewise
};
