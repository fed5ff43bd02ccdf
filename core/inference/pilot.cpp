#include "core/inference/pilot.h"

#include "core/base/system.h"
#include "core/inference/engine.h"
#include "core/inference/resolution.h"
#include "core/inference/roughness.h"
#include "core/inference/vb/approximation.h"
#include "core/model/noise.h"
#include "core/spatial/point_index.h"

namespace bsps {

namespace {

constexpr std::size_t pilot_stages = 2;
/// For a pilot whose noise is then held. Where the signal is strong, the noise takes this many to come down.
constexpr std::size_t settled_stages = 8;
/// A pilot with fewer than this part of the coarse sites that it needs may have missed how rough the weights are.
constexpr std::size_t trusted_growth = 4;
/// An excess kurtosis below this makes no difference to an interval.
constexpr double least_kurtosis = 0.5;
/// Heavy tails may move the predictions from the mean by this many sds of the noise, which costs 2% in squared error.
constexpr double largest_shift = 0.15;

void start_from(Problem& problem, const Draw& pilot) {
    problem.start = pilot.hyper;
    problem.start_surfaces = pilot.surfaces;
}

/// Frees what the last fit left behind and the next will not need at its start.
void tidy(Problem& problem) {
    problem.process.trim(starting_hyper(problem).range(0),
                         problem.has_unresolved_weights() ? problem.coarse.knot : RangeGrid::most_knots);
    os::release_free_memory();
}

/// Adds coarse sites if the fit shows that the data can use more, and is then repeated if they are many more.
Draw fit_pilot(Problem& problem, std::uint64_t seed, const Job& job, std::size_t stages = pilot_stages) {
    for (;;) {
        tidy(problem);
        Approximation approximation(problem, seed, job);
        approximation.fit(stages, job);
        start_from(problem, approximation.centre().draw);
        const std::size_t had = problem.coarse.count;
        const std::size_t needed =
            had < problem.sites() ? needed_coarse_sites(problem, problem.start, approximation.whitening().information())
                                  : had;
        if (needed > had) set_coarse_sites(problem, needed, job);
        if (needed <= trusted_growth * had) return approximation.centre().draw;
    }
}

double weight_at(const Problem& problem, const Draw& draw, std::size_t surface, std::size_t row) {
    return draw.surfaces[problem.site_of_row[row] * problem.surfaces() + surface];
}

/// Each row's link if every surface stood at its mean over the rows.
std::vector<double> with_mean_weights(const Problem& problem, const Draw& draw) {
    std::vector<double> links(problem.rows());
    for (std::size_t j = 0; j < problem.surfaces(); ++j) {
        double weight = 0;
        for (std::size_t row = 0; row < problem.rows(); ++row)
            weight += weight_at(problem, draw, j, row) / problem.rows();
        for (std::size_t row = 0; row < problem.rows(); ++row) links[row] += weight * problem.mean(j, row);
    }
    return links;
}

/// A continuous response's rows under a fit.
struct Residuals {
    std::vector<double> fitted;
    std::vector<double> left;
    std::vector<double> noise;

    Residuals(const Problem& problem, const Draw& draw) : fitted(problem.rows()) {
        for (std::size_t row = 0; row < problem.rows(); ++row) {
            for (std::size_t j = 0; j < problem.surfaces(); ++j)
                fitted[row] += weight_at(problem, draw, j, row) * problem.mean(j, row);
            left.push_back(problem.data.response[row] - fitted[row]);
            noise.push_back(draw.hyper.noise() + draw.hyper.stated() * problem.stated[row] +
                            draw.hyper.local_noise() * problem.excess(row) +
                            problem.unresolved_variance(draw.hyper, row));
        }
    }

    /// By more than three standard errors, which for a normal sample are sqrt(24 / n) each.
    bool have_heavy_tails() const {
        std::vector<double> squares(left.size());
        for (std::size_t row = 0; row < left.size(); ++row) squares[row] = square(left[row]) / noise[row];
        return variance(squares) / square(mean(squares)) - 2 >
               std::max(least_kurtosis, 3 * std::sqrt(24.0 / left.size()));
    }

