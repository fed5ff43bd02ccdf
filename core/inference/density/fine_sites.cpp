#include "core/inference/density/fine_sites.h"

#include <Eigen/Core>

#include "core/base/numeric.h"
#include "core/base/parallel.h"
#include "core/inference/density/messages.h"
#include "core/inference/density/normals.h"

namespace bsps {
namespace {

using namespace kernels;

constexpr std::size_t fine_sites_per_task = 4096;

/// A weight at a fine site, as the likelihood sees it.
float from_parents(const CoarseSites& coarse, const Draw& draw, std::size_t fine, std::size_t surface) {
    const std::size_t surfaces = draw.hyper.surfaces();
    const auto level = static_cast<float>(draw.hyper.level(surface));
    float value = level;
    for (std::size_t k = fine * CoarseSites::parents; k < (fine + 1) * CoarseSites::parents; ++k)
        value += coarse.weight[k] * (draw.surfaces[coarse.parent[k] * surfaces + surface] - level);
    return value;
}

}  // namespace

FineWhitening::FineWhitening(const Problem& problem)
    : problem_(problem),
      width_(width_for(problem.surfaces())),
      first_row_(problem.first_row[problem.coarse.count]),
      means_((problem.rows() - first_row_) * width_),
      typical_(sites() * width_) {
    reference_.fill(Floats(sites() + widest_vector, 1));
    for (std::size_t row = first_row_; row < problem.rows(); ++row) {
        for (std::size_t j = 1; j < problem.surfaces(); ++j)
            means_[(row - first_row_) * width_ + j] = problem.mean(j, row);
    }
    for (std::size_t j = 1; problem.has_unresolved_weights() && j < problem.surfaces(); ++j) {
        Floats& own = unresolved_.emplace_back(round_up(problem.rows(), widest_vector));
        for (std::size_t row = first_row_; row < problem.rows(); ++row)
            own[row] = square(problem.mean(j, row)) *
                       problem.coarse.unexplained[problem.site_of_row[row] - problem.coarse.count];
    }
}

/// Integrating a site out leaves k times its information on its kriged value, which its neighbours share. What the
/// weights alone gain goes to the nearest coarse site.
void FineWhitening::refit(const Draw& centre, const SiteEffects& effects, float passed_share, Floats& matrices,
                          std::size_t columns, const Job& job) {
    if (sites() == 0) return;
    const CoarseSites& coarse = problem_.coarse;
    const Interpolated process(problem_.process, 0, centre.hyper.range(0), problem_.sites());
    std::ranges::fill(typical_, 0.0F);
    std::vector<float> totals(sites());
    std::vector<float> shares;
    at_width(width_, [&](auto width) {
        using Vector = Eigen::Vector<float, width()>;
        const auto inform = [&](std::size_t site, float amount, const float* means) {
            Vector gap = Vector::MapAligned(means);
            if (site < coarse.count) {
                gap[0] = 1;
            } else {
                const std::size_t i = site - coarse.count;
                amount = merge_information(amount, totals[i], Vector::MapAligned(&typical_[i * width()]), gap);
                site = coarse.parent[i * CoarseSites::parents];
            }
            for (std::size_t a = 0; a < (width() == narrowest ? narrowest : columns); ++a)
                Vector::MapAligned(&matrices[(site * columns + a) * width()]) += amount * gap[a] * gap;
        };
        for (std::size_t i = sites(); i-- > 0;) {
            if (i % fine_sites_per_task == 0) job.check();
            const std::size_t site = coarse.count + i;
            for (std::size_t row = problem_.first_row[site]; row < problem_.first_row[site + 1]; ++row) {
                alignas(64) std::array<float, width()> means{};
                std::copy_n(&means_[(row - first_row_) * width()], width(), means.begin());
                const float information = effects.discount(row, means.data());
                inform(site, information, means.data());
            }
            const float variance = static_cast<float>(centre.hyper.variance(0)) * process.variance(site);
            const float kept = 1 / (1 + totals[i] * variance);
            reference_[inverse_sd_at][i] = 1 / std::sqrt(variance);
            reference_[kept_at][i] = kept;
            process.shares(site, shares);
            const auto neighbours = problem_.process.graph.neighbours_of(site);
            for (std::size_t k = 0; k < neighbours.size(); ++k) {
                if (shares[k] > 0)
                    inform(neighbours[k], passed_share * shares[k] * kept * totals[i], &typical_[i * width()]);
            }
        }
    });
    // With m = 0, what u would have to supply at the centre is the m that makes u = 0 stand for it.
    std::ranges::fill(reference_[pull_at], 0.0F);
    residuals(centre, reference_[pull_at].data());
}

void FineWhitening::residuals(const Draw& draw, float* result) const {
    const SiteGraph& graph = problem_.process.graph;
    const std::size_t surfaces = problem_.surfaces();
    const Interpolated process(problem_.process, 0, draw.hyper.range(0), problem_.sites());
    const double level = draw.hyper.level(0);
    parallel_blocks(sites(), fine_sites_per_task, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end; ++i) {
            const std::size_t site = problem_.coarse.count + i;
            double kriged = level;
            for (std::size_t e = graph.first_edge[site]; e < graph.first_edge[site + 1]; ++e)
                kriged += process.weight(e) * (draw.surfaces[graph.neighbour[e] * surfaces] - level);
            double whole = kriged;
            for (std::size_t j = 1; j < surfaces; ++j)
                whole += typical_[i * width_ + j] * from_parents(problem_.coarse, draw, i, j);
            const double inverse_sd = reference_[inverse_sd_at][i];
            const double kept = reference_[kept_at][i];
            const double ratio = draw.hyper.variance(0) * process.variance(site) * square(inverse_sd);
            const double stretch = std::sqrt(ratio / (kept + (1 - kept) * ratio));
            const double pull = reference_[pull_at][i] - (1 - kept) * inverse_sd * whole;
            result[i] = (draw.surfaces[site * surfaces] - kriged) * inverse_sd / stretch - stretch * pull;
        }
    });
}

