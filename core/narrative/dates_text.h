#pragma once

#include "core/narrative/findings.h"

/// What a run's dates add to its words.
namespace bsps {

/// Which question a test of dated rows answers, and which it does not. Empty without dates.
std::string question_text(std::optional<TestedOn> tested_on);

/// One unknown of a date's field, in the units that are reported.
struct FieldTerm {
    std::string name;
    std::string meaning;
    double between;  ///< In each field of the DateModel. Missing if that lacks it.
    double carried;
};
std::vector<FieldTerm> field_terms(const Run& run);
/// The fields and their estimates, as lines. Empty without them.
std::vector<std::string> field_statement(const Run& run);

/// Each candidate's root mean squared error over the rows with a response, by stretch of dates.
struct ErrorsByPeriod {
    std::vector<double> middles;
    std::vector<std::string> names;           ///< Of the stretches.
    std::vector<std::vector<double>> errors;  ///< By candidate, then stretch.

    /// By month or year where that gives a chart's worth, and else in equal stretches. The run must have dates.
    static ErrorsByPeriod of(const Run& run);
};
Finding when_is_each_best(const Run& run);
/// `place` is a station's or an area's name.
Finding how_it_changes(const Run& run, const std::string& place, const std::vector<Series::Step>& steps);

}  // namespace bsps