    /// Whether a straight line in the fitted values would take next to nothing out of the residuals.
    bool keep_the_mean() const {
        const double shift = square(mean(left)) + std::fmax(square(correlation(left, fitted)), 0) * variance(left);
        return shift < square(largest_shift) * mean(noise);
    }
};

/// Leaves the problem with the tails that it should have, and returns a pilot fit under them.
Draw choose_tails(Problem& problem, std::uint64_t seed, const Job& job) {
    const Prior heavy = std::exchange(problem.priors.tail(), {});
    Draw normal = fit_pilot(problem, seed, job);
    if (!Residuals(problem, normal).have_heavy_tails()) return normal;
    problem.priors.tail() = heavy;
    Draw student = fit_pilot(problem, seed, job);
    if (Residuals(problem, student).keep_the_mean()) return student;
    problem.priors.tail() = {};
    start_from(problem, normal);
    return normal;
}

/// Likewise for the tails and the local noise together.
Draw choose_noise(Problem& problem, std::uint64_t seed, const Job& job) {
    Draw pilot = choose_tails(problem, seed, job);
    Residuals rows(problem, pilot);
    for (std::size_t row = 0; row < problem.rows(); ++row) rows.left[row] += weight_at(problem, pilot, 0, row);
    if (!takes_roughness_for_noise(problem, pilot.hyper, rows.left, rows.noise, job)) return pilot;
    problem.priors.tail() = {};
    problem.priors.local_noise() = {};
    start_from(problem, {});  // σ² was only the least of the noise, and would be slow to rise from there
    return fit_pilot(problem, seed, job);
}

/// Only the pattern of the variances counts: their size is divided out of the prior.
void add_stated_variances(Problem& problem, const Draw& pilot) {
    double average = 0;
    for (std::size_t row = 0; row < problem.rows(); ++row) {
        for (std::size_t j = 1; j < problem.surfaces(); ++j) {
            const float above =
                static_cast<float>(problem.data.candidates[j - 1].variance[row]) - problem.variance_floors[j];
            problem.stated[row] += square(weight_at(problem, pilot, j, row)) * std::max(above, 0.0F);
        }
        average += static_cast<double>(problem.stated[row]) / problem.rows();
    }
    if (average > 1e-12)
        problem.priors.stated() = {Prior::Kind::half_normal_sd, problem.data.family->stated_sd / std::sqrt(average)};
}

/// Fixes σ², the local noise and κ at their likeliest for these residuals, and returns each row's variance. The updates
/// are multiplicative, so each stays positive and the likelihood never falls (Zhou, Hu, Zhou and Lange, 2019).
std::vector<double> hold_noise(Problem& problem, const Residuals& rows) {
    constexpr int rounds = 100;
    constexpr double least_noise = 1e-4;  // rows that are fitted exactly would take σ² to zero
    const auto count = static_cast<Eigen::Index>(problem.rows());
    Eigen::MatrixX3d terms(count, 3);
    for (Eigen::Index row = 0; row < count; ++row) terms.row(row) << 1, problem.excess(row), problem.stated[row];
    // Residuals are smaller than the noise by what the fit has taken up, which with many rows to a site is little.
    Eigen::ArrayXd squares = Eigen::Map<const Eigen::ArrayXd>(rows.left.data(), count).square();
    squares *= std::clamp(mean(rows.noise) / squares.mean(), 1.0, 1 + static_cast<double>(problem.sites()) / count);
    Eigen::Array3d factors = squares.mean() / 3 / terms.colwise().mean().array().max(1e-12);
    for (int round = 0; round < rounds; ++round) {
        const Eigen::ArrayXd inverse = (terms * factors.matrix()).array().inverse();
        factors *= ((terms.transpose() * (squares * inverse.square()).matrix()).array() /
                    (terms.transpose() * inverse.matrix()).array().max(1e-300))
                       .sqrt();
        factors[0] = std::max(factors[0], least_noise * squares.mean());
    }
    problem.priors.noise() = {Prior::Kind::fixed, factors[0]};
    problem.priors.local_noise() = {Prior::Kind::fixed, factors[1]};
    problem.priors.stated() = {Prior::Kind::fixed, factors[2]};
    const Eigen::VectorXd noise = terms * factors.matrix();
    return {noise.begin(), noise.end()};
}

/// Makes the rows count alike, as in least squares. That has the precision of rows of the variance mean(V²) / mean(V),
/// so none may count for more than one of those. The noise is held at what suits the unweighted fit, since a fit that
/// discounts the sure rows would misjudge theirs.
void count_rows_alike(Problem& problem, const Residuals& unweighted) {
    const std::vector<double> noise = hold_noise(problem, unweighted);
    problem.least_variance = mean(noise) + variance(noise) / mean(noise);
    for (std::size_t row = 0; row < problem.rows(); ++row)
        problem.row_power[row] = std::min(noise[row] / problem.least_variance, 1.0);
}

/// An amount is noisier where more is expected. Where none is, it is all but sure, and such rows must not rule.
void add_level_noise(Problem& problem, const Draw& pilot) {
    const auto [centre, scale] = problem.scaling;
    const Residuals rows(problem, pilot);
    for (const double link : rows.fitted) problem.level_noise.push_back(noise_at_level(centre + scale * link, centre));
    count_rows_alike(problem, Residuals(problem, pilot));
}

/// Weighting rows by their variances sharpens a fit only if one set of weights suits sure and unsure rows alike. With
/// rain it does not, and the dry days would set the weights for the storms. So if weighting moves the fit by more than
/// 1% of the squared error, beyond chance, the rows should count alike.
bool sure_rows_rule(const Problem& problem, const Draw& unweighted, const Draw& weighted, const Posterior* earlier) {
    constexpr double tolerated = 0.01;
    const std::vector<double> before = with_mean_weights(problem, unweighted);
    const std::vector<double> after = with_mean_weights(problem, weighted);
    const Residuals rows(problem, weighted);
    double moved = 0;
    double error = 0;
    for (std::size_t row = 0; row < problem.rows(); ++row) {
        moved += square(after[row] - before[row]);
        error += square(rows.left[row]);
    }
    const bool ruled = moved > (tolerated + 3.0 * problem.surfaces() / problem.rows()) * error;
    return earlier != nullptr ? earlier->least_variance > 0 : ruled;
}

/// The part of the variance of `values` that lies between sites, less what their rows' scatter alone would give.
double between_sites(const Problem& problem, const std::vector<double>& values) {
    double within = 0;
    for (std::size_t i = 0; i < problem.sites(); ++i) {
        const auto own =
            std::span(values).subspan(problem.first_row[i], problem.first_row[i + 1] - problem.first_row[i]);
        if (own.size() > 1) within += variance(own) * (own.size() - 1);
    }
    return std::max(variance(values) - within / (problem.rows() - problem.sites()), 0.0);
}

/// The variance that rows at one site share in `values`, and rows at neighbouring sites do not.
double quirk_variance(const Problem& problem, const std::vector<double>& values, const PointIndex& index) {
    const auto rows_of = [&](std::size_t i) {
        return std::span(values).subspan(problem.first_row[i], problem.first_row[i + 1] - problem.first_row[i]);
    };
    std::vector<double> gaps;
    std::array<std::uint32_t, 2> found{};
    std::array<double, 2> squared{};
    for (std::size_t i = 0; i < problem.sites(); ++i) {
        const std::span<const double> own = rows_of(i);
        if (own.size() < 2) continue;
        index.nearest(problem.process.graph.sites[i], found, squared);
        const std::span<const double> other = rows_of(found[1]);
        // Half the squared gap between two sites' means, less what their rows' own scatter gives.
        gaps.push_back((square(mean(own) - mean(other)) - variance(own) * (1.0 / own.size() + 1.0 / other.size())) / 2);
    }
    return std::fmax(mean(gaps), 0);
}

/// A station has quirks of its own, which all its rows share and no surface should carry to its neighbours. With a
/// correlation ρ between them, m rows tell as much as m / (1 + (m - 1) ρ) independent ones (Kish, 1965). It is taken
/// of the rows' pulls on each surface when the weights are the same everywhere, and the largest counts. Returns
/// how much an average row then counts.
double discount_repeated_rows(Problem& problem, const Draw& pilot) {
    const Observations& data = problem.data;
    std::vector<double> pulls = with_mean_weights(problem, pilot);
    for (std::size_t row = 0; row < problem.rows(); ++row) {
        const double offset = data.family->additive ? 0 : problem.scaling.centre + data.log_exposure[row];
        pulls[row] = data.family->working(data.response[row], pulls[row] + offset).pull;
    }
    const PointIndex index(problem.process.graph.sites);
    double shared = 0;
    for (std::size_t j = 0; j < problem.surfaces(); ++j) {
        std::vector<double> values = pulls;
        for (std::size_t row = 0; row < problem.rows(); ++row) values[row] *= problem.mean(j, row);
        const double quirk = quirk_variance(problem, values, index);
        shared = std::fmax(shared, quirk / (quirk + variance(values) - between_sites(problem, values)));
    }
    for (std::size_t i = 0; i < problem.sites(); ++i)
        problem.site_power[i] = 1 / (1 + (problem.first_row[i + 1] - problem.first_row[i] - 1) * shared);
    double counted = 0;
    for (const std::uint32_t site : problem.site_of_row) counted += problem.site_power[site];
    return counted / problem.rows();
}

/// A pilot's surfaces pass through each station's own quirk, which at a new place is noise. This puts it back into the
/// residuals, or the fit would carry the quirks to the neighbours.
Residuals with_quirks(const Problem& problem, const Draw& pilot) {
    Residuals rows(problem, pilot);
    std::vector<double> errors = with_mean_weights(problem, pilot);
    for (std::size_t row = 0; row < problem.rows(); ++row) errors[row] -= problem.data.response[row];
    const PointIndex index(problem.process.graph.sites);
    const double quirk = std::min(quirk_variance(problem, errors, index), between_sites(problem, errors));
    const double lost = std::max(quirk - between_sites(problem, rows.left), 0.0);
    for (double& left : rows.left) left = std::sqrt(square(left) + lost);
    return rows;
}

}  // namespace

void settle_noise(Problem& problem, const EngineOptions& options, const Job& job, const Posterior* earlier) {
    if (problem.variances_in_full()) return;
    const Job looking = job.renamed("Taking a first look");

    const Prior heavy = problem.priors.tail();
    const Prior local = problem.priors.local_noise();
    Draw pilot = options.noise == Noise::automatic && heavy.is_free()
                     ? choose_noise(problem, options.seed, looking)
                     : fit_pilot(problem, options.seed, looking,
                                 problem.data.family->level_noise ? settled_stages : pilot_stages);
    // The weights that a few stations' own quirks pulled about are not those that the fit will have.
    const bool stations = problem.sites() < problem.rows() && discount_repeated_rows(problem, pilot) < 0.2;
    if (stations) pilot = fit_pilot(problem, options.seed, looking, settled_stages);
    add_stated_variances(problem, pilot);
    const std::vector<double> stated(problem.stated.begin(), problem.stated.end());
    if (problem.data.family->level_noise) {
        add_level_noise(problem, pilot);
    } else if (problem.data.family->additive && variance(stated) > square(mean(stated))) {
        // Variances this uneven may be all that made the tails look heavy, and they shift the fit.
        const Draw weighted = fit_pilot(problem, options.seed, looking);
        if (options.noise == Noise::automatic && !Residuals(problem, weighted).have_heavy_tails())
            problem.priors.tail() = {};
        if (sure_rows_rule(problem, pilot, weighted, earlier)) {
            problem.priors.stated() = {};
            const Draw unweighted = fit_pilot(problem, options.seed, looking, settled_stages);
            count_rows_alike(problem, stations ? with_quirks(problem, unweighted) : Residuals(problem, unweighted));
        }
    }
    // All rows tell of the noise, however little they count for the weights. Left to the few that count, its priors
    // would widen the intervals.
    if (stations && problem.data.family->additive && problem.priors.noise().is_free() && problem.data.censored.empty())
        hold_noise(problem, with_quirks(problem, pilot));
    tidy(problem);
    if (earlier == nullptr) return;
    // Another processor's rounding could tip these.
    problem.priors.tail() = earlier->hyper.front().tail() > 0 ? heavy : Prior();
    if (problem.priors.noise().is_free())
        problem.priors.local_noise() = earlier->hyper.front().local_noise() > 0 ? local : Prior();
    problem.site_power = earlier->site_power;
    set_coarse_sites(problem, earlier->coarse_sites > 0 ? earlier->coarse_sites : problem.sites(), job);
}

Posterior fit_constant_weights(Problem problem, const Posterior& varying, const EngineOptions& options,
                               bool leaves_rows_out, const Job& job) {
    constexpr double no_variance = 1e-8;
    // At a new place the draws give only a small part of the variance. Leaving a row out divides by what they give.
    const std::size_t draws = leaves_rows_out || is_small_map(problem) ? 128 : 32;
    const Hyper fitted = varying.mean_hyper();
    problem.start = fitted;
    for (std::size_t j = 1; j < problem.surfaces(); ++j) {
        problem.start.level(problem.surface_of_input[j]) = fitted.level(j);
        problem.priors.level(j) = {Prior::Kind::normal, problem.priors.level(j).a, 1.0 / options.restraint};
        problem.priors.variance(j) = {Prior::Kind::fixed, no_variance};
        problem.priors.range(j) = {Prior::Kind::fixed, problem.priors.range(j).b};
    }
    for (std::size_t j = 1; j < problem.surfaces() && !problem.start_surfaces.empty(); ++j) {
        auto weights =
            Eigen::Map<Eigen::MatrixXf>(problem.start_surfaces.data(), problem.surfaces(), problem.sites()).row(j);
        weights.setConstant(weights.cast<double>().mean());
        problem.start.level(j) = weights[0];
    }
    // Yes and no say little about these, and the rival should not lose for that reason alone.
    if (problem.data.family->classes) {
        problem.priors.variance(0) = {Prior::Kind::fixed, fitted.variance(0)};
        problem.priors.range(0) = {Prior::Kind::fixed, fitted.range(0)};
    }
    if (!are_most_sites(first_coarse_sites(problem), problem.sites())) set_coarse_sites(problem, 0, job);
    tidy(problem);
    const EngineOptions quick{
        .method = Method::vb, .neighbours = options.neighbours, .draws = draws, .seed = options.seed};
    return infer(problem, quick, job.renamed("Trying constant weights"));
}

}  // namespace bsps
