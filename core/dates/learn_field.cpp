#include "core/dates/learn_field.h"

#include <Eigen/Cholesky>

#include <atomic>
#include <bit>
#include <numeric>

#include "core/base/checks.h"
#include "core/base/parallel.h"
#include "core/dates/date_scales.h"
#include "core/inference/vb/ascent.h"
#include "core/spatial/site_graph.h"

namespace bsps {
namespace {

constexpr std::size_t most_patches = 240;
constexpr std::size_t rows_to_a_patch = 8;
constexpr std::size_t most_in_block = 64;
constexpr std::size_t most_rounds = 16;
constexpr std::size_t steps_in_round = 4;
constexpr std::size_t first_sweeps = 4;
constexpr std::size_t block_sweeps = 7;
/// In the log posterior.
constexpr double negligible_rise = 0.2;
constexpr double settled_rise = 0.5;
/// Of a prior that holds a slope at zero.
constexpr double fixing_precision = 1e8;

/// A normal prior on the log of a parameter, or on the logit of the smoothness. With no sd, the parameter is fixed.
struct FieldPrior {
    double median;
    double sd;
};

/// `unit` is the variance that there is to explain.
std::vector<FieldPrior> field_priors(const Readings& readings, double unit) {
    using enum FieldCovariance::Parameter;
    const FieldPrior range{median_distance(readings.timeline.sites()) / 2, 1.2};
    const FieldPrior memory{readings.timeline.typical_gap(), 1.5};
    std::vector<FieldPrior> priors(shared_parameters);
    priors[level_variance] = priors[pattern_variance] = {unit / 4, 2};
    priors[lasting_variance] = readings.width() > 0 ? FieldPrior{unit / 4, 2} : FieldPrior{0, 0};
    priors[site_variance] = {unit / 20, 2};
    // One yes or no cannot show a nugget.
    priors[nugget] = readings.data.family->classes ? FieldPrior{1e-3, 0} : FieldPrior{unit / 10, 2};
    priors[pattern_range] = priors[lasting_range] = range;
    priors[level_memory] = priors[pattern_memory] = memory;
    priors[site_memory] = {20 * memory.median, 2};
    priors[smoothness] = {0.5, 2};
    for (std::size_t k = 0; k < std::min(readings.width(), most_varying_covariates); ++k)
        priors.insert(priors.end(), {{unit / 100, 2}, {0.1, 1.5}});
    return priors;
}

/// That of a measurement about its link. Other fields are on a scale whose unit suits them.
double variance_to_explain(const Readings& readings) {
    if (readings.data.family->dispersion_role != DispersionRole::noise) return 1;
    double sum = 0;
    for (std::size_t row = 0; row < readings.links.size(); ++row)
        sum += square(readings.data.response[row] - readings.links[row]);
    return std::max(sum / readings.links.size(), 1e-8);
}

Eigen::VectorXd origins_of(const DatedBlock& block, const Readings& readings, const DateField& field) {
    return Eigen::VectorXd::NullaryExpr(block.rows.size(), [&](Eigen::Index k) {
        return field_origin(field, readings.data.family, readings.links[block.rows[k]]);
    });
}

/// How many sweeps it takes to find the rows' readings, if that is `of_others` for rows that are not measured.
std::size_t sweeps_for(const Readings& readings, std::size_t of_others, std::size_t of_outliers) {
    if (readings.data.family->dispersion_role != DispersionRole::noise || !readings.data.censored.empty())
        return of_others;
    return readings.tail > 0 ? of_outliers : 0;
}

/// The field's means at the rows before any is seen.
Eigen::VectorXd prior_means(const DatedBlock& block, const Readings& readings, const DateField& field) {
    Eigen::VectorXd means = origins_of(block, readings, field);
    for (std::size_t k = 0; k < block.rows.size(); ++k)
        means[k] += field.trend_at(field.point(readings.timeline, block.rows[k]).covariates);
    return means;
}

void settle(DatedBlock& block, const Readings& readings, const DateField& field, std::size_t sweeps) {
    if (sweeps == 0) return;
    const Eigen::VectorXd means = prior_means(block, readings, field);
    const Eigen::MatrixXd prior = covariance_among(block.points(readings.timeline, field), field.covariance);
    for (std::size_t sweep = 0; sweep < sweeps; ++sweep) {
        block.sweep(readings, prior, means, field.dispersion);
        if (readings.tail > 0) block.discount_outliers(readings, field);
    }
}

class FieldLearner {
public:
    FieldLearner(const Readings& readings, DateField& field, const Job& job)
        : readings_(readings),
          field_(field),
          job_(job),
          unit_(variance_to_explain(readings)),
          priors_(field_priors(readings, unit_)),
          position_(Eigen::VectorXd::Zero(priors_.size())) {
        const Timeline& timeline = readings.timeline;
        Random random(1, Stream::approximation);
        const std::size_t count = std::min(timeline.rows() / rows_to_a_patch + 1, most_patches);
        const std::size_t lags = std::bit_width(timeline.periods().size() / 2) + 1;
        double rows = 0;
        for (std::size_t k = 0; k < count; ++k) {
            const auto row = static_cast<std::size_t>((k + random.uniform()) * timeline.rows() / count);
            patches_.push_back({DatedBlock(readings, timeline.patch_around(row, std::size_t{2} << (k % lags)))});
            rows += patches_.back().block.rows.size();
        }
        power_ = std::min(timeline.rows() / rows, 1.0);
    }

