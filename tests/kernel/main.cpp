#include <iostream>

#include "harness.hpp"

int main() {
    int failed = 0;
    for (const Test& test : tests) {
        int seed = 0;
        try {
            for (; seed < test.seeds; ++seed) {
                Random random(seed);
                test.run(random);
            }
        } catch (const std::exception& error) {
            std::cout << "FAILED " << test.name << ", seed " << seed << ", " << error.what()
                      << "\n";
            ++failed;
        }
    }
    std::cout << tests.size() - failed << " kernel tests passed, " << failed << " failed\n";
    return failed > 0 || tests.empty();
}
