#include "core/selection/weight_choice.h"

#include <Eigen/Cholesky>

#include "core/assessment/clusters.h"
#include "core/assessment/row_sample.h"
#include "core/assessment/working_rows.h"
#include "core/base/checks.h"
#include "core/base/parallel.h"
#include "core/intake/weight_covariates.h"
#include "core/model/candidate_bounds.h"
#include "core/spatial/folds.h"

namespace bsps {
namespace {

constexpr std::size_t most_screened_rows = 8000;
constexpr std::size_t screening_folds = 5;
constexpr std::size_t screening_districts = 12;
constexpr std::size_t most_chosen_covariates = 3;
/// Of one covariate. With the built-in candidates that may join, three stay within the limit of a fit.
constexpr std::size_t most_screened_coefficients = 200;
constexpr std::size_t most_built_in_models = 3;
/// The prior sd of a change in a weight.
constexpr double weight_change_sd = 0.3;

/// A constant and the candidates, held within their bounds, less their means and times `weight_change_sd`. It has a
/// row for each of the data.
Eigen::MatrixXd stacking_design(const Dataset& data, const Rows& training) {
    const std::vector<CandidateBounds> bounds = bounds_of(data.observations(training), data.link());
    Eigen::MatrixXd design = Eigen::MatrixXd::Zero(data.rows(), data.candidates.size() + 1);
    RowForecasts forecasts;
    for (const std::size_t row : training) {
        apply_bounds(bounds, data.link(), forecasts.read(data.candidates, row).means);
        std::ranges::copy(forecasts.means, design.row(row).begin() + 1);
    }
    design.rowwise() -= (design.colwise().sum() / training.size()).eval();
    const double spread =
        std::sqrt(design(training, Eigen::all).squaredNorm() / training.size() / data.candidates.size());
    design.col(0).setConstant(spread);
    return weight_change_sd * design;
}

/// The residuals of a stacking with constant weights, and then of each covariate that it takes on.
class Screening {
public:
    explicit Screening(const Dataset& data)
        : rows_(sample_of(data, data.rows_with(Role::train), most_screened_rows)),
          clusters_(data, rows_),
          folds_(screening_folds) {
        const Rows training = data.rows_with(Role::train);
        const Eigen::MatrixXd design = stacking_design(data, training);
        const Observations known = data.observations(rows_);
        const double null_link =
            data.family->null_link(known.response, known.log_exposure, std::vector(rows_.size(), 1.0));
        std::vector<double> links(data.rows(), null_link);
        constexpr int steps = 8;
        for (int step = 0; step < steps; ++step) {
            const WorkingRows working = WorkingRows::of(data, links);
            const Eigen::ArrayXd roots = Eigen::ArrayXd::Map(select(working.weight, rows_).data(), rows_.size()).sqrt();
            means_ = roots.matrix().asDiagonal() * design(rows_, Eigen::all);
            residuals_ = roots * Eigen::ArrayXd::Map(select(working.residual, rows_).data(), rows_.size());
            Eigen::MatrixXd gram = means_.transpose() * means_;
            gram.diagonal().array() += 0.01;
            const Eigen::VectorXd change =
                design * checked(gram.llt(), "the candidates").solve(means_.transpose() * residuals_);
            // A step of a count's link can overshoot far.
            const double longest = data.family->additive ? infinity : 2;
            for (const std::size_t row : training) links[row] += std::clamp(change[row], -longest, longest);
        }
        Random random(0, Stream::folds);
        const std::vector<std::size_t> folds = folds_by_place(known.places, screening_folds, random);
        for (std::size_t i = 0; i < folds.size(); ++i) folds_[folds[i]].push_back(i);
    }

    struct Outcome {
        Eigen::VectorXd residuals;
        double gain = 0;  ///< Over letting the intercept alone follow the covariate.
        bool is_sure = false;
    };