    /// Rounds alternate between the readings of the rows that are not measured, and the parameters.
    void learn(const Job& job) {
        const bool is_fresh = patches_.front().residuals.size() == 0;
        place(position_);
        for (std::size_t round = 0; round < most_rounds; ++round) {
            job.report("", static_cast<double>(round) / most_rounds);
            parallel_each(patches_.size(), [&](std::size_t k) {
                job_.check();
                settle(patches_[k].block, readings_, field_,
                       sweeps_for(readings_, is_fresh && round == 0 ? first_sweeps : 2, 1));
            });
            const double by_dispersion = field_.dispersion > 0 ? move_dispersion() : 0;
            if (by_dispersion + climb() < settled_rise && round > 1) break;
        }
        job.report("", 1);
    }

private:
    struct Patch {
        DatedBlock block;
        Eigen::VectorXd residuals;  ///< From the origins.
        Eigen::MatrixXd design;     ///< Of the trend.
        Eigen::MatrixXd precision;
        double log_determinant = 0;
    };

    /// A position is in prior sds from the prior medians.
    void place(const Eigen::VectorXd& position) {
        field_.covariance.values.resize(priors_.size());
        for (std::size_t k = 0; k < priors_.size(); ++k) {
            const double shift = priors_[k].sd * position[k];
            field_.covariance.values[k] =
                k == FieldCovariance::smoothness ? logistic(shift) : priors_[k].median * std::exp(shift);
        }
    }

    /// False if the covariance is too nearly singular.
    bool invert(Patch& patch) const {
        patch.residuals = patch.block.values - origins_of(patch.block, readings_, field_);
        Eigen::MatrixXd total = covariance_among(patch.block.points(readings_.timeline, field_), field_.covariance);
        total.diagonal() += patch.block.variances;
        // The trend's constant is integrated out, as in restricted maximum likelihood. If it were taken as known, it
        // would absorb the broad part of the lasting pattern, whose range would come out too short.
        if (!field_.trend.empty()) total.array() += unit_;
        const Eigen::LLT<Eigen::MatrixXd> factor(total);
        patch.log_determinant = 2 * factor.matrixLLT().diagonal().array().log().sum();
        patch.precision = factor.solve(Eigen::MatrixXd::Identity(total.rows(), total.cols()));
        patch.design =
            Eigen::MatrixXd::NullaryExpr(total.rows(), field_.trend.size(), [&](Eigen::Index i, Eigen::Index k) {
                return k == 0 ? 1.0 : field_.point(readings_.timeline, patch.block.rows[i]).covariates[k - 1];
            });
        return factor.info() == Eigen::Success && std::isfinite(patch.log_determinant);
    }

