#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/base/job.h"
#include "core/model/observations.h"
#include "core/spatial/point_index.h"

/// A row's dispersion is σ² exp(γ′z), where z holds features of the row that are fixed before the fit:
///
/// - the level of the candidates' average;
/// - their disagreement, as the log of the variance between them;
/// - their stated variances, as the mean of the logs;
/// - the log of how much the responses scatter at the sites around.
///
/// No weight enters z, so a fit cannot shed variance by bending the weights. Without the last feature, a noisy district
/// would be fitted by large weights of opposite signs, and the posterior would have a mode for each sign.
namespace bsps {

using Features = std::array<double, feature_count>;

/// How the features are made, in the model's scaled units. Those of a typical training row are zero. None is followed
/// beyond the range of the bulk of the training rows, since a slope that they have taught says nothing there.
struct FeatureScales {
    std::vector<double> typical_variances;  ///< By candidate. Zero for one that states none.
    std::vector<double> highest_variances;  ///< Likewise.
    double typical_disagreement = 0;
    std::vector<float> scatter;  ///< By site: that feature itself. Empty if it is not used.
    std::vector<double> centres = std::vector<double>(feature_count);
    double lowest_level = 0;
    double highest_level = 0;
    double highest_disagreement = 0;

    double scatter_at(std::size_t site) const { return scatter.empty() ? 0 : scatter[site]; }
    Features of(Family family, const RowForecasts& row, double local_scatter) const;
    /// The factor on the variance of a site's own shares, where the candidates disagree by this much. Without it, the
    /// sites that tell the candidates apart most clearly would say the least about the weights at a new one.
    double share_damping(double disagreement) const {
        return typical_disagreement > 0 ? 1 / (1 + disagreement / typical_disagreement) : 1;
    }
    bool states_uneven_variance(std::size_t candidate) const {
        return !highest_variances.empty() && highest_variances[candidate] > typical_variances[candidate];
    }
    /// How many times less sure a candidate is than at nearly all training rows, as in a gap in the data. At least 1.
    double excess_variance(std::size_t candidate, double variance) const;
};

/// The variance between the candidates' means.
double disagreement(const RowForecasts& row);

/// Learns all but `scatter` from the training rows, in scaled units.
FeatureScales feature_scales(const Observations& data);

/// By site, the log of the residuals' mean square at its 40 nearest other sites, over what is typical. Site i has the
/// rows first_row[i] .. first_row[i + 1].
std::vector<float> local_scatter(std::span<const Point> sites, const PointIndex& index,
                                 std::span<const double> residuals, std::span<const std::size_t> first_row,
                                 const Job& job);

double dispersion_of(const Hyper& hyper, const Features& features);

}  // namespace bsps
