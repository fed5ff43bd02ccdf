#pragma once

#include <memory>

#include "core/project/run.h"

namespace bsps {

/// The intervals of an area's mean on each date, and of a weighted sum of those means, from draws that are joint over
/// places and dates. Memory does not grow with the dates. Use one per thread.
class DatedMean {
public:
    /// More would not change an interval.
    static constexpr std::size_t most_members = 200;
    struct Member {
        Point place;
        FieldPrediction on_field;
        Prediction prediction;
    };

    /// The errors are drawn at up to `most_members` of `places`, and each member takes those of the nearest. The run
    /// must have a DateModel.
    DatedMean(const Run& run, const std::vector<Point>& places);
    ~DatedMean();
    DatedMean(const DatedMean&) = delete;
    DatedMean& operator=(const DatedMean&) = delete;

    /// Dates must come in order. `members` are all `total` places of this date, or a fair sample of them, and `centre`
    /// is the mean prediction over all. Returns the interval of that mean.
    std::pair<double, double> add(double date, const std::vector<Member>& members, std::size_t total, double centre,
                                  double weight);
    /// Of the weighted sum.
    std::pair<double, double> interval() const;

private:
    struct State;
    const Run& run_;
    std::unique_ptr<State> state_;
};

}  // namespace bsps
