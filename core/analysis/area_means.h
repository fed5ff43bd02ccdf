#pragma once

#include "core/analysis/series.h"
#include "core/io/vector/point_writer.h"

namespace bsps {

struct IntervalEstimate {
    double value = missing;
    double lower = missing;
    double upper = missing;

    IntervalEstimate times(double factor) const {
        return {factor * value, factor * (factor < 0 ? upper : lower), factor * (factor < 0 ? lower : upper)};
    }
};

/// The mean over each district or polygon, or over the whole study area.
struct AreaMeans {
    struct Area {
        std::string name;
        std::vector<std::size_t> rows;  ///< That lie in it and are not skipped.
        std::vector<Path> outline;      ///< In the run's CRS. Empty for the districts of a column.
        double observed = missing;
        double predicted = missing;  ///< Missing, like all that follows, if it has no rows or cells.
        double lower = missing;
        double upper = missing;
        std::vector<double> weights;
        std::optional<std::size_t> leader;
        std::vector<Series::Step> series;  ///< If dates were asked for. What is above is then their total or mean.
        Ranking ranking;                   ///< Of the candidates on their own, at its rows.
        double size = missing;  ///< The true area of its cells, in square metres or in a plain plane's own units.
        /// The share of it that is above the plan's threshold, on each date of the range, or just once without dates.
        std::vector<IntervalEstimate> shares_above;
        std::vector<IntervalEstimate> curve;  ///< The same for each of `limits`.

        IntervalEstimate mean() const { return {predicted, lower, upper}; }
    };

    AreaPlan plan;
    DateRange range;  ///< It has no dates if the means are over all rows.
    std::vector<Area> areas;
    std::vector<std::string> fields;  ///< Of the polygons, to choose their names from.
    Notices warnings;
    std::vector<double> limits;  ///< For the curve of the whole study area, unless that has several dates.
};

/// Those that the questions ask for: of their areas, and of the whole study area, which is over its cells if they can
/// be predicted. The limit is left out if the dates allow no share above it.
std::optional<AreaPlan> plan_for_areas(const Run& run, const Questions& questions);
std::optional<AreaPlan> plan_for_whole(const Run& run, const Questions& questions);
/// Whether every candidate and covariate has a value in every cell.
bool has_cells(const Run& run, const std::vector<std::string>& fixed);

/// Throws InputError if the plan names neither a column nor a file of polygons, nor the whole study area.
AreaMeans find_area_means(const Run& run, const AreaPlan& plan, const KeptShapes& kept = {}, const Job& job = {});

/// One record an area or, for a range that is not summed, an area and date, with its polygons or its centre in the
/// formats that have geometry. Returns the warnings.
Notices export_area_means(const Run& run, const AreaMeans& means, const StagedFile& file, const Job& job = {});

}  // namespace bsps
