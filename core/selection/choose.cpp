#include "core/selection/choose.h"

#include <map>

#include "core/base/quoting.h"
#include "core/candidates/kriging/likeliest.h"
#include "core/intake/attach.h"
#include "core/intake/dates.h"
#include "core/intake/detect.h"
#include "core/intake/locate.h"
#include "core/intake/prepare.h"
#include "core/intake/weight_covariates.h"
#include "core/selection/candidate_choice.h"
#include "core/selection/covariates.h"
#include "core/selection/family_choice.h"
#include "core/selection/response_kind.h"
#include "core/selection/weight_choice.h"
#include "core/settings/candidate_text.h"
#include "core/settings/options.h"
#include "core/settings/raster_candidates.h"
#include "core/spatial/point_index.h"
#include "core/spatial/site_graph.h"

namespace bsps {
namespace {

/// An additive model takes time as the cube of its curves, and with more than this would take longer than all the rest.
constexpr std::size_t most_curves = 16;
constexpr std::size_t most_sites_to_sample = 5000;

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

    Settings choose_all() {
        job_.report("Looking at the data", 0);
        choose_dates();
        read();
        take_own_candidates();
        check_response();
        find_covariates();
        choose_family();
        read();
        if (has_products()) choose_weight_covariates();
        if (recipe_.dates && has_products()) {
            choose_date_covariates();
        } else if (has_station_records()) {
            choose_trend_model();
        } else {
            choose_built_in_models();
        }
        choose_method();
        settings().automatic = false;
        settings().usable.clear();
        settings().insisted.clear();
        return settings();
    }

    Settings choose_rows() {
        choose_dates();
        choose_folds();
        return settings();
    }

    /// For the family and the folds that the settings have.
    std::vector<CandidateSpec> choose_models() {
        job_.report("Looking at the data", 0);
        read();
        find_covariates();
        if (has_station_records()) {
            choose_trend_model();
        } else {
            choose_candidates();
        }
        return settings().candidates;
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
        const std::vector<Attachment> already_read = recipe_.covariates;
        recipe_ = Recipe::of(settings());
        if (!already_read.empty()) recipe_.covariates = already_read;
        if (!recipe_.id.empty()) recipe_.id = table_.column(recipe_.id).name;
        data_ = locate_rows(table_, recipe_);
        add_response(table_, settings(), recipe_, data_, instead_);
        check_training_rows(table_, recipe_, data_);
        check_site_count(select(data_.places, data_.rows_with(Role::train)), settings().engine.neighbours);
        data_.fill_stand_ins();
        for (Attachment& raster : recipe_.covariates) attach_covariate(raster, table_, recipe_, data_, job_);
    }

    /// Once there are models, a fit no longer looks for these.
    void take_own_candidates() {
        Notices ignored;
        if (!settings().candidates.empty() || !settings().usable.empty()) return;
        for (const CandidateSpec& spec : detect_candidates(table_, ignored)) {
            if (predicts_response(spec, table_, data_))
                set("candidate", candidate_text(spec),
                    say("The table holds the predictions of {}, which join in.", spec.name));
        }
        recipe_.candidates = settings().candidates;
    }

    bool has_products() { return std::ranges::count(settings().candidates, "", &CandidateSpec::model) > 0; }
    std::vector<double> responses() const { return select(data_.observed, data_.rows_with(Role::train)); }
    CovariateSource source() const { return {table_, recipe_.covariates}; }

    void check_response() {
        if (!data_.family->additive) return;
        if (is_open("family")) refuse_unless_quantity(recipe_.response, settings().units, responses());
        if (is_percentage(recipe_.response, settings().units, responses()))
            set("bounds", "0,100", "The response is a percentage, so predictions and intervals stay from 0 to 100.");
    }

