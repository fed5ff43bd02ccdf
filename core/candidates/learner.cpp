#include "core/candidates/learner.h"

#include "core/base/random.h"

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
            logged};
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
