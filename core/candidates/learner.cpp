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

std::pair<double, double> Sample::plausible_links() const {
    const auto [least, most] = std::ranges::minmax(response);
    if (logged) return {least - std::numbers::ln2, most + std::log(1.25)};
    if (family->additive) return {least - (most - least) / 2, most + (most - least) / 2};
    const double base = null_link();
    if (family->background) return {base - 4, base + 4};
    if (family->link.probability) return {base - 10, base + 10};
    double highest = base;
    for (std::size_t i = 0; i < size(); ++i) highest = std::max(highest, std::log(1.5 * response[i] + 1) - offset[i]);
    return {base - 10, std::min(highest, base + 10)};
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