    /// By generalised least squares. Returns its log prior: a slope is normal with the variance to explain, and the
    /// constant with a hundred times that. It is held once the dates have scales: the calm dates would then set it,
    /// though the rough ones hold most of the squared error.
    double fit_trend() {
        if (field_.trend.empty() || !field_.scales.empty()) return 0;
        Eigen::VectorXd ridge = Eigen::VectorXd::Constant(field_.trend.size(), 1 / unit_);
        ridge[0] /= 100;
        // On a log or logit link the many small values would set this slope, and the few large ones would overshoot.
        if (!readings_.data.family->additive) ridge[1] = fixing_precision;
        Eigen::MatrixXd information = ridge.asDiagonal();
        Eigen::VectorXd score = Eigen::VectorXd::Zero(ridge.size());
        for (const Patch& patch : patches_) {
            const Eigen::MatrixXd weighted = power_ * patch.design.transpose() * patch.precision;
            information += weighted * patch.design;
            score += weighted * patch.residuals;
        }
        const Eigen::VectorXd trend = checked(information.ldlt(), "the covariance of a date's rows").solve(score);
        field_.trend.assign(trend.begin(), trend.end());
        return -trend.dot(ridge.cwiseProduct(trend)) / 2;
    }

    /// Returns a patch's log density. With α = Q r, its gradient by a parameter is tr((α α′ − Q) dK) / 2.
    double differentiate(const Patch& patch, std::span<double> by_log) const {
        const Eigen::VectorXd errors =
            patch.residuals - patch.design * Eigen::VectorXd::Map(field_.trend.data(), field_.trend.size());
        const Eigen::VectorXd pulls = patch.precision * errors;
        const std::vector<FieldPoint> points = patch.block.points(readings_.timeline, field_);
        for (std::size_t a = 0; a < points.size(); ++a) {
            for (std::size_t b = 0; b <= a; ++b) {
                const double factor = (pulls[a] * pulls[b] - patch.precision(b, a)) / (a == b ? 2 : 1);
                field_.covariance.add_gradient(points[a], points[b], factor, by_log);
                if (a == b) by_log[FieldCovariance::nugget] += factor * field_.covariance.nugget_at(points[a]);
            }
        }
        if (field_.trend.empty()) add_origin_gradient(patch, pulls, by_log);
        return -(errors.dot(pulls) + patch.log_determinant) / 2;
    }

    /// Without a trend the origins fall as the field's variance grows. If that were left out of the ascent, the
    /// residuals and the variance could raise each other without end.
    void add_origin_gradient(const Patch& patch, const Eigen::VectorXd& pulls, std::span<double> by_log) const {
        using enum FieldCovariance::Parameter;
        const double variance = field_.covariance.variance();
        const double step = 1e-3 * variance;
        double by_variance = 0;
        for (Eigen::Index k = 0; k < pulls.size(); ++k) {
            const double origin = patch.block.values[k] - patch.residuals[k];
            const double moved =
                readings_.data.family->field_location(readings_.links[patch.block.rows[k]], variance + step);
            by_variance += pulls[k] * (moved - origin) / step;
        }
        for (const auto part : {level_variance, pattern_variance, site_variance, nugget})
            by_log[part] += by_variance * field_.covariance[part];
    }

