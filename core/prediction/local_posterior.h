#pragma once

#include <vector>

#include "core/inference/density/kernels.h"
#include "core/model/conditioner.h"
#include "core/prediction/kriger.h"
#include "core/spatial/near_sites.h"

namespace bsps {

/// The posterior of the surfaces at one place at a time. Use one per thread.
class LocalPosterior {
public:
    explicit LocalPosterior(const Kriger& kriger);

    /// `covariates` are those that the weights follow. Without them, the surfaces are those of an average row.
    void move_to(const Point& place, std::span<const double> covariates = {});
    void move_to(const Dataset& data, std::size_t row) {
        move_to(data.places[row], values_at(data.weight_covariates, row));
    }

    const ModelSpec& model() const { return posterior_.model; }
    const Hyper& mean_hyper() const { return kriger_.mean_hyper(); }
    double distance_to_data() const { return distance_; }
    bool at_site() const { return distance_ == 0; }
    std::size_t nearest_site() const { return nearest_; }
    /// The dispersion's feature of that name.
    double scatter() const { return scatter_; }
    /// Surface 0 is the intercept, in link units. Each includes the covariates' terms and, at a site with several rows,
    /// the site's random effects.
    double mean(std::size_t surface) const { return means_[surface] * unit(surface); }
    double sd(std::size_t surface) const;
    /// The candidate, counted from 0, with the largest signed weight, and the probability that it is the largest.
    std::pair<std::size_t, double> leader() const;
    /// The prediction of a response here, from the candidates' forecasts. It lacks the row's exposure and trials.
    Prediction predict(const RowForecasts& row) const { return model().observed(predict_link(row)); }
    /// That of its link, with the row's noise.
    Prediction predict_link(const RowForecasts& row) const;
    /// The weighted candidates and the covariates' terms alone, in scaled units from the link of nothing: with no
    /// intercept and no site effects.
    /// Its variance is what the neighbours leave of the weights.
    Prediction blend(const RowForecasts& row) const;
    /// The part of its variance that the neighbours leave, for a row in scaled units.
    double kriging_variance(const RowForecasts& row) const;
    /// The intercept's share of that.
    double intercept_kriging_variance() const { return square(spreads_[0]); }
    /// How the link differs from its mean in each kept draw, through the surfaces from `first_surface` on and all
    /// the covariates' terms. Adds to `deviations`.
    void add_link_deviations(const RowForecasts& row, std::size_t first_surface, float* deviations) const;
    /// A surface at a site in one kept draw.
    double draw(std::size_t surface, std::size_t index) const {
        return (means_[surface] + draws_[surface * padded_ + index]) * unit(surface);
    }

private:
    double unit(std::size_t surface) const { return surface == 0 ? posterior_.model.scaling.scale : 1; }
    /// What each surface is multiplied by, in scaled units. Leaves the row in `standardised_`.
    kernels::Lanes factors_of(const RowForecasts& row) const;
    void add_site_effect(std::size_t effect, std::size_t surface);
    /// Lists the draws of a surface's terms as `sources_` and `scales_` from `first` on, and returns their mean.
    double list_terms(std::size_t surface, std::size_t first) const;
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
    double scatter_ = 0;
    mutable RowForecasts standardised_;
    std::vector<std::uint32_t> neighbours_;
    std::vector<double> squared_distances_;
    std::vector<double> fading_;
    std::vector<double> weights_;  ///< By surface, then neighbour.
    std::vector<float> terms_;
    mutable std::vector<float> scales_;
    mutable std::vector<const std::int8_t*> sources_;
    std::vector<float> means_;
    std::vector<float> kriged_;  ///< The same without the site effects and the terms.
    std::vector<float> of_terms_;
    std::vector<float> spreads_;  ///< The sd that the neighbours leave.
    std::vector<double> variances_;
    Floats draws_;  ///< Deviations from the mean, by surface, then kept draw.
};

}  // namespace bsps
