#include "core/candidates/cross_fit.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "core/base/language.h"
#include "core/base/parallel.h"
#include "core/spatial/matched_folds.h"

namespace bsps {
namespace {

constexpr std::size_t most_folds = 10;
/// With this many rows, a fit of four fifths is all but as good as one of nine tenths.
constexpr std::size_t rows_for_fewer_folds = 10'000;
constexpr std::size_t fewest_blocks = 20;
constexpr std::size_t most_blocks = 400;
constexpr double block_overlap = 0.7;
/// Blocks leave the interpolating to the intercept. From its few neighbours it cannot fill a gap among more rows than
/// this as well as kriging does.
constexpr std::size_t most_rows_for_matched_blocks = 1000;

/// Enough rows for three to each coefficient of a linear model, and more for a flexible one.
std::size_t smallest_group(LearnerKind kind, const Frame& frame) {
    std::size_t coefficients = frame.location ? 3 : 1;
    for (const Variable& variable : frame.variables) coefficients += std::clamp<std::size_t>(variable.levels, 2, 4) - 1;
    return kind->rows_per_coefficient * coefficients + kind->spare_rows;
}

Fit fit_one(LearnerKind kind, const Sample& sample, const LearnerTuning& tuning, const Job& job) {
    job.check();
    Fit fit{kind, kind->make()};
    fit.learner->fit(sample, tuning, job);
    return fit;
}

/// Predicts each row by the predictor whose key it has.
template <class Predictor>
Forecasts predict_by_key(const Rows& rows, const std::vector<std::size_t>& keys, std::size_t block,
                         const Predictor& predict) {
    std::map<std::size_t, std::vector<Rows>> by_key;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        std::vector<Rows>& blocks = by_key[keys[i]];
        if (blocks.empty() || blocks.back().size() == block) blocks.emplace_back();
        blocks.back().push_back(i);
    }
    std::vector<const Rows*> tasks;
    for (const auto& [key, blocks] : by_key) {
        for (const Rows& positions : blocks) tasks.push_back(&positions);
    }
    Forecasts result{std::vector<double>(rows.size()), std::vector<double>(rows.size()), {}};
    parallel_each(tasks.size(), [&](std::size_t task) {
        const Rows& positions = *tasks[task];
        const Forecasts part = predict(keys[positions.front()], select(rows, positions));
        for (std::size_t k = 0; k < positions.size(); ++k) {
            result.mean[positions[k]] = part.mean[k];
            result.variance[positions[k]] = part.variance[k];
        }
    });
    return result;
}

using Shares = std::vector<std::vector<float>>;

/// `shares` are by fit, then position in `rows`.
Forecasts blend(std::span<const GroupedFit> fits, const Frame& frame, const Rows& rows, const Shares& shares,
                const Job& job) {
    std::vector<Rows> positions(shares.size(), indices(rows.size()));
    std::vector<Forecasts> parts(shares.size());
    parallel_each(shares.size(), [&](std::size_t f) {
        std::erase_if(positions[f], [&](std::size_t i) { return shares[f][i] == 0; });
        parts[f] = fits[f].predict(frame, select(rows, positions[f]), job);
    });
    Forecasts result{std::vector<double>(rows.size()), std::vector<double>(rows.size()), {}};
    std::vector<double> totals(rows.size());
    for (std::size_t f = 0; f < shares.size(); ++f) {
        for (std::size_t k = 0; k < positions[f].size(); ++k) {
            // A running mean, since shares in float do not quite sum to 1.
            const std::size_t i = positions[f][k];
            const double step = shares[f][i] / (totals[i] += shares[f][i]);
            result.mean[i] += step * (parts[f].mean[k] - result.mean[i]);
            result.variance[i] += step * (parts[f].variance[k] - result.variance[i]);
        }
    }
    return result;
}

/// The variance between several fits' means, at each row.
std::vector<double> spread_between(std::span<const GroupedFit> fits, const Frame& frame, const Rows& rows,
                                   const Job& job) {
    std::vector<double> average(rows.size());
    std::vector<double> squares(rows.size());
    for (std::size_t f = 0; f < fits.size(); ++f) {
        const std::vector<double> means = fits[f].predict(frame, rows, job).mean;
        for (std::size_t i = 0; i < rows.size(); ++i) {
            const double shift = means[i] - average[i];
            average[i] += shift / (f + 1);
            squares[i] += shift * (means[i] - average[i]) / (fits.size() - 1);
        }
    }
    return squares;
}

bool is_to_match(const Sample& sample) {
    return sample.folding == Folding::matched && sample.frame->group.empty();
}

/// Settles the sample's folding, or else gives blocks.
Decision match_folds(Sample& sample, const std::vector<Point>& places, std::size_t fold_count, Random& random,
                     Blocks& blocks) {
    if (const SharedPlaces shared = SharedPlaces::of(places, sample.map); shared.favour_rows()) {
        sample.folding = Folding::rows;
        return {"matched_folds", shared.of_map, shared.of_rows / 2, "rows",
                say("The rows to predict share their places with training rows, so its folds are rows at random.")};
    }
    if (sample.size() > most_rows_for_matched_blocks)
        return {"matched_folds", static_cast<double>(sample.size()), most_rows_for_matched_blocks, "places",
                say("With this many rows, one fit of all fills gaps best, so its folds are places at random.")};
    MatchedFolds matched = MatchedFolds::of(places, sample.map, fold_count, random, block_overlap);
    blocks = std::move(matched.blocks);
    const std::size_t count = blocks.centres.size();
    return {"matched_folds", matched.mismatch, matched.mismatch_at_random, count > 0 ? "blocks" : "places",
            count > 0
                ? say("Its folds are {} blocks, which lie about as far from the other rows as the map does.", count)
                : say("The map lies among the rows, so its folds are places at random.")};
}

}  // namespace

