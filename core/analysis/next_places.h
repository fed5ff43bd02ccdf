#pragma once

#include "core/io/files.h"
#include "core/project/run.h"
#include "core/project/view.h"

namespace bsps {

inline constexpr std::size_t most_next_places = 500;

/// The places at which further samples would help most.
struct NextPlaces {
    struct Proposal {
        double x;  ///< In the run's CRS.
        double y;
        double gain;  ///< The share of the present loss that it takes away, after those before it.
        double predicted;
    };

    SamplingPlan plan;  ///< It has no threshold if the limit is nowhere in doubt.
    std::vector<Proposal> places;
    /// The present one: the mean variance of the errors that places share or, with a limit, the share of the ground
    /// that is expected to be taken for the wrong side of it.
    double loss = missing;
    Notices warnings;

    /// Of the first so many together.
    double gain_of(std::size_t count) const;
};

/// Empty if the questions ask for none.
std::optional<SamplingPlan> plan_for_next(const Run& run, const Questions& questions);

/// Throws InputError if the run can predict neither cells nor any place that could be sampled.
NextPlaces find_next_places(const Run& run, const SamplingPlan& plan, const Job& job = {});

/// Throws UsageError unless the name is that of a table, a vector format or GPX.
void check_waypoint_format(const std::string& path);
/// Returns the warnings.
Notices export_next_places(const Run& run, const NextPlaces& next, const StagedFile& file, const Job& job = {});

}  // namespace bsps
