#include "core/candidates/learner.h"

#include "core/base/random.h"
#include "core/spatial/folds.h"

namespace bsps {

Sample Sample::subset(const Rows& chosen) const {
    return {frame,
            family,
            select(rows, chosen),
            select(response, chosen),
            select(offset, chosen),
            select(weight, chosen),
            seed,
            kernel,
            folding,
            logged,
            error_variance.empty() ? error_variance : select(error_variance, chosen)};
}

std::vector<std::size_t> Sample::folds(std::size_t count, Random& random) const {
    return (folding == Folding::rows ? random_folds : folds_by_place)(select(frame->places, rows), count, random);
}

Sample Sample::reweighted(std::size_t replicate) const {
    Sample result = *this;
    Random random(seed, Stream::learner, 1000 + replicate);
    for (double& value : result.weight) value *= random.exponential();
    const double average = mean(result.weight);
    for (double& value : result.weight) value /= average;
    return result;
}

}  // namespace bsps
