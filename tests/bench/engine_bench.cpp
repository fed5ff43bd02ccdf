// Times the parts of an analysis that the commands do not report on their own, in seconds.
// Usage: bsps-engine-bench read FILE | iteration|profile FILE RESPONSE | models FILE RESPONSE FORMULA...
#include <chrono>
#include <iostream>
#include <mutex>

#include "core/intake/prepare.h"

#include "core/analysis/fit.h"
#include "core/base/parallel.h"
#include "core/inference/mcmc/mcmc.h"
#include "core/inference/vb/approximation.h"
#include "core/io/reader.h"
#include "core/project/project_file.h"
#include "core/selection/select_model.h"

namespace bsps {
namespace {

double seconds_of(const std::function<void()>& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double time_iteration(const Dataset& data) {
    const EngineOptions options{.warmup = 20};
    const Problem problem = select_model(data.observations(data.rows_with(Role::train)), options).problem;
    const std::unique_ptr<Sampler> sampler = make_mcmc_sampler(problem, options, nullptr);
    sampler->warm_up({});
    constexpr int iterations = 20;
    Draw draw;
    return seconds_of([&] {
               for (int i = 0; i < iterations; ++i) sampler->advance(0, draw, {});
           }) /
           iterations;
}

/// Prints the seconds of a whole fit by the phase that it reports, then what a gradient costs and how many it took.
void profile(const std::string& path, const Settings& settings) {
    using Clock = std::chrono::steady_clock;
    std::mutex mutex;
    std::vector<std::pair<std::string, double>> phases{{"Reading the file", 0}};
    std::string current = phases.front().first;
    Clock::time_point since = Clock::now();
    const auto seconds_in = [&](const std::string& name) -> double& {
        const auto found = std::ranges::find(phases, name, &std::pair<std::string, double>::first);
        return (found != phases.end() ? *found : phases.emplace_back(name, 0)).second;
    };
    const Job job({}, [&](const Progress& progress) {
        const std::scoped_lock lock(mutex);
        const Clock::time_point now = Clock::now();
        seconds_in(std::exchange(current, progress.phase)) +=
            std::chrono::duration<double>(now - std::exchange(since, now)).count();
    });
    const Project project{.table = std::make_shared<Table>(read_table(path))};
    const std::shared_ptr<const Run> run = fit(project.table, settings, job);
    job.report("Saving the project", 0);
    save_project(project.with_run(run), "profile.gpkg");
    job.report("", 0);
    for (const auto& [name, seconds] : phases) std::cout << fmt::format("{:8.2f} s  {}\n", seconds, name);

    const Problem problem =
        select_model(run->data->observations(run->data->rows_with(Role::train)), settings.engine).problem;
    Approximation approximation(problem, 1, {});
    const Position position = approximation.whitening().position_of(approximation.centre());
    constexpr int repeats = 200;
    const double gradient = seconds_of([&] {
                                parallel_each(2, [&](std::size_t side) {
                                    Position slope;
                                    for (int k = 0; k < repeats; ++k)
                                        approximation.density(side).evaluate(position, slope, false);
                                });
                            }) /
                            repeats;
    std::cout << fmt::format(
        "{:.0f} ns a site; the draws took as long as {:.0f} gradients for each effective one\n",
        1e9 * gradient / problem.sites(),
        2 * seconds_in("Drawing from the posterior") / gradient / run->convergence.value().ess_median);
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
        const std::vector<std::string> words(argv + 1, argv + argc);
        if (words.at(0) == "profile") {
            bsps::profile(words.at(1), {.response = words.at(2), .test_column = "split", .test_value = "test"});
            return 0;
        }
        std::cout << bsps::measure(words) << '\n';
        return 0;
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
