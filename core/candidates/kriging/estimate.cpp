#include "core/candidates/kriging/estimate.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include "core/base/checks.h"
#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/candidates/kriging/cholesky.h"
#include "core/inference/vb/ascent.h"
#include "core/spatial/point_index.h"

namespace bsps {
namespace {

using enum Covariance::Index;

constexpr std::size_t stretch_size = 250;  ///< Of the parts of a large group that count as independent for its trend.
constexpr std::size_t most_patches = 40;   ///< At the finest scale, and a third as many at each coarser one.
constexpr std::size_t patch_thinning = 5;
constexpr double most_pairs = 1e6;
/// Of more than `most_slopes` covariates, so many get slopes and ranges. All are in the trend.
constexpr std::size_t screened_slopes = 10;

/// Patches of neighbours among all of a group's points, then among every fifth, and so on up to the whole map.
void add_patches(const FieldPoints& points, Rows members, std::size_t wanted, std::vector<Rows>& patches) {
    // Large patches show what covariates do. A large map gains more from many small ones, which see all its parts.
    const bool large = points.size() > most_points_for_mean;
    const std::size_t patch_size = large ? 100 : 250;
    const std::size_t largest_whole = large ? 220 : most_points_at_once;
    for (std::size_t count = wanted; members.size() > largest_whole; count = (wanted + 2) / 3) {
        const std::vector<Point> places = select(points.places, members);
        const PointIndex index(places);
        std::vector<std::uint32_t> found(patch_size);
        std::vector<double> squared(patch_size);
        count = std::min(count, 3 * members.size() / (2 * patch_size));
        for (std::size_t k = 0; k < count; ++k) {
            index.nearest(places[(2 * k + 1) * places.size() / (2 * count)], found, squared);
            patches.push_back(select(members, Rows(found.begin(), found.end())));
        }
        members = thinned(members, patch_thinning);
    }
    patches.push_back(std::move(members));
}

std::vector<Rows> patches_of(const FieldPoints& points, const std::vector<Rows>& groups) {
    std::vector<Rows> all;
    for (const Rows& members : groups) {
        if (!members.empty()) add_patches(points, members, (most_patches + groups.size() - 1) / groups.size(), all);
    }
    double pairs = 0;
    for (const Rows& patch : all) pairs += square(patch.size());
    return select(all, spread_indices(all.size(), static_cast<std::size_t>(
                                                      std::ceil(all.size() * most_pairs / std::max(pairs, 1.0)))));
}

/// A few neighbours cannot tell slopes, so only groups that are kriged from all their points have them.
std::size_t slope_count(const FieldPoints& points, const std::vector<Rows>& groups) {
    const std::size_t most = groups.size() == 1 ? most_points_for_mean : most_points_at_once;
    const bool from_all = std::ranges::all_of(groups, [&](const Rows& members) { return members.size() <= most; });
    if (!from_all) return 0;
    return points.width <= most_slopes ? points.width : screened_slopes;
}

/// The covariates that explain most of the values, taken one at a time.
std::vector<std::uint32_t> most_telling(const FieldPoints& points, std::size_t count) {
    const Rows rows = spread_indices(points.size(), most_points_for_mean);
    Eigen::MatrixXd columns(rows.size(), points.width + 1);
    for (std::size_t k = 0; k < rows.size(); ++k)
        columns.row(k) << points.covariates_of(rows[k]).transpose(), points.values[rows[k]];
    columns.rowwise() -= columns.colwise().mean();
    std::vector<std::uint32_t> chosen;
    while (chosen.size() < count) {
        Eigen::ArrayXd gains = (columns.transpose() * columns.rightCols(1)).array().square() /
                               (columns.colwise().squaredNorm().transpose().array() + 1e-2 * rows.size());
        for (const std::uint32_t taken : chosen) gains[taken] = -1;
        gains.head(points.width).maxCoeff(&chosen.emplace_back());
        const Eigen::VectorXd direction = columns.col(chosen.back()).normalized();
        const Eigen::RowVectorXd along = direction.transpose() * columns;
        columns -= direction * along;
    }
    return chosen;
}

/// The ridge that makes the data likeliest, with the noise's scale integrated out. `sums` are the cross-products of a
/// constant, the covariates and the values, over so many `rows`.
double likeliest_ridge(const Eigen::MatrixXd& sums, double rows) {
    const Eigen::Index width = sums.rows() - 2;
    const Eigen::MatrixXd centred = sums.bottomRightCorner(width + 1, width + 1) -
                                    sums.col(0).tail(width + 1) * sums.row(0).tail(width + 1) / sums(0, 0);
    const double typical = centred.topLeftCorner(width, width).trace() / width;
    double best = 0;
    double highest = -infinity;
    for (int step = -8; step <= 4 && typical > 0; ++step) {
        const double ridge = typical * std::pow(3, step);
        Eigen::MatrixXd penalised = centred;
        penalised.diagonal().head(width).array() += ridge;
        const Eigen::LLT<Eigen::MatrixXd> factor(penalised);
        if (factor.info() != Eigen::Success) continue;  // an exact fit
        const Eigen::ArrayXd logs = factor.matrixLLT().diagonal().array().log();
        const double evidence = width * std::log(ridge) / 2 - logs.head(width).sum() - rows * logs[width];
        if (evidence > highest) best = ridge;
        highest = std::max(highest, evidence);
    }
    return best;
}

double variance_within(const FieldPoints& points, const std::vector<Rows>& groups) {
    std::vector<double> scatter;
    scatter.reserve(groups.size());
    for (const Rows& members : groups) scatter.push_back(variance(select(points.values, members)));
    return mean(scatter);
}

/// Normal priors on the parameters, from the spacing of the points and the scatter of their values. The slopes share a
/// part of that scatter, and the Matérn parts and the nugget share what a linear trend leaves of it.
struct ParameterPriors {
    std::vector<double> centre;
    std::vector<double> sd;