void FineWhitening::position_of(const Draw& draw, float* position) const {
    if (sites() == 0) return;
    residuals(draw, position);
    for (std::size_t i = 0; i < sites(); ++i) position[i] /= std::sqrt(reference_[kept_at][i]);
}

FineDensity::FineDensity(const FineWhitening& whitening, const Parts& parts)
    : whitening_(whitening),
      problem_(whitening.problem_),
      parts_(parts),
      intercept_(problem_.sites() + widest_vector),
      adjoint_(parts, problem_.sites(), 1) {
    memo_.fill(Floats(whitening.sites() + widest_vector));
}

void FineDensity::forward(const Hyper& hyper, const SitePass& coarse, const float* position, float* gradient,
                          Floats& links) {
    if (whitening_.sites() == 0) return;
    const Nngp& process = problem_.process;
    const SiteGraph& graph = process.graph;
    const std::size_t edge = graph.first_edge[coarse.sites];
    const RangeGrid::Position range = process.grid.locate(hyper.range(0));
    const Conditionals& lower = process.table(0, range.lower);
    const Conditionals& upper = process.table(0, range.lower + 1);
    const auto& reference = whitening_.reference_;
    blend_by_range_ = range.slope;
    for (std::size_t j = 1; j < problem_.surfaces(); ++j)
        spread_scale_[j] = hyper.variance(j) * problem_.coarse.roughness(hyper.range(j)).first;
    by_spread_scale_ = {};
    pass_ = {.levels = {std::ranges::find(graph.levels, coarse.sites), graph.levels.end()},
             .width = coarse.width,
             .neighbours = graph.neighbours_of(coarse.sites).size(),
             .neighbour = &graph.neighbour[edge],
             .weights = {&lower.weight[edge], &upper.weight[edge]},
             .variances = {&lower.variance[coarse.sites], &upper.variance[coarse.sites]},
             .blend = static_cast<float>(range.fraction),
             .variance = coarse.variance[0],
             .level = coarse.level,
             .parent = problem_.coarse.parent.data(),
             .parent_weight = problem_.coarse.weight.data(),
             .first_row = &problem_.first_row[coarse.sites],
             .means = whitening_.means_.data(),
             .typical = whitening_.typical_.data(),
             .reference = {reference[0].data(), reference[1].data(), reference[2].data()},
             .position = position,
             .coarse_deviation = coarse.deviation,
             .intercept = intercept_.data(),
             .memo = {memo_[0].data(), memo_[1].data(), memo_[2].data()},
             .link = links.data(),
             .intercept_adjoint = adjoint_.total().data(),
             .gradient = gradient};
    for (std::size_t i = 0; i < coarse.sites; ++i) intercept_[i] = coarse.deviation[i * coarse.width];
    parts_.forward(Parts::fine,
                   [&](std::size_t, std::size_t begin, std::size_t end) { kernels::forward(pass_, begin, end); });
}

void FineDensity::add_spread(const RowBlock& block, float* spread) const {
    for (std::size_t k = 0; k < whitening_.unresolved_.size(); ++k)
        add_scaled(round_up(block.rows, widest_vector), spread_scale_[k + 1], &whitening_.unresolved_[k][block.first],
                   spread);
}

void FineDensity::collect_spread(std::size_t part, const RowBlock& block, const float* by_spread) {
    for (std::size_t k = 0; k < whitening_.unresolved_.size(); ++k)
        by_spread_scale_[part][k + 1] +=
            dot(round_up(block.rows, widest_vector), &whitening_.unresolved_[k][block.first], by_spread);
}