    /// Leaves each patch's gradient by the position in a column of `scores_`.
    double log_posterior(const Eigen::VectorXd& position) {
        job_.check();
        place(position);
        std::atomic<bool> sound = true;
        parallel_each(patches_.size(), [&](std::size_t k) {
            if (!invert(patches_[k])) sound = false;
        });
        if (!sound) return missing;
        const double of_trend = fit_trend();
        scores_.setZero(position.size(), patches_.size());
        Eigen::VectorXd densities(patches_.size());
        parallel_each(patches_.size(), [&](std::size_t k) {
            densities[k] = differentiate(patches_[k], {scores_.col(k).data(), priors_.size()});
        });
        scores_.row(FieldCovariance::smoothness) *= 1 - field_.covariance[FieldCovariance::smoothness];
        for (std::size_t k = 0; k < priors_.size(); ++k) scores_.row(k) *= priors_[k].sd;
        return power_ * densities.sum() + of_trend - position.squaredNorm() / 2;
    }

    /// Returns the rise. The patches' scores estimate the curvature (Berndt, Hall, Hall and Hausman, 1974).
    double climb() {
        const Eigen::Index size = position_.size();
        const double before = log_posterior(position_);
        if (!std::isfinite(before))
            fail_factorisation("the covariance of a date's rows", std::source_location::current());
        const Eigen::MatrixXd scatter = scores_.colwise() - scores_.rowwise().mean();
        const Eigen::LLT<Eigen::MatrixXd> curvature(Eigen::MatrixXd::Identity(size, size) +
                                                    power_ * scatter * scatter.transpose());
        checked(curvature, "the covariance of a date's rows");
        const auto position_at = [&](const Floats& point) -> Eigen::VectorXd {
            return position_ + curvature.matrixU().solve(Eigen::VectorXf::Map(point.data(), size).cast<double>());
        };
        bool at_start = true;
        const Objective objective = [&](const Floats& point, Floats& gradient) {
            const Eigen::VectorXd position = position_at(point);
            const double value = std::exchange(at_start, false) ? before : log_posterior(position);
            const Eigen::VectorXd by_position = power_ * scores_.rowwise().sum() - position;
            Eigen::VectorXf::Map(gradient.data(), size) = curvature.matrixL().solve(by_position).cast<float>();
            return value;
        };
        Floats point(round_up(size, widest_vector));
        const Ascent ascent = ascend(objective, point, steps_in_round, negligible_rise);
        position_ = position_at(point);
        if (ascent.status == Ascent::Status::stalled) log_posterior(position_);  // the last trial was refused
        return ascent.values.back() - before;
    }

    /// One step of Newton's method in its log, on the density of each row given the others. Its prior is normal in the
    /// log, about the first guess. Returns the rise that the step should bring.
    double move_dispersion() {
        constexpr double nudge = 0.3;
        constexpr double prior_sd = 2;
        constexpr std::size_t most_scored = 80;
        const std::vector<std::size_t> scored = spread_indices(patches_.size(), most_scored);
        Eigen::Matrix3Xd scores(3, scored.size());
        parallel_each(scored.size(), [&](std::size_t k) {
            for (int side = -1; side <= 1; ++side)
                scores(side + 1, k) =
                    patches_[scored[k]].block.log_score(readings_, field_.dispersion * std::exp(side * nudge));
        });
        const Eigen::Vector3d sums = power_ * patches_.size() * scores.rowwise().mean();
        const double slope =
            (sums[2] - sums[0]) / (2 * nudge) - std::log(field_.dispersion / readings_.dispersion) / square(prior_sd);
        const double curvature = std::max(2 * sums[1] - sums[0] - sums[2], 0.0) / square(nudge) + 1 / square(prior_sd);
        const double step = std::clamp(slope / curvature, -1.0, 1.0);
        field_.dispersion *= std::exp(step);
        return step * (slope - step * curvature / 2);
    }

