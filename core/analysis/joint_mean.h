#pragma once

#include "core/candidates/kriging/likeliest.h"
#include "core/project/run.h"

namespace bsps {

/// The interval of a mean over many places, from draws that are joint over them. docs/method.md has the reasons.
/// Immutable, so threads may share it.
class JointMean {
public:
    /// More would not change an interval.
    static constexpr std::size_t most_members = 1500;
    struct Member {
        Point place;
        RowForecasts forecasts;
        Prediction prediction;
        std::vector<double> weight_covariates;
    };

    JointMean(const Run& run, const Job& job);

    /// `members` are all `total` places, or a fair sample of them. `centre` is the mean prediction over all.
    std::pair<double, double> interval(std::vector<Member> members, std::size_t total, double centre) const;

private:
    const Run& run_;
    PointIndex index_;
    FieldShape surfaces_;
    std::optional<FieldShape> errors_;  ///< If a candidate interpolates, so that its errors at nearby places agree.
};

}  // namespace bsps
