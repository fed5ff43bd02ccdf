#pragma once

#include <vector>

#include "core/data/dataset.h"
#include "core/prediction/local_dates.h"

namespace bsps {

/// Bits of `Results::extrapolation`.
inline constexpr unsigned far_from_data = 1;
inline constexpr unsigned outside_training_range = 2;
inline constexpr unsigned unlike_covariates = 4;

/// What a fit says about each row of a dataset. Everything is missing for a skipped row.
struct Results {
    /// By surface, then row. Surface 0 is the intercept, in link units.
    std::vector<std::vector<float>> mean;
    std::vector<std::vector<float>> sd;
    std::vector<float> leader;  ///< A candidate's number, from 0.
    std::vector<float> leader_probability;
    std::vector<float> extrapolation;

    // Missing where the dataset has no candidates.
    std::vector<Prediction> predictions;
    std::vector<double> predicted;
    std::vector<double> predicted_sd;
    std::vector<double> lower;
    std::vector<double> upper;
    std::vector<FieldPrediction> on_field;  ///< Empty unless the rows were predicted for their dates.
    /// Only for totals over dates, which have no `predictions`: the chance of exceeding a limit, if one was given.
    std::vector<double> exceedance;

    // Empty until Accuracy fills them in.
    std::vector<std::vector<float>> own_error;  ///< By candidate, then row: its root mean squared error near there.
    std::vector<std::vector<float>> own_bias;   ///< Likewise, the mean of its prediction less the response.
    std::vector<float> most_accurate;           ///< A candidate's number, from 0.
    std::vector<float> most_accurate_probability;

    /// The paper's importance ratio: a weight's size over the sum of all their sizes.
    double share(std::size_t candidate, std::size_t row) const;
};

/// A posterior, ready to be asked about any rows. Threads may share it.
class Predictor {
public:
    /// `noise` is as for a Kriger. `widening` is a variance on the link scale to add to every prediction.
    Predictor(std::shared_ptr<const Posterior> posterior, std::shared_ptr<const RowNoise> noise,
              const Dataset& training, double level, double widening = 0,
              std::shared_ptr<const DateModel> dates = nullptr);

    double widening() const { return widening_; }

    const Kriger& kriger() const { return kriger_; }
    const std::shared_ptr<const Predictive>& predictive() const { return predictive_; }
    /// The least and the greatest training response, per unit of exposure. For a probability, 0 and 1.
    std::pair<double, double> response_range() const { return response_range_; }
    /// Null without a DateModel.
    const Timeline* timeline() const { return timeline_ ? &*timeline_ : nullptr; }
    Results predict(const Dataset& data, const Job& job = {}) const;
    /// These dated training rows, each from the rows at other places.
    std::vector<Prediction> predict_from_others(const Dataset& data, const std::vector<std::size_t>& rows) const;

private:
    /// Adds what the row itself brings to a prediction.
    Prediction finished(Prediction prediction, const Dataset& data, std::size_t row) const;

    Kriger kriger_;
    std::shared_ptr<const Predictive> predictive_;
    double level_;
    double widening_;
    std::pair<double, double> response_range_{0, 1};
    std::vector<std::pair<double, double>> seen_;  ///< Each candidate's range over the training rows.
    std::shared_ptr<const DateModel> dates_;
    std::optional<Timeline> timeline_;
};

}  // namespace bsps
