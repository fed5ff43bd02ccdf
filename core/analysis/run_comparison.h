#pragma once

#include "core/analysis/row_matching.h"
#include "core/analysis/sheet.h"
#include "core/io/files.h"

namespace bsps {

/// An option that two runs do not share, as the command line spells it. An empty text stands for its default.
struct OptionChange {
    std::string flag;
    std::string first;
    std::string second;
};
/// Without those that change no number. Each candidate that only one of them has is a change of its own.
std::vector<OptionChange> option_changes(const Run& first, const Run& second);

/// What differs between two runs.
struct RunComparison {
    /// On the rows that both are judged on, each of which either held out or left out in turn.
    struct PairedScores {
        std::size_t rows;
        Metric metric;
        double first;
        double second;
        Estimate change;  ///< The second's score less the first's.
        Answer second_is_better;
    };
    /// How the first predicted the responses that only the second has.
    struct NewRows {
        std::size_t rows;
        Scores scores;
        double mean_miss;
        std::size_t inside;  ///< Their intervals.
    };

    std::vector<OptionChange> options;
    RowMatch rows;
    std::optional<PairedScores> scores;
    std::optional<NewRows> new_rows;
    Notices warnings;

    static RunComparison of(const Run& first, const Run& second, const Job& job = {});
};

RowMatch matched_rows(const Run& first, const Run& second);

/// Writes the bands `difference`, which is the second's prediction less the first's, `first` and `second`, on the cells
/// of the second. Returns the warnings.
Notices export_difference(const Run& first, const Run& second, const std::vector<std::string>& fixed, const When& when,
                          RasterLayout layout, const StagedFile& file, const Job& job = {});

}  // namespace bsps
