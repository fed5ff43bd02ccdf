#include "core/candidates/learner.h"

#include "core/base/random.h"
#include "core/candidates/gwr.h"
#include "core/candidates/regression.h"
#include "core/candidates/spatial_regression.h"
#include "core/candidates/trees.h"

namespace bsps {

Sample Sample::subset(const Rows& chosen) const {
    return {
        frame, family, select(rows, chosen), select(response, chosen), select(offset, chosen), select(weight, chosen),
        seed};
}

Sample Sample::reweighted(std::size_t replicate) const {
    Sample result = *this;
    Random random(seed, Stream::learner, 1000 + replicate);
    for (double& value : result.weight) value *= random.exponential();
    const double average = mean(result.weight);
    for (double& value : result.weight) value /= average;
    return result;
}

std::unique_ptr<Learner> make_learner(LearnerKind kind) {
    switch (kind) {
        case LearnerKind::linear:
        case LearnerKind::quadratic:
        case LearnerKind::gam: break;
        case LearnerKind::gwr: return make_gwr();
        case LearnerKind::spatial: return make_spatial_regression();
        case LearnerKind::boosted:
        case LearnerKind::forest: return make_trees(kind);
    }
    return make_regression(kind);
}

double deviance(Family family, double response, double link) {
    if (family == Family::gaussian) return square(response - link);
    if (family == Family::binary) return 2 * (softplus(link) - response * link);
    return 2 * (std::exp(link) - response + (response > 0 ? response * (std::log(response) - link) : 0));
}

}  // namespace bsps