    void find_covariates() {
        std::vector<std::string> left_out;
        for (const ColumnUse& column : review_columns(table_, settings(), recipe_, data_)) {
            if (column.is_used() && column.term) terms_.push_back(*column.term);
            if (!column.is_used() && !column.has_role && settings().usable.empty())
                left_out.push_back(say("The column \"{}\" is left out. {}", column.name, column.reason));
        }
        constexpr std::size_t most_told = 6;
        if (left_out.size() > most_told) {
            const std::size_t more = left_out.size() - most_told;
            left_out.resize(most_told);
            left_out.push_back(counted(more, "So is {} more.", "So are {} more."));
        }
        left_out_ = join(left_out, " ");
    }

    void choose_dates() {
        if (const std::string time = guess_time(table_, settings()); !time.empty())
            set("time", time, "The places are read again and again, so each date gets a field of its own.");
        if (settings().time.empty()) settings().candidates = without_cubes(settings().candidates);
    }

    /// Built-in models have the covariates already, so only attached ones are tried. In less than a year of dates, a
    /// season cannot be told from a trend.
    void choose_weight_covariates() {
        constexpr double days_of_most_of_a_year = 330;
        std::vector<Term> offered = terms_;
        if (recipe_.dates && has_seasons(recipe_) &&
            recipe_.dates->last - recipe_.dates->first >= days_of_most_of_a_year && table_.find(season_name) == nullptr)
            offered.push_back({season_name});
        if (offered.empty() || !is_open("weights-by") || settings().engine.priors == PriorSet::paper) return;
        job_.report("Trying covariates for the weights", 0);
        Recipe recipe = recipe_;
        Dataset data = data_;
        std::erase_if(recipe.candidates, [](const CandidateSpec& spec) { return !spec.model.empty(); });
        add_candidates(table_, recipe, data, job_);
        // The fit then need not read their files again.
        for (const CandidateSpec& spec : recipe.candidates)
            std::ranges::find(settings().candidates, spec.name, &CandidateSpec::name)->attachment = spec.attachment;
        const WeightChoice choice = WeightChoice::among(offered, table_, recipe, data, job_);
        set("weights-by", weight_terms_text(choice.terms),
            choice.terms.empty()
                ? say("In cross-validation, no covariate clearly tells where the attached models should count.")
                : say("In cross-validation, weights that follow {} take {} off the loss of the attached models.",
                      choice.terms.front().column, percent(choice.gain)),
            choice.gain, WeightChoice::worthwhile_gain);
    }

    /// Built-in models would take the weight, and the weights would no longer say which product to trust.
    void choose_date_covariates() {
        std::vector<Term> numbers;
        std::vector<std::string> reasons{
            say("No model is built beside the dated products. The field of each date follows the covariates instead.")};
        for (const Term& term : terms_) {
            if (source().holds_numbers(term)) {
                numbers.push_back(term);
            } else {
                reasons.push_back(
                    say("The column \"{}\" is left out. {}", term.column, say("The field follows only numbers.")));
            }
        }
        if (!left_out_.empty()) reasons.push_back(left_out_);
        set("date-covariates", date_terms_text(numbers), join(reasons, " "));
    }

    double rows_to_a_place() const {
        const Rows rows = data_.rows_with(Role::train);
        return static_cast<double>(rows.size()) / distinct_places(select(data_.places, rows)).size();
    }

    bool has_station_records() {
        return recipe_.dates && recipe_.dates->first < recipe_.dates->last && !data_.family->background &&
               settings().engine.priors != PriorSet::paper && rows_to_a_place() >= rows_of_a_station;
    }

    /// A covariate that is constant at each station has too few values for a curve.
    bool changes_at_stations(const Term& term) {
        if (!source().holds_numbers(term)) return false;
        const Column& column = *source().find(term.column).second;
        std::map<Point, double> first;
        return std::ranges::any_of(data_.rows_with(Role::train), [&](std::size_t row) {
            const double value = column.numbers[row];
            return !std::isnan(value) &&
                   std::abs(first.try_emplace(data_.places[row], value).first->second - value) > 0;
        });
    }

