#pragma once

#include "core/model/family.h"

namespace bsps {

/// What the families share whose response, from 0 to 1, has the mean logistic(link).
class LogisticFamily : public FamilyModel {
public:
    using FamilyModel::FamilyModel;

    Scale usual_scale(const std::vector<double>& values, std::span<const double> response) const override;
    Scaling scaling(std::span<const double> response, std::span<const double> log_exposure) const override;
    Likelihood likelihood(const Observations& data) const override;
    RowInformation information(double at, double dispersion, double tail) const override;
    /// The mean of the logistic of a normal variable is nearly that of its mean over this root (MacKay, 1992).
    double field_location(double at, double variance) const override {
        return at * std::sqrt(1 + std::numbers::pi * variance / 8);
    }

    Loss loss(double response, double at) const override;
    Working working(double response, double at) const override;
    double null_link(std::span<const double> response, std::span<const double> offset,
                     std::span<const double> weight) const override;
    std::pair<double, double> to_average(double response, double base, double offset) const override;
    double from_average(double average, double base) const override;
};

}  // namespace bsps
