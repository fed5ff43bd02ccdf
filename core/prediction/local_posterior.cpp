#include "core/prediction/local_posterior.h"

#include <algorithm>
#include <numeric>

#include "core/base/limits.h"
#include "core/model/kernel.h"
#include "core/prediction/dense_factors.h"
#include "core/prediction/draw_kernels.h"
#include "core/spatial/fading.h"

namespace bsps {
namespace {

constexpr std::size_t fading_neighbours = 3;
static_assert(EngineOptions{}.neighbours + fading_neighbours == Conditioner::usual_count);

}  // namespace

LocalPosterior::LocalPosterior(const Kriger& kriger)
    : kriger_(kriger),
      posterior_(kriger.posterior()),
      surfaces_(posterior_.surfaces()),
      padded_(posterior_.padded_draws()),
      near_(kriger.index_, posterior_.sites),
      conditioner_(kriger.grid_),
      intercept_conditioner_(kriger.grid_, posterior_.model.kernel),
      terms_(posterior_.model.terms.size()),
      means_(surfaces_),
      kriged_(surfaces_),
      of_terms_(surfaces_),
      spreads_(surfaces_),
      variances_(surfaces_),
      draws_(surfaces_ * padded_) {}

void LocalPosterior::find_dense_weights(const Point& place) {
    const std::size_t count = posterior_.sites.size();
    const std::size_t knots = posterior_.grid.knots.size();
    neighbours_.resize(count);
    std::iota(neighbours_.begin(), neighbours_.end(), 0U);
    weights_.assign(surfaces_ * count, 0);
    for (const auto& [kernel, factors] : kriger_.dense_->at_knot) {
        for (std::size_t knot = 0; knot < knots; ++knot) {
            if (factors[knot].rows() == 0) continue;
            const Eigen::VectorXd known = correlations(place, posterior_.sites, posterior_.grid.knots[knot], kernel);
            const Eigen::VectorXd solved = factors[knot].solve(known);
            for (std::size_t j = 0; j < surfaces_; ++j) {
                if (kernel != (j == 0 ? posterior_.model.kernel : Kernel::exponential)) continue;
                Eigen::Map<Eigen::VectorXd>(&weights_[j * count], count) +=
                    kriger_.knot_share_[j * knots + knot] * solved;
                variances_[j] += kriger_.knot_variance_[j * knots + knot] * std::max(1 - solved.dot(known), 0.0);
            }
        }
    }
}

/// By their numbers, so that places with the same neighbours have them in the same order.
void LocalPosterior::sort_neighbours() {
    std::array<std::uint32_t, limits::neighbours + fading_neighbours> sites{};
    std::array<double, sites.size()> fading{};
    for (std::size_t k = 0; k < neighbours_.size(); ++k) {
        const std::size_t rank =
            std::ranges::count_if(neighbours_, [&](std::uint32_t other) { return other < neighbours_[k]; });
        sites[rank] = neighbours_[k];
        fading[rank] = fading_[k];
    }
    std::copy_n(sites.begin(), neighbours_.size(), neighbours_.begin());
    std::copy_n(fading.begin(), fading_.size(), fading_.begin());
}

void LocalPosterior::stand_at(std::uint32_t site) {
    nearest_ = site;
    distance_ = 0;
    scatter_ = model().features.scatter_at(site);
    neighbours_.assign(1, site);
    weights_.assign(surfaces_, 1);
}

void LocalPosterior::find_weights(const Point& place) {
    std::ranges::fill(variances_, 0.0);
    // One site is usually followed by another, which a far shorter search finds.
    if (distance_ == 0) {
        if (const auto [site, gap] = kriger_.index_.closest(place); gap == 0) {
            stand_at(site);
            return;
        }
    }
    // The published model has the plain nearest neighbours.
    const bool fades = !kriger_.dense_ && !model().latent_factors &&
                       posterior_.sites.size() > posterior_.model.neighbours + fading_neighbours;
    const std::size_t wanted = std::min(
        kriger_.dense_ ? 10 : posterior_.model.neighbours + (fades ? fading_neighbours : 0), posterior_.sites.size());
    neighbours_.resize(wanted);
    squared_distances_.resize(wanted);
    // Without fading, a tie for the last neighbour would matter.
    if (fades) {
        near_.find(place, neighbours_, squared_distances_);
    } else {
        kriger_.index_.nearest(place, neighbours_, squared_distances_);
    }
    nearest_ = neighbours_.front();
    distance_ = std::sqrt(squared_distances_.front());
    if (distance_ == 0) {
        stand_at(nearest_);
        return;
    }
    double closeness = 0;
    scatter_ = 0;
    for (std::size_t k = 0; k < wanted; ++k) {
        const double share = squared_distances_.front() / squared_distances_[k];
        closeness += share;
        scatter_ += share * model().features.scatter_at(neighbours_[k]);
    }
    scatter_ /= closeness;
    if (kriger_.dense_) {
        find_dense_weights(place);
        return;
    }
    fading_.clear();
    if (fades) {
        fading_.resize(wanted);
        fade(squared_distances_, fading_);
        sort_neighbours();
    }
    conditioner_.solve(place, posterior_.sites, neighbours_, fading_);
    const bool smooth = posterior_.model.kernel != Kernel::exponential;
    if (smooth) intercept_conditioner_.solve(place, posterior_.sites, neighbours_, fading_);
    const std::size_t knots = kriger_.grid_.knots.size();
    weights_.assign(surfaces_ * wanted, 0);
    for (std::size_t j = 0; j < surfaces_; ++j) {
        const Conditioner& solved = j == 0 && smooth ? intercept_conditioner_ : conditioner_;
        for (std::size_t knot = 0; knot < knots; ++knot) {
            const double share = kriger_.knot_share_[j * knots + knot];
            if (share == 0) continue;
            for (std::size_t k = 0; k < wanted; ++k) weights_[j * wanted + k] += share * solved.weight(k, knot);
            variances_[j] += kriger_.knot_variance_[j * knots + knot] * solved.variance(knot);
        }
    }
}

void LocalPosterior::add_site_effect(std::size_t effect, std::size_t surface) {
    const std::size_t entry = (posterior_.sites.size() + effect) * surfaces_ + surface;
    means_[surface] += posterior_.mean[entry];
    const float unit = posterior_.sd[entry] / Posterior::deviation_unit;
    for (std::size_t s = 0; s < padded_; ++s)
        draws_[surface * padded_ + s] += unit * posterior_.deviations[entry * padded_ + s];
}

double LocalPosterior::list_terms(std::size_t surface, std::size_t first) const {
    double sum = 0;
    for (std::size_t k = 0; k < terms_.size(); ++k) {
        const std::size_t entry = posterior_.first_term() + k * surfaces_ + surface;
        sum += terms_[k] * posterior_.mean[entry];
        scales_[first + k] = terms_[k] * posterior_.sd[entry] / Posterior::deviation_unit;
        sources_[first + k] = &posterior_.deviations[entry * padded_];
    }
    return sum;
}

void LocalPosterior::move_to(const Point& place, std::span<const double> covariates) {
    find_weights(place);
    model().terms.evaluate(covariates, terms_);
    const std::size_t count = neighbours_.size();
    scales_.resize(count + terms_.size());
    sources_.resize(scales_.size());
    const std::optional<std::size_t> effect = at_site() ? model().effect_of(nearest_) : std::nullopt;
    const float one = 1;
    for (std::size_t j = 0; j < surfaces_; ++j) {
        double kriged = 0;
        double to_level = 1;
        for (std::size_t k = 0; k < count; ++k) {
            const std::size_t entry = neighbours_[k] * surfaces_ + j;
            const double weight = weights_[j * count + k];
            kriged += weight * posterior_.mean[entry];
            to_level -= weight;
            scales_[k] = weight * posterior_.sd[entry] * (1 / Posterior::deviation_unit);
            sources_[k] = &posterior_.deviations[entry * padded_];
        }
        of_terms_[j] = list_terms(j, count);
        float* draws = &draws_[j * padded_];
        kernels::blend_draws(padded_, &kriger_.level_deviations_[j * padded_], to_level, sources_.size(),
                             sources_.data(), scales_.data(), draws);
        kriged_[j] = kriged + to_level * kriger_.mean_hyper_.level(j);
        means_[j] = kriged_[j] + of_terms_[j];
        if (effect) add_site_effect(*effect, j);
        spreads_[j] = std::sqrt(variances_[j]);
        variances_[j] += kernels::combined_squares(padded_, 1, draws, &one) / posterior_.hyper.size();
    }
}

double LocalPosterior::sd(std::size_t surface) const {
    return std::sqrt(variances_[surface]) * unit(surface);
}

std::pair<std::size_t, double> LocalPosterior::leader() const {
    const std::size_t best = std::max_element(means_.begin() + 1, means_.end()) - means_.begin();
    const std::size_t draws = posterior_.hyper.size();
    const std::size_t leads = kernels::count_leads(padded_, draws, surfaces_, best, means_.data(), draws_.data(),
                                                   spreads_.data(), kriger_.normals_.data());
    return {best - 1, static_cast<double>(leads) / draws};
}

kernels::Lanes LocalPosterior::factors_of(const RowForecasts& row) const {
    standardised_ = row;
    model().standardise(standardised_);
    kernels::Lanes factors{1};
    std::ranges::copy(standardised_.means, factors.begin() + 1);
    return factors;
}

double LocalPosterior::kriging_variance(const RowForecasts& row) const {
    double variance = intercept_kriging_variance();
    for (std::size_t j = 1; j < surfaces_; ++j) variance += square(row.means[j - 1] * spreads_[j]);
    return variance;
}

Prediction LocalPosterior::predict_link(const RowForecasts& row) const {
    const kernels::Lanes factors = factors_of(row);
    double link = means_[0];
    const double drawn =
        kernels::combined_squares(padded_, surfaces_, draws_.data(), factors.data()) / posterior_.hyper.size();
    for (std::size_t j = 1; j < surfaces_; ++j) link += standardised_.means[j - 1] * means_[j];
    const auto [centre, scale] = model().scaling;
    Prediction result{centre + scale * link, square(scale) * (drawn + kriging_variance(standardised_))};
    kriger_.noise().add_to(result, *this, standardised_);
    return result;
}

Prediction LocalPosterior::blend(const RowForecasts& row) const {
    const kernels::Lanes factors = factors_of(row);
    Prediction result{.location = of_terms_[0]};
    for (std::size_t j = 1; j < surfaces_; ++j) {
        const double value = factors[j] - model().family->link_of_nothing;
        result.location += value * kriged_[j] + factors[j] * of_terms_[j];
        result.normal_variance += square(value * spreads_[j]);
    }
    return result;
}

void LocalPosterior::add_link_deviations(const RowForecasts& row, std::size_t first_surface, float* deviations) const {
    const kernels::Lanes factors = factors_of(row);
    for (std::size_t j = 0; j < first_surface; ++j) {
        list_terms(j, 0);
        for (std::size_t k = 0; k < terms_.size(); ++k) {
            const double factor = model().scaling.scale * factors[j] * scales_[k];
            for (std::size_t s = 0; s < posterior_.hyper.size(); ++s) deviations[s] += factor * sources_[k][s];
        }
    }
    for (std::size_t j = first_surface; j < surfaces_; ++j) {
        const double factor = model().scaling.scale * factors[j];
        for (std::size_t s = 0; s < posterior_.hyper.size(); ++s) deviations[s] += factor * draws_[j * padded_ + s];
    }
}

}  // namespace bsps
