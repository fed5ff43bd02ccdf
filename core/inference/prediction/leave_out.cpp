#include "core/inference/prediction/leave_out.h"

namespace bsps {

namespace {

/// v comes from a few hundred draws, so v W is too rough to be trusted nearer to 1 than this.
constexpr double highest_leverage = 0.9;

}  // namespace

Prediction leave_out(Prediction fitted, double response, double weight, double power, Family family,
                     const Hyper& hyper) {
    Working row{0, 0};
    for (const QuadratureNode& node : normal_quadrature()) {
        const double link = fitted.location + std::sqrt(fitted.normal_variance) * node.position;
        Loss loss = family->fitted_loss(response, link, hyper);
        loss = {weight * loss.value, weight * loss.slope, weight * loss.curvature};
        // The noise of a continuous response is all of its likelihood. Otherwise it soaks up part of the row's pull.
        double share = 1 / (family->additive ? fitted.noise_variance : 1 + loss.curvature * fitted.noise_variance);
        if (const double tail = hyper.tail(); tail > 0) {
            const double misfit = square(loss.slope) * share;
            share *= (tail + 1) / (tail - 2 + misfit);
            loss.curvature = (tail - 2 - misfit) / (tail - 2 + misfit);
        }
        row.weight += node.weight * power * share * loss.curvature;
        row.pull -= node.weight * power * share * loss.slope;
    }
    fitted.normal_variance /= 1 - std::min(fitted.normal_variance * row.weight, highest_leverage);
    fitted.location -= fitted.normal_variance * row.pull;
    return fitted;
}

}  // namespace bsps