    /// A model that follows the map knows a new place's neighbours, but not, out of fold, a station itself. The fields
    /// would krige its errors at the stations, and so count the stations' readings twice.
    void choose_trend_model() {
        choose_folds();
        const std::string reason = say(
            "The stations are read again and again, so the fields of the dates follow the map, and a regression gives "
            "the trend.");
        std::vector<Term> terms = terms_;
        for (Term& term : terms) term.smooth = terms.size() <= most_curves && changes_at_stations(term);
        add({.kind = learners::linear(), .terms = terms, .location = terms.empty()},
            reason + (left_out_.empty() ? "" : " " + left_out_), rows_to_a_place(), rows_of_a_station);
        choose_priors();
    }

    void choose_built_in_models() {
        choose_folds();
        const bool has_kernel = settings().engine.priors != PriorSet::paper;
        if (has_kernel && data_.family->classes)
            set("kernel", name_of(Kernel::exponential),
                "A yes or no cannot tell how smooth the map is, so the kernel is the roughest.");
        const std::optional<Kernel> kernel = choose_candidates();
        choose_priors();
        if (has_kernel && kernel) take_kernel(*kernel);
    }

    /// Attached candidates could be zero or less, which has no logarithm.
    void choose_family() {
        const FamilyChoice::Allowed allowed{.amount = is_open("family"),
                                            .logs = is_open("transform") && !has_products()};
        const FamilyChoice choice = FamilyChoice::among(allowed, terms_, source(), data_, settings(), job_);
        if (choice.takes_logs) {
            set("family", name_of(choice.family), "The response is a measurement.");
            set("transform", "log", choice.reason, choice.statistic, choice.threshold);
        } else {
            set("family", name_of(choice.family), choice.reason, choice.statistic, choice.threshold);
        }
    }

    void choose_folds() {
        set("cross-fit", "matched",
            "Each model's folds are matched to where the map lies, as far as the number of rows allows.");
    }

    void add(const Formula& formula, const std::string& reason, std::optional<double> statistic = {},
             std::optional<double> threshold = {}) {
        if (std::ranges::count(settings().candidates, formula.text(), &CandidateSpec::model) > 0) return;
        const std::string name = free_name(name_of(formula.kind), settings().candidates);
        set("model", candidate_text({.name = name, .model = formula.text()}), reason, statistic, threshold);
    }

    /// The model that is always taken, and then its possible partners, from the quickest on.
    std::vector<Formula> pool() const {
        using namespace learners;
        const Formula of_forest{.kind = forest(), .terms = terms_, .location = true};
        const Formula of_boosted{.kind = boosted(), .terms = terms_, .location = true};
        const Formula of_kriging{.kind = kriging(), .terms = terms_};
        if (!data_.family->classes)
            return {of_kriging,
                    {.kind = idw()},
                    of_forest,
                    {.kind = neighbours(), .terms = terms_, .location = true},
                    of_boosted};
        const Formula of_linear{.kind = linear(), .terms = terms_, .location = terms_.empty()};
        const Formula of_gam{.kind = gam(), .terms = terms_, .location = true};
        std::vector<Formula> formulas{of_kriging, of_linear, of_gam, of_forest, of_boosted};
        // Kriging of presence-only records would map where people have looked.
        if (data_.family->background) formulas = {of_forest, of_linear, of_gam, of_boosted};
        if (terms_.size() > most_curves) std::erase(formulas, of_gam);
        return formulas;
    }

    const char* reason_for_first_model() const {
        if (data_.family->background) return "A random forest finds interactions, and is steady on few rows.";
        return "Kriging follows the map, with a short and a long range that may differ by direction.";
    }

