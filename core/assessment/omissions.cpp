#include "core/assessment/omissions.h"

#include <Eigen/Cholesky>

#include <algorithm>

#include "core/assessment/neighbour_kriging.h"
#include "core/assessment/row_sample.h"
#include "core/assessment/smoother.h"
#include "core/base/checks.h"
#include "core/base/parallel.h"
#include "core/prediction/typical_range.h"
#include "core/spatial/point_index.h"

namespace bsps {
namespace {

constexpr std::size_t fewest_judged_rows = 20;
constexpr std::size_t most_judged_rows = 6000;
constexpr std::size_t most_fitted_rows = 2500;
constexpr std::size_t most_tried_pairs = 10;
/// How far real refits differ from this estimate on the same rows, as a 95% margin: a constant, and a share of the
/// change.
constexpr double allowance = 0.005;
constexpr double relative_allowance = 0.25;

/// The training rows are kriged as the judged ones will be.
NeighbourKriging::Layout layout_for(const Dataset& data, const Predictor& predictor, const Rows& judged) {
    const Posterior& posterior = predictor.kriger().posterior();
    if (const Timeline* timeline = predictor.timeline();
        timeline != nullptr && question_of(data, *timeline) <= TestedOn::gaps)
        return {.range = median_distance(posterior.sites), .within_dates = true};
    std::vector<Point> places = select(data.places, data.rows_with(Role::train));
    std::ranges::sort(places);
    const std::size_t with_company = std::ranges::count_if(judged, [&](std::size_t row) {
        return std::ranges::equal_range(places, data.places[row]).size() > (data.roles[row] == Role::train ? 1U : 0U);
    });
    return {typical_range(posterior, 0), posterior.model.kernel, false, 10 * with_company > judged.size()};
}

/// The broad pattern of a blend's residuals. Ten neighbours would miss it where each says little, as with a yes or a
/// no.
class BroadPattern {
public:
    /// The first of the `members` are the training rows that `residuals` and `precisions` are for.
    BroadPattern(const Dataset& data, const Rows& members, Eigen::ArrayXd residuals, const Eigen::VectorXd& precisions)
        : fitted_(members.begin(), members.begin() + residuals.size()),
          basis_(select(data.places, fitted_), subset(data.weight_covariates, fitted_)),
          smoother_(basis_, data, fitted_, {precisions.begin(), precisions.end()}),
          residuals_(std::move(residuals)),
          rows_(members.size()) {
        for (std::size_t i = 0; i < members.size(); ++i)
            basis_.evaluate(data.places[members[i]], values_at(data.weight_covariates, members[i]), rows_[i]);
        const double centre = precisions.dot(residuals_.matrix()) / precisions.sum();
        const double sd = std::sqrt(precisions.dot((residuals_ - centre).square().matrix()) / precisions.sum());
        fit_ = refitted(smoother_.start(centre, sd / 2 + 1e-30), residuals_);
    }

    /// How much of a loss, by member, the intercept would find again once that is among the residuals.
    Eigen::RowVectorXd found_of(const Eigen::RowVectorXd& lost) const {
        const Eigen::ArrayXd own = lost.head(residuals_.size());
        const Eigen::VectorXd coefficients = smoother_.smooth_alike(refitted(fit_, residuals_ + own), own);
        Eigen::RowVectorXd found(lost.size());
        for (std::size_t i = 0; i < rows_.size(); ++i) found[i] = rows_[i].dot({coefficients.data(), basis_.size()});
        return found;
    }

private:
    Smoother::Fit refitted(Smoother::Fit fit, const Eigen::ArrayXd& values) const {
        constexpr int steps = 4;
        for (int step = 0; step < steps; ++step) smoother_.improve(fit, values - smoother_.values_of(fit));
        return fit;
    }

    Rows fitted_;
    SmoothingBasis basis_;
    Smoother smoother_;
    Eigen::ArrayXd residuals_;
    std::vector<SmoothingBasis::Row> rows_;
    Smoother::Fit fit_;
};

/// A stand-in for the synthesis that is quick to refit: a blend of the candidates, plus its kriged residuals.
class Surrogate {
public:
    /// The first `fitted` of the kriging's targets are training rows, on which everything is estimated.
    Surrogate(const NeighbourKriging& kriging, std::size_t fitted, std::size_t targets, const Dataset& data,
              const ModelSpec& model, const Results& results, const WorkingRows& working)
        : kriging_(kriging),
          fitted_(fitted),
          targets_(targets),
          means_(data.candidates.size(), kriging.members().size()),
          weights_(means_.rows(), means_.cols()),
          response_(Eigen::RowVectorXd::Map(select(working.response, kriging.members()).data(), means_.cols())),
          precisions_(Eigen::VectorXd::Map(select(working.weight, kriging.members()).data(), fitted)) {
        RowForecasts forecasts;
        for (Eigen::Index i = 0; i < means_.cols(); ++i) {
            const std::size_t row = kriging.members()[i];
            model.standardise(forecasts.read(data.candidates, row));
            for (Eigen::Index j = 0; j < means_.rows(); ++j) {
                means_(j, i) = model.scaling.scale * forecasts.means[j];
                weights_(j, i) = results.mean[j + 1][row];
            }
        }
        blend_ = means_.cwiseProduct(weights_).colwise().sum();
        whole_ = predict(blend_);
        pattern_ =
            std::make_unique<BroadPattern>(data, kriging.members(), (response_ - blend_).head(fitted), precisions_);
    }

