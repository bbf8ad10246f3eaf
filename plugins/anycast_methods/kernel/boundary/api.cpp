// The kernel's C interface, which arrays.py calls through ctypes.
#include "engine.hpp"

#ifdef _WIN32
#define EXPORT extern "C" __declspec(dllexport)
#else
#define EXPORT extern "C" __attribute__((visibility("default")))
#endif

namespace {

enum Status { DONE = 0, OUT_OF_MEMORY = 1, FAULT = 2 };

struct Handle {
    std::unique_ptr<Engine> engine;  // made by the operation "load"
    Results results;                 // of the last call
    std::string fault;               // of the last call that ended in one
};

using Operation = void (Engine::*)(const Arguments&, Results&);

const std::map<std::string, Operation> OPERATIONS = {
    {"resume", &Engine::resume},
    {"anneal", &Engine::anneal},
    {"change_lengths", &Engine::change_lengths},
    {"shorten", &Engine::shorten},
    {"shorten_working_paths", &Engine::shorten_working_paths},
    {"add_cuts", &Engine::add_cuts},
    {"minimum_cuts", &Engine::minimum_cuts},
    {"plant_tree", &Engine::plant_tree},
    {"add_rows", &Engine::add_rows},
    {"grow_tree", &Engine::grow_tree},
    {"buy", &Engine::buy},
    {"restore_earlier", &Engine::restore_earlier},
    {"align_periods", &Engine::align_periods},
    {"change_tariff", &Engine::change_tariff},
    {"start_relaxation", &Engine::start_relaxation},
    {"relax", &Engine::relax},
    {"start_pooling", &Engine::start_pooling},
    {"pool", &Engine::pool},
    {"dive_pooled", &Engine::dive_pooled},
    {"proof", &Engine::proof},
    {"certificate", &Engine::certificate},
    {"columns", &Engine::columns},
    {"pin", &Engine::pin},
    {"unpin", &Engine::unpin},
    {"price", &Engine::price},
    {"set_traffic", &Engine::set_traffic},
    {"route_by_metrics", &Engine::route_by_metrics},
    {"search_metrics", &Engine::search_metrics},
    {"enumerate", &Engine::enumerate},
    {"load_optics", &Engine::load_optics},
    {"design_lightpaths", &Engine::design_lightpaths},
    {"price_lightpaths", &Engine::price_lightpaths},
    {"assign_wavelengths", &Engine::assign_wavelengths},
    {"resolve_clashes", &Engine::resolve_clashes},
    {"anneal_channels", &Engine::anneal_channels},
};

}  // namespace

// Which sources and compiler made this library. setup.py defines the digest of the sources, and a
// study looks for this text in the file to compare its workers' kernels.
#define QUOTED(text) #text
#define TEXT_OF(name) QUOTED(name)
EXPORT const char* kernel_build() { return "kernel of " TEXT_OF(SOURCE_DIGEST) " by " __VERSION__; }

EXPORT Handle* kernel_create() { return new (std::nothrow) Handle; }

EXPORT void kernel_destroy(Handle* handle) { delete handle; }

// Makes the running call, and all until "resume", return early. For any thread, after "load".
EXPORT void kernel_halt(Handle* handle) { handle->engine->model.halted = true; }

EXPORT const char* kernel_fault(Handle* handle) { return handle->fault.c_str(); }

// The results stay valid until the next call.
EXPORT int kernel_call(Handle* handle, const char* operation, const NamedArray* arguments,
                       size_t argument_count, const NamedArray** results, size_t* result_count) {
    try {
        Arguments in(arguments, argument_count);
        handle->results = Results();
        if (std::strcmp(operation, "load") == 0) {
            handle->engine = std::make_unique<Engine>(in);
        } else {
            ((*handle->engine).*OPERATIONS.at(operation))(in, handle->results);
        }
    } catch (const std::bad_alloc&) {
        return OUT_OF_MEMORY;
    } catch (const std::exception& error) {
        handle->fault = error.what();
        return FAULT;
    }
    *results = handle->results.arrays.data();
    *result_count = handle->results.arrays.size();
    return DONE;
}
