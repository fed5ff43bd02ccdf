#include "core/selection/choose.h"

#include "core/base/quoting.h"
#include "core/candidates/kriging/likeliest.h"
#include "core/intake/detect.h"
#include "core/intake/locate.h"
#include "core/intake/prepare.h"
#include "core/selection/suggest.h"
#include "core/selection/survey.h"
#include "core/settings/candidate_text.h"
#include "core/settings/options.h"

namespace bsps {
namespace {

/// Below this many independent rows, boosted trees mostly learn noise.
constexpr std::size_t rows_for_boosting = 1000;
constexpr std::size_t most_sites_to_sample = 5000;
/// An amount's mean is nearer to zero than this.
constexpr double sds_from_zero = 3;

Settings reopened(const Settings& settings) {
    Request request{.settings = settings};
    for (const Chosen& each : choices_in_force(settings)) {
        const Option::Binding& binding = option_named(each.flag).binding;
        if (each.flag == "model") {
            std::erase(request.settings.candidates, parse_model(each.text));
        } else if (each.flag == "transform") {
            request.settings.log_response = false;
        } else if (!binding.repeats) {
            binding.read(request, {each.flag, binding.write({}).front().text}, nullptr);
        }
    }
    request.settings.chosen.clear();
    return request.settings;
}

class Chooser {
public:
    Chooser(const Table& table, const Settings& asked, const Job& job, const HoldOut& instead)
        : table_(table), job_(job), instead_(instead), request_{.settings = reopened(asked)} {}

    Settings run() {
        job_.report("Looking at the data", 0);
        read();
        take_own_candidates();
        choose_family();
        read();
        attach_sources(table_, recipe_, data_, job_);
        survey_ = Survey::of(data_);
        dated_ = !settings().time.empty() && dates_are_shared(table_.column(settings().time), data_);
        find_covariates();
        choose_folds();
        data_.family->classes ? choose_classifiers() : choose_interpolators();
        if (settings().engine.priors == PriorSet::standard) {
            choose_kernel();
            choose_restraint();
        }
        choose_method();
        settings().automatic = false;
        settings().usable.clear();
        settings().insisted.clear();
        return settings();
    }

private:
    Settings& settings() { return request_.settings; }

    /// Does nothing if the user has settled the option.
    void set(const std::string& flag, const std::string& text, const std::string& reason,
             std::optional<double> statistic = {}, std::optional<double> threshold = {}) {
        const Option::Binding& binding = option_named(flag).binding;
        if (!binding.repeats && !is_open(flag)) return;
        binding.read(request_, {flag, text}, &table_);
        settings().chosen.push_back({flag, text, std::string(translated(reason)), statistic, threshold});
    }
    bool is_open(const std::string& flag) {
        return is_default(flag, request_) && std::ranges::count(settings().insisted, flag) == 0;
    }

    void read() {
        recipe_ = Recipe::of(settings());
        if (!recipe_.id.empty()) recipe_.id = table_.column(recipe_.id).name;
        data_ = locate_rows(table_, recipe_);
        add_response(table_, settings(), recipe_, data_, instead_);
        check_training_rows(table_, recipe_, data_);
        data_.fill_stand_ins();
    }

    /// Once there are models, a fit no longer looks for these.
    void take_own_candidates() {
        Notices ignored;
        if (!settings().candidates.empty() || !settings().usable.empty()) return;
        const auto [least, most] = std::ranges::minmax(select(data_.observed, data_.rows_with(Role::train)));
        for (const CandidateSpec& spec : detect_candidates(table_, ignored)) {
            const double typical = spec.mean.empty() ? missing : quantile(table_.column(spec.mean).numbers, 0.5);
            const bool of_something_else = data_.family->additive && (typical < least || typical > most);
            // A lone NAME_mean is as likely a covariate, such as a mean temperature.
            if (spec.uncertainty != Uncertainty::none && !of_something_else)
                set("candidate", candidate_text(spec),
                    say("The table holds the predictions of {}, which join in.", spec.name));
        }
    }

