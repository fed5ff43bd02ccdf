#include "core/selection/candidate_choice.h"

#include <algorithm>

#include "core/assessment/ensembles.h"
#include "core/base/parallel.h"
#include "core/data/study_area.h"
#include "core/spatial/matched_folds.h"

namespace bsps {
namespace {

constexpr std::size_t most_partners = 2;
constexpr std::size_t contest_folds = 5;
constexpr std::size_t most_contest_rows = 10'000;
/// Folds are predicted until they hold so many rows.
constexpr std::size_t enough_tested_rows = 400;

/// Positions in the sample, by fold.
std::vector<Rows> folds_to_test(const Sample& sample, const Dataset& data, const Settings& settings) {
    Random random(sample.seed, Stream::folds);
    const bool at_random = settings.folding == Folding::places || settings.folding == Folding::rows;
    const std::vector<std::size_t> fold_of =
        at_random ? sample.folds(contest_folds, random)
                  : matched_folds(select(data.places, sample.rows), map_places(data), contest_folds, random);
    std::vector<Rows> folds;
    for (std::size_t fold = 0, tested = 0; fold < contest_folds && tested < enough_tested_rows; ++fold) {
        Rows members = indices(sample.size());
        std::erase_if(members, [&](std::size_t i) { return fold_of[i] != fold; });
        tested += members.size();
        if (!members.empty() && members.size() < sample.size()) folds.push_back(std::move(members));
    }
    return folds;
}

/// The links of the rows of one fold, by a fit of the others.
std::vector<double> predict_fold(LearnerKind kind, const Sample& sample, const LearnerTuning& tuning, const Rows& fold,
                                 const Job& job) {
    Rows kept = indices(sample.size());
    std::erase_if(kept, [&](std::size_t i) { return std::ranges::binary_search(fold, i); });
    const GroupedFit fit = GroupedFit::of(kind, sample.subset(kept), tuning, job);
    std::vector<double> links = fit.predict(*sample.frame, select(sample.rows, fold), job).mean;
    const auto [lowest, highest] = sample.plausible_links();
    for (double& link : links) link = std::clamp(link, lowest, highest);
    job.report("", 1);
    return links;
}

/// That of the best blend of some of the candidates.
double blend_deviance(Observations tested, const Rows& members) {
    tested.candidates = select(tested.candidates, members);
    const Forecasts blend = Ensemble{.weights = stacking_weights(tested)}.combine(tested.candidates);
    double total = 0;
    for (std::size_t i = 0; i < tested.response.size(); ++i)
        total +=
            tested.weight_of(i) * tested.family->deviance(tested.response[i], blend.mean[i] + tested.log_exposure[i]);
    return total;
}

CandidateChoice select_forward(const std::vector<Formula>& pool, const Observations& tested) {
    CandidateChoice choice{.gain_by_chance = 1.0 / tested.response.size()};
    Rows members{0};
    while (choice.partners.size() < most_partners) {
        const double before = blend_deviance(tested, members);
        std::vector<double> gains;
        for (std::size_t entrant = 0; entrant < pool.size(); ++entrant) {
            Rows joined = members;
            joined.push_back(entrant);
            gains.push_back(std::fmax(1 - blend_deviance(tested, joined) / before, 0));
        }
        const std::size_t best = std::ranges::max_element(gains) - gains.begin();
        const bool worthwhile = gains[best] > choice.gain_by_chance;
        if (worthwhile || choice.partners.empty()) {
            members.push_back(worthwhile ? best : 1);
            choice.partners.push_back({pool[members.back()], gains[members.back()]});
        }
        if (!worthwhile) break;
    }
    for (std::size_t entrant = 0; entrant < pool.size(); ++entrant) {
        if (std::ranges::count(members, entrant) == 0) choice.left_out.push_back(pool[entrant]);
    }
    return choice;
}

}  // namespace

CandidateChoice CandidateChoice::among(const std::vector<Formula>& pool, const CovariateSource& source,
                                       const Dataset& data, const Settings& settings, const Job& job) {
    const std::vector<Job> stages = job.parts(2);
    const std::vector<Job> tuning_jobs = stages[0].parts(pool.size());
    std::vector<Frame> frames(pool.size());
    std::vector<Sample> samples(pool.size());
    std::vector<LearnerTuning> tunings(pool.size());
    parallel_each(pool.size(), [&](std::size_t k) {
        Notices ignored;
        Sample all = BuiltModel().set_up(pool[k], source, data, settings, frames[k], ignored);
        all.seed = 1;  // every seed must come to the same choice
        samples[k] = all.subset(spread_indices(all.size(), most_contest_rows));
        // The first model's kernel serves the whole run, so it sees every row.
        tunings[k] = pool[k].kind->make()->tune_roughly(k == 0 ? all : samples[k], tuning_jobs[k]);
        tuning_jobs[k].report("", 1);
    });

    const std::vector<Rows> folds = folds_to_test(samples.front(), data, settings);
    std::vector<std::vector<double>> links(pool.size() * folds.size());
    const std::vector<Job> fit_jobs = stages[1].parts(links.size());
    parallel_each(links.size(), [&](std::size_t task) {
        const std::size_t k = task / folds.size();
        links[task] = predict_fold(pool[k].kind, samples[k], tunings[k], folds[task % folds.size()], fit_jobs[task]);
    });

    Rows positions;
    for (const Rows& fold : folds) positions.insert(positions.end(), fold.begin(), fold.end());
    const Sample rows = samples.front().subset(positions);
    Observations tested{.family = rows.family, .response = rows.response, .log_exposure = rows.offset};
    tested.weight = rows.weight;
    tested.candidates.assign(pool.size(), {.variance = std::vector<double>(rows.size())});
    for (std::size_t task = 0; task < links.size(); ++task)
        std::ranges::copy(links[task], std::back_inserter(tested.candidates[task / folds.size()].mean));
    CandidateChoice choice = select_forward(pool, tested);
    choice.kernel = tunings.front().kernel;
    return choice;
}

}  // namespace bsps