    /// Returns the kernel that kriging finds likeliest. The first model tells of the columns that none has, and the
    /// last of the models that were left out.
    std::optional<Kernel> choose_candidates() {
        constexpr const char* phase = "Trying models";
        job_.report(phase, 0);
        const std::vector<Formula> formulas = pool();
        const CandidateChoice choice =
            CandidateChoice::among(formulas, source(), data_, settings(), job_.renamed(phase));
        add(formulas.front(), say(reason_for_first_model()) + (left_out_.empty() ? "" : " " + left_out_));
        std::vector<std::string> others;
        others.reserve(choice.left_out.size());
        for (const Formula& formula : choice.left_out) others.emplace_back(name_of(formula.kind));
        for (const CandidateChoice::Partner& partner : choice.partners) {
            const std::string kind = name_of(partner.formula.kind);
            std::string reason =
                partner.gain > choice.gain_by_chance
                    ? say("In cross-validation, {} adds most to the models before it, and takes {} off their loss.",
                          kind, percent(partner.gain))
                    : say("In cross-validation no model adds to the first, so the quickest, {}, stands beside it as a "
                          "check.",
                          kind);
            if (&partner == &choice.partners.back()) reason += " " + say("Also tried: {}.", join(others, ", "));
            add(partner.formula, reason, partner.gain, choice.gain_by_chance);
        }
        return choice.kernel;
    }

    void take_kernel(Kernel kernel) {
        static constexpr std::array reasons{"Of three kernels, the roughest suits these data best.",
                                            "Of three kernels, the middle one suits these data best.",
                                            "Of three kernels, the smoothest suits these data best."};
        set("kernel", name_of(kernel), reasons.at(static_cast<std::size_t>(kernel)));
    }

    /// A restraint that the user gives is one on the default priors.
    void choose_priors() {
        if (!is_open("restraint") || settings().engine.priors != PriorSet::standard) return;
        if (data_.family->background) {
            set("restraint", "30",
                "Records crowd where people have looked, and free weights would learn that, so they are held near a "
                "plain average.");
        } else {
            set("priors", name_of(PriorSet::stacking),
                "Built-in models are calibrated, so their weights sum to about 1, and vary only as far as the data "
                "show.");
        }
    }

    void choose_method() {
        const double sites = distinct_places(select(data_.places, data_.rows_with(Role::train))).size();
        if (sites > most_sites_to_sample && !data_.family->classes) {
            set("method", "vb",
                "With this many places the quick fit predicts as well as the full one, though its intervals are "
                "approximate.",
                sites, most_sites_to_sample);
        } else {
            set("method", "mcmc", "The full method is quick enough for these data.", sites, most_sites_to_sample);
        }
    }

    const Table& table_;
    const Job& job_;
    const HoldOut& instead_;
    Request request_;
    Recipe recipe_;
    Dataset data_;
    std::vector<Term> terms_;
    std::string left_out_;  ///< Sentences on the columns that are not among them.
};

}  // namespace

Settings choose(const Table& table, const Settings& asked, const Job& job, const HoldOut& instead) {
    return Chooser(table, asked, job, instead).choose_all();
}

Settings choose_rows(const Table& table, const Settings& asked) {
    const Job unwatched;
    const HoldOut as_in_settings;
    return Chooser(table, asked, unwatched, as_in_settings).choose_rows();
}

std::vector<CandidateSpec> suggest_models(const Table& table, Settings settings, const Job& job) {
    settings.chosen.clear();
    const HoldOut as_in_settings;
    std::vector<CandidateSpec> specs = Chooser(table, settings, job, as_in_settings).choose_models();
    std::erase_if(specs, [&](const CandidateSpec& spec) {
        return spec.model.empty() || std::ranges::count(settings.candidates, spec) > 0;
    });
    return specs;
}

Settings for_any_place(Settings settings) {
    std::erase_if(settings.candidates, [](const CandidateSpec& spec) {
        return !spec.model.empty() || !spec.attachment || !spec.attachment->raster;
    });
    std::vector<std::string> rasters;
    rasters.reserve(settings.covariates.size());
    for (const Attachment& raster : settings.covariates) rasters.push_back(quoted_name(raster.name, ",("));
    settings.usable = rasters.empty() ? "none" : join(rasters, ",");
    settings.also_used.clear();
    std::vector<Term> followed = weight_terms_in(settings.weights_by);
    const std::size_t unmapped = std::erase_if(followed, [&](const Term& term) {
        return term.column != season_name &&
               std::ranges::count(settings.covariates, term.column, &Attachment::name) == 0;
    });
    if (unmapped > 0) settings.weights_by = followed.empty() ? "" : weight_terms_text(followed);
    return settings;
}

}  // namespace bsps