    void choose_family() {
        const Family found = data_.family;
        const std::vector<double> values = select(data_.observed, data_.rows_with(Role::train));
        if (!found->loggable || settings().log_response) {
            set("family", name_of(found), say("The response is of the kind: {}.", lower(say(found->label))));
            return;
        }
        const double least = std::ranges::min(values);
        // Attached candidates could be zero or less, which has no logarithm.
        const bool attached = std::ranges::count(settings().candidates, "", &CandidateSpec::model) > 0;
        if (!attached && calls_for_log(values) && is_open("transform")) {
            set("family", name_of(found), "The response is a measurement.");
            set("transform", "log", "It is positive and skewed, and its logarithm is not, so that is modelled.",
                skewness(values), least_skewness_for_logs);
        } else if (least >= 0 && mean(values) < sds_from_zero * std::sqrt(variance(values)) && skewness(values) > 0 &&
                   settings().engine.priors == PriorSet::standard) {
            set("family", name_of(families::amount()),
                "The response is never negative and comes close to zero, so it is an amount, whose predictions and "
                "intervals cannot be negative either.",
                mean(values) / std::sqrt(variance(values)), sds_from_zero);
        } else {
            set("family", name_of(found), "The response is a measurement that needs no transform.");
        }
    }

    void find_covariates() {
        const CovariateSource source{table_, recipe_.covariates};
        const Column* time = table_.find(settings().time);
        std::vector<std::string> names;
        if (settings().usable.empty()) {
            names = covariate_names(table_, recipe_, settings().test_column, data_);
            std::erase_if(names, [&](const std::string& name) {
                const Column& column = *source.find(name).second;
                return (dated_ && &column == time) || labels_rows(column, data_);
            });
        } else if (settings().usable != "none") {
            for (const std::string& name : split_unquoted(settings().usable, ',')) names.push_back(unquoted(name));
            if (time != nullptr && !dated_ && std::ranges::count(names, settings().time) == 0)
                names.push_back(settings().time);
        }
        for (const std::string& name : names) {
            if (source.find(name).second == table_.find(recipe_.response))
                refuse("The response \"{}\" cannot be one of its own covariates (--using).", name);
        }
        covariates_ = sort_covariates(source, names, data_);
    }

    void choose_folds() {
        if (dated_ || survey_.rows >= 3 * survey_.sites) {
            set("cross-fit", "places",
                "Places have many rows each, so the models are tested on whole places that they have not seen.");
        } else if (survey_.clustered && !data_.family->background) {
            set("cross-fit", "blocks",
                "The places lie in tight clusters, so the models are tested on blocks of the map, as between "
                "clusters.");
        } else if (data_.family->classes && !data_.family->background) {
            set("cross-fit", "blocks",
                "A single yes or no says little, so the models are tested on blocks of the map, and the intercept "
                "carries what neighbours share.");
        } else {
            set("cross-fit", "rows",
                "The places are spread over the map, so the models are tested on rows among the others.");
        }
    }

    void add(LearnerKind kind, const std::vector<Term>& terms, bool location, const char* reason) {
        const Formula formula{.kind = kind, .terms = terms, .location = location};
        if (std::ranges::count(settings().candidates, formula.text(), &CandidateSpec::model) > 0) return;
        set("model", candidate_text({.name = free_name(name_of(kind), settings().candidates), .model = formula.text()}),
            reason);
    }

    void choose_interpolators() {
        const std::vector<Term>& all = covariates_.all;
        const bool large = survey_.rows >= rows_for_boosting;
        add(learners::kriging(), large ? all : covariates_.numeric, false,
            dated_ ? "Kriging maps each date, with ranges that are learnt from all dates."
                   : "Kriging follows the map, with a short and a long range that may differ by direction.");
        if (!large || all.empty() || dated_)
            add(learners::idw(), {}, false,
                "Inverse distance assumes little, and holds up where kriging's assumptions fail.");
        if (large && (dated_ || !all.empty()))
            add(learners::neighbours(), all, !dated_,
                "Trees on the nearest observations learn how far neighbours can be trusted.");
        if (large && !dated_ && !all.empty())
            add(learners::boosted(), all, true,
                "There are enough rows for boosted trees to find curves and interactions in the covariates.");
        if (!large && survey_.rows >= 100)
            add(learners::forest(), all, true, "A random forest finds edges and curves, and is steady on few rows.");
    }

