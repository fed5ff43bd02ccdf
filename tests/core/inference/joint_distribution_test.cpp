#include <Eigen/Cholesky>

#include "core/base/parallel.h"
#include "core/selection/select_model.h"
#include "tests/core/inference/problems.h"

// If the truth is drawn from the prior and the data from the model, then any function of truth and data has the same
// mean as its posterior mean does (Geweke, 2004), and a uniform rank among posterior draws (Talts et al., 2018). The
// prior and the model are simulated here from their definitions. Each model is one that select_model gives.
namespace bsps::test {
namespace {

enum class Layout : std::uint8_t {
    scattered,
    stations,
    particles,
    censored,
    plain_noise,
    capped_noise,
    measured,
    followed
};

struct Case {
    const char* name;
    Family family;
    EngineOptions options;
    std::size_t rows;
    Layout layout = Layout::scattered;
};

double draw_from(const Prior& prior, Random& random) {
    switch (prior.kind) {
        case Prior::Kind::fixed: break;
        case Prior::Kind::normal: return prior.a + prior.b * random.normal();
        case Prior::Kind::half_normal_sd: return square(prior.a * random.normal());
        case Prior::Kind::inverse_gamma: return prior.b / random.gamma(prior.a);
        case Prior::Kind::uniform: return std::lerp(prior.a, prior.b, random.uniform());
        case Prior::Kind::log_uniform: return prior.a * std::pow(prior.b / prior.a, random.uniform());
        case Prior::Kind::gamma_above_four: return 4 + random.gamma(prior.a) / prior.b;
    }
    return prior.a;
}

/// With two candidates, the shares of a site or a term are one contrast.
void draw_effect(const Problem& problem, std::array<double, site_effect_count> variances, float* surfaces,
                 Random& random) {
    const auto effect = [&](SiteEffect kind) { return std::sqrt(variances.at(kind)) * random.normal(); };
    const double gain = effect(site_gain);
    const double contrast = effect(site_shares) / std::numbers::sqrt2;
    surfaces[0] = effect(site_shift) - problem.data.family->link_of_nothing * gain;
    surfaces[1] = gain * problem.model.gain_weights[0] + contrast;
    surfaces[2] = gain * problem.model.gain_weights[1] - contrast;
}

void draw_effects(const Problem& problem, Draw& truth, Random& random) {
    const Hyper& hyper = truth.hyper;
    for (const std::size_t site : problem.model.repeated_sites) {
        const std::size_t at = problem.first_effect() + problem.model.effect_of(site).value() * problem.surfaces();
        draw_effect(problem,
                    {hyper.site_variance(site_shift), hyper.site_variance(site_gain),
                     hyper.site_variance(site_shares) * problem.share_damping(site)},
                    &truth.surfaces[at], random);
    }
    const WeightTerms& terms = problem.model.terms;
    for (std::size_t c = 0; c < terms.covariates.size(); ++c) {
        for (std::size_t k = terms.first(c); k < terms.first(c + 1); ++k)
            draw_effect(problem,
                        {hyper.term_variance(c, site_shift), hyper.term_variance(c, site_gain),
                         hyper.term_variance(c, site_shares)},
                        &truth.surfaces[problem.first_term() + k * problem.surfaces()], random);
    }
}

Draw draw_truth(const Problem& problem, Random& random) {
    Draw truth{std::vector<float>(problem.draw_size()), {.covariates = problem.model.priors.covariates}};
    for (const Prior& prior : problem.model.priors.values) truth.hyper.values.push_back(draw_from(prior, random));
    // By rejection, for the normal prior on the sum of the two levels.
    while (problem.model.weight_sum_sd &&
           square((truth.hyper.level(1) + truth.hyper.level(2) - 1) / *problem.model.weight_sum_sd) / 2 >
               random.exponential()) {
        for (const std::size_t j : {1, 2}) truth.hyper.level(j) = draw_from(problem.model.priors.level(j), random);
    }
    for (std::size_t j = 0; j < problem.surfaces(); ++j) {
        // Each site given its neighbours, by textbook kriging.
        const SiteGraph& graph = problem.process.graph;
        const auto kernel = [&](std::size_t a, std::size_t b) {
            const double d = distance(graph.sites[a], graph.sites[b]) / truth.hyper.range(j);
            if (j > 0 || problem.process.kernel == Kernel::exponential) return std::exp(-d);
            const double nugget = a == b ? 1e-4 : 0;
            if (problem.process.kernel == Kernel::matern32)
                return (1 + std::sqrt(3 * d * d)) * std::exp(-std::sqrt(3 * d * d)) + nugget;
            return (1 + std::sqrt(5 * d * d) + 5 * d * d / 3) * std::exp(-std::sqrt(5 * d * d)) + nugget;
        };
        Eigen::VectorXd field(problem.sites());
        for (std::size_t i = 0; i < problem.sites(); ++i) {
            const auto near = graph.neighbours_of(i);
            Eigen::MatrixXd among(near.size(), near.size());
            Eigen::VectorXd cross(near.size());
            Eigen::VectorXd known(near.size());
            for (std::size_t a = 0; a < near.size(); ++a) {
                for (std::size_t b = 0; b < near.size(); ++b) among(a, b) = kernel(near[a], near[b]);
                cross[a] = kernel(near[a], i);
                known[a] = field[near[a]];
            }
            const Eigen::VectorXd weights = among.llt().solve(cross);
            field[i] = weights.dot(known) +
                       std::sqrt(truth.hyper.variance(j) * (kernel(i, i) - weights.dot(cross))) * random.normal();
            truth.surfaces[i * problem.surfaces() + j] = truth.hyper.level(j) + field[i];
        }
    }
    draw_effects(problem, truth, random);
    return truth;
}

double draw_response(const Problem& problem, const Draw& truth, std::size_t row, Random& random) {
    const Hyper& hyper = truth.hyper;
    const Family family = problem.data.family;
    const double dispersion = row_dispersion(problem, hyper, row);
    double link = whole_link(problem, truth, row);
    double spread = problem.link_variance(truth, row);
    if (const Forecasts& candidate = problem.data.candidates.front(); !candidate.particles.empty()) {
        const double weight = truth.surfaces[problem.site_of_row[row] * problem.surfaces() + 1];
        link += weight * (candidate.particles[3 * row + random.below(3)] - candidate.mean[row]);
        spread = 0;
    }
    if (family == families::gaussian()) {
        const double widening = hyper.tail() > 0 ? (hyper.tail() - 2) / 2 / random.gamma(hyper.tail() / 2) : 1;
        return link + std::sqrt(widening * (spread + dispersion) / problem.data.weight_of(row)) * random.normal();
    }
    if (family == families::amount()) {
        const double count = 2 * std::sqrt(amount_at(link)) / dispersion;
        const double parts = random.poisson(count);
        return (parts > 0 ? random.gamma(parts) * amount_at(link) / count : 0) - 1;
    }
    if (family->link.probability) {
        link += std::sqrt(spread + dispersion) * random.normal();
        const double trials = problem.data.weight_of(row);
        double successes = 0;
        for (int trial = 0; trial < trials; ++trial) successes += random.uniform() < logistic(link) ? 1 : 0;
        return successes / trials;
    }
    return random.poisson(std::exp(bent_link(problem, link)) * random.gamma(1 / dispersion) * dispersion);
}

/// Bounded functions of the hyperparameters, of a weight, and of the fit to the data.
std::vector<double> probes(const Problem& problem, const Draw& draw) {
    std::vector<double> values = positions_of(problem.model.priors, draw.hyper);
    values.push_back(draw.surfaces[1]);
    values.push_back(draw.surfaces[problem.first_effect() - 1]);  // a site that has few of the others as neighbours
    values.push_back(draw.surfaces.back());  // a site's random effect or a term's, if the model has them
    values.push_back(square(draw.surfaces[1] - draw.surfaces[problem.surfaces() + 1]));
    if (problem.model.terms.size() > 0) values.push_back(draw.surfaces[problem.first_term() + 1]);
    double misfit = 0;
    for (std::size_t row = 0; row < problem.rows(); ++row) {
        const double y = problem.data.response[row];
        const double target =
            problem.data.family->additive ? y : (problem.data.family->link.probability ? 4 * y - 2 : std::log(y + 0.5));
        misfit += std::atan(square(whole_link(problem, draw, row) - target)) / problem.rows();
    }
    values.push_back(misfit);
    for (double& value : values) value = std::atan(value);
    return values;
}

/// The model that the program selects for rows of this kind. Its pilot belongs to their responses, and is dropped.
Problem shipped_problem(const Case& setup) {
    const bool particles = setup.layout == Layout::particles;
    Observations data = random_observations(setup.rows, particles ? 1 : 2, setup.family, 0.5);
    for (std::size_t row = 0; row < setup.rows; ++row) {
        if (setup.layout == Layout::stations) data.places[row] = data.places[row % 12];
        if (setup.layout == Layout::measured) data.error_variance.push_back(row % 3 * 0.4);
        if (setup.layout == Layout::censored) data.censored.emplace_back();
        for (const double shift : particles ? std::vector{-1.0, -0.7, 1.7} : std::vector<double>())
            data.candidates[0].particles.push_back(data.candidates[0].mean[row] + shift);
    }
    if (setup.layout == Layout::followed) add_weight_covariates(data);
    Problem problem = select_model(data, setup.options).problem;
    if (setup.layout == Layout::plain_noise) fix_dispersion_pattern(problem, problem.start.hyper, RowWeighting::equal);
    if (setup.layout == Layout::capped_noise) {
        problem.model.priors.noise() = {Prior::Kind::fixed, 0.3};
        fix_dispersion_pattern(problem, problem.start.hyper, RowWeighting::capped);
    }
    const bool fixed_pattern = setup.layout == Layout::plain_noise || setup.layout == Layout::capped_noise;
    EXPECT_EQ(problem.model.weighting != RowWeighting::by_dispersion, fixed_pattern);
    problem.start = {};
    return problem;
}

class JointDistribution : public testing::TestWithParam<Case> {};

TEST_P(JointDistribution, TheTruthLooksLikeAPosteriorDraw) {
    const Case& setup = GetParam();
    const Problem base = shipped_problem(setup);
    std::vector<std::vector<double>> gaps(300);
    std::vector<std::vector<double>> ranks(gaps.size());
    constexpr std::size_t ranked_draws = 7;  // few, and far apart, so that they are nearly independent
    parallel_each(gaps.size(), [&](std::size_t replicate) {
        Random random(11, Stream::simulation, replicate);
        Problem problem = base;
        const Draw truth = draw_truth(problem, random);
        for (std::size_t row = 0; row < problem.rows(); ++row)
            problem.data.response[row] = draw_response(problem, truth, row, random);
        for (std::size_t row = 0; row < problem.data.censored.size(); ++row) {
            constexpr double limit = -0.5;
            if (problem.data.response[row] < limit) problem.data.censored[row] = {-1, limit};
            problem.data.response[row] = std::max(problem.data.response[row], limit);
        }
        EngineOptions options = setup.options;
        options.seed = replicate;
        const Posterior posterior =
            reorder_surfaces(infer(problem, options), problem.surface_of_input);  // a swap undoes itself
        const std::vector<double> real = gaps[replicate] = probes(problem, truth);
        for (std::size_t s = 0; s < posterior.hyper.size(); ++s) {
            const std::vector<double> drawn = probes(problem, posterior.draw(s));
            for (std::size_t k = 0; k < drawn.size(); ++k) gaps[replicate][k] -= drawn[k] / posterior.hyper.size();
        }
        ranks[replicate].resize(real.size());
        for (const std::size_t s : spread_indices(posterior.hyper.size(), ranked_draws)) {
            const std::vector<double> drawn = probes(problem, posterior.draw(s));
            for (std::size_t k = 0; k < drawn.size(); ++k) ranks[replicate][k] += drawn[k] < real[k] ? 1 : 0;
        }
    });
    for (std::size_t k = 0; k < gaps.front().size(); ++k) {
        std::vector<double> values;
        values.reserve(gaps.size());
        for (const std::vector<double>& gap : gaps) values.push_back(gap[k]);
        // qnorm(0.99995). The cases make hundreds of these comparisons, and each platform's rounding gives new draws.
        EXPECT_LT(std::abs(mean(values)), 3.89 * std::sqrt(variance(values) / values.size())) << "probe " << k;

        // A posterior that is too narrow or too wide has the right mean, but piles the ranks at the ends or the middle.
        std::array<double, ranked_draws + 1> counts{};
        for (const std::vector<double>& rank : ranks) ++counts.at(static_cast<std::size_t>(rank[k]));
        const double expected = static_cast<double>(ranks.size()) / counts.size();
        double misfit = 0;
        for (const double count : counts) misfit += square(count - expected) / expected;
        EXPECT_LT(misfit, 29.88) << "probe " << k;  // qchisq(0.9999, 7)
    }
}

const EngineOptions gibbs{
    .method = Method::gibbs, .priors = PriorSet::paper, .neighbours = 3, .warmup = 300, .draws = 1000};
const EngineOptions mcmc{.neighbours = 4, .warmup = 60, .draws = 60};

/// Plain or censored noise mixes slowly near zero, so its draws are too alike to be ranked unless the run is as long as
/// a real one.
const EngineOptions longer_mcmc{.neighbours = 4, .draws = 250};

EngineOptions changed(EngineOptions options, std::size_t neighbours, PriorSet priors) {
    options.neighbours = neighbours;
    options.priors = priors;
    return options;
}

EngineOptions smooth(Kernel kernel) {
    EngineOptions options = mcmc;
    options.kernel = kernel;
    options.restraint = kernel == Kernel::matern32 ? 1 : 2;
    return options;
}

INSTANTIATE_TEST_SUITE_P(
    Samplers, JointDistribution,
    testing::Values(
        Case{"GibbsGaussian", families::gaussian(), gibbs, 16}, Case{"GibbsBinary", families::binary(), gibbs, 16},
        Case{"GibbsParticles", families::gaussian(), gibbs, 16, Layout::particles},
        Case{"GibbsDenseGaussian", families::gaussian(), changed(gibbs, all_neighbours, PriorSet::paper), 9},
        Case{"GibbsDenseBinary", families::binary(), changed(gibbs, all_neighbours, PriorSet::paper), 9},
        Case{"McmcStudent", families::gaussian(), mcmc, 40}, Case{"McmcBinary", families::binary(), mcmc, 40},
        Case{"McmcCount", families::count(), mcmc, 40}, Case{"McmcBinomial", families::binomial(), mcmc, 40},
        Case{"McmcAmount", families::amount(), mcmc, 40},
        Case{"McmcPlainNoise", families::gaussian(), longer_mcmc, 40, Layout::plain_noise},
        Case{"McmcCappedNoise", families::gaussian(), mcmc, 40, Layout::capped_noise},
        Case{"McmcCensored", families::gaussian(), longer_mcmc, 40, Layout::censored},
        Case{"McmcCensoredAmount", families::amount(), mcmc, 40, Layout::censored},
        Case{"McmcStations", families::gaussian(), mcmc, 48, Layout::stations},
        Case{"McmcStationCounts", families::count(), mcmc, 48, Layout::stations},
        Case{"McmcStacking", families::gaussian(), changed(longer_mcmc, 4, PriorSet::stacking), 40},
        Case{"McmcMeasured", families::gaussian(), longer_mcmc, 40, Layout::measured},
        Case{"McmcWeightsBy", families::gaussian(), longer_mcmc, 40, Layout::followed},
        Case{"McmcBinaryWeightsBy", families::binary(), mcmc, 40, Layout::followed},
        Case{"McmcMatern32", families::gaussian(), smooth(Kernel::matern32), 40},
        Case{"McmcMatern52", families::gaussian(), smooth(Kernel::matern52), 40},
        Case{"McmcDensePaper", families::gaussian(), changed(mcmc, all_neighbours, PriorSet::paper), 9}),
    [](const auto& named_case) { return named_case.param.name; });

}  // namespace
}  // namespace bsps::test
