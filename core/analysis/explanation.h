#pragma once

#include "core/analysis/comparables.h"
#include "core/analysis/link_parts.h"

namespace bsps {

/// How the prediction of one of a run's rows came about.
struct Explanation {
    struct Part : LinkParts::Part {
        /// In the response's units: its share of the link's whole change, times the prediction's.
        double amount = 0;
        std::string own;  ///< A covariate's value in this row, and in a typical one.
        std::string typical;
    };

    std::size_t row = 0;
    std::string name;
    /// The row's cells, but for the coordinates, the response and the candidates. The covariates come first.
    std::vector<std::pair<std::string, std::string>> attributes;
    double predicted = missing;
    double base = missing;  ///< The prediction of a typical row.
    std::vector<Part> parts;
    std::vector<double> guesses;  ///< Of each candidate on its own. Missing where it had none.
    Comparables comparables;

    /// Throws InputError for a row that was skipped.
    static Explanation of(const Run& run, std::size_t row, const Job& job = {});
};

/// A row by its ID or, in a run without IDs, by its number from 1. `date` picks among the rows of one ID. Throws
/// InputError unless there is exactly one.
std::size_t find_row(const Run& run, const std::string& id, const std::string& date = {});
/// What `find_row` takes.
std::string id_of_row(const Run& run, std::size_t row);
/// For people: from a column of names or IDs, or else "Row 12".
std::string row_name(const Run& run, std::size_t row);

}  // namespace bsps
