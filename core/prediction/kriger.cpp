#include "core/prediction/kriger.h"

#include "core/base/checks.h"
#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/model/kernel.h"
#include "core/prediction/dense_factors.h"
#include "core/prediction/typical_range.h"

namespace bsps {

Kriger::Kriger(std::shared_ptr<const Posterior> posterior, std::shared_ptr<const RowNoise> noise)
    : posterior_(std::move(posterior)),
      noise_(noise ? std::move(noise) : std::make_shared<RowNoise>()),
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
    reach_ = reach_of(fit.sites, index_);
    if (fit.model.neighbours != all_neighbours) {
        // That is the shorter sum. The published model is always averaged over its ranges.
        if (!fit.model.latent_factors && fit.surfaces() < knots) take_one_range_each();
        return;
    }
    dense_ = std::make_unique<DenseFactors>();
    for (const Kernel kernel : {Kernel::exponential, fit.model.kernel}) {
        auto& factors = dense_->at_knot[kernel];
        if (!factors.empty()) continue;
        factors.resize(knots);
        parallel_each(knots, [&](std::size_t knot) {
            if (used[knot])
                checked(factors[knot].compute(dense_correlation(fit.sites, fit.grid.knots[knot], kernel)),
                        "the covariance of all sites");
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

}  // namespace bsps