    void choose_classifiers() {
        const std::vector<Term>& all = covariates_.all;
        const bool few = survey_.evidence < 15 * (all.size() + 2);
        const bool many = survey_.evidence >= rows_for_boosting / 2;
        // With a background the weights are held near a plain average, which a weaker model would drag down.
        if (!many || !data_.family->background)
            add(few ? learners::linear() : learners::gam(), all, !few || all.empty(),
                few ? "The rarer outcome has few rows, so a linear model keeps the estimates steady."
                    : "An additive model gives each covariate a smooth curve.");
        add(learners::forest(), all, true, "A random forest finds interactions, and is steady on few rows.");
        if (many)
            add(learners::boosted(), all, true, "There are enough rows for boosted trees to find finer interactions.");
    }

    void choose_kernel() {
        if (!is_open("kernel")) return;
        if (data_.family->classes) {
            set("kernel", name_of(Kernel::exponential),
                "A yes or no cannot tell how smooth the map is, so the kernel is the roughest.");
            return;
        }
        BuiltModel model;
        Frame frame;
        Notices ignored;
        job_.report("Measuring how smooth the map is", 0);
        const Sample sample = model.set_up({.kind = learners::kriging(), .terms = covariates_.numeric},
                                           {table_, recipe_.covariates}, data_, settings(), frame, ignored);
        const Kernel kernel = likeliest_kernel(sample, job_.quiet());
        static constexpr std::array reasons{"Of three kernels, the roughest suits these data best.",
                                            "Of three kernels, the middle one suits these data best.",
                                            "Of three kernels, the smoothest suits these data best."};
        set("kernel", name_of(kernel), reasons.at(static_cast<std::size_t>(kernel)));
    }

    void choose_restraint() {
        if (data_.family->background) {
            set("restraint", "30",
                "Records crowd where people have looked, and free weights would learn that, so they are held near a "
                "plain average.");
            return;
        }
        const std::size_t restraint = survey_.evidence < 500 ? 8 : (survey_.evidence < 2000 ? 3 : 1);
        set("restraint", std::to_string(restraint),
            restraint > 1 ? "There are few rows to learn weights from, so they are drawn towards a plain average."
                          : "There are enough rows to let the weights go where the data take them.",
            survey_.evidence, survey_.evidence < 500 ? 500 : 2000);
    }

    void choose_method() {
        const bool local =
            settings().folding == Folding::blocks && survey_.sites <= most_sites_to_sample && !data_.family->classes;
        set("neighbors", local ? "20" : "10",
            local ? "The intercept has to fill the blocks, so it gets 20 neighbours."
                  : "More than 10 neighbours would add little to the weights and the intercept.");
        if (survey_.sites > most_sites_to_sample && !data_.family->classes) {
            set("method", "vb",
                "With this many places the quick fit predicts as well as the full one, though its intervals are "
                "approximate.",
                survey_.sites, most_sites_to_sample);
        } else {
            set("method", "mcmc", "The full method is quick enough for these data.", survey_.sites,
                most_sites_to_sample);
        }
    }

    const Table& table_;
    const Job& job_;
    const HoldOut& instead_;
    Request request_;
    Recipe recipe_;
    Dataset data_;
    Survey survey_;
    bool dated_ = false;
    SortedCovariates covariates_;
};

}  // namespace

Settings choose(const Table& table, const Settings& asked, const Job& job, const HoldOut& instead) {
    return Chooser(table, asked, job, instead).run();
}

}  // namespace bsps
