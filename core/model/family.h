#pragma once

#include <functional>
#include <memory>

#include "core/base/names.h"
#include "core/base/random.h"
#include "core/model/link.h"
#include "core/model/metric.h"
#include "core/model/predictive.h"
#include "core/model/priors.h"

namespace bsps {

/// The model works on (value - centre) / scale.
struct Scaling {
    double centre = 0;
    double scale = 1;
};

/// A row's negative log-likelihood at a link value, up to a constant, with its two derivatives.
struct Loss {
    double value;
    double slope;
    double curvature;
};

/// A row's log-likelihood as a quadratic in its link: the curvature, and the slope at some link value.
struct Working {
    double weight;
    double pull;
};

/// The Fisher information of one row about its link and, for a measurement, about its variance.
struct RowInformation {
    double link = 0;
    double variance = 0;
};

/// Consecutive rows of a fit. The arrays are aligned, and padded to `widest_vector`. A likelihood replaces each entry
/// with the gradient by it.
struct RowBlock {
    std::size_t first;
    std::size_t rows;
    float* link;
    float* dispersion;
};

struct LikelihoodSums {
    double log_density = 0;
    double by_tail = 0;
};

/// One row's log-likelihood, with its gradients.
struct RowTerm {
    double value = 0;
    double by_link = 0;
    double by_dispersion = 0;
    double by_tail = 0;

    /// As row `i` of a block, whose likelihood is raised to this power.
    void enter(const RowBlock& block, std::size_t i, LikelihoodSums& sums, double power = 1) const {
        block.link[i] = power * by_link;
        block.dispersion[i] = power * by_dispersion;
        sums.log_density += power * value;
        sums.by_tail += power * by_tail;
    }
};

/// Adds a block's terms, given the degrees of freedom of Student noise, or 0. Threads may share it.
using Likelihood = std::function<void(const RowBlock&, double tail, LikelihoodSums&)>;

/// How a row's dispersion enters a family.
enum class DispersionRole : std::uint8_t {
    none,
    noise,        ///< The variance of the response about its link. Any other doubt about the link is added to it.
    link_effect,  ///< The variance of a normal effect that each row has on its link.
    parameter     ///< A parameter of the response's distribution, which leaves its mean alone.
};

struct Censored;
struct Observations;

struct FamilyTraits {
    const char* name;
    const char* label;
    const Link& link;
    DispersionRole dispersion_role = DispersionRole::none;
    /// The response is in the link's units. It is scaled like the candidates, may be censored, and is fitted by least
    /// squares in built-in candidates.
    bool additive = false;
    bool classes = false;   ///< The response is one of two labels, and what is predicted is a probability.
    bool exposure = false;  ///< Rows may have one, which multiplies their mean.
    bool trials = false;    ///< The response counts successes out of these, and is modelled as their share.
    bool loggable = false;  ///< It may be modelled in logs.
    /// The zeros are background points and not absences. Predictions then rank places, and have no level to check.
    bool background = false;
    bool published = false;  ///< The paper has this family, so its priors and its sampler apply.
    /// The first is the one by which results are compared.
    std::vector<Metric> metrics{Metric::mse, Metric::mae, Metric::crps, Metric::coverage, Metric::interval_length};
    Metric squared_error = Metric::mse;
    double intercept_sd = 0.5;   ///< The scale of the default prior on the intercept's sd.
    double dispersion_sd = 1;    ///< Likewise on the root of the dispersion.
    double link_of_nothing = 0;  ///< The scaled link that a site's gain leaves as it is: for an amount, that of zero.
    bool overdispersed = true;   ///< A regression estimates its dispersion.
    const char* boosting;        ///< XGBoost's objective.

    const char* noise_name = "noise_variance";
    /// For people: how a response is distributed about its link.
    const char* distribution = "The response is 1 with the probability logistic(link).";

    const char* observed_axis = "Observed";
    const char* trust_question = "Can the intervals be trusted?";
    const char* if_constant = "{}: the response \"{}\" is constant in the training rows, so there is nothing to learn.";
};

/// All that depends on the kind of response. Other code calls these or reads a trait, and never asks which family it
/// has. To add one, write a file like count.cpp and list it at the end of this one. Links include any offset.
class FamilyModel : public FamilyTraits {
public:
    explicit FamilyModel(FamilyTraits traits) : FamilyTraits(std::move(traits)) {}
    virtual ~FamilyModel() = default;
    FamilyModel(const FamilyModel&) = delete;
    FamilyModel& operator=(const FamilyModel&) = delete;
    static std::vector<OneOf<FamilyModel>> all();

