#pragma once

#include <memory>
#include <vector>

#include "core/base/aligned.h"
#include "core/inference/posterior.h"
#include "core/prediction/row_noise.h"
#include "core/spatial/point_index.h"

namespace bsps {

/// What carrying a posterior to other places needs, prepared once. Immutable, so threads may share it.
///
/// Every kept draw is kriged with the weights averaged over the posterior of the range. The weights barely depend on
/// the range, and this makes a prediction one small solve instead of one a draw.
class Kriger {
public:
    /// Without `noise`, it is that of the posterior's model.
    explicit Kriger(std::shared_ptr<const Posterior> posterior, std::shared_ptr<const RowNoise> noise = nullptr);
    ~Kriger();
    Kriger(const Kriger&) = delete;
    Kriger& operator=(const Kriger&) = delete;

    const Posterior& posterior() const { return *posterior_; }
    const Hyper& mean_hyper() const { return mean_hyper_; }
    const RowNoise& noise() const { return *noise_; }
    /// Places farther than this from every site count as far from the data.
    double reach() const { return reach_; }
    double distance_to_data(const Point& place) const { return index_.closest(place).second; }

private:
    friend class LocalPosterior;
    struct DenseFactors;
    void take_one_range_each();

    std::shared_ptr<const Posterior> posterior_;
    std::shared_ptr<const RowNoise> noise_;
    PointIndex index_;
    Hyper mean_hyper_;
    double reach_ = 0;
    RangeGrid grid_;
    std::vector<double> knot_share_;     ///< By surface, then knot: the posterior of the range.
    std::vector<double> knot_variance_;  ///< The same, weighted by the surface's variance.
    Floats level_deviations_;            ///< By surface, then kept draw.
    Floats normals_;                     ///< Likewise; the same at every place, so that maps are smooth.
    std::unique_ptr<DenseFactors> dense_;
};

}  // namespace bsps