GroupedFit GroupedFit::of(LearnerKind kind, const Sample& sample, const LearnerTuning& tuning, const Job& job) {
    GroupedFit result{fit_one(kind, sample, tuning, job), {}};
    if (sample.frame->group.empty() || kind->shares_groups) return result;
    std::vector<Rows> members;
    for (std::size_t i = 0; i < sample.size(); ++i) {
        const double group = sample.frame->group[sample.rows[i]];
        if (std::isnan(group)) continue;
        members.resize(std::max(members.size(), static_cast<std::size_t>(group) + 1));
        members[static_cast<std::size_t>(group)].push_back(i);
    }
    result.groups.resize(members.size());
    parallel_each(members.size(), [&](std::size_t group) {
        const Sample own = sample.subset(members[group]);
        if (own.size() >= smallest_group(kind, *sample.frame) && variance(own.response) > 0)
            result.groups[group] = fit_one(kind, own, tuning, job.quiet());
    });
    return result;
}

Forecasts GroupedFit::predict(const Frame& frame, const Rows& rows, const Job& job) const {
    std::vector<std::size_t> keys(rows.size(), groups.size());
    for (std::size_t i = 0; i < rows.size() && !groups.empty(); ++i) {
        const double group = frame.group[rows[i]];
        if (group < groups.size() && groups[static_cast<std::size_t>(group)].learner)
            keys[i] = static_cast<std::size_t>(group);
    }
    // Such a learner solves each group once a call, so a group's rows should come together.
    for (std::size_t i = 0; i < rows.size() && pooled.kind->shares_groups && !frame.group.empty(); ++i)
        keys[i] = static_cast<std::size_t>(std::fmax(frame.group[rows[i]], 0));
    return predict_by_key(rows, keys, pooled.kind->prediction_block, [&](std::size_t key, const Rows& own) {
        job.check();
        return (key < groups.size() ? groups[key] : pooled).learner->predict(frame, own);
    });
}

std::size_t CrossFit::fold_count_for(const Sample& sample) {
    const bool in_five =
        (sample.folding == Folding::rows || is_to_match(sample)) && sample.size() >= rows_for_fewer_folds;
    return in_five ? most_folds / 2 : most_folds;
}

