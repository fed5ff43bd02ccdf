#pragma once

#include "core/dates/dated_block.h"

namespace bsps {

/// What the readings say of each period's scale: calm dates have an even map, and stormy ones a rough one. The logs of
/// the scales are normal, with a mean and a spread that are learned, so dates that are alike keep like scales.
class DateScales {
public:
    /// What a scale is wanted for, which decides the moment of its posterior that stands for it.
    enum class Use : std::uint8_t { learning, prediction };

    explicit DateScales(const Timeline& timeline);

    /// Adds the likelihood of a block that lies in one period. Threads may add to different periods at once. `means`
    /// are the field's before any row is seen.
    void add(const DatedBlock& block, const Eigen::VectorXd& means, const DateField& field);
    /// Sets the field's scales with their spread and memory, and moves their common factor into its variances.
    void apply_to(DateField& field, Use use) const;

private:
    const Timeline& timeline_;
    Eigen::ArrayXXd log_likelihoods_;  ///< A row for each scale of a grid, and a column for each period.
};

}  // namespace bsps