    ParameterPriors(const FieldPoints& points, const std::vector<Rows>& groups) {
        const std::size_t slopes = slope_count(points, groups);
        const double total = std::fmax(variance(points.values), 1e-200);
        const double within = std::fmax(variance_within(points, groups), 1e-6 * total);
        const double about_trend =
            slopes > 0 ? variance_within(less_trend(points, local_trend(points)), groups) : within;
        const double left = std::fmin(std::fmax(about_trend, 1e-6 * total), within);
        const std::vector<Point> places = distinct_places(points.places);
        const double across = places.size() > 1 ? median_distance(places) : 1;
        const double gap = places.size() > 1 ? quantile(neighbour_distances(places, PointIndex(places), 1), 0.5) : 1;
        add_part(0.4 * left, 3 * gap);
        add_part((slopes > 0 ? 0.3 : 0.4) * left, across / 2);
        add(std::log(0.1 * left), 2);
        add(std::log(0.3 * total), 1.5);
        for (std::size_t p = 0; p < slopes; ++p) add(std::log(0.3 * within / slopes), 1.5);
        for (std::size_t p = 0; p < slopes; ++p) add(std::log(0.1), 1.5);
        if (slopes > 0) add_part(0.1 * left, 2 * across);
    }

    /// How many sds each parameter lies from its centre.
    Eigen::ArrayXd standardised(const Covariance& covariance) const {
        const auto as_array = [](const std::vector<double>& values) {
            return Eigen::ArrayXd::Map(values.data(), values.size());
        };
        return (as_array(covariance.parameters) - as_array(centre)) / as_array(sd);
    }

private:
    void add(double at, double spread) {
        centre.push_back(at);
        sd.push_back(spread);
    }
    void add_part(double variance, double range) {
        add(std::log(variance), 1.5);
        add(std::log(range), 1.2);
        add(0, 0.35);
        add(0, 0.7);
    }
};

CovarianceFit climb(const FieldPoints& points, const std::vector<Rows>& patches, const ParameterPriors& priors,
                    Covariance covariance, const Job& job) {
    const std::vector<double> start = covariance.parameters;
    const std::size_t size = start.size();
    double rows = 0;
    for (const Rows& patch : patches) rows += patch.size();
    // In these units the curvature is near 1.
    const double unit = 1 / std::sqrt(1 + rows / 40);
    const auto move_to = [&](const Floats& point) {
        for (std::size_t k = 0; k < size; ++k) covariance.parameters[k] = start[k] + unit * priors.sd[k] * point[k];
    };
    double evaluations = 0;
    const Objective objective = [&](const Floats& point, Floats& gradient) {
        job.report("", -std::expm1(-++evaluations / 30));
        move_to(point);
        const CovarianceTable table(covariance);
        std::vector<Eigen::VectorXd> gradients(patches.size(), Eigen::VectorXd::Zero(size));
        std::vector<double> values(patches.size());
        parallel_each(patches.size(),
                      [&](std::size_t k) { values[k] = table.log_density(points, patches[k], &gradients[k]); });
        Eigen::VectorXd slope = Eigen::VectorXd::Zero(size);
        double value = 0;
        for (std::size_t k = 0; k < patches.size(); ++k) {
            value += values[k];
            slope += gradients[k];
        }
        const Eigen::ArrayXd z = priors.standardised(covariance);
        for (std::size_t k = 0; k < size; ++k) gradient[k] = unit * (priors.sd[k] * slope[k] - z[k]);
        return value - z.square().sum() / 2;
    };
    Floats point(round_up(size, widest_vector));
    const Ascent ascent = ascend(objective, point, 60, 0.003 + 2e-6 * rows);
    move_to(point);
    return {covariance, ascent.status == Ascent::Status::not_finite ? -infinity : ascent.values.back()};
}

/// Draws from the posterior of one patch's covariance, by Metropolis steps that would leave Laplace's approximation as
/// it is (preconditioned Crank-Nicolson; Cotter et al., 2013).
std::vector<Covariance> draws_about(const Covariance& mode, const FieldPoints& points, const Rows& patch,
                                    const ParameterPriors& priors, const Job& job) {
    constexpr std::size_t draw_count = 8;
    constexpr std::size_t steps_between_draws = 25;
    constexpr double kept_share = 0.85;
    const std::size_t size = mode.parameters.size();
    const auto sds = Eigen::ArrayXd::Map(priors.sd.data(), size);
    // Steps are in the priors' sds.
    const auto moved = [&](const Eigen::VectorXd& step) {
        Covariance covariance = mode;
        Eigen::ArrayXd::Map(covariance.parameters.data(), size) += sds * step.array();
        return covariance;
    };
    const auto slope_at = [&](const Eigen::VectorXd& step) {
        Eigen::VectorXd gradient = Eigen::VectorXd::Zero(size);
        CovarianceTable(moved(step)).log_density(points, patch, &gradient);
        return (gradient.array() * sds).matrix().eval();
    };
    constexpr double nudge = 1e-3;
    const Eigen::VectorXd at_mode = slope_at(Eigen::VectorXd::Zero(size));
    Eigen::MatrixXd precision = Eigen::MatrixXd::Identity(size, size);
    for (std::size_t k = 0; k < size; ++k)
        precision.col(k) += (at_mode - slope_at(nudge * Eigen::VectorXd::Unit(size, k))) / nudge;
    // A ridge in the likelihood can leave no curvature at the mode, or less than none where the ascent stopped short.
    // The steps are valid whatever their scale.
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> spectrum(precision);
    const Eigen::VectorXd curvatures = checked(spectrum, "the kriging covariance").eigenvalues();
    const Eigen::MatrixXd root =
        spectrum.eigenvectors() * (curvatures.array().max(0) + 0.3).rsqrt().matrix().asDiagonal();
    const auto log_ratio = [&](const Eigen::VectorXd& normals) {
        const Covariance covariance = moved(root * normals);
        const double log_prior = -priors.standardised(covariance).square().sum() / 2;
        return CovarianceTable(covariance).log_density(points, patch) + log_prior + normals.squaredNorm() / 2;
    };
    Random random(0, Stream::learner);
    Eigen::VectorXd normals = Eigen::VectorXd::Zero(size);
    double current = log_ratio(normals);
    std::vector<Covariance> draws;
    for (std::size_t step = 1; draws.size() < draw_count; ++step) {
        job.check();
        Eigen::VectorXd proposal = kept_share * normals;
        for (double& value : proposal) value += std::sqrt(1 - square(kept_share)) * random.normal();
        if (const double proposed = log_ratio(proposal); std::log(random.uniform()) < proposed - current) {
            normals = proposal;
            current = proposed;
        }
        if (step % steps_between_draws == 0) draws.push_back(moved(root * normals));
    }
    return draws;
}

/// Least squares that sums over stretches of the map as if they were independent. With no table, the rows are
/// too, about a level of each stretch's own.
std::vector<double> least_squares(const FieldPoints& points, const CovarianceTable* table) {
    const auto width = static_cast<Eigen::Index>(points.width + 1);
    const double scatter = std::fmax(variance(points.values), 1e-200);
    const double centre = mean(points.values);
    Eigen::MatrixXd sums = Eigen::MatrixXd::Zero(width + 1, width + 1);
    for (const Rows& members : points.by_group()) {
        const std::size_t parts = members.size() <= most_points_at_once ? 1 : members.size() / stretch_size;
        for (std::size_t part = 0; part < parts && !members.empty(); ++part) {
            const Rows chosen(members.begin() + part * members.size() / parts,
                              members.begin() + (part + 1) * members.size() / parts);
            Eigen::MatrixXd columns(chosen.size(), width + 1);
            for (std::size_t k = 0; k < chosen.size(); ++k)
                columns.row(k) << 1, points.covariates_of(chosen[k]).transpose(), points.values[chosen[k]] - centre;
            if (table != nullptr) {
                const Cholesky factor(table->among(points, chosen));
                columns = checked(factor, "the kriging covariance").whiten_rows(columns.transpose()).transpose();
            } else {
                const std::vector<double> noise = select(points.noise, chosen);
                const Eigen::VectorXd weights =
                    (Eigen::Map<const Eigen::ArrayXd>(noise.data(), noise.size()) + scatter / 4).inverse();
                columns.rowwise() -= (weights.transpose() * columns / weights.sum()).eval();
                columns = weights.cwiseSqrt().asDiagonal() * columns;
            }
            sums.noalias() += columns.transpose() * columns;
        }
    }
    sums.diagonal().head(width).array() += 4 / scatter;
    Eigen::MatrixXd gram = sums.topLeftCorner(width, width);
    if (width > 1) gram.diagonal().tail(width - 1).array() += likeliest_ridge(sums, points.size());
    Eigen::VectorXd trend = checked(gram.llt(), "a model's regression").solve(sums.col(width).head(width));
    trend[0] += centre;
    return {trend.begin(), trend.end()};
}

/// The random slopes of a single field are its trend, and shrink better than a ridge does.
bool needs_no_trend(const FieldPoints& points, std::size_t slopes) {
    return slopes == points.width && (slopes == 0 || points.by_group().size() == 1);
}

std::vector<double> level_of(const FieldPoints& points) {
    std::vector<double> trend(points.width + 1);
    trend[0] = mean(points.values);
    return trend;
}

}  // namespace

CovarianceFit estimate_covariance(const FieldPoints& points, std::optional<Kernel> kernel, const Job& job,
                                  bool with_draws) {
    const std::vector<Rows> groups = points.by_group();
    const std::vector<Rows> patches = patches_of(points, groups);
    const std::size_t slopes = slope_count(points, groups);
    const bool level = needs_no_trend(points, slopes);
    FieldPoints left = less_trend(points, level ? level_of(points) : local_trend(points));
    const ParameterPriors priors(left, groups);
    Covariance start{kernel.value_or(Kernel::matern32), priors.centre};
    if (slopes > 0) start.third_kernel = Kernel::matern32;
    if (slopes > 0 && slopes < points.width) start.columns = most_telling(points, slopes);
    if (!level) {
        start = climb(left, patches, priors, start, job).covariance;
        left = less_trend(points, estimate_trend(points, start));
    }
    const CovarianceFit first = climb(left, patches, priors, start, job);
    // Two smooth parts can pass for one rough one, which strays less in a gap. So the log prior of a kernel falls by 2
    // with each step in smoothness.
    const auto with_prior = [](const CovarianceFit& fit) {
        return fit.log_posterior - 2 * static_cast<int>(fit.covariance.kernel);
    };
    CovarianceFit best = first;
    for (const Kernel other : {Kernel::exponential, Kernel::matern52}) {
        if (kernel) break;
        Covariance restart = first.covariance;
        restart.kernel = other;
        const CovarianceFit fit = climb(left, patches, priors, restart, job);
        if (with_prior(fit) > with_prior(best)) best = fit;
    }
    if (with_draws && patches.size() == 1 && patches.front().size() <= most_points_for_draws)
        best.draws = draws_about(best.covariance, left, patches.front(), priors, job);
    return best;
}

std::vector<double> estimate_trend(const FieldPoints& points, const Covariance& covariance) {
    if (needs_no_trend(points, covariance.slopes())) return level_of(points);
    const CovarianceTable table(covariance);
    return least_squares(points, &table);
}

std::vector<double> local_trend(const FieldPoints& points) {
    std::vector<double> trend = least_squares(points, nullptr);
    trend.front() += mean(less_trend(points, trend).values);
    return trend;
}

double trend_at(const FieldPoints& points, std::size_t point, const std::vector<double>& trend) {
    return trend[0] +
           points.covariates_of(point).dot(Eigen::Map<const Eigen::VectorXd>(trend.data() + 1, points.width));
}

FieldPoints less_trend(FieldPoints points, const std::vector<double>& trend) {
    for (std::size_t point = 0; point < points.size(); ++point) points.values[point] -= trend_at(points, point, trend);
    return points;
}

}  // namespace bsps
