#pragma once

#include "core/analysis/cells.h"
#include "core/analysis/dated_mean.h"

namespace bsps {

/// The mean over a station or an area, date by date.
struct Series {
    struct Step {
        double date;
        std::size_t rows = 0;  ///< Of the run, that lie there on this date.
        double observed = missing;
        double predicted = missing;
        double lower = missing;
        double upper = missing;
        std::vector<double> candidates;  ///< What each says alone. Missing where it had no value.
        std::vector<double> weights;
    };

    std::vector<Step> steps;
    Step whole{missing};  ///< The total or the mean of the steps.
};

/// Builds a series from the rows or the cells of one date after another. Use one per thread.
class SeriesBuilder {
public:
    /// `places` stand for all that will be added.
    SeriesBuilder(const Run& run, const std::vector<Point>& places, Summing summing);

    /// Adds to the present date's places. About `expected` will be added in all. Any `areas` weight them.
    void add(const Dataset& data, const Results& results, const Rows& rows, std::size_t expected,
             std::span<const double> areas = {});
    /// `weight` is this date's in the whole, before a mean divides by the sum of all. `observed` are the run's rows
    /// there.
    void end_date(double date, double weight, const Rows& observed);
    /// A total is missing if any date had no places.
    Series finish();

private:
    const Run& run_;
    Summing summing_;
    DatedMean joint_;
    Series series_;
    std::vector<double> weights_;  ///< Of the steps.
    std::vector<DatedMean::Member> members_;
    std::size_t count_ = 0;
    double area_ = 0;
    double predicted_ = 0;
    std::vector<double> candidates_;
    std::vector<double> candidate_weights_;
};

/// Of some of a run's own rows, on each of the range's dates. With `by_row`, the whole is the mean over the rows, and
/// not over the dates. The run must have a DateModel.
Series series_of_rows(const Run& run, const Rows& rows, const DateRange& range, bool by_row, const Job& job);

/// Of all the rows at the same places as these, on the run's dates. Empty without a DateModel.
Series series_at_places(const Run& run, const Rows& rows, const Job& job);
/// A station's ID or name, if a column has one for it, and else `otherwise` or, without that, words for this row's
/// place.
std::string station_name(const Run& run, std::size_t row, const std::string& otherwise = {});

/// By date of the range, those of the rows that lie on it.
std::vector<Rows> rows_by_date(const Run& run, const Rows& rows, const DateRange& range);

}  // namespace bsps
