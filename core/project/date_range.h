#pragma once

#include "core/project/run.h"
#include "core/project/view.h"

namespace bsps {

/// The dates of a run that a result is for.
struct DateRange {
    DateAxis axis;
    std::vector<double> dates;  ///< Empty for a run without dates.
    Summing summing = Summing::each;

    /// Throws UsageError if the dates cannot be read, or the run has none or cannot sum over them.
    static DateRange of(const Run& run, const When& when);
    /// The same, but a run that cannot give those dates gives its usual one, and a map of many gives their mean.
    static DateRange of_map(const Run& run, const When& when);

    bool is_summed() const { return summing != Summing::each; }
    /// In which a row's date and one of `dates` count as the same.
    DateUnit series_unit() const;
    /// That one date alone. A range without dates stays as it is.
    DateRange last() const;
    When when() const;
    /// For people: "1983-07-05", "1983-07-01 to 1983-07-31" or "total of 1983-07-01 to 1983-07-31". Empty without
    /// dates.
    std::string text() const;
    /// A title or caption, followed by that.
    std::string dated(const std::string& label) const;
    /// A sentence, with the dates in words.
    std::string dated_sentence(const std::string& sentence) const;
    /// Of each date.
    std::vector<std::string> texts() const;
    /// The usable rows of the run that lie in it, or all of them if it has no dates.
    Rows rows(const Run& run) const;
};

/// The last date on which a dated run has a training row.
double last_date(const Run& run);
/// Those on which it has rows, in order.
std::vector<double> dates_with_rows(const Run& run);
/// Its dates from the first row's to the last's, as far as a slider can hold them.
std::vector<double> all_dates(const Run& run);

}  // namespace bsps
