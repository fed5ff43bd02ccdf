// Times the parts of an analysis that the commands do not report on their own, in seconds.
// Usage: bsps-engine-bench read FILE | iteration FILE RESPONSE | models FILE RESPONSE FORMULA...
#include <chrono>
#include <iostream>

#include "core/intake/prepare.h"

#include "core/inference/mcmc/mcmc.h"
#include "core/inference/pilot.h"
#include "core/io/reader.h"

namespace bsps {
namespace {

double seconds_of(const std::function<void()>& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double time_iteration(const Dataset& data) {
    const EngineOptions options{.warmup = 20};
    Problem problem = make_problem(data.observations(data.rows_with(Role::train)), options);
    settle_noise(problem, options);
    const std::unique_ptr<Sampler> sampler = make_mcmc_sampler(problem, options, nullptr);
    sampler->warm_up({});
    constexpr int iterations = 20;
    Draw draw;
    return seconds_of([&] {
               for (int i = 0; i < iterations; ++i) sampler->advance(0, draw, {});
           }) /
           iterations;
}

double measure(const std::vector<std::string>& words) {
    if (words.at(0) == "read") return seconds_of([&] { read_table(words.at(1)); });
    const Table table = read_table(words.at(1));
    Settings settings{.response = words.at(2), .test_column = "split", .test_value = "test"};
    for (const std::string& formula : std::span(words).subspan(3))
        settings.candidates.push_back({.name = "m" + std::to_string(settings.candidates.size()), .model = formula});
    Prepared prepared = prepare(table, settings);
    return words.at(0) == "iteration" ? time_iteration(prepared.data)
                                      : seconds_of([&] { build_models(table, settings, prepared, {}); });
}

}  // namespace
}  // namespace bsps

int main(int argc, char** argv) {
    try {
        std::cout << bsps::measure({argv + 1, argv + argc}) << '\n';
        return 0;
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
