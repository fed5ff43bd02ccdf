#include "core/prediction/kriger.h"

#include <Eigen/Cholesky>

#include <algorithm>
#include <map>
#include <numeric>

#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/inference/density/kernels.h"
#include "core/inference/options.h"
#include "core/model/kernel.h"
#include "core/model/noise.h"
#include "core/prediction/draw_kernels.h"
#include "core/prediction/typical_range.h"

namespace bsps {

namespace {

constexpr std::size_t fading_neighbours = 3;
static_assert(EngineOptions{}.neighbours + fading_neighbours == Conditioner::usual_count);

/// A map kriged from the nearest sites jumps wherever one gives way to another. So the farther ones get a noise that
/// grows without bound towards the farthest, which then has no weight to lose (Gribov and Krivoruchko, 2004).
void fade(const std::vector<double>& squared_distances, std::vector<double>& fading) {
    const double nearest = std::sqrt(squared_distances.front());
    const double span = std::sqrt(squared_distances.back()) - nearest;
    fading.resize(squared_distances.size());
    for (std::size_t k = 0; span > 0 && k < fading.size(); ++k) {
        const double along = (std::sqrt(squared_distances[k]) - nearest) / span;
        fading[k] = square(0.5 * along * along / (1 + 1e-4 - along));
    }
}

/// κ was learnt on the training rows. In a gap in the data a candidate can be far less sure than at any of them, and
/// the error is then taken to grow in step with its variance, though by no more than that does. Returns what this adds.
double beyond_training(const Posterior& fit, const Hyper& hyper, std::size_t surface, double weight, double variance,
                       double noise) {
    const double unit = square(fit.scaling.scale);
    const double floor = fit.variance_floors.at(surface) * unit;
    const double ceiling = fit.variance_ceilings[surface] * unit;
    if (!(variance > ceiling)) return 0;
    const double counted = hyper.stated() * square(weight);
    const double typical = fit.mean_variances[surface] * unit;
    const double growth =
        std::min(std::abs(weight), 1.0) * std::fmin((noise + counted * (typical - floor)) / typical, 1);
    return (variance - floor) * std::max(growth - counted, 0.0) *
           std::fmin((variance - ceiling) / (ceiling - floor), 1);
}

}  // namespace

struct Kriger::DenseFactors {
    /// By kernel, then knot. Empty for kernels and at knots that no draw uses.
    std::map<Kernel, std::vector<Eigen::LLT<Eigen::MatrixXd>>> at_knot;
};

Kriger::Kriger(std::shared_ptr<const Posterior> posterior)
    : posterior_(std::move(posterior)),
      index_(posterior_->sites),
      mean_hyper_(posterior_->mean_hyper()),
      grid_(posterior_->grid) {
    const Posterior& fit = *posterior_;
    const std::size_t knots = fit.grid.knots.size();
    const std::size_t padded = fit.padded_draws();
    knot_share_.resize(fit.surfaces() * knots);
    knot_variance_.resize(knot_share_.size());
    level_deviations_.resize(fit.surfaces() * padded);
    std::vector<bool> used(knots);
    for (std::size_t j = 0; j < fit.surfaces(); ++j) {
        for (std::size_t s = 0; s < fit.hyper.size(); ++s) {
            const RangeGrid::Position position = fit.grid.locate(fit.hyper[s].range(j));
            for (const std::size_t knot : {position.lower, position.lower + 1}) {
                const double share =
                    (knot == position.lower ? 1 - position.fraction : position.fraction) / fit.hyper.size();
                knot_share_[j * knots + knot] += share;
                knot_variance_[j * knots + knot] += share * fit.hyper[s].variance(j);
                used[knot] = used[knot] || share > 0;
            }
            level_deviations_[j * padded + s] = fit.hyper[s].level(j) - mean_hyper_.level(j);
        }
    }
    normals_.resize(level_deviations_.size());
    Random(0, Stream::prediction).fill_normal(normals_);
    // Wide enough to close the gaps of an ordinary survey, and never so narrow that clustered sites become specks.
    reach_ = std::max(1.5 * quantile(neighbour_distances(fit.sites, index_, 5), 0.9), median_distance(fit.sites) / 15);
    if (fit.neighbours != all_neighbours) {
        // Runs of the published model, and earlier ones, keep their numbers.
        if (!fit.variance_floors.empty() && fit.surfaces() < knots) take_one_range_each();
        return;
    }
    dense_ = std::make_unique<DenseFactors>();
    for (const Kernel kernel : {Kernel::exponential, fit.kernel}) {
        auto& factors = dense_->at_knot[kernel];
        if (!factors.empty()) continue;
        factors.resize(knots);
        parallel_each(knots, [&](std::size_t knot) {
            if (used[knot]) factors[knot].compute(dense_correlation(fit.sites, fit.grid.knots[knot], kernel));
        });
    }
}

void Kriger::take_one_range_each() {
    const Posterior& fit = *posterior_;
    grid_.knots.clear();
    knot_share_.assign(fit.surfaces() * fit.surfaces(), 0);
    knot_variance_ = knot_share_;
    for (std::size_t j = 0; j < fit.surfaces(); ++j) {
        grid_.knots.push_back(typical_range(fit, j));
        knot_share_[j * fit.surfaces() + j] = 1;
        knot_variance_[j * fit.surfaces() + j] = mean_hyper_.variance(j);
    }
}

Kriger::~Kriger() = default;

LocalPosterior::LocalPosterior(const Kriger& kriger)
    : kriger_(kriger),
      posterior_(kriger.posterior()),
      surfaces_(posterior_.surfaces()),
      padded_(posterior_.padded_draws()),
      near_(kriger.index_, posterior_.sites),
      conditioner_(kriger.grid_),
      intercept_conditioner_(kriger.grid_, posterior_.kernel),
      means_(surfaces_),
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
                if (kernel != (j == 0 ? posterior_.kernel : Kernel::exponential)) continue;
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
    excess_noise_ = posterior_.excess_noise[site];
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
    // Runs of the published model, and earlier ones, keep the plain nearest neighbours.
    const bool fades = !kriger_.dense_ && !posterior_.variance_floors.empty() &&
                       posterior_.sites.size() > posterior_.neighbours + fading_neighbours;
    const std::size_t wanted = std::min(kriger_.dense_ ? 10 : posterior_.neighbours + (fades ? fading_neighbours : 0),
                                        posterior_.sites.size());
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
    excess_noise_ = 0;
    for (std::size_t k = 0; k < wanted; ++k) {
        const double share = squared_distances_.front() / squared_distances_[k];
        closeness += share;
        excess_noise_ += share * posterior_.excess_noise[neighbours_[k]];
    }
    excess_noise_ /= closeness;
    if (kriger_.dense_) {
        find_dense_weights(place);
        return;
    }
    fading_.clear();
    if (fades) {
        fade(squared_distances_, fading_);
        sort_neighbours();
    }
    conditioner_.solve(place, posterior_.sites, neighbours_, fading_);
    const bool smooth = posterior_.kernel != Kernel::exponential;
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

void LocalPosterior::move_to(const Point& place) {
    find_weights(place);
    const std::size_t count = neighbours_.size();
    scales_.resize(count);
    sources_.resize(count);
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
        float* draws = &draws_[j * padded_];
        kernels::blend_draws(padded_, &kriger_.level_deviations_[j * padded_], to_level, count, sources_.data(),
                             scales_.data(), draws);
        means_[j] = kriged + to_level * kriger_.mean_hyper_.level(j) + (j == 0 ? posterior_.shift : 0);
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

double LocalPosterior::counted_variance(std::size_t surface, double variance) const {
    if (posterior_.variance_floors.empty()) return variance;
    return kriger_.mean_hyper_.stated() *
           std::max(variance - posterior_.variance_floors[surface] * square(unit(0)), 0.0);
}

Prediction LocalPosterior::predict(std::span<const double> means, std::span<const double> variances) const {
    const auto [centre, scale] = posterior_.scaling;
    const Family family = posterior_.family;
    Prediction result{centre, 0, family->additive || family->row_noise ? noise(kriger_.mean_hyper_) : 0};
    double stated_part = 0;
    kernels::Lanes factors{};
    for (std::size_t j = 0; j < surfaces_; ++j) {
        const double factor = j == 0 ? scale : means[j - 1] - centre;
        factors[j] = factor / scale;
        result.location += factor * means_[j];
        result.normal_variance += square(factor * spreads_[j]);
        if (j > 0)
            stated_part += counted_variance(j, variances[j - 1]) *
                           (square(means_[j]) + (posterior_.variance_floors.empty() ? variances_[j] : 0));
    }
    if (family->level_noise)
        result.noise_variance +=
            kriger_.mean_hyper_.local_noise() * noise_at_level(result.location, centre) * scale * scale;
    const double usual = result.noise_variance + result.normal_variance;
    result.noise_variance += stated_part;
    for (std::size_t j = 1; family->additive && j < posterior_.variance_ceilings.size(); ++j)
        result.noise_variance +=
            beyond_training(posterior_, kriger_.mean_hyper_, j, means_[j], variances[j - 1], usual);
    result.normal_variance += scale * scale *
                              kernels::combined_squares(padded_, surfaces_, draws_.data(), factors.data()) /
                              posterior_.hyper.size();
    return result;
}

}  // namespace bsps
