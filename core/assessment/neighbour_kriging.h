#pragma once

#include <Eigen/Core>

#include "core/candidates/learner.h"
#include "core/data/dataset.h"

namespace bsps {

/// Kriges any values of the training rows to some target rows, from the nearest sites and never from a target itself.
/// It does so under each of a few ratios of the field's variance to the noise's, so that a caller can choose.
class NeighbourKriging {
public:
    struct Layout {
        double range = 1;
        Kernel kernel = Kernel::exponential;
        bool within_dates = false;   ///< A target sees only the rows of its own date.
        bool with_own_site = false;  ///< It sees the other rows at its own place.
    };

    /// `weights` are the training rows' precisions, by row of the data.
    NeighbourKriging(const Dataset& data, const std::vector<double>& weights, const Rows& targets, const Layout& layout,
                     const Job& job);

    std::size_t ratios() const { return coefficients_.size(); }
    /// The rows at which values are needed. The targets come first, in their order.
    const Rows& members() const { return members_; }
    /// The weighted sums over each site, as its columns, of values that have a column for each member.
    Eigen::MatrixXd site_sums(const Eigen::MatrixXd& values) const;
    /// The values of the first `count` targets, less what is kriged there.
    Eigen::MatrixXd errors(const Eigen::MatrixXd& values, const Eigen::MatrixXd& sums, std::size_t ratio,
                           std::size_t count) const;

private:
    static constexpr std::size_t neighbours = 10;
    /// A target's neighbours, by their positions among the sums. Any that it lacks have no coefficient.
    using Neighbours = std::array<std::uint32_t, neighbours>;
    /// On the neighbours' sums, and last on the target's own value, which its own site's sum may hold.
    using Coefficients = std::array<float, neighbours + 1>;
    struct Sites;

    void find_neighbours(const Dataset& data, const Sites& sites, const Layout& layout, Rows& counts);
    void number_members(const Sites& sites, const std::vector<double>& weights, const Rows& counts);

    Rows members_;
    std::vector<Neighbours> neighbours_;
    std::vector<std::vector<Coefficients>> coefficients_;                      ///< By ratio, then target.
    std::vector<std::vector<std::pair<std::uint32_t, double>>> site_members_;  ///< With their weights.
};

}  // namespace bsps