void FineDensity::backward(const Hyper& hyper, bool with_density, Tally& coarse, SiteSums& sums, Hyper& by_value) {
    if (whitening_.sites() == 0) return;
    std::array<SiteSums, Parts::most> by_part;
    parts_.backward(Parts::fine, [&](std::size_t part, std::size_t begin, std::size_t end) {
        FinePass own = pass_;
        own.intercept_passed = adjoint_.of(part);
        own.coarse_passed = coarse.of(part);
        adjoint_.gather(begin, end);
        kernels::backward(own, begin, end, with_density, by_part[part]);
    });
    for (const SiteSums& own : by_part) sums.add(own, problem_.surfaces());
    adjoint_.gather(0, problem_.coarse.count);
    for (std::size_t i = 0; i < problem_.coarse.count; ++i)
        coarse.total()[i * pass_.width] += std::exchange(adjoint_.total()[i], 0);
    by_value.range(0) = std::exchange(sums.blend[0], 0) * blend_by_range_;
    for (std::size_t j = 1; j < problem_.surfaces(); ++j) {
        double by_scale = 0;
        for (const Sums& own : by_spread_scale_) by_scale += own[j];
        sums.log_variance[j] += by_scale * spread_scale_[j];
        by_value.range(j) = by_scale * hyper.variance(j) * problem_.coarse.roughness(hyper.range(j)).second;
    }
}

void FineDensity::read(Draw& draw) const {
    const std::size_t surfaces = problem_.surfaces();
    const CoarseSites& coarse = problem_.coarse;
    at_width(whitening_.width_, [&](auto width) {
        for (std::size_t i = 0; i < whitening_.sites(); ++i) {
            std::array<float, width()> values{};
            std::copy_n(pass_.level.begin(), width(), values.begin());
            for (std::size_t k = i * CoarseSites::parents; k < (i + 1) * CoarseSites::parents; ++k) {
                const float* parent = pass_.coarse_deviation + std::size_t{coarse.parent[k]} * width();
                for (std::size_t j = 0; j < width(); ++j) values[j] += coarse.weight[k] * parent[j];
            }
            float* own = &draw.surfaces[(coarse.count + i) * surfaces];
            own[0] = intercept_[coarse.count + i] + pass_.level[0];
            for (std::size_t j = 1; j < std::min(surfaces, width()); ++j) own[j] = values[j];
        }
    });
}

void FineDensity::read_in_detail(Draw& draw, std::span<const float> information, Random* random) {
    if (!problem_.has_unresolved_weights()) {
        read(draw);
        return;
    }
    const std::size_t coarse = problem_.coarse.count;
    const std::size_t surfaces = problem_.surfaces();
    const std::size_t width = pass_.width;
    const Conditionals& table = problem_.process.table(1, problem_.coarse.knot);
    Tally& detail = detail_ ? *detail_ : detail_.emplace(parts_, problem_.sites(), width);
    Floats& lanes = detail.total();
    DetailPass pass{.coarse = coarse,
                    .width = width,
                    .neighbours = pass_.neighbours,
                    .neighbour = pass_.neighbour,
                    .weights = &table.weight[problem_.process.graph.first_edge[coarse]],
                    .variances = &table.variance[coarse],
                    .variance = {},
                    .roughness = {},
                    .first_row = pass_.first_row,
                    .means = pass_.means,
                    .information = &information[whitening_.first_row_],
                    .by_link = pass_.link + whitening_.first_row_,
                    .lanes = lanes.data()};
    pass.roughness.fill(1);
    for (std::size_t j = 1; j < surfaces; ++j) {
        pass.variance[j] = draw.hyper.variance(j);
        pass.roughness[j] = problem_.coarse.range / draw.hyper.range(j);
    }
    const auto clear = [&](std::size_t, std::size_t begin, std::size_t end) {
        std::fill(&lanes[begin * width], &lanes[end * width], 0.0F);
    };
    parts_.forward(Parts::fine, clear);
    parts_.backward(Parts::fine, [&](std::size_t part, std::size_t begin, std::size_t end) {
        detail.gather(begin, end);
        gather_detail(pass, begin, end, detail.of(part));
    });
    detail.gather(0, coarse);  // only to leave the parts' copies clean
    std::copy_n(pass_.coarse_deviation, coarse * width, lanes.begin());
    std::vector<Random> streams = random != nullptr ? Parts::streams(*random) : std::vector<Random>();
    parts_.forward(Parts::fine, [&](std::size_t part, std::size_t first, std::size_t last) {
        constexpr std::size_t block = 128;
        alignas(64) std::array<float, block * widest> normals{};
        for (std::size_t begin = first; begin < last; begin += block) {
            const std::size_t end = std::min(begin + block, last);
            if (random != nullptr) fill_normal(streams[part], std::span(normals).first((end - begin) * width));
            spread_detail(pass, begin, end, normals.data());
            for (std::size_t site = begin; site < end; ++site) {
                draw.surfaces[site * surfaces] = intercept_[site] + pass_.level[0];
                for (std::size_t j = 1; j < surfaces; ++j)
                    draw.surfaces[site * surfaces + j] = lanes[site * width + j] + pass_.level[j];
            }
        }
    });
}

}  // namespace bsps