CrossFit CrossFit::of(LearnerKind kind, Sample sample, std::size_t bootstrap, Forecasts& out_of_fold, const Job& job,
                      Variants* variants) {
    const Frame& frame = *sample.frame;
    const bool follows_map = kind->follows_map(frame.location);
    const std::vector<Point> places = select(frame.places, sample.rows);
    Random random = random_for(sample);
    const bool to_match = is_to_match(sample);
    const std::size_t fold_count = fold_count_for(sample);
    CrossFit result;
    if (follows_map && frame.group.empty() && sample.folding == Folding::blocks) {
        result.blocks =
            Blocks::over(places, std::clamp(sample.size() / 5, fewest_blocks, most_blocks), fold_count, random);
        const bool enough = result.blocks.centres.size() >= fold_count;
        result.decisions.push_back(
            {"cross_fit_blocks", static_cast<double>(result.blocks.centres.size()), static_cast<double>(fold_count),
             enough ? "blocks" : "places",
             say(enough ? "It is cross-fitted by blocks of about five rows, and from 20 to 400 of them."
                        : "The places make too few blocks, so it is cross-fitted by places.")});
        if (!enough) result.blocks = {};
    }
    if (follows_map && to_match)
        result.decisions.push_back(match_folds(sample, places, fold_count, random, result.blocks));
    if (fold_count < most_folds)
        result.decisions.push_back({"cross_fit_folds", static_cast<double>(sample.size()), rows_for_fewer_folds,
                                    std::to_string(fold_count),
                                    say("With this many rows, five folds do as well as ten.")});
    const bool by_blocks = !result.blocks.centres.empty();
    result.blocks.overlap = block_overlap;
    const Shares shares = by_blocks ? result.blocks.shares_of(places, fold_count)
                                    : whole_folds(sample.folds(fold_count, random), fold_count);

    job.report("", 0);
    const std::vector<Job> stages = job.parts(2);
    const LearnerTuning tuning = kind->make()->tune(sample, stages[0]);
    stages[0].report("", 1);
    const std::size_t plain = fold_count + (by_blocks ? 0 : 1);
    std::vector<GroupedFit> fits(plain + (kind->has_variance || bootstrap < 2 ? 0 : bootstrap));
    const std::vector<Job> parts = stages[1].parts(fits.size());
    parallel_each(fits.size(), [&](std::size_t f) {
        Rows kept = indices(sample.size());
        std::erase_if(kept, [&](std::size_t i) { return f < fold_count && shares[f][i] > 0; });
        fits[f] = GroupedFit::of(kind, f < plain ? sample.subset(kept) : sample.reweighted(f), tuning, parts[f]);
        parts[f].report("", 1);
    });
    result.resamples.assign(fits.begin() + plain, fits.end());
    out_of_fold = blend(fits, frame, sample.rows, shares, job);

    const bool continuous = sample.family->additive;
    std::tie(result.lowest, result.highest) = sample.plausible_links();
    if (variants != nullptr && !variants->originals.empty()) {
        Shares own;
        for (const std::vector<float>& fold : shares) own.push_back(select(fold, variants->originals));
        variants->means = blend(fits, variants->frame, indices(variants->originals.size()), own, job).mean;
        for (double& value : variants->means) value = std::clamp(value, result.lowest, result.highest);
    }
    if (!kind->has_variance && continuous) {
        for (std::size_t i = 0; i < sample.size(); ++i)
            result.added_variance += square(out_of_fold.mean[i] - sample.response[i]) / sample.size();
    } else if (!kind->has_variance && result.resamples.empty()) {
        result.added_variance = mean(spread_between(std::span(fits).first(fold_count), frame,
                                                    select(sample.rows, spread_indices(sample.size(), 500)), job));
    }
    result.fits.assign(fits.begin() + (by_blocks ? 0 : fold_count), fits.begin() + plain);
    if (!by_blocks && frame.group.empty()) result.bic = result.fits.front().pooled.learner->bic();
    std::ranges::copy(tuning.decisions, std::back_inserter(result.decisions));
    if (const double pooled = std::ranges::count(result.fits.front().groups, nullptr, &Fit::learner); pooled > 0)
        result.decisions.push_back({"pooled_groups", pooled, 0, "pooled",
                                    say("Groups of under {} rows share one fit.", smallest_group(kind, frame))});
    const auto is_beyond = [&](double value) { return value < result.lowest || value > result.highest; };
    if (const double beyond = std::ranges::count_if(out_of_fold.mean, is_beyond); beyond > 0)
        result.decisions.push_back(
            {"candidate_range", beyond, 0, "clamped",
             say("Some of its predictions lay far beyond the responses, and are held at a bound.")});
    result.finish(frame, sample.rows, out_of_fold, job);
    return result;
}

void CrossFit::finish(const Frame& frame, const Rows& rows, Forecasts& forecasts, const Job& job) const {
    const std::vector<double> spread = spread_between(resamples, frame, rows, job);
    for (std::size_t i = 0; i < rows.size(); ++i) {
        forecasts.mean[i] = std::clamp(forecasts.mean[i], lowest, highest);
        forecasts.variance[i] += added_variance + spread[i];
    }
}

Forecasts CrossFit::predict(const Frame& frame, const Rows& rows, const Job& job) const {
    Forecasts result = blocks.centres.empty()
                           ? fits.front().predict(frame, rows, job)
                           : blend(fits, frame, rows, blocks.shares_of(select(frame.places, rows), fits.size()), job);
    finish(frame, rows, result, job);
    return result;
}

void describe(Archive& archive, Fit& fit) {
    bool fitted = fit.learner != nullptr;
    archive("kind", fit.kind)("fitted", fitted);
    if (archive.loading() && fitted) fit.learner = fit.kind->make();
    if (fitted) fit.learner->describe(archive);
}

void describe(Archive& archive, GroupedFit& fit) {
    archive("pooled", fit.pooled)("groups", fit.groups);
}

void describe(Archive& archive, CrossFit& fit) {
    archive("block_centres", fit.blocks.centres)("block_folds", fit.blocks.folds)("fits", fit.fits)("resamples",
                                                                                                    fit.resamples);
    archive("block_overlap", fit.blocks.overlap)("decisions", fit.decisions);
    archive("added_variance", fit.added_variance)("lowest", fit.lowest)("highest", fit.highest)("bic", fit.bic);
}

}  // namespace bsps