    const Readings& readings_;
    DateField& field_;
    const Job& job_;
    double unit_;
    std::vector<FieldPrior> priors_;
    Eigen::VectorXd position_;
    std::vector<Patch> patches_;
    double power_ = 1;  ///< Of the patches' likelihood, so that a row which lies in several counts once.
    Eigen::MatrixXd scores_;
};

using BlocksByPeriod = std::vector<std::vector<DatedBlock>>;

/// Each period, cut into compact blocks whose readings are found apart.
BlocksByPeriod blocks_by_period(const Readings& readings) {
    const Timeline& timeline = readings.timeline;
    BlocksByPeriod periods;
    for (const auto& [begin, end] : timeline.periods()) {
        std::vector<Point> places;
        for (std::size_t row = begin; row < end; ++row) places.push_back(timeline.place(row));
        const std::vector<std::size_t> order = z_curve_order(places);
        const std::size_t count = (order.size() + most_in_block - 1) / most_in_block;
        std::vector<DatedBlock>& blocks = periods.emplace_back();
        for (std::size_t b = 0; b < count; ++b) {
            std::vector<std::uint32_t> rows;
            for (std::size_t k = b * order.size() / count; k < (b + 1) * order.size() / count; ++k)
                rows.push_back(begin + order[k]);
            blocks.emplace_back(readings, std::move(rows));
        }
    }
    return periods;
}

/// Moves every row's reading on by so many sweeps. Returns what the readings say of the scales.
DateScales find_readings(const Readings& readings, BlocksByPeriod& periods, std::size_t sweeps, const DateField& field,
                         const Job& job) {
    DateScales scales(readings.timeline);
    std::atomic<std::size_t> done = 0;
    parallel_each(periods.size(), [&](std::size_t period) {
        for (DatedBlock& block : periods[period]) {
            job.report("", static_cast<double>(done += block.rows.size()) / readings.timeline.rows());
            settle(block, readings, field, sweeps);
            scales.add(block, prior_means(block, readings, field), field);
        }
    });
    return scales;
}

void store_readings(const Readings& readings, const BlocksByPeriod& periods, DateField& field) {
    field.values.resize(readings.timeline.rows());
    field.variances.resize(readings.timeline.rows());
    for (const std::vector<DatedBlock>& blocks : periods) {
        for (const DatedBlock& block : blocks) {
            const Eigen::VectorXd means = prior_means(block, readings, field);
            for (std::size_t k = 0; k < block.rows.size(); ++k) {
                field.values[block.rows[k]] = block.values[k] - means[k];
                field.variances[block.rows[k]] = block.variances[k];
            }
        }
    }
}

/// For a date whose scale is 1.
double outlying_variance(const Readings& readings, const DateField& field) {
    double sum = 0;
    for (std::size_t row = 0; row < field.variances.size(); ++row) {
        if (readings.is_measured(row)) sum += std::max(field.variances[row] - readings.error_variance(row), 0.0);
    }
    return sum / field.variances.size();
}

}  // namespace

double field_origin(const DateField& field, Family family, double link) {
    return family->field_location(link, field.trend.empty() ? field.covariance.variance() : 0);
}

DateField learn_field(const Readings& readings, const Job& job) {
    DateField field;
    field.dispersion = readings.dispersion;
    field.covariates = readings.covariates;
    if (readings.width() > 0) field.trend.resize(readings.width() + 1);
    const std::vector<Job> stages = job.parts(4);
    FieldLearner learner(readings, field, job);
    BlocksByPeriod blocks = blocks_by_period(readings);
    learner.learn(stages[0]);
    find_readings(readings, blocks, sweeps_for(readings, block_sweeps, 2), field, stages[1])
        .apply_to(field, DateScales::Use::learning);
    learner.learn(stages[2]);
    find_readings(readings, blocks, sweeps_for(readings, first_sweeps, 2), field, stages[3])
        .apply_to(field, DateScales::Use::prediction);
    store_readings(readings, blocks, field);
    field.outlying_variance = outlying_variance(readings, field);
    return field;
}

}  // namespace bsps
