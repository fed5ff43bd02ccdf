#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <filesystem>
#include <functional>
#include <string>

#include "core/analysis/fit.h"

namespace bsps::test {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

/// A folder that is removed with all in it.
class Scratch {
public:
    Scratch();
    ~Scratch();
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;

    std::string operator/(const std::string& name) const { return (folder_ / name).generic_string(); }
    /// Returns the file's path.
    std::string write(const std::string& name, const std::string& contents) const;
    std::vector<std::string> files() const;

    struct Outcome {
        int status;
        std::string out;
        std::string err;
    };
    /// Runs a shell command in this folder, with the programs under test on its path.
    Outcome run(const std::string& command) const;
    /// The same, failing the test unless the command succeeds. Returns its output.
    std::string must(const std::string& command) const;

private:
    std::filesystem::path folder_;
};

void set_environment(const char* name, const char* value);
std::string contents_of(const std::string& path);
std::string source_file(const std::string& name);
/// A value that R computed; see fixtures/make_reference.R.
double reference(const std::string& name);

/// The message of the InputError that `action` throws; empty if it throws none.
std::string refusal(const std::function<void()>& action);
std::vector<std::string> codes(const Notices& notices);
/// Of the run's first decision by this rule. Empty if it has none.
std::string outcome_of(const Run& run, const std::string& rule);
double largest_gap(const std::vector<double>& first, const std::vector<double>& second);
double rms_gap(const std::vector<float>& first, const std::vector<float>& second);
std::vector<double> doubles(const std::vector<float>& values);

/// A CSV on the unit square where the candidate "west" is right for x < 0.5 and "east" elsewhere. Every fifth row has
/// split = test. It also has the covariates u and v, an id and a district.
std::string two_halves_csv(std::size_t rows, Family family = families::gaussian(), std::uint64_t seed = 1);
std::shared_ptr<const Table> table_of(const std::string& csv, const ReadOptions& options = {});
/// Settings for that table, with a short run.
Settings halves_settings(Method method = Method::vb);
/// A copy of the table with each cell of one column replaced.
std::shared_ptr<const Table> with_column(const Table& table, const std::string& name,
                                         const std::function<std::string(std::size_t)>& cell);

}  // namespace bsps::test
