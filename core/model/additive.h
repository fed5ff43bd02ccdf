#pragma once

#include "core/model/family.h"

namespace bsps {

/// What the families share whose response is in the link's units.
class AdditiveFamily : public FamilyModel {
public:
    using FamilyModel::FamilyModel;

    Scale usual_scale(const std::vector<double>&, std::span<const double>) const override { return Scale::response; }

    Loss loss(double response, double at) const override { return {square(at - response) / 2, at - response, 1}; }
    Working working(double response, double at) const override { return {1, response - at}; }
    double null_link(std::span<const double> response, std::span<const double> offset,
                     std::span<const double> weight) const override;
    std::pair<double, double> to_average(double response, double base, double offset) const override {
        return {response - base - offset, 1};
    }
    double from_average(double average, double base) const override { return base + average; }
};

}  // namespace bsps
