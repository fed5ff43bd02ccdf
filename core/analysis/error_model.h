#pragma once

#include <array>

#include "core/analysis/kriging_errors.h"
#include "core/project/run.h"

namespace bsps {

/// A row or a cell, with what a run predicts there.
struct PredictedPlace {
    Point place;
    double x = missing;  ///< In the system of its dataset.
    double y = missing;
    double weight = 1;  ///< In a mean. That of a cell is its area.
    RowForecasts forecasts;
    std::vector<double> weight_covariates;
    Prediction prediction;
    FieldPrediction on_field;  ///< In a run with dates.

    static PredictedPlace of(const Dataset& data, const Results& results, std::size_t row, double weight = 1);
};

/// Keeps up to so many of the places that are added, spread evenly among them.
class PlaceSample {
public:
    explicit PlaceSample(std::size_t most) : most_(most) {}

    void add(const Dataset& data, const Results& results, std::size_t row, double weight = 1);
    std::size_t added() const { return added_; }
    /// In an order that does not depend on that of adding. It leaves the sample empty.
    std::vector<PredictedPlace> take();

private:
    void prune();

    std::size_t most_;
    std::size_t added_ = 0;
    double highest_key_ = 1;
    std::vector<std::pair<double, PredictedPlace>> kept_;
};

/// The variance of a prediction's error on the link scale, by its source.
struct ErrorParts {
    float of_draws = 0;                ///< What the posterior's own draws of the surfaces carry.
    std::array<float, 2> of_fields{};  ///< By field of the ErrorModel.
    float own = 0;                     ///< Independent from place to place.
    float of_counting = 0;             ///< What stands for a count's own scatter about its mean.

    float total() const { return of_draws + of_fields[0] + of_fields[1] + own + of_counting; }
};

/// Which errors of a run's predictions nearby places share. docs/explanation/joint-draws.md has the reasons. Immutable,
/// so threads may share it.
class ErrorModel {
public:
    /// `date` counts only in a run with a DateModel.
    ErrorModel(const Run& run, double date, const Job& job);

    const Run& run() const { return run_; }
    /// Without dates, that of the surfaces and, if a candidate interpolates, that of its errors. With them, what lasts
    /// and what is the date's own.
    const std::vector<KrigedField>& fields() const { return fields_; }
    /// Whether a field's part of the variance includes its nugget.
    bool has_nugget(std::size_t field) const { return field == 1 && !run_.date_model; }
    /// Moves `local` to the place. `drawn` gets what each kept draw of the posterior does to the link.
    ErrorParts parts(const PredictedPlace& own, LocalPosterior& local, Eigen::ArrayXf& drawn) const;

private:
    const Run& run_;
    std::vector<KrigedField> fields_;
    Eigen::ArrayXf level_;  ///< By kept draw, the part that is left to the kriging errors.
};

/// What all dates share is known from all the stations, each but for its own effect.
KrigedField lasting_field(const Run& run);
/// A date's own field is known from its own readings, if it has any.
KrigedField field_of_date(const Run& run, double date);

/// The fields' part of the errors at some places. Immutable, so threads may share it.
class SharedErrors {
public:
    /// Each place's errors are scaled to its own parts. With `pools_noise`, those of an interpolating candidate have
    /// one scale everywhere instead, and so follow the kriging variance.
    SharedErrors(const ErrorModel& model, std::span<const Point> places, std::span<const ErrorParts> parts,
                 const Job& job, bool pools_noise = false);
    SharedErrors(const SharedErrors&) = delete;
    SharedErrors& operator=(const SharedErrors&) = delete;

    /// With a column for each place.
    Eigen::ArrayXXf draw(Eigen::Index count, Random& random) const;
    Eigen::MatrixXf covariance() const;
    /// What is left of a place's variance: its own and any nugget, without that of counting.
    float independent_variance(std::size_t place) const { return independent_[place]; }

private:
    DrawingOrder order_;
    std::vector<KrigingErrors> fields_;
    std::vector<std::vector<float>> scales_;  ///< By field, then place.
    std::vector<float> independent_;
};

}  // namespace bsps