    /// `covariate` is by row of the data.
    Outcome attempt(const WeightCovariate& covariate) const {
        const WeightCovariate own = subset({covariate}, rows_).front();
        const CovariateTerms terms = CovariateTerms::of(own);
        const auto width = static_cast<std::size_t>(means_.cols());
        if (terms.size() == 0 || terms.size() * (width + most_built_in_models) > most_screened_coefficients) return {};
        Eigen::MatrixXd design(rows_.size(), width * (terms.size() + 1));
        design.leftCols(width) = means_;
        std::vector<float> values(terms.size());
        for (std::size_t i = 0; i < rows_.size(); ++i) {
            terms.evaluate(own.values[i], values);
            for (std::size_t j = 0; j < width; ++j) {
                for (std::size_t k = 0; k < values.size(); ++k)
                    design(i, width + j * values.size() + k) = values[k] * means_(i, j);
            }
        }
        const Eigen::ArrayXd shifted = left_out_residuals(design.leftCols(width + terms.size())).array().square();
        Outcome outcome{left_out_residuals(design)};
        Eigen::ArrayXd gaps = shifted - outcome.residuals.array().square();
        const double gap = gaps.mean();
        gaps -= gap;
        const double gap_variance =
            gaps.square().mean() / gaps.size() * clusters_.design_effect({gaps.data(), rows_.size()});
        outcome.gain = gap / shifted.mean();
        outcome.is_sure = gap > 2 * std::sqrt(gap_variance);
        return outcome;
    }

    void accept(const Outcome& outcome) { residuals_ = outcome.residuals; }

private:
    /// Of a ridge regression whose coefficients are standard normal.
    Eigen::VectorXd left_out_residuals(const Eigen::MatrixXd& design) const {
        std::vector<Eigen::MatrixXd> grams;
        Eigen::MatrixXd whole = Eigen::MatrixXd::Identity(design.cols(), design.cols());
        for (const Rows& fold : folds_) {
            const Eigen::MatrixXd own = design(fold, Eigen::all);
            whole += grams.emplace_back(own.transpose() * own);
        }
        const Eigen::VectorXd pull = design.transpose() * residuals_;
        Eigen::VectorXd result = residuals_;
        for (std::size_t f = 0; f < folds_.size(); ++f) {
            const Eigen::MatrixXd own = design(folds_[f], Eigen::all);
            const Eigen::VectorXd of_fold = residuals_(folds_[f]);
            const Eigen::MatrixXd gram = whole - grams[f];
            const Eigen::VectorXd slopes =
                checked(gram.llt(), "the candidates").solve(pull - own.transpose() * of_fold);
            result(folds_[f]) = of_fold - own * slopes;
        }
        return result;
    }

    Rows rows_;
    Clusters clusters_;
    std::vector<Rows> folds_;
    Eigen::MatrixXd means_;  ///< The stacking's design, in sds of the noise.
    Eigen::VectorXd residuals_;
};

WeightCovariate districts_as_covariate(const Dataset& data) {
    Random random(0, Stream::folds);
    const std::vector<std::size_t> districts =
        Blocks::over(select(data.places, data.rows_with(Role::train)), screening_districts, screening_districts, random)
            .folds_of(data.places);
    return {"", CovariateKind::category, {districts.begin(), districts.end()}};
}

}  // namespace

WeightChoice WeightChoice::among(const std::vector<Term>& offered, const Table& table, const Recipe& recipe,
                                 const Dataset& data, const Job& job) {
    std::vector<std::pair<Term, WeightCovariate>> open;
    for (const Term& term : offered) {
        try {
            Notices ignored;
            const WeightColumn column = weight_column(term, table, recipe, data);
            open.emplace_back(Term{.column = term.column, .factor = term.factor},
                              read_weight_covariate(column, {table, recipe.covariates}, data, ignored));
        } catch (const InputError&) {
            continue;  // it is constant or has too many categories, and so is no choice
        }
    }
    WeightChoice choice;
    if (open.empty()) return choice;
    Screening screening(data);
    if (const Screening::Outcome by_district = screening.attempt(districts_as_covariate(data)); by_district.gain > 0)
        screening.accept(by_district);
    while (!open.empty() && choice.terms.size() < most_chosen_covariates) {
        std::vector<Screening::Outcome> outcomes(open.size());
        parallel_each(open.size(), [&](std::size_t k) {
            job.check();
            outcomes[k] = screening.attempt(open[k].second);
        });
        const auto best = std::ranges::max_element(outcomes, {}, [](const Screening::Outcome& each) {
            return std::pair(each.is_sure, std::fmax(each.gain, -1));
        });
        if (choice.terms.empty()) choice.gain = best->gain;
        if (!best->is_sure || best->gain < worthwhile_gain) break;
        screening.accept(*best);
        const auto taken = open.begin() + (best - outcomes.begin());
        choice.terms.push_back(taken->first);
        open.erase(taken);
    }
    return choice;
}

}  // namespace bsps