    /// How each target's link moves once these candidates are gone.
    Eigen::RowVectorXd move_without(const Rows& dropped) const {
        const Eigen::MatrixXd values = lost_part_and_substitutes(dropped);
        const Eigen::MatrixXd sums = kriging_.site_sums(values);
        Predicted reduced = whole_;
        // What is left decides how much is kriged, which in turn decides what the others can take over.
        for (int pass = 0; pass < 2; ++pass) {
            const Eigen::MatrixXd errors = kriging_.errors(values, sums, reduced.ratio, fitted_);
            Eigen::MatrixXd gram = errors * precisions_.asDiagonal() * errors.transpose();
            const Eigen::Index count = gram.rows() - 1;
            gram.diagonal() = gram.diagonal() * (1 + 1e-6) + Eigen::VectorXd::Constant(count + 1, 1e-30);
            const Eigen::VectorXd slopes = checked(gram.bottomRightCorner(count, count).llt(), "the other candidates")
                                               .solve(gram.col(0).tail(count));
            const std::size_t before = reduced.ratio;
            const Eigen::RowVectorXd lost = values.row(0) - slopes.transpose() * values.bottomRows(count);
            reduced = predict(blend_ - lost + pattern_->found_of(lost));
            if (reduced.ratio == before) break;
        }
        return whole_.errors - reduced.errors;
    }

private:
    struct Predicted {
        Eigen::RowVectorXd errors;  ///< The response less the prediction, where a held-out response counts as zero.
        std::size_t ratio = 0;      ///< The likeliest.
    };

    /// The first row is what the dropped candidates give the blend. The others may take it over evenly, or where the
    /// dropped ones had weight.
    Eigen::MatrixXd lost_part_and_substitutes(const Rows& dropped) const {
        Rows kept = indices(means_.rows());
        std::erase_if(kept, [&](std::size_t j) { return std::ranges::count(dropped, j) > 0; });
        const Eigen::RowVectorXd weight = weights_(dropped, Eigen::all).colwise().sum();
        Eigen::MatrixXd values(2 + 2 * kept.size(), means_.cols());
        values.row(0) = means_(dropped, Eigen::all).cwiseProduct(weights_(dropped, Eigen::all)).colwise().sum();
        values.row(1).setOnes();
        for (std::size_t k = 0; k < kept.size(); ++k) {
            values.row(2 + 2 * k) = means_.row(kept[k]);
            values.row(3 + 2 * k) = means_.row(kept[k]).cwiseProduct(weight);
        }
        return values;
    }

    /// Averaged over the ratios by their leave-one-out likelihoods, so that a slight change moves it only slightly. The
    /// blend's slope has a normal prior about 1.
    Predicted predict(const Eigen::RowVectorXd& blend) const {
        constexpr double slope_precision = 4;
        Eigen::MatrixXd values(3, blend.size());
        values << response_ - blend, Eigen::RowVectorXd::Ones(blend.size()), blend;
        const Eigen::MatrixXd sums = kriging_.site_sums(values);
        Eigen::MatrixXd errors(kriging_.ratios(), targets_);
        Eigen::ArrayXd scores(kriging_.ratios());
        for (std::size_t ratio = 0; ratio < kriging_.ratios(); ++ratio) {
            const Eigen::MatrixXd own = kriging_.errors(values, sums, ratio, targets_);
            const Eigen::MatrixXd weighted = own.leftCols(fitted_) * precisions_.asDiagonal();
            Eigen::MatrixXd gram = weighted.lazyProduct(own.leftCols(fitted_).transpose());
            gram(1, 1) += 1e-9 * precisions_.sum();
            gram(2, 2) += slope_precision;
            const Eigen::VectorXd slopes =
                checked(gram.bottomRightCorner(2, 2).llt(), "the kriging of residuals").solve(gram.col(0).tail(2));
            errors.row(ratio) = own.row(0) - slopes[0] * own.row(1) - slopes[1] * own.row(2);
            scores[ratio] =
                -0.5 * fitted_ * std::log(errors.row(ratio).head(fitted_).cwiseAbs2().dot(precisions_) + 1e-300);
        }
        Eigen::Index likeliest = 0;
        const Eigen::VectorXd chances = (scores - scores.maxCoeff(&likeliest)).exp();
        return {chances.transpose() * errors / chances.sum(), static_cast<std::size_t>(likeliest)};
    }

