#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/base/names.h"

/// Each surface may follow covariates x as well as the place s:
///
///     surface_j(s, x) = surface_j(s) + Σ_k θ_jk φ_k(x)
///
/// This is hierarchical stacking (Yao, Pirš, Vehtari and Gelman, 2022). The terms φ are fixed before the fit.
namespace bsps {

enum class CovariateKind : std::uint8_t { number, category, season };
template <>
struct Names<CovariateKind> {
    static constexpr std::array list{"number", "category", "season"};
};

/// Something that the weights may follow.
struct WeightCovariate {
    std::string name;
    CovariateKind kind = CovariateKind::number;
    /// By row: a number, a category's position in its list, or the share of the year that has passed. Any may be
    /// missing.
    std::vector<double> values;
};
using WeightCovariates = std::vector<WeightCovariate>;

WeightCovariates subset(const WeightCovariates& covariates, const std::vector<std::size_t>& rows);
/// One value for each covariate.
std::vector<double> values_at(const WeightCovariates& covariates, std::size_t row);

/// The terms of one covariate. Each has the mean zero over the training rows, and is zero for a missing value.
///
/// A category has an indicator. A number has √2 cos(π k u) / k, where u is its rank from 0 to 1. Those are the first
/// terms of a random walk in u, so the curve depends on no unit or transform, and is flat beyond the training values.
/// The season has the sines and cosines of the year and the half-year, likewise divided by k.
struct CovariateTerms {
    CovariateKind kind = CovariateKind::number;
    std::vector<double> quantiles;  ///< Of a number: distinct training values, between which the rank is linear.
    std::vector<double> ranks;
    std::vector<double> means;  ///< By term.

    static CovariateTerms of(const WeightCovariate& training);
    std::size_t size() const { return means.size(); }
    void evaluate(double value, std::span<float> terms) const;
};

/// Those of all covariates, one after another.
struct WeightTerms {
    std::vector<CovariateTerms> covariates;

    static WeightTerms of(const WeightCovariates& training);
    /// The position of a covariate's first term.
    std::size_t first(std::size_t covariate) const;
    std::size_t size() const { return first(covariates.size()); }
    /// From one value for each covariate. With no values, all terms are zero, as for an average row.
    void evaluate(std::span<const double> values, std::span<float> terms) const;
};

}  // namespace bsps
