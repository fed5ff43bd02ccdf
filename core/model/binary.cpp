#include "core/model/logistic.h"
#include "core/model/polya_gamma.h"

namespace bsps {
namespace {

/// Yes or no, with the probability logistic(link).
class Binary final : public LogisticFamily {
public:
    Binary()
        : LogisticFamily(
              {.name = "binary",
               .label = "Yes or no",
               .link = logit_link(),
               .classes = true,
               .published = true,
               .metrics = {Metric::auc, Metric::brier, Metric::log_loss},
               .squared_error = Metric::brier,
               .intercept_sd = 2,
               .overdispersed = false,
               .boosting = "binary:logistic",

               .observed_axis = "Share of ones",
               .trust_question = "Can the probabilities be trusted?",
               .if_constant =
                   "{}: the response \"{}\" has only one class in the training rows. Both 0 and 1 are needed."}) {}

    Working augment(double response, double at, const Hyper&, Random& random) const override {
        return {draw_polya_gamma(at, random), response - 0.5};
    }
};

}  // namespace

Family families::binary() {
    static const Binary model;
    return Family(model);
}

}  // namespace bsps