    const NeighbourKriging& kriging_;
    std::size_t fitted_;
    std::size_t targets_;
    Eigen::MatrixXd means_;  ///< By candidate, then member: on the link scale, less the centre.
    Eigen::MatrixXd weights_;
    Eigen::RowVectorXd response_;
    Eigen::VectorXd precisions_;
    Eigen::RowVectorXd blend_;
    Predicted whole_;
    std::unique_ptr<const BroadPattern> pattern_;
};

/// Pairs of candidates that are not plainly needed, from the most alike on.
std::vector<Omissions::Pair> pairs_to_try(const Omissions& omissions, const Dataset& data, const Rows& rows) {
    constexpr double most_alone = 0.1;
    std::vector<std::pair<double, Omissions::Pair>> pairs;
    for (std::size_t first = 0; first < omissions.each.size(); ++first) {
        for (std::size_t second = first + 1; second < omissions.each.size(); ++second) {
            if (std::max(omissions.each[first].value, omissions.each[second].value) > most_alone) continue;
            const double likeness =
                correlation(select(data.candidates[first].mean, rows), select(data.candidates[second].mean, rows));
            pairs.push_back({std::fmax(likeness, -1), {first, second}});
        }
    }
    std::ranges::stable_sort(pairs, std::greater(), [](const auto& pair) { return pair.first; });
    std::vector<Omissions::Pair> chosen;
    for (std::size_t k = 0; k < std::min(pairs.size(), most_tried_pairs); ++k) chosen.push_back(pairs[k].second);
    return chosen;
}

}  // namespace

Omissions Omissions::of(const Dataset& data, const Predictor& predictor, const Results& results,
                        const WorkingRows& working, const Trial& trial, const Job& job) {
    if (trial.observed.size() < fewest_judged_rows) return {};
    const Rows all_judged = judged_rows(data);
    const Rows positions = sample_positions(data, all_judged, most_judged_rows);
    const Rows judged = select(all_judged, positions);
    const Rows training = data.rows_with(Role::train);
    Rows targets = trial.held_out ? sample_of(data, training, most_fitted_rows) : Rows();
    const std::size_t fitted = trial.held_out ? targets.size() : judged.size();
    targets.insert(targets.end(), judged.begin(), judged.end());
    const NeighbourKriging kriging(data, working.weight, targets, layout_for(data, predictor, judged), job);
    const Surrogate surrogate(kriging, fitted, targets.size(), data, predictor.kriger().posterior().model, results,
                              working);

    const Metric metric = data.family->squared_error;
    const std::vector<double> observed = select(trial.observed, positions);
    const Forecaster whole{.points = select(trial.synthesis.points, positions)};
    const double loss = metric == Metric::auc ? 1 - auc(whole.points, observed)
                                              : mean(score_gaps(whole, {.points = observed}, observed, metric));
    if (!(loss > 0)) return {};
    const Districts districts(select(trial.positions(), positions));
    if (std::isinf(districts.mean_of(observed).margin)) return {};
    // An amount cannot fall below nothing.
    const double least = data.family->link_of_nothing != 0 ? 0 : -infinity;
    const auto cost_of = [&](const Rows& dropped) {
        job.check();
        const Eigen::RowVectorXd moves = surrogate.move_without(dropped).tail(judged.size());
        Forecaster reduced = whole;
        for (std::size_t k = 0; k < judged.size(); ++k)
            reduced.points[k] =
                std::max(data.link().inverse(finite_link(data.link(), whole.points[k]) + moves[k]), least);
        const Estimate gap = districts.mean_of(score_gaps(reduced, whole, observed, metric));
        const double change = -sense(metric) * gap.value / loss;
        return Estimate{change, std::hypot(gap.margin / loss, allowance, relative_allowance * change)};
    };
    Omissions result{std::vector<Estimate>(data.candidates.size())};
    parallel_each(result.each.size(), [&](std::size_t j) { result.each[j] = cost_of({j}); });
    std::vector<Pair>& pairs = result.stand_ins = pairs_to_try(result, data, judged);
    parallel_each(pairs.size(), [&](std::size_t k) { pairs[k].both = cost_of({pairs[k].first, pairs[k].second}); });
    // Candidates that add different things cost the sum of their changes, and these cost over twice that.
    std::erase_if(pairs, [&](const Pair& pair) {
        const double apart =
            std::max(result.each[pair.first].value, 0.0) + std::max(result.each[pair.second].value, 0.0);
        return !(pair.both.value > std::max({2 * apart, tolerated, apart + pair.both.margin}));
    });
    std::ranges::stable_sort(pairs, std::greater(), [](const Pair& pair) { return pair.both.value; });
    return result;
}

bool Omissions::could_drop(std::size_t candidate) const {
    return each.size() > 1 && each[candidate].value + each[candidate].margin < tolerated;
}

bool Omissions::is_needed(std::size_t candidate) const {
    return !each.empty() && !could_drop(candidate) && each[candidate].value > each[candidate].margin;
}

}  // namespace bsps
