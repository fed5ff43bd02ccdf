#pragma once

#include "core/analysis/area_means.h"
#include "core/analysis/error_model.h"

namespace bsps {

/// Draws that are joint over a sample of an area's places, and the intervals that follow for the whole area.
class JointSample {
public:
    /// More would not change an interval.
    static constexpr std::size_t most_members = 1500;

    /// `members` are all `total` places, or a fair sample of them.
    JointSample(const ErrorModel& model, std::vector<PredictedPlace> members, std::size_t total);

    /// Of the mean of new observations, in a run without dates. `centre` is the mean prediction over all the places.
    IntervalEstimate mean(double centre);
    /// Of the share at which a new observation would exceed a limit. `centre` is the mean chance of that over all the
    /// places or, if it is missing, over the members.
    IntervalEstimate share_above(double limit, double centre = missing) const;

private:
    const Run& run_;
    std::vector<PredictedPlace> members_;
    double thinning_;  ///< What is independent averages out over all the places, and not only over the members.
    Random random_;
    std::vector<ErrorParts> parts_;
    Eigen::ArrayXXf shared_;  ///< The errors on the link scale that others share, with a column for each member.
    std::vector<double> independent_;
    std::vector<double> design_effects_;
    Eigen::ArrayXf normals_;
};

/// The normal score that a place's error must pass for a new observation to exceed a limit. It is finite.
double score_to_exceed(double chance_of_exceeding);

}  // namespace bsps
