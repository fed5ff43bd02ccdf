#include "core/inference/density/density.h"

#include <algorithm>

#include "core/base/assign.h"
#include "core/base/numeric.h"
#include "core/inference/density/normals.h"

namespace bsps {
namespace {

constexpr std::size_t row_block = Parts::row_block;

/// Added to the spread, to keep the gradient of its root finite for candidates with no variance.
constexpr float least_spread = 1e-12F;

void copy_lane(const std::vector<float>& source, std::size_t count, float* lane, std::size_t stride) {
    for (std::size_t i = 0; i < count; ++i) lane[i * stride] = source[i];
}

}  // namespace

Density::Density(const Whitening& whitening)
    : whitening_(whitening),
      problem_(whitening.problem()),
      width_(whitening.width()),
      fine_(whitening.fine_, whitening.parts_),
      loaded_knots_(problem_.surfaces(), {RangeGrid::most_knots, RangeGrid::most_knots}),
      weights_(problem_.process.graph.first_edge[problem_.coarse.count] * kernels::knot_pair * width_),
      variances_(problem_.coarse.count * kernels::knot_pair * width_, 1),
      deviation_(problem_.coarse.count * width_),
      memo_(kernels::memo_size * deviation_.size()),
      adjoint_(whitening.parts_, problem_.coarse.count, width_),
      link_(round_up(problem_.rows(), row_block)),
      spread_(link_.size()),
      row_effects_(whitening.row_scale_.size()) {}

/// Neighbouring knots differ in parity, so each has a slot of its own, and a range that crosses a knot reloads only
/// one.
void Density::select_knots(kernels::SitePass& pass, kernels::Sums& blend_by_range) {
    const Nngp& process = problem_.process;
    for (std::size_t j = 0; j < problem_.surfaces(); ++j) {
        const RangeGrid::Position position = process.grid.locate(hyper_.range(j));
        for (const std::size_t knot : {position.lower, position.lower + 1}) {
            const std::size_t slot = knot % kernels::knot_pair;
            if (!assign_if_changed(loaded_knots_[j][slot], knot)) continue;
            copy_lane(process.table(j, knot, pass.sites).weight, process.graph.first_edge[pass.sites],
                      &weights_[slot * width_ + j], kernels::knot_pair * width_);
            copy_lane(process.table(j, knot, pass.sites).variance, pass.sites, &variances_[slot * width_ + j],
                      kernels::knot_pair * width_);
        }
        const bool upper_is_odd = position.lower % kernels::knot_pair == kernels::even_knot;
        pass.blend[j] = upper_is_odd ? position.fraction : 1 - position.fraction;
        blend_by_range[j] = upper_is_odd ? position.slope : -position.slope;
    }
}

/// With η the sum of weight * mean and V the spread, the family sees the link η + offset + sqrt(V) e, where the effect
/// e = scale u + shift - shear η is standard normal beforehand. If g is the gradient by that link, then
///
///     by e = g sqrt(V) - e,      by u = scale (by e),      by V = g e / 2 sqrt(V),      by η = g - shear (by e).
void Density::block_with_row_effects(const Likelihood& terms, const RowBlock& block, const Position& position,
                                     Position& gradient, LikelihoodSums& sums) {
    const std::size_t begin = block.first;
    const float* __restrict u = &position.field[whitening_.row_offset() + begin];
    float* __restrict by_u = &gradient.field[whitening_.row_offset() + begin];
    float* __restrict effect = &row_effects_[begin];
    float* __restrict link = block.link;
    float* __restrict spread = &spread_[begin];
    const float* scale = &whitening_.row_scale_[begin];
    const float* shift = &whitening_.row_shift_[begin];
    const float* shear = &whitening_.row_shear_[begin];
    const float* offset = &whitening_.offset_[begin];
    for (std::size_t row = 0; row < block.rows; ++row) {
        effect[row] = scale[row] * u[row] + shift[row] - shear[row] * link[row];
        spread[row] = std::sqrt(spread[row] + least_spread);
        link[row] += offset[row] + spread[row] * effect[row];
    }
    terms(block, hyper_.tail(), sums);
    for (std::size_t row = 0; row < block.rows; ++row) {
        const float by_effect = link[row] * spread[row] - effect[row];
        by_u[row] = scale[row] * by_effect;
        spread[row] = link[row] * effect[row] / (2 * spread[row]);
        link[row] -= shear[row] * by_effect;
    }
}

kernels::RowPass Density::coarse_rows(std::size_t part, std::size_t begin, const kernels::Lanes& level) {
    const std::size_t end = problem_.first_row[problem_.coarse.count];
    const std::size_t first = std::min(begin, end);
    return {.rows = std::min(row_block, end - first),
            .width = width_,
            .site = &problem_.site_of_row[begin],
            .forecasts = whitening_.forecasts_.data() + first * kernels::forecast_size * width_,
            .deviation = deviation_.data(),
            .level = level.data(),
            .link = &link_[begin],
            .spread = &spread_[begin],
            .adjoint = adjoint_.of(part)};
}

/// The dispersion d = σ² exp(γ′z) joins the spread, or goes to the family as it is. The gradient by log d then gives
/// those by log σ² and γ.
void Density::likelihood_block(const Likelihood& terms, std::size_t part, std::size_t begin, const Position& position,
                               Position& gradient, RowSums& sums) {
    const DispersionRole role = problem_.data.family->dispersion_role;
    alignas(64) std::array<float, row_block> passed{};
    const RowBlock block{begin, std::min(row_block, problem_.rows() - begin), &link_[begin], passed.data()};
    const std::size_t padded_rows = round_up(block.rows, widest_vector);
    float* spread = &spread_[begin];
    fine_.add_spread(block, spread);
    const std::vector<double>& errors = problem_.data.error_variance;
    for (std::size_t row = 0; row < block.rows && !errors.empty(); ++row) spread[row] += errors[begin + row];
    if (role != DispersionRole::none) fill_dispersions(hyper_, problem_.features, block);
    alignas(64) const std::array<float, row_block> dispersions = passed;
    if (role == DispersionRole::noise) kernels::add_scaled(padded_rows, 1, spread, passed.data());
    if (role == DispersionRole::link_effect) kernels::add_scaled(padded_rows, 1, passed.data(), spread);

    if (problem_.has_row_effects()) {
        block_with_row_effects(terms, block, position, gradient, sums.likelihood);
    } else {
        for (std::size_t row = 0; row < block.rows; ++row) block.link[row] += whitening_.offset_[begin + row];
        terms(block, hyper_.tail(), sums.likelihood);
    }

    if (role == DispersionRole::noise) std::copy_n(passed.begin(), block.rows, spread);
    if (role == DispersionRole::link_effect) std::copy_n(spread, block.rows, passed.begin());
    for (float* values : {block.link, spread, passed.data()}) std::fill(values + block.rows, values + row_block, 0.0F);
    fine_.collect_spread(part, block, spread);
    if (role == DispersionRole::none) return;
    sums.by_log_noise += kernels::dot(padded_rows, passed.data(), dispersions.data());
    for (std::size_t row = 0; row < row_block; ++row) passed[row] *= dispersions[row];
    for (std::size_t k = 0; k < feature_count; ++k)
        sums.by_slope[k] += kernels::dot(padded_rows, passed.data(), &problem_.features[k][begin]);
}

/// A site's effect needs all its rows, which may lie in several blocks, so each step goes over all rows before the
/// next.
double Density::likelihood(const Likelihood& terms, const Position& position, Position& gradient,
                           const kernels::Lanes& level, kernels::Sums& by_level, Hyper& by_value) {
    const auto each_block = [&](const auto& work) {
        whitening_.parts_.rows([&](std::size_t part, std::size_t begin, std::size_t end) {
            for (; begin < end; begin += row_block) work(part, begin);
        });
    };
    const SiteEffects& effects = whitening_.site_effects_;
    const float* effect_position = position.field.data() + whitening_.effect_offset();
    std::array<RowSums, Parts::most> by_part{};
    each_block([&](std::size_t part, std::size_t begin) {
        std::fill_n(&spread_[begin], row_block, 0.0F);
        kernels::combine(coarse_rows(part, begin, level));
        whitening_.terms_.add_to_links(terms_, begin, &link_[begin]);
    });
    effects.forward(hyper_, effect_position, link_.data(), site_effects_);
    each_block([&](std::size_t part, std::size_t begin) {
        likelihood_block(terms, part, begin, position, gradient, by_part[part]);
    });
    double log_density = effects.backward(hyper_, effect_position, site_effects_, link_.data(),
                                          gradient.field.data() + whitening_.effect_offset(), by_value);
    each_block([&](std::size_t part, std::size_t begin) {
        kernels::distribute(coarse_rows(part, begin, level), by_part[part].by_level);
        whitening_.terms_.collect(begin, &link_[begin], by_part[part].by_coefficient);
    });

    by_coefficient_.assign(whitening_.terms_.size(), 0);
    for (const RowSums& sums : by_part) {
        for (std::size_t i = 0; i < sums.by_coefficient.size(); ++i) by_coefficient_[i] += sums.by_coefficient[i];
        for (std::size_t j = 0; j < problem_.surfaces(); ++j) by_level[j] += sums.by_level[j];
        for (std::size_t k = 0; k < feature_count; ++k) by_value.slope(k) += sums.by_slope[k];
        if (hyper_.noise() > 0) by_value.noise() += sums.by_log_noise / hyper_.noise();
        by_value.tail() += sums.likelihood.by_tail;
        log_density += sums.likelihood.log_density;
    }
    return log_density;
}

const Position& Density::enter(const Position& whitened) {
    hyper_ = hyper_at(problem_.model.priors, whitened.hyper);
    const TermEffects& terms = whitening_.terms_;
    terms.forward(hyper_, whitened.field, terms_);
    if (!terms.is_sheared()) return whitened;  // NOLINT(bugprone-return-const-ref-from-parameter): never a temporary
    sheared_ = whitened;
    terms.shear(terms_, sheared_.field);
    return sheared_;
}

kernels::SitePass Density::forward(const Position& position, Position& gradient, kernels::Sums& blend_by_range) {
    gradient.field.resize(position.field.size());
    const SiteGraph& graph = problem_.process.graph;
    kernels::SitePass pass{.sites = problem_.coarse.count,
                           .surfaces = problem_.surfaces(),
                           .width = width_,
                           .first_edge = graph.first_edge.data(),
                           .neighbour = graph.neighbour.data(),
                           .weights = weights_.data(),
                           .variances = variances_.data(),
                           .blend = {},
                           .variance = {},
                           .level = {},
                           .vectors = whitening_.vectors_.data(),
                           .gain = whitening_.gain_.data(),
                           .root = whitening_.root_.data(),
                           .root_transposed = whitening_.root_transposed_.data(),
                           .position = position.field.data(),
                           .deviation = deviation_.data(),
                           .memo = memo_.data(),
                           .adjoint = adjoint_.total().data(),
                           .gradient = gradient.field.data()};
    pass.variance.fill(1);
    for (std::size_t j = 0; j < problem_.surfaces(); ++j) {
        pass.level[j] = hyper_.level(j);
        pass.variance[j] = hyper_.variance(j);
    }
    select_knots(pass, blend_by_range);
    whitening_.parts_.forward(
        Parts::coarse, [&](std::size_t, std::size_t begin, std::size_t end) { kernels::forward(pass, begin, end); });
    const std::size_t fine = whitening_.fine_offset();
    fine_.forward(hyper_, pass, &position.field[fine], &gradient.field[fine], link_);
    return pass;
}

void Density::move_to(const Position& position, Position& scratch) {
    // The detail of unresolved weights follows the likelihood's slopes, and a site's effect its rows' links.
    if (problem_.has_unresolved_weights() || whitening_.site_effects_.size() > 0) {
        visit_rows(whitening_.likelihood(), position, scratch);
        return;
    }
    kernels::Sums unused{};
    forward(enter(position), scratch, unused);
}

void Density::visit_rows(const Likelihood& terms, const Position& position, Position& scratch) {
    kernels::Sums unused{};
    const Position& entered = enter(position);
    const kernels::SitePass pass = forward(entered, scratch, unused);
    Hyper by_value = hyper_;
    likelihood(terms, entered, scratch, pass.level, unused, by_value);
    adjoint_.gather(0, problem_.coarse.count);
    std::ranges::fill(adjoint_.total(), 0.0F);
}

/// The likelihood, plus (log P - P z²) / 2 for each site and surface, -e² / 2 for each row's effect, and the log prior
/// of the hyperparameters' positions. docs/explanation/derivations.md derives it.
double Density::evaluate_with(const Likelihood& terms, const Position& position, Position& gradient, bool with_value) {
    gradient.hyper.resize(position.hyper.size());
    kernels::Sums blend_by_range{};
    const Position& entered = enter(position);
    const kernels::SitePass pass = forward(entered, gradient, blend_by_range);
    kernels::SiteSums sums;
    Hyper by_value = Hyper::like(hyper_);
    double value = likelihood(terms, entered, gradient, pass.level, sums.level, by_value);
    fine_.backward(hyper_, with_value, adjoint_, sums, by_value);
    std::array<kernels::SiteSums, Parts::most> by_part;
    whitening_.parts_.backward(Parts::coarse, [&](std::size_t part, std::size_t begin, std::size_t end) {
        kernels::SitePass own = pass;
        own.passed = adjoint_.of(part);
        adjoint_.gather(begin, end);
        kernels::backward(own, begin, end, with_value, by_part[part]);
    });
    for (const kernels::SiteSums& own : by_part) sums.add(own, problem_.surfaces());
    for (std::size_t j = 0; j < problem_.surfaces(); ++j) {
        by_value.level(j) = sums.level[j];
        by_value.variance(j) = sums.log_variance[j] / hyper_.variance(j);
        by_value.range(j) += sums.blend[j] * blend_by_range[j];
        value += sums.log_density[j];
    }
    value += whitening_.terms_.backward(hyper_, terms_, by_coefficient_, gradient.field, by_value);
    if (const std::optional<double> sd = problem_.model.weight_sum_sd) value += add_prior_on_sum(hyper_, *sd, by_value);
    value += add_prior(problem_.model.priors, position.hyper, by_value, gradient.hyper);
    if (!with_value) return missing;
    for (const float effect : row_effects_) value -= square(effect) / 2;
    // The vector logarithm is not defined at overflow, so a broken gradient has to mark the value too.
    const bool sound = std::ranges::all_of(gradient.hyper, [](double entry) { return std::isfinite(entry); });
    return sound ? value : missing;
}

void Density::read_coarse(Draw& draw) const {
    const std::size_t surfaces = problem_.surfaces();
    draw.hyper = hyper_;
    draw.surfaces.resize(problem_.draw_size());
    std::ranges::copy(site_effects_.added, draw.surfaces.begin() + problem_.first_effect());
    std::ranges::copy(terms_.coefficients, draw.surfaces.begin() + problem_.first_term());
    kernels::Lanes level{};
    for (std::size_t j = 0; j < surfaces; ++j) level[j] = hyper_.level(j);
    for (std::size_t i = 0; i < problem_.coarse.count; ++i) {
        for (std::size_t j = 0; j < surfaces; ++j)
            draw.surfaces[i * surfaces + j] = deviation_[i * width_ + j] + level[j];
    }
}

Latent Density::latent() const {
    Latent result{{}, row_effects_};
    read_coarse(result.draw);
    fine_.read(result.draw);
    return result;
}

void Density::read(Draw& draw, Random* random) {
    read_coarse(draw);
    fine_.read_in_detail(draw, whitening_.information(), random);
}

void Density::draw_field(Random& random, Floats& field) const {
    field.assign(whitening_.field_size(), 0);
    const std::span<float> all(field);
    const std::size_t coarse = problem_.coarse.count;
    kernels::fill_normal(random, all.first(coarse * width_));
    for (std::size_t i = 0; i < coarse; ++i)
        std::ranges::fill(all.subspan(i * width_, width_).subspan(problem_.surfaces()), 0.0F);
    const auto fill = [&](std::span<float> values) {
        if (values.empty()) return;
        std::vector<Random> streams = Parts::streams(random);
        Parts::along(values.size(), [&](std::size_t part, std::size_t begin, std::size_t end) {
            kernels::fill_normal(streams[part], values.subspan(begin, end - begin));
        });
    };
    fill(all.subspan(whitening_.fine_offset(), whitening_.fine_.sites()));
    fill(all.subspan(whitening_.row_offset(), row_effects_.size()));
    fill(all.subspan(whitening_.effect_offset(), whitening_.site_effects_.size()));
    fill(all.subspan(whitening_.terms_.offset(), whitening_.terms_.size()));
}

}  // namespace bsps
