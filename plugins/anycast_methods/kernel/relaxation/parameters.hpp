// The parameters of the relaxation.
#pragma once
#include "../model/overrides.hpp"

struct RelaxationParameters {
    Overrides& set;
    // How fast a price rises with the load above the spare. More keeps loads nearer to the spare;
    // less lets flows move further in one sweep.
    double penalty = set("penalty", 1.1);
    // Where working paths are hit by more than so many failures on average, a move shifts more
    // rows, and the penalty falls with the root of their number.
    double firm_hits = set("firm_hits", 3.5);
    // The penalty where routes have detours. Each of their moves shifts more rows, so prices swing
    // more.
    double detour_penalty = set("detour_penalty", 0.4);
    // The penalty starts at this share of its value, and closes 63% of the rest in so many sweeps.
    // A softer start lets flows leave the first plan sooner, and delays the exact prices.
    double first_penalty_share = set("first_penalty_share", 0.15);
    double softer_sweeps = set("softer_sweeps", 12);
    // With so many branches or more, a fallback evens them out twice in each visit. That takes
    // longer, and saves sweeps where backups spread widely.
    double many_branches = set("many_branches", 4);
    // With P periods the penalty is divided by P to this power, since one level moves them all.
    double period_softening = set("period_softening", 0.4);
    // Where a period leaves capacity idle, the share of it that backups may take in one sweep
    // without meeting a price. Working paths may take the rest.
    double idle_for_backups = set("idle_for_backups", 0.5);
    // The least weight of the newest multipliers in their mean. Less is smoother, and lags more.
    double least_mean_step = set("least_mean_step", 0.03);
    // Searches see prices as they would be with this share of a mean demand added. More avoids arcs
    // that are about to get a price, but may miss the cheapest path.
    double lookahead = set("lookahead", 0.02);
    // A working path with a mean demand's flow looks for new backups in every sweep, and one with
    // less flow less often, but once in so many sweeps. More make sweeps quicker, and more needed.
    double search_pause = set("search_pause", 4);
    // After a round of sweeps, each demand tries so many swaps of a working path, for each hop of
    // that path beyond the first few. More find new paths sooner, and leave less time for sweeps.
    double swaps_per_hop = set("swaps_per_hop", 0.6);
    double hops_without_swaps = set("hops_without_swaps", 3);
    // A swap's new path may cost so many typical costs more than the cheapest pair, while it still
    // has the old backup. More find more, and search for more backups in vain.
    double swap_margin = set("swap_margin", 0.5);
    // With so many hits on all working paths together, a sweep has two teams, and another pair for
    // each so many demands. More teams keep more threads busy, and take shorter steps.
    double hits_for_teams = set("hits_for_teams", 3000);
    double demands_per_pair = set("demands_per_pair", 5000);
};
