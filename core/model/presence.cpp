#include <algorithm>

#include "core/model/logistic.h"

namespace bsps {
namespace {

const Link& suitability_link() {
    static const Link link = [] {
        Link result = logit_link();
        result.response_caption = "relative suitability ({})";
        result.caption = "log relative density";
        return result;
    }();
    return link;
}

/// Records against background points. With both sides given the same total weight, the odds estimate the density of
/// records over that of the background, which is a point process's intensity up to a factor (Fithian and Hastie, 2013).
/// So 0.5 is a place with the average density, however many background points there are.
class Presence final : public LogisticFamily {
public:
    Presence()
        : LogisticFamily({.name = "presence",
                          .label = "Presence only",
                          .link = suitability_link(),
                          .classes = true,
                          .background = true,
                          .metrics = {Metric::auc, Metric::boyce},
                          .squared_error = Metric::auc,
                          .intercept_sd = 1,
                          .overdispersed = false,
                          .boosting = "binary:logistic",

                          .observed_axis = "Share of records",
                          .trust_question = "Do records gather where the map is high?",
                          .if_constant = "{}: the response \"{}\" needs both records (1) and background points (0) in "
                                         "the training rows. Draw background points (--background), or add them."}) {}

    std::vector<double> row_weights(std::span<const double> response, std::vector<double>) const override {
        const double records = std::ranges::count(response, 1.0);
        const double others = response.size() - records;
        std::vector<double> weights;
        weights.reserve(response.size());
        for (const double value : response)
            weights.push_back(std::min(value > 0 ? others / records : records / others, 1.0));
        return weights;
    }

    Scaling scaling(std::span<const double>, std::span<const double>) const override { return {}; }
};

}  // namespace

Family families::presence() {
    static const Presence model;
    return Family(model);
}

}  // namespace bsps
