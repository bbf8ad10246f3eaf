// Values that replace the defaults of the algorithms' parameters, by name. The benchmarks use them
// to switch one part off at a time.
#pragma once
#include <map>
#include <string>

struct Overrides {
    std::map<std::string, double> unused;

    double operator()(const std::string& name, double usual) {
        auto given = unused.extract(name);
        return given ? given.mapped() : usual;
    }
};
