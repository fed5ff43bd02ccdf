#include "core/inference/density/whitening.h"

#include <Eigen/Cholesky>

#include <algorithm>

#include "core/base/checks.h"
#include "core/base/numeric.h"
#include "core/base/parallel.h"
#include "core/inference/density/kernels.h"
#include "core/inference/density/messages.h"

namespace bsps {
namespace {

using namespace kernels;

constexpr std::size_t sites_per_task = 1024;
constexpr std::size_t sites_between_checks = 4096;
constexpr double rounding_slack = 1e-5;

std::vector<Interpolated> processes_at(const Problem& problem, const Hyper& hyper) {
    std::vector<Interpolated> result;
    result.reserve(problem.surfaces());
    for (std::size_t j = 0; j < problem.surfaces(); ++j)
        result.emplace_back(problem.process, j, hyper.range(j), problem.coarse.count);
    return result;
}

}  // namespace

Whitening::Whitening(const Problem& problem)
    : problem_(problem),
      width_(width_for(problem.surfaces())),
      columns_(width_ == narrowest ? narrowest : problem.surfaces()),
      forecasts_(problem.first_row[problem.coarse.count] * forecast_size * width_),
      offset_(problem.rows()),
      likelihood_(problem.likelihood()),
      information_(problem.rows()),
      parts_(problem),
      fine_(problem),
      site_effects_(problem),
      vectors_(problem.coarse.count * reference_size * width_, 1),
      gain_(problem.coarse.count * columns_ * width_),
      root_(gain_.size()),
      root_transposed_(gain_.size()),
      row_scale_(problem.has_row_effects() ? problem.rows() : 0),
      row_shift_(row_scale_),
      row_shear_(row_scale_),
      terms_(problem, effect_offset() + round_up(site_effects_.size(), widest_vector)) {
    for (std::size_t row = 0; row < problem.rows(); ++row) {
        offset_[row] = problem.offset(row);
        if (problem.site_of_row[row] >= problem.coarse.count) continue;
        for (std::size_t j = 0; j < problem.surfaces(); ++j) {
            forecasts_[row * forecast_size * width_ + j] = problem.mean(j, row);
            forecasts_[(row * forecast_size + forecast_variance) * width_ + j] = problem.variance(j, row);
        }
    }
}

double Whitening::link_of(const Draw& draw, std::size_t row) const {
    return problem_.link(draw, row) + problem_.site_effect(draw, row);
}

/// Returns a row's Fisher information, averaged over the states.
///
/// Where a row has an effect, that soaks up part of any change in the link and leaves I / (1 + I V), with V its spread.
/// Given the link, the effect has the variance 1 / (1 + I V) and a mean that falls by sqrt(V) I / (1 + I V) for each
/// unit of link: these are its scale² and its shear.
RowInformation Whitening::refit_row(std::size_t row, const Latent& centre, const std::vector<Latent>& around) {
    const Family family = problem_.data.family;
    const bool measured = family->dispersion_role == DispersionRole::noise;
    const bool effects = problem_.has_row_effects();
    const double dispersion = problem_.dispersion(centre.draw.hyper, row);
    const double extra_spread = family->dispersion_role == DispersionRole::link_effect ? dispersion : 0;
    const double share = 1.0 / (around.size() + 1);
    const auto information_at = [&](double link) {
        return problem_.data.weight_of(row) * family->information(link, dispersion, 0).link;
    };
    double information = 0;
    double spread = 0;
    for (std::size_t s = 0; s <= around.size(); ++s) {
        const Latent& state = s == 0 ? centre : around[s - 1];
        const double own = problem_.link_variance(state.draw, row) + extra_spread;
        spread += share * own;
        if (measured || (s > 0 && !link_sds_.empty())) continue;
        const double link =
            link_of(state.draw, row) + offset_[row] + (effects ? std::sqrt(own) * state.row_effects[row] : 0);
        if (link_sds_.empty()) {
            information += share * information_at(link);
        } else {
            for (const auto& [point, weight] : normal_rule)
                information += weight * information_at(link + point * link_sds_[row]);
        }
    }
    if (measured) {
        const RowInformation own = family->information(0, spread + dispersion, centre.draw.hyper.tail());
        return {problem_.data.weight_of(row) * own.link, problem_.data.weight_of(row) * own.variance};
    }
    if (!effects) return {information, 0};
    const double remaining = 1 / (1 + information * spread);
    row_scale_[row] = std::sqrt(remaining);
    row_shear_[row] = information * remaining * std::sqrt(spread);
    row_shift_[row] = centre.row_effects[row] + row_shear_[row] * link_of(centre.draw, row);
    return {information * remaining, 0};
}

/// Sums into `gain_` each coarse row's information about its site's surfaces w. The link has the gradient a, the means,
/// and the variance has 2 w b, so that is I_link a a' + 4 I_variance (w b)(w b)'.
void Whitening::gather_information(const Latent& centre, const std::vector<Latent>& around) {
    std::vector<float> about_variance(problem_.rows());
    parallel_blocks(problem_.rows(), sites_per_task, [&](std::size_t begin, std::size_t end) {
        for (std::size_t row = begin; row < end; ++row) {
            const RowInformation information = refit_row(row, centre, around);
            information_[row] = information.link;
            about_variance[row] = information.variance;
        }
    });
    site_effects_.refit(centre.draw, information_);

    const std::size_t surfaces = problem_.surfaces();
    std::ranges::fill(gain_, 0.0F);
    parallel_blocks(problem_.coarse.count, sites_per_task, [&](std::size_t begin, std::size_t end) {
        Lanes means{};
        for (std::size_t row = problem_.first_row[begin]; row < problem_.first_row[end]; ++row) {
            const float* forecasts = &forecasts_[row * forecast_size * width_];
            const float* variances = forecasts + width_;
            const float* weights = &centre.draw.surfaces[problem_.site_of_row[row] * surfaces];
            float* matrix = &gain_[problem_.site_of_row[row] * columns_ * width_];
            std::copy_n(forecasts, surfaces, means.begin());
            const double about_link = site_effects_.discount(row, means.data());
            for (std::size_t a = 0; a < surfaces; ++a) {
                const double widening = 4.0 * about_variance[row] * weights[a] * variances[a];
                for (std::size_t b = 0; b < surfaces; ++b)
                    matrix[a * width_ + b] += about_link * means[a] * means[b] + widening * weights[b] * variances[b];
            }
        }
    });
}

/// On entry `gain_` holds each coarse site's own information, and what the fine ones left it. With H a site's
/// information in units of s, integrating the site out leaves (I - (I + H)^-1) / s s' on its kriged value.
template <int Size>
void Whitening::sweep(const Hyper& hyper, const Job& job) {
    using Matrix = Eigen::Matrix<double, Size, Size>;
    using Vector = Eigen::Matrix<double, Size, 1>;
    using Stored = Eigen::Map<Eigen::Matrix<float, Size, Size>, 0, Eigen::OuterStride<>>;
    const SiteGraph& graph = problem_.process.graph;
    const std::vector<Interpolated> processes = processes_at(problem_, hyper);
    const auto stored = [&](Floats& all, std::size_t site) {
        return Stored(&all[site * columns_ * width_], columns_, columns_, Eigen::OuterStride<>(width_));
    };
    const Matrix identity = Matrix::Identity(columns_, columns_);
    Vector sd = Vector::Ones(columns_);
    Eigen::Matrix<float, Size, Eigen::Dynamic> shares =
        Eigen::MatrixXf::Zero(columns_, graph.neighbours_of(problem_.sites() - 1).size());
    std::vector<float> own;
    for (std::size_t i = problem_.coarse.count; i-- > 0;) {
        if (i % sites_between_checks == 0) job.check();
        const auto neighbours = graph.neighbours_of(i);
        for (std::size_t j = 0; j < processes.size(); ++j) {
            sd[j] = std::sqrt(hyper.variance(j) * processes[j].variance(i));
            processes[j].shares(i, own);
            for (std::size_t k = 0; k < own.size(); ++k) shares(j, k) = passed_share_ * own[k];
        }
        Matrix precision = sd.asDiagonal() * stored(gain_, i).template cast<double>() * sd.asDiagonal();
        // The information was summed in float, so it is only nearly positive semi-definite.
        precision.diagonal() = precision.diagonal().array() * (1 + rounding_slack) + 1;
        const Matrix root =
            checked(Eigen::LLT<Matrix>(precision), "the information about a site's weights").matrixU().solve(identity);
        const Matrix covariance = root * root.transpose();
        stored(root_, i) = root.template cast<float>();
        stored(root_transposed_, i) = stored(root_, i).transpose();
        stored(gain_, i) = (identity - covariance).template cast<float>();
        for (std::size_t j = 0; j < columns_; ++j) {
            vectors_[i * reference_size * width_ + j] = 1 / sd[j];
            vectors_[(i * reference_size + kept_at) * width_ + j] = covariance(j, j);
        }
        std::fill_n(&vectors_[(i * reference_size + pull_at) * width_], width_, 0.0F);
        const Eigen::Matrix<float, Size, Size> message =
            (sd.cwiseInverse().asDiagonal() * (identity - covariance) * sd.cwiseInverse().asDiagonal())
                .template cast<float>();
        for (std::size_t k = 0; k < neighbours.size(); ++k) {
            shares.col(k) = shares.col(k).cwiseSqrt();
            stored(gain_, neighbours[k]) += shares.col(k).asDiagonal() * message * shares.col(k).asDiagonal();
        }
    }
}

/// Undoes the forward pass up to its last step: R u = (surface - kriged) / s D - D pull.
Floats Whitening::residuals(const Draw& draw, bool unstretched) const {
    const SiteGraph& graph = problem_.process.graph;
    const std::size_t surfaces = problem_.surfaces();
    const std::vector<Interpolated> processes = processes_at(problem_, draw.hyper);
    Floats result(field_size());
    parallel_blocks(problem_.coarse.count, sites_per_task, [&](std::size_t begin, std::size_t end) {
        std::vector<double> kriged(surfaces);
        for (std::size_t i = begin; i < end; ++i) {
            const float* inverse_sd = &vectors_[i * reference_size * width_];
            for (std::size_t j = 0; j < surfaces; ++j) {
                const double level = draw.hyper.level(j);
                kriged[j] = level;
                for (std::size_t e = graph.first_edge[i]; e < graph.first_edge[i + 1]; ++e) {
                    kriged[j] += processes[j].weight(e) * (draw.surfaces[graph.neighbour[e] * surfaces + j] - level);
                }
            }
            for (std::size_t j = 0; j < surfaces; ++j) {
                const double ratio = draw.hyper.variance(j) * processes[j].variance(i) * square(inverse_sd[j]);
                const double kept = inverse_sd[kept_at * width_ + j];
                const double stretch = std::sqrt(ratio / (kept + (1 - kept) * ratio));
                double pull = inverse_sd[pull_at * width_ + j];
                for (std::size_t k = 0; k < surfaces; ++k)
                    pull -= gain_[(i * columns_ + k) * width_ + j] * kriged[k] * inverse_sd[k];
                const double innovation = (draw.surfaces[i * surfaces + j] - kriged[j]) * inverse_sd[j] / stretch;
                result[i * width_ + j] = (innovation - stretch * pull) / (unstretched ? stretch : 1);
            }
        }
    });
    return result;
}

void Whitening::refit(const Latent& centre, const std::vector<Latent>& around, const Job& job) {
    gather_information(centre, around);
    terms_.refit(centre.draw);
    fine_.refit(centre.draw, site_effects_, passed_share_, gain_, columns_, job);
    if (width_ == narrowest) {
        sweep<narrowest>(centre.draw.hyper, job);
    } else {
        sweep<Eigen::Dynamic>(centre.draw.hyper, job);
    }
    // The sweep left m = 0, so what u would have to supply at the centre is the m that makes u = 0 stand for it.
    const Floats pull = residuals(centre.draw, true);
    for (std::size_t i = 0; i < problem_.coarse.count; ++i)
        std::copy_n(&pull[i * width_], width_, &vectors_[(i * reference_size + pull_at) * width_]);
}

Position Whitening::position_of(const Latent& latent) const {
    Position position{residuals(latent.draw, false), positions_of(problem_.model.priors, latent.draw.hyper)};
    for (std::size_t i = 0; i < problem_.coarse.count; ++i) {
        float* u = &position.field[i * width_];  // R is upper triangular, so back-substitution turns R u into u
        for (std::size_t k = problem_.surfaces(); k-- > 0;) {
            const float* column = &root_[(i * columns_ + k) * width_];
            u[k] /= column[k];
            for (std::size_t j = 0; j < k; ++j) u[j] -= column[j] * u[k];
        }
    }
    fine_.position_of(latent.draw, &position.field[fine_offset()]);
    for (std::size_t row = 0; row < row_scale_.size(); ++row) {
        const double centred = latent.row_effects[row] - row_shift_[row] + row_shear_[row] * link_of(latent.draw, row);
        position.field[row_offset() + row] = centred / row_scale_[row];
    }
    site_effects_.position_of(latent.draw, position.field.data() + effect_offset());
    terms_.position_of(latent.draw, position.field);
    return position;
}

}  // namespace bsps
