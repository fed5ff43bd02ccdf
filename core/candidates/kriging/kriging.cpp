#include "core/base/language.h"
#include "core/candidates/kriging/estimate.h"
#include "core/candidates/kriging/linearised.h"

namespace bsps {
namespace {

/// Universal kriging with a fitted covariance; see Covariance and Field.
class Kriging final : public Learner {
public:
    LearnerTuning tune(const Sample& sample, const Job& job) const override {
        const auto pilot = std::make_shared<Kriging>();
        pilot->design_ = Design(sample, Basis::linear);
        pilot->plan_ = plan_field(pilot->design_, sample, job);
        const bool has_slopes = pilot->plan_.covariance.slopes() > 0;
        const Decision slopes{
            "kriging_slopes", static_cast<double>(pilot->design_.columns() - 1), most_slopes,
            has_slopes ? "random" : "trend",
            say(has_slopes ? "Each covariate has a random slope and a range or, of very many, the most "
                             "telling ones do."
                           : "There are too many points for covariates to have ranges, so they make a "
                             "trend.")};
        const double most = sample.frame->group.empty() ? most_points_for_mean : most_points_at_once;
        const bool at_once = pilot->plan_.largest_group <= most;
        const Decision search{"kriging_neighbours", static_cast<double>(pilot->plan_.largest_group), most,
                              at_once ? "all" : std::to_string(pilot->plan_.neighbours),
                              say(at_once ? "The points are few enough to be kriged at once."
                                          : "Each place is kriged from the fewest neighbours that predict left-out "
                                            "points within 0.5% of the best.")};
        Decisions decisions{search};
        if (slopes.statistic > 0) decisions.insert(decisions.begin(), slopes);
        if (!pilot->plan_.draws.empty())
            decisions.push_back({"kriging_ranges", static_cast<double>(pilot->plan_.largest_group),
                                 most_points_for_draws, "averaged",
                                 say("So few points leave its ranges unsure, so it averages over draws of them.")});
        return {.pilot = pilot, .decisions = decisions, .kernel = pilot->plan_.covariance.kernel};
    }

    void fit(const Sample& sample, const LearnerTuning& tuning, const Job& job) override {
        const auto& pilot = dynamic_cast<const Kriging&>(*tuning.pilot);
        design_ = pilot.design_;
        adaptive_ = sample.family->additive;
        field_ = Field(linearised(design_, sample, &pilot.plan_, job), pilot.plan_);
    }

    Forecasts predict(const Frame& frame, const Rows& rows) const override {
        return field_.predict(points_of(design_, frame, rows), adaptive_);
    }

    void describe(Archive& archive) override { archive("design", design_)("field", field_)("adaptive", adaptive_); }

private:
    Design design_;
    FieldPlan plan_;  ///< Of a pilot.
    Field field_;
    bool adaptive_ = false;
};

}  // namespace

LearnerKind learners::kriging() {
    static const LearnerTraits traits{.name = "kriging",
                                      .label = "Kriging",
                                      .make = make_learner<Kriging>,
                                      .local = true,
                                      .shares_groups = true,
                                      .prediction_block = 512};
    return LearnerKind(traits);
}

}  // namespace bsps
