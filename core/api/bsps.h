#pragma once

#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

/// Bayesian Spatial Predictive Synthesis from C++. This is the only installed header, and it stays compatible.
namespace bsps::api {

/// Every fault of the input or the machine. The message names the cause.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Each field takes the text of the `bsps fit` option of the same name. What is left empty is detected or defaulted.
struct Options {
    std::string response;
    std::string x;
    std::string y;
    std::string crs;
    std::string id;
    std::string family;
    std::string exposure;
    std::vector<std::string> candidates;  ///< NAME=SOURCE
    std::vector<std::string> models;      ///< NAME=KIND:COLUMN,...
    std::string test;                     ///< COLUMN=VALUE
    std::string method;
    std::string priors;
    unsigned seed = 1;
    /// Any other option of an analysis, by its flag without the dashes, such as {"level", "0.9"}.
    std::vector<std::pair<std::string, std::string>> others;
};

/// Numeric export columns by name, such as "predicted" or "weight_NAME", with NaN for skipped rows.
using Columns = std::map<std::string, std::vector<double>>;

/// A fitted synthesis. Immutable and cheap to copy. Every function throws Error on a fault.
class Synthesis {
public:
    static Synthesis fit(const std::string& data_path, const Options& options);
    /// The latest run of a project file.
    static Synthesis load(const std::string& project_path);

    /// As `bsps summary --json` prints it.
    std::string summary_json() const;
    /// One entry for each row of the data.
    Columns results() const;
    /// One entry for each row of a file of new points.
    Columns predict(const std::string& points_path) const;

    /// These replace an existing file atomically.
    void save(const std::string& project_path) const;
    void export_weights(const std::string& geotiff_path) const;

private:
    struct State;
    explicit Synthesis(std::shared_ptr<const State> state);

    std::shared_ptr<const State> state_;
};

}  // namespace bsps::api
