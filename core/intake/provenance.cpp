#include "core/intake/provenance.h"

#include <Eigen/Cholesky>

namespace bsps {
namespace {

using Rows = std::vector<std::size_t>;

constexpr std::size_t fewest_test_rows = 30;
constexpr double least_stretch = 1.1;
/// Of the response's variance.
constexpr double all_but_exact = 1e-4;
/// Of a candidate's stated variance, and of the other candidates' error.
constexpr double share_of_claim = 0.4;
constexpr double ahead_of_others = 0.6;
/// Squared errors on the held-out rows, over those on the training rows.
constexpr double slight_optimism = 1.3;
constexpr double clear_optimism = 1.6;

std::vector<double> squared_errors(const Dataset& data, std::size_t candidate, const Rows& rows) {
    std::vector<double> errors;
    errors.reserve(rows.size());
    for (const std::size_t row : rows) errors.push_back(square(data.guess(candidate, row) - data.modelled(row)));
    return errors;
}

/// A model that has seen its rows is an honest one plus a share of each row's own error. Regressing the response on all
/// candidates recovers more of that error by stretching it and subtracting the honest ones, which among honest
/// candidates never pays. Returns the candidate for which it does, if any, with its slope.
std::optional<std::pair<std::size_t, double>> stretched_candidate(const Dataset& data, const Rows& known,
                                                                  const Rows& rows) {
    constexpr double least_subtracted = 0.1;
    constexpr double most_error_left = 0.85;
    if (known.size() < 2 || rows.size() < 10 * known.size()) return std::nullopt;
    Eigen::MatrixXd guesses(rows.size(), known.size());
    Eigen::VectorXd response(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i) {
        response[i] = data.modelled(rows[i]);
        for (std::size_t k = 0; k < known.size(); ++k) guesses(i, k) = data.guess(known[k], rows[i]);
    }
    guesses.rowwise() -= guesses.colwise().mean().eval();
    response.array() -= response.mean();
    const Eigen::MatrixXd gram = guesses.transpose() * guesses;
    const Eigen::VectorXd cross = guesses.transpose() * response;
    const Eigen::LDLT<Eigen::MatrixXd> factor(gram);
    if (factor.info() != Eigen::Success)
        return std::nullopt;  // candidates that repeat each other are warned of elsewhere
    const Eigen::VectorXd slopes = factor.solve(cross);
    Eigen::Index best = 0;
    const double alone =
        response.squaredNorm() - (cross.array().square() / gram.diagonal().array().max(1e-300)).maxCoeff(&best);
    const double together = response.squaredNorm() - slopes.dot(cross);
    // Each further slope takes 1 / n of the error by chance alone.
    const bool pays = together < (most_error_left - 3.0 * known.size() / rows.size()) * alone;
    const bool stretched = slopes[best] > least_stretch && slopes[best] - slopes.sum() > least_subtracted;
    return pays && stretched ? std::optional(std::pair(known[best], slopes[best])) : std::nullopt;
}

/// How one candidate does. What cannot be measured is missing.
struct Record {
    double error = missing;     ///< On the training rows, over the response's variance.
    double of_claim = missing;  ///< That error over its stated variance.
    double optimism = missing;
    double least_optimism = missing;  ///< Two standard errors less.
};

Record record_of(const Dataset& data, std::size_t candidate, const Rows& training, const Rows& test) {
    const double error = mean(squared_errors(data, candidate, training));
    std::vector<double> response;
    for (const std::size_t row : training) response.push_back(data.modelled(row));
    Record record{error / variance(response)};
    if (data.family->additive) record.of_claim = error / mean(select(data.candidates[candidate].variance, training));
    if (test.size() < fewest_test_rows) return record;
    const std::vector<double> held_out = squared_errors(data, candidate, test);
    record.optimism = mean(held_out) / error;
    record.least_optimism = record.optimism - 2 * std::sqrt(variance(held_out) / test.size()) / error;
    return record;
}

}  // namespace

/// Being good is no sign of having seen the rows. Held-out rows may be harder for all candidates, and all may overstate
/// their variances, so those two signs count only beyond what the others show.
void check_provenance(const std::vector<CandidateSpec>& specs, const Rows& training, const Rows& test, Dataset& data) {
    Rows attached = indices(specs.size());
    std::erase_if(attached, [&](std::size_t j) { return !specs[j].model.empty(); });
    std::vector<Record> records(specs.size());
    for (const std::size_t j : attached) records[j] = record_of(data, j, training, test);
    const auto stretched = stretched_candidate(data, attached, training);
    for (const std::size_t j : attached) {
        if (specs[j].fitted == Provenance::out_of_fold) continue;
        const auto least_other = [&](double Record::*field) {
            double least = missing;
            for (const std::size_t k : attached) least = k == j ? least : std::fmin(least, records[k].*field);
            return least;
        };
        const Record& own = records[j];
        const std::string& name = data.names[j];
        // No model errs by more than the response varies, so a claim beyond that is only a loose one.
        const double of_claim = std::max(own.of_claim, own.error) / std::fmin(least_other(&Record::of_claim), 1);
        const bool beats_claim = of_claim < share_of_claim &&
                                 !(own.error > ahead_of_others * least_other(&Record::error)) &&
                                 !(own.optimism < slight_optimism);
        const bool declared = specs[j].fitted == Provenance::in_sample;
        const auto mark = [&](double statistic, double threshold, const char* reason) {
            data.decisions.push_back({"in_sample", statistic, threshold, name, say(reason, name)});
            data.has_in_sample_candidate = true;
        };
        if (declared) {
            mark(missing, missing, "The candidate \"{}\" is stated to have seen the training rows.");
        } else if (own.error <= all_but_exact) {
            mark(own.error, all_but_exact, "The candidate \"{}\" is all but exact on the training rows.");
        } else if (stretched && stretched->first == j) {
            mark(stretched->second, least_stretch,
                 "The response is best fitted by stretching the candidate \"{}\" and subtracting the others.");
        } else if (beats_claim) {
            mark(
                of_claim, share_of_claim,
                "The candidate \"{}\" errs far less on the training rows than it says itself, and than the others do.");
        } else if (!(own.least_optimism > clear_optimism * std::max(least_other(&Record::optimism), 1.0))) {
            continue;
        }
        data.warnings.push_back(
            {Warning::in_sample_candidate,
             say(declared ? "The candidate \"{}\" has seen the training rows. It will get too much weight, and any "
                            "score on rows that it has seen is flattered. Give its out-of-fold predictions instead."
                          : "The candidate \"{}\" fits the training rows as if it had seen them. It will get too much "
                            "weight, and any score on rows that it has seen is flattered. Give its out-of-fold "
                            "predictions instead.",
                 name)});
    }
}

}  // namespace bsps
