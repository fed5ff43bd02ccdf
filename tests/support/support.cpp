#include "tests/support/support.h"

#ifdef _WIN32
#include <process.h>
#endif

#include <fstream>
#include <sstream>
#include <thread>

#include "core/base/random.h"
#include "core/base/system.h"
#include "core/io/reader.h"

namespace bsps::test {

namespace {

#ifdef _WIN32
/// Under Wine, a path without a drive means the same to Linux.
std::filesystem::path temporary_files() {
    return "/tmp";
}

/// Wine can start a program of Linux, but not wait for it.
void run_with_bash(const std::string& script, const std::string& last_output) {
    _spawnl(_P_NOWAIT, "/bin/bash", "bash", ('"' + script + '"').c_str(), nullptr);
    while (!std::filesystem::exists(last_output)) std::this_thread::sleep_for(std::chrono::milliseconds(10));
}
#else
std::filesystem::path temporary_files() {
    return std::filesystem::temp_directory_path();
}

void run_with_bash(const std::string& script, const std::string& /*last_output*/) {
    EXPECT_EQ(std::system(fmt::format("bash '{}'", script).c_str()), 0);
}
#endif

}  // namespace

Scratch::Scratch() : folder_(os::make_private_folder(temporary_files() / "bsps test é ").generic_string()) {}

Scratch::~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
}

std::string Scratch::write(const std::string& name, const std::string& contents) const {
    std::ofstream(folder_ / name, std::ios::binary) << contents;
    return *this / name;
}

std::vector<std::string> Scratch::files() const {
    std::vector<std::string> names;
    for (const auto& entry : std::filesystem::directory_iterator(folder_))
        names.push_back(entry.path().filename().string());
    std::ranges::sort(names);
    return names;
}

Scratch::Outcome Scratch::run(const std::string& command) const {
    const Scratch logs;
    const std::string script =
        logs.write("script", fmt::format("cd '{}'\nPATH='{}':$PATH\n{}\n", folder_.string(), BSPS_BINARY_DIR, command));
    const std::string runner = logs.write(
        "runner", fmt::format("cd '{}'; bash '{}' >out 2>err; echo $? >last; mv last status\n", logs / "", script));
    run_with_bash(runner, logs / "status");
    return {std::stoi(contents_of(logs / "status")), contents_of(logs / "out"), contents_of(logs / "err")};
}

std::string Scratch::must(const std::string& command) const {
    const Outcome outcome = run("set -e\n" + command);
    EXPECT_EQ(outcome.status, 0) << command << "\n" << outcome.err;
    return outcome.out;
}

void set_environment(const char* name, const char* value) {
#ifdef _WIN32
    _putenv_s(name, value);
#else
    setenv(name, value, 1);
#endif
}

std::string contents_of(const std::string& path) {
    std::ostringstream text;
    text << std::ifstream(path, std::ios::binary).rdbuf();
    return text.str();
}

std::string source_file(const std::string& name) {
    return std::string(BSPS_SOURCE_DIR) + "/" + name;
}

double reference(const std::string& name) {
    static const Table values = read_table(source_file("tests/fixtures/reference.csv"));
    return values.column(name).numbers.front();
}

std::string refusal(const std::function<void()>& action) {
    try {
        action();
    } catch (const InputError& error) {
        return error.what();
    }
    return {};
}

std::vector<std::string> codes(const Notices& notices) {
    std::vector<std::string> result;
    for (const Notice& notice : notices) result.push_back(name_of(notice.code));
    return result;
}

std::string outcome_of(const Run& run, const std::string& rule) {
    const auto found = std::ranges::find(run.decisions, rule, &Decision::rule);
    return found == run.decisions.end() ? "" : found->outcome;
}

double largest_gap(const std::vector<double>& first, const std::vector<double>& second) {
    double gap = first.size() == second.size() && !first.empty() ? 0 : infinity;
    for (std::size_t i = 0; i < std::min(first.size(), second.size()); ++i) {
        gap = std::isnan(first[i]) != std::isnan(second[i]) ? infinity : std::fmax(gap, std::abs(first[i] - second[i]));
    }
    return gap;
}

double rms_gap(const std::vector<float>& first, const std::vector<float>& second) {
    double sum = 0;
    for (std::size_t i = 0; i < first.size(); ++i) sum += square(first[i] - second[i]) / first.size();
    return std::sqrt(sum);
}

std::vector<double> doubles(const std::vector<float>& values) {
    return {values.begin(), values.end()};
}

std::string two_halves_csv(std::size_t rows, Family family, std::uint64_t seed) {
    Random random(seed);
    std::string csv = "id,x,y,response,u,v,district,split,west_mean,west_var,east_mean,east_var\n";
    for (std::size_t row = 0; row < rows; ++row) {
        const double x = random.uniform();
        const double y = random.uniform();
        const double u = random.normal();
        const double v = random.normal();
        const double west = family == families::count() ? 1.5 + 0.7 * u : 2 * u;
        const double east = family == families::count() ? 1.5 + 0.7 * v : 2 * v;
        const double link = x < 0.5 ? west : east;
        double response = link + 0.4 * random.normal();
        if (family == families::binary()) response = random.uniform() < logistic(link) ? 1 : 0;
        if (family == families::count()) response = random.poisson(std::exp(link) * random.gamma(10) / 10);
        csv += fmt::format("{:05},{:.5f},{:.5f},{:.5g},{:.4f},{:.4f},{},{},{:.4f},0.04,{:.4f},0.05\n", row + 1, x, y,
                           response, u, v, x < 0.5 ? "left" : "right", row % 5 == 0 ? "test" : "train", west, east);
    }
    return csv;
}

std::shared_ptr<const Table> table_of(const std::string& csv, const ReadOptions& options) {
    return std::make_shared<Table>(read_text_table(csv, "data.csv", options));
}

Settings halves_settings(Method method) {
    Settings settings{.id = "id", .response = "response", .test_column = "split", .test_value = "test"};
    settings.engine = {.method = method,
                       .priors = method == Method::gibbs ? PriorSet::paper : PriorSet::standard,
                       .warmup = 40,
                       .draws = 60};
    return settings;
}

std::shared_ptr<const Table> with_column(const Table& table, const std::string& name,
                                         const std::function<std::string(std::size_t)>& cell) {
    auto copy = std::make_shared<Table>(table);
    auto column = std::ranges::find(copy->columns, name, &Column::name);
    Column& target = column != copy->columns.end() ? *column : copy->columns.emplace_back();
    target = {.name = name};
    for (std::size_t row = 0; row < table.rows(); ++row) target.add(cell(row));
    interpret(*copy);
    return copy;
}

}  // namespace bsps::test
