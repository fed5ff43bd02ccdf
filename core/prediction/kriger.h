#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/base/aligned.h"
#include "core/inference/posterior.h"
#include "core/model/conditioner.h"
#include "core/model/predictive.h"
#include "core/spatial/near_sites.h"
#include "core/spatial/point_index.h"

namespace bsps {

/// What carrying a posterior to other places needs, prepared once. Immutable, so threads may share it.
///
/// Every kept draw is kriged with the weights averaged over the posterior of the range. The weights barely depend on
/// the range, and this makes a prediction one small solve instead of one a draw.
class Kriger {
public:
    explicit Kriger(std::shared_ptr<const Posterior> posterior);
    ~Kriger();
    Kriger(const Kriger&) = delete;
    Kriger& operator=(const Kriger&) = delete;

    const Posterior& posterior() const { return *posterior_; }
    const Hyper& mean_hyper() const { return mean_hyper_; }
    /// Places farther than this from every site count as far from the data.
    double reach() const { return reach_; }
    double distance_to_data(const Point& place) const { return index_.closest(place).second; }

private:
    friend class LocalPosterior;
    struct DenseFactors;
    void take_one_range_each();

    std::shared_ptr<const Posterior> posterior_;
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

/// The posterior of the surfaces at one place at a time. Use one per thread.
class LocalPosterior {
public:
    explicit LocalPosterior(const Kriger& kriger);

    void move_to(const Point& place);

    double distance_to_data() const { return distance_; }
    /// Surface 0 is the intercept, in link units.
    double mean(std::size_t surface) const { return means_[surface] * unit(surface); }
    double sd(std::size_t surface) const;
    /// The candidate, counted from 0, with the largest signed weight, and the probability that it is the largest.
    std::pair<std::size_t, double> leader() const;
    /// The prediction from the candidates' means and variances here, on the link scale.
    Prediction predict(std::span<const double> means, std::span<const double> variances) const;
    /// The variance of a continuous response's noise here, in link units.
    double noise(const Hyper& hyper) const {
        return (hyper.noise() + hyper.local_noise() * excess_noise_) * square(unit(0));
    }

    /// How much a training row at the nearest site counted, if it had this prediction.
    double row_power(const Prediction& p) const {
        return posterior_.site_power[nearest_] *
               std::fmin(p.noise_variance / square(unit(0)) / posterior_.least_variance, 1);
    }
    /// A surface at a site in one kept draw.
    double draw(std::size_t surface, std::size_t index) const {
        return (means_[surface] + draws_[surface * padded_ + index]) * unit(surface);
    }

private:
    double unit(std::size_t surface) const { return surface == 0 ? posterior_.scaling.scale : 1; }
    /// The part of a candidate's variance that counts, to be multiplied by its weight².
    double counted_variance(std::size_t surface, double variance) const;
    void stand_at(std::uint32_t site);
    void find_weights(const Point& place);
    void sort_neighbours();
    void find_dense_weights(const Point& place);

    const Kriger& kriger_;
    const Posterior& posterior_;
    std::size_t surfaces_;
    std::size_t padded_;
    NearSites near_;
    Conditioner conditioner_;
    Conditioner intercept_conditioner_;  ///< Used if its kernel is another.
    std::size_t nearest_ = 0;
    double distance_ = 0;
    double excess_noise_ = 0;
    std::vector<std::uint32_t> neighbours_;
    std::vector<double> squared_distances_;
    std::vector<double> fading_;
    std::vector<double> weights_;  ///< By surface, then neighbour.
    std::vector<float> scales_;
    std::vector<const std::int8_t*> sources_;
    std::vector<float> means_;
    std::vector<float> spreads_;  ///< The sd that the neighbours leave.
    std::vector<double> variances_;
    Floats draws_;  ///< Deviations from the mean, by surface, then kept draw.
};

}  // namespace bsps
