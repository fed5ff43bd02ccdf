#pragma once

#include "core/analysis/series.h"
#include "core/io/vector/point_writer.h"

namespace bsps {

/// The mean over each district or polygon.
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
    };

    AreaPlan plan;
    DateRange range;  ///< It has no dates if the means are over all rows.
    std::vector<Area> areas;
    std::vector<std::string> fields;  ///< Of the polygons, to choose their names from.
    Notices warnings;
};

/// Throws InputError if the plan names neither a column nor a file of polygons.
AreaMeans find_area_means(const Run& run, const AreaPlan& plan, const KeptShapes& kept = {}, const Job& job = {});

/// One record an area or, for a range that is not summed, an area and date, with its polygons or its centre in the
/// formats that have geometry. Returns the warnings.
Notices export_area_means(const Run& run, const AreaMeans& means, const StagedFile& file, const Job& job = {});

}  // namespace bsps
