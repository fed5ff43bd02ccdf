#include "core/study/study.h"

#include <atomic>

#include "core/base/parallel.h"
#include "core/inference/engine.h"
#include "core/narrative/json.h"
#include "core/prediction/local_posterior.h"
#include "core/selection/select_model.h"
#include "core/study/designs.h"

namespace bsps {
namespace {

constexpr std::size_t particle_count = 50;
constexpr std::size_t stacking_folds = 5;

/// A candidate of a study: a learner, its covariates and the training rows that it may use.
struct Contender {
    std::string name;
    LearnerKind kind;
    const Frame* frame;
    Rows rows;
    bool own_draws = false;  ///< Its variance is that of a posterior, which can be drawn from.
};

struct Entry {
    std::string name;
    LearnerTuning tuning;
    double bic;
    Forecasts forecasts;    ///< Of all rows, in-sample.
    Forecasts out_of_fold;  ///< The same, but for the training rows, which come from fits that left them out.
};

Forecasts fit_and_predict(const Contender& contender, const Sample& sample, const LearnerTuning& tuning,
                          double* bic = nullptr) {
    const std::unique_ptr<Learner> learner = contender.kind->make();
    learner->fit(sample, tuning, {});
    if (bic != nullptr) *bic = learner->bic();
    return learner->predict(*contender.frame, indices(contender.frame->places.size()));
}

Entry enter(const Simulation& data, const Contender& contender, bool stacked) {
    const Sample sample = data.sample(*contender.frame, contender.rows);
    Entry entry{contender.name, contender.kind->make()->tune(sample, {}), missing, {}, {}};
    entry.forecasts = fit_and_predict(contender, sample, entry.tuning, &entry.bic);
    entry.out_of_fold = entry.forecasts;
    for (std::size_t fold = 0; stacked && fold < stacking_folds; ++fold) {
        Rows kept = contender.rows;
        std::erase_if(kept, [&](std::size_t row) { return row % stacking_folds == fold; });
        const Forecasts others = fit_and_predict(contender, data.sample(*contender.frame, kept), entry.tuning);
        for (std::size_t row = fold; row < data.training.size(); row += stacking_folds) {
            entry.out_of_fold.mean[row] = others.mean[row];
            entry.out_of_fold.variance[row] = others.variance[row];
        }
    }
    return entry;
}

/// Predictive draws: from the Bayesian bootstrap plus noise or, for the spatial model, from its own posterior.
Entry as_particles(const Simulation& data, const Contender& contender, Entry entry, Random& random) {
    const std::size_t rows = data.response.size();
    std::vector<std::vector<double>> draws(rows);
    double noise = 0;
    for (const std::size_t row : data.training)
        noise += square(data.response[row] - entry.forecasts.mean[row]) / data.training.size();
    for (std::size_t p = 0; p < particle_count; ++p) {
        const bool own = contender.own_draws;
        const Forecasts fit =
            own ? entry.forecasts
                : fit_and_predict(contender, data.sample(*contender.frame, contender.rows).reweighted(p), entry.tuning);
        for (std::size_t row = 0; row < rows; ++row)
            draws[row].push_back(fit.mean[row] + std::sqrt(own ? fit.variance[row] : noise) * random.normal());
    }
    for (std::size_t row = 0; row < rows; ++row) {
        entry.forecasts.mean[row] = mean(draws[row]);
        entry.forecasts.variance[row] = variance(draws[row]);
        entry.forecasts.particles.insert(entry.forecasts.particles.end(), draws[row].begin(), draws[row].end());
    }
    return entry;
}

Observations observe(const Simulation& data, const std::vector<Entry>& entries, const Rows& rows) {
    Observations result{families::gaussian(),
                        select(data.frame.places, rows),
                        select(data.response, rows),
                        std::vector<double>(rows.size()),
                        {}};
    for (const Entry& entry : entries) result.candidates.push_back(entry.forecasts.subset(rows));
    return result;
}

ScoreTable synthesise(const Simulation& data, const std::vector<Entry>& entries, const EngineOptions& options,
                      const Job& job) {
    const Observations training = observe(data, entries, data.training);
    const Observations test = observe(data, entries, data.test);
    const Problem problem = select_model(training, options, job).problem;
    const Kriger kriger(std::make_shared<Posterior>(infer(problem, options, job)));
    job.check();
    LocalPosterior local(kriger);
    RowForecasts forecasts;
    Forecaster synthesis{training.family->predictive(identity_link(), kriger.mean_hyper().tail()), {}, {}};
    for (std::size_t i = 0; i < data.test.size(); ++i) {
        local.move_to(test.places[i]);
        synthesis.points.push_back(
            synthesis.predictions.emplace_back(local.predict(forecasts.read(test.candidates, i))).location);
    }
    std::vector<std::string> names;
    Observations stacking = training;
    Contest contest{training, test, names, {}, 0.95, &stacking};
    for (std::size_t j = 0; j < entries.size(); ++j) {
        names.push_back(entries[j].name);
        contest.bic.push_back(entries[j].bic);
        stacking.candidates[j] = entries[j].out_of_fold.subset(data.training);
    }
    return evaluate(contest, std::move(synthesis)).table;
}

void add_variant(ScoreTable& table, std::string name, const ScoreTable& variant) {
    table.push_back({std::move(name), Entrant::synthesis, variant.front().scores});
}

ScoreTable two_regions(const EngineOptions& engine, Random& random, const Job& job) {
    const Simulation data = simulate_two_regions(random);
    std::array<Rows, 2> halves;
    for (const std::size_t row : data.training) halves[data.frame.east[row] <= 0 ? 0 : 1].push_back(row);
    Frame squared = data.frame;
    for (Variable variable : data.frame.variables) {
        for (double& value : variable.values) value *= value;
        squared.variables.push_back(variable);
    }
    const Entry west = enter(data, {"qr1", learners::quadratic(), &data.frame, halves[0]}, true);
    const Entry east = enter(data, {"qr2", learners::quadratic(), &data.frame, halves[1]}, true);
    const Entry spatial = enter(data, {"spr", learners::spatial(), &squared, data.training}, false);
    const Entry additive = enter(data, {"am", learners::gam(), &data.frame, data.training}, false);
    ScoreTable table = synthesise(data, {west, east}, engine, job);
    add_variant(table, "bsps_ad1", synthesise(data, {west, east, spatial}, engine, job));
    add_variant(table, "bsps_ad2", synthesise(data, {spatial, additive}, engine, job));
    return table;
}

ScoreTable comparison(const StudyOptions& options, const EngineOptions& engine, bool with_particles, Random& random,
                      const Job& job) {
    const Simulation data = simulate_comparison(options.scenario, options.covariates, random);
    const std::array<Contender, 3> contenders{{{"gwr", learners::gwr(), &data.frame, data.training},
                                               {"am", learners::gam(), &data.frame, data.training},
                                               {"spr", learners::spatial(), &data.frame, data.training, true}}};
    std::vector<Entry> entries;
    entries.reserve(contenders.size());
    for (const Contender& contender : contenders) entries.push_back(enter(data, contender, true));
    ScoreTable table = synthesise(data, entries, engine, job);
    EngineOptions other = engine;
    other.method = Method::vb;
    add_variant(table, "bsps_vb", synthesise(data, entries, other, job));
    std::vector<Entry> honest = entries;
    for (Entry& entry : honest) entry.forecasts = entry.out_of_fold;
    add_variant(table, "bsps_out_of_fold", synthesise(data, honest, engine, job));
    for (const auto& [name, kind] :
         {std::pair{"spatial_forest", learners::spatial_forest()}, {"mixture", learners::mixture()}}) {
        const Forecaster rival =
            forecaster_of(enter(data, {name, kind, &data.frame, data.training}, false).forecasts.subset(data.test),
                          std::vector<double>(data.test.size()), families::gaussian(), identity_link());
        table.push_back(
            {name, Entrant::candidate, score(rival, select(data.response, data.test), families::gaussian(), 0.95)});
    }
    if (!with_particles) return table;
    other = {.method = Method::gibbs, .priors = PriorSet::paper, .draws = 1000, .seed = engine.seed};
    for (std::size_t j = 0; j < entries.size(); ++j)
        entries[j] = as_particles(data, contenders.at(j), entries[j], random);
    add_variant(table, "bsps_particles", synthesise(data, entries, other, job));
    for (Entry& entry : entries) entry.forecasts.particles.clear();
    add_variant(table, "bsps_particle_moments", synthesise(data, entries, other, job));
    return table;
}

}  // namespace

ScoreTable run_study(const StudyOptions& options, const Job& job) {
    if (options.scenario < 1 || options.scenario > 2) throw UsageError("The scenario is 1 or 2.");
    if (options.covariates < 5 || options.covariates > 25) throw UsageError("Use from 5 to 25 covariates.");
    if (options.replicates < 1 || options.replicates > 100'000) throw UsageError("Use from 1 to 100,000 replicates.");
    std::vector<ScoreTable> tables(options.replicates);
    std::atomic<std::size_t> done = 0;
    parallel_each(tables.size(), [&](std::size_t replicate) {
        Random random(options.engine.seed, Stream::simulation, replicate);
        EngineOptions engine = options.engine;
        engine.seed += replicate;
        tables[replicate] =
            options.kind == StudyKind::two_regions
                ? two_regions(engine, random, job.quiet())
                : comparison(options, engine, replicate < options.particle_replicates, random, job.quiet());
        job.report("Simulating", static_cast<double>(++done) / tables.size());
    });
    return mean_table(tables);
}

std::string study_json(const StudyOptions& options, const ScoreTable& table) {
    Json result{{"study", name_of(options.kind)},
                {"replicates", options.replicates},
                {"method", name_of(options.engine.method)},
                {"priors", name_of(options.engine.priors)}};
    if (options.kind == StudyKind::comparison) {
        result.update({{"scenario", options.scenario},
                       {"covariates", options.covariates},
                       {"particle_replicates", std::min(options.particle_replicates, options.replicates)}});
    }
    result["scores"] = scores_json(table, families::gaussian());
    return json_text(result);
}

}  // namespace bsps
