// Between routes and the single flow that they add up to. All demands have the same servers.
#pragma once
#include "../paths/maximum_flow.hpp"

// Working paths within the capacities of a flow that is still empty.
Routes working_paths_within(const Model& model, MaximumFlow flow);

// Adds their working paths to it.
MaximumFlow loaded_with(const Routes& routes, MaximumFlow flow);

// Leaves the units that the failure hits at their sources, and returns them for each route. Under
// restoration, all others then stay where they are.
Reals release(const Model& model, const Routes& routes, int failure, MaximumFlow& flow);

// For each failure, the detours and diversions that fit into the capacities of `empty`.
Routes with_detours(const Model& model, Routes routes, const MaximumFlow& empty);