    /// Why a number cannot be a response, as a sentence that takes the cell and the number. Null if it can.
    virtual const char* fault(double /*response*/) const { return nullptr; }
    /// The scale of a candidate that does not state one, from its values and the training rows' response per unit of
    /// exposure.
    virtual Scale usual_scale(const std::vector<double>& values, std::span<const double> response) const = 0;

    /// How many times each row's likelihood counts; empty for once. `sizes` are the rows' trials, if they have any.
    virtual std::vector<double> row_weights(std::span<const double> /*response*/, std::vector<double> sizes) const {
        return sizes;
    }

    // The synthesis.
    virtual Scaling scaling(std::span<const double> response, std::span<const double> log_exposure) const = 0;
    /// Of rows in the model's scaled units, which must outlive it.
    virtual Likelihood likelihood(const Observations& data) const = 0;
    virtual RowInformation information(double at, double dispersion, double tail) const = 0;
    /// One row of `likelihood`, without heavy tails.
    virtual Loss fitted_loss(double response, double at, double /*dispersion*/) const { return loss(response, at); }
    /// What the log of the dispersion may be linear in, of the candidates' average link in scaled units.
    virtual double level_feature(double average) const { return std::asinh(average); }
    /// Turns the synthesis's prediction of a link, in the response's units, into what `predictive` takes.
    virtual Prediction observed(const Prediction& of_link, Scaling /*scaling*/) const { return of_link; }
    /// For the Gibbs sampler of a published family: draws whatever makes the row's log-likelihood exactly quadratic.
    /// The slope is that at zero.
    virtual Working augment(double /*response*/, double /*at*/, const Hyper& /*hyper*/, Random& /*random*/) const {
        return {missing, missing};
    }
    /// `on` is the family's link, or the log for a logged response. A candidate has no `tail`.
    virtual std::shared_ptr<const Predictive> predictive(const Link& on, double tail) const {
        return std::make_shared<Predictive>(on, tail);
    }

    // The field of a date. It is added to the link, unless the family has a scale that suits it better.
    /// Where on that scale a normal field of this variance leaves the mean that the link has without it.
    virtual double field_location(double at, double /*variance*/) const { return at; }
    /// One row's log-likelihood at a value on that scale, up to a term in the response alone.
    virtual double field_log_density(double response, const Censored& /*limit*/, double at,
                                     double /*dispersion*/) const {
        return -loss(response, at).value;
    }
    /// As `observed`, from that scale.
    virtual Prediction observed_on_field(const Prediction& on_field, Scaling scaling) const {
        return observed(on_field, scaling);
    }
    /// The response's mean at a value there, which is in the units that `observed_on_field` takes.
    virtual double mean_on_field(double at, Scaling /*scaling*/) const { return link.inverse(at); }

    // Built-in candidates and rival ensembles, which have no hyperparameters.
    virtual Loss loss(double response, double at) const = 0;
    virtual double deviance(double response, double at) const { return 2 * loss(response, at).value; }
    /// One row of iteratively reweighted least squares.
    virtual Working working(double response, double at) const = 0;
    /// The constant link that fits best. Finite even if the response is all zeros or all ones.
    virtual double null_link(std::span<const double> response, std::span<const double> offset,
                             std::span<const double> weight) const = 0;
    /// A forest averages the response itself. This is what it averages, about the null link `base`, with its weight.
    virtual std::pair<double, double> to_average(double response, double base, double offset) const = 0;
    /// The link of such an average.
    virtual double from_average(double average, double base) const = 0;
};

using Family = OneOf<FamilyModel>;

namespace families {
Family gaussian();
Family binary();
Family count();
Family amount();
Family binomial();
Family presence();
}  // namespace families

inline std::vector<Family> FamilyModel::all() {
    return {families::gaussian(), families::binary(),   families::count(),
            families::amount(),   families::binomial(), families::presence()};
}

}  // namespace bsps
