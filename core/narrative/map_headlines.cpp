#include "core/analysis/map_survey.h"
#include "core/base/text.h"
#include "core/cartography/legend.h"
#include "core/narrative/comparison_text.h"
#include "core/narrative/decision_text.h"
#include "core/narrative/headlines.h"
#include "core/narrative/story.h"
#include "core/narrative/trust_text.h"
#include "core/project/wording.h"

namespace bsps {
namespace {

/// A model that clearly leads on less of the map than this is not named.
constexpr double least_named_share = 0.02;

/// The same sentence for a place by a town's name, and for one by the compass. In both, {0} is the place.
struct Placed {
    const char* near_town;
    const char* by_compass;
};

/// For a map of the world, which has no middle and no sides, where no town is near.
std::string degrees_text(const MapSpace& space, double x, double y) {
    Transform(space.crs, Crs::longitude_latitude()).apply({&x, 1}, {&y, 1});
    const std::string latitude = fmt::format("{:.0f}°", std::abs(y));
    const std::string longitude = fmt::format("{:.0f}°", std::abs(x));
    return (y < 0 ? say("{}S", latitude) : say("{}N", latitude)) + " " +
           (x < 0 ? say("{}W", longitude) : say("{}E", longitude));
}

class MapWording {
public:
    MapWording(const Run& run, MapView view, const MapSpace& space, const std::vector<Place>& places, MapSurvey survey)
        : run_(run),
          view_(std::move(view)),
          space_(space),
          places_(places),
          survey_(std::move(survey)),
          name_(response_name(run)) {}

    /// Its title is empty for a layer that has no finding of its own.
    Headline headline() {
        Headline result = of_layer();
        if (!result.title.empty()) result.title = dates_of(view_, run_).dated_sentence(result.title);
        result.towns = named_;
        return result;
    }

private:
    Headline of_layer() {
        if (survey_.values.empty()) return {};
        switch (view_.layer) {
            case LayerId::prediction: return view_.threshold ? above_limit() : prediction();
            case LayerId::exceedance: return exceedance();
            case LayerId::present: return presence();
            case LayerId::width: return doubt();
            case LayerId::leader: return leaders();
            case LayerId::weight: return weight();
            case LayerId::most_accurate: return winners();
            case LayerId::local_error: return local_error();
            default: return {};
        }
    }

    template <class... Values>
    std::string say_at(const Rows& stretch, const Placed& sentence, const Values&... values) {
        const double x = mean(select(survey_.x, stretch));
        const double y = mean(select(survey_.y, stretch));
        if (const Place* town = town_near(places_, space_, x, y)) {
            named_.push_back(*town);
            return capitalised(say(sentence.near_town, town->name, values...));
        }
        if (space_.world_meridian) return capitalised(say(sentence.near_town, degrees_text(space_, x, y), values...));
        const std::array quarters{say("south-west"), say("south"),  say("south-east"),
                                  say("west"),       say("centre"), say("east"),
                                  say("north-west"), say("north"),  say("north-east")};
        const Extent extent = Extent::of(survey_.x, survey_.y);
        const auto third = [](double share) -> std::size_t { return share < 1.0 / 3 ? 0 : share > 2.0 / 3 ? 2 : 1; };
        const std::size_t quarter =
            3 * third((y - extent.south) / extent.height()) + third((x - extent.west) / extent.width());
        return capitalised(say(sentence.by_compass, quarters.at(quarter), values...));
    }

    /// What lies beyond the data is no finding, unless all does.
    Rows highest() const {
        std::vector<double> scores = survey_.values;
        for (std::size_t k = 0; k < scores.size(); ++k) scores[k] = survey_.is_clear[k] ? scores[k] : missing;
        const Rows clear = survey_.highest_stretch(scores);
        return clear.empty() ? survey_.highest_stretch(survey_.values) : clear;
    }

    /// To two digits, or to as many as tell the map's values apart.
    std::string rough_text(double value) const {
        if (run_.data->link().probability && !run_.data->family->background) return percent(value);
        const double spread = quantile(survey_.values, 0.95) - quantile(survey_.values, 0.05);
        const double more = std::fmin(std::fmax(std::log10(3 * std::abs(value) / spread), 0), 6);
        return quantity_text(value, units_of(run_), 2 + static_cast<int>(more));
    }

    double share_reaching(double level) const {
        return 1.0 * std::ranges::count_if(survey_.values, [level](double value) { return value >= level; }) /
               survey_.values.size();
    }

    /// As a noun, such as "110 ha" or "31% of the places".
    std::string amount_of_map(double share) const {
        const double square_metres = share * survey_.values.size() * survey_.square_metres;
        if (square_metres >= 1e7) return readable(square_metres / 1e6, 2) + " km²";
        if (square_metres >= 1e4) return readable(square_metres / 1e4, 2) + " ha";
        if (square_metres > 0) return readable(square_metres, 2) + " m²";
        return share_of_map(share);
    }

    std::string share_of_map(double share) const {
        return say(survey_.of_cells ? "{} of the map" : "{} of the places", readable(100 * share, 2) + "%");
    }

    /// What a surface takes for granted, if anything.
    std::string terms() const {
        const std::vector<std::string> held = covariates_held_typical(view_, run_);
        std::string names = listing(prose_names(run_.settings, held), 2);
        std::erase(names, '"');
        return held.empty() ? "" : say("This is for typical values of {}.", names);
    }

    bool ends_with_the_data() const { return survey_.of_cells && view_.hide_far && space_.outline.empty(); }

    /// An area that is measured within our own outline is not that within any real boundary.
    std::string measured_over() const {
        return ends_with_the_data() ? say("No boundary was given, so the area is of what this map shows.") : "";
    }

    std::string peak() {
        const Rows stretch = highest();
        const std::string value = rough_text(mean(select(survey_.values, stretch)));
        if (run_.data->family->background)
            return say_at(stretch, {"Places near {0} rank highest for {1}", "Places in the {0} rank highest for {1}"},
                          name_);
        if (run_.data->family->classes)
            return say_at(stretch,
                          {"The chance of {1} is highest near {0}, at about {2}",
                           "The chance of {1} is highest in the {0}, at about {2}"},
                          name_, value);
        return say_at(stretch, {"{1} is highest near {0}, at about {2}", "{1} is highest in the {0}, at about {2}"},
                      name_, value);
    }

    Headline prediction() {
        const std::string low = rough_text(quantile(survey_.values, 0.1));
        const std::string high = rough_text(quantile(survey_.values, 0.9));
        const std::string spread = run_.data->family->background
                                       ? say("The map ranks places, and its values are not probabilities.")
                                       : say("At four places in five, the map shows between {} and {}.", low, high);
        const bool is_flat =
            rough_text(std::ranges::min(survey_.values)) == rough_text(std::ranges::max(survey_.values));
        if (is_flat) return {capitalised(say("{} is about {} everywhere", name_, low)), terms(), true};
        const std::string edge =
            ends_with_the_data() && !space_.world_meridian ? say("It ends where the data do.") : "";
        return {peak(), sentences({spread, edge, terms()})};
    }

    Headline above_limit() {
        const double share = share_reaching(view_.threshold.value_or(0));
        const std::string limit = quantity_text(view_.threshold.value_or(0), units_of(run_), 6);
        const std::string title =
            share > 0 ? say("{} is predicted to pass {} on about {}", name_, limit, amount_of_map(share))
                      : say("{} is predicted to stay under {} everywhere", name_, limit);
        return {capitalised(title),
                sentences({with_full_stop(peak()),
                           say("A place that is predicted to be under the limit can still be over it."),
                           share > 0 ? measured_over() : "", terms()})};
    }

    Headline exceedance() const {
        const double share = share_reaching(0.5);
        const std::string limit = quantity_text(view_.threshold.value_or(0), units_of(run_), 6);
        const std::string title =
            share > 0 ? say("{} is more likely than not to pass {} on about {}", name_, limit, amount_of_map(share))
                      : say("{} is nowhere likely to pass {}", name_, limit);
        return {capitalised(title),
                sentences({say("The colour is the chance that a new sample there would be over the limit."),
                           share > 0 ? measured_over() : "", terms()})};
    }

    Headline presence() const {
        const double share = share_reaching(1);
        const double cutoff = view_.threshold.value_or(0);
        const Scores scores = scores_at(run_, cutoff);
        const std::string rule =
            run_.data->family->background
                ? say("A place is marked where the map's value is at least {}.", readable(cutoff, 2))
                : say("A place is marked where its chance is at least {}.", readable(100 * cutoff, 2) + "%");
        const std::string test =
            say(run_.evaluation ? "In our test, that marked {} of the places that have it, and {} of the others."
                                : "Of the places that the map was made from, that marks {} of those that have it, and "
                                  "{} of the others. New places will fare worse.",
                percent(scores[Metric::sensitivity]), percent(1 - scores[Metric::specificity]));
        const bool is_one_colour = share == 0 || share == 1;
        const std::string title = share == 0   ? say("No place is marked for {}", name_)
                                  : share == 1 ? say("Every place is marked for {}", name_)
                                               : say("Look for {} on about {}", name_, amount_of_map(share));
        return {title, sentences({rule, test, is_one_colour ? "" : measured_over(), terms()}), is_one_colour};
    }

    Headline doubt() {
        const Rows stretch = highest();
        return {say_at(stretch, {"The map is least sure near {0}", "The map is least sure in the {0}"}),
                sentences({say("The colour is the width of the range that should hold the true value {} of the time.",
                               percent(run_.settings.level)),
                           say("It is about {} there, and {} at a typical place.",
                               miss_text(run_, mean(select(survey_.values, stretch))),
                               miss_text(run_, quantile(survey_.values, 0.5))),
                           terms()})};
    }

    Headline leaders() {
        const std::string caveat = say("The model that counts most need not be the most accurate on its own.");
        if (has_one_leader(run_)) {
            const auto leader = static_cast<std::size_t>(quantile(survey_.values, 0.5));
            return {capitalised(say("{} counts most everywhere", model_name(run_, leader))), caveat, true};
        }
        const std::vector<std::string> leads =
            models_by_place({"{1} counts most around {0}", "{1} counts most in the {0}"});
        const std::string key = say("Each place has the colour of the model that counts most there.");
        if (leads.empty()) {
            const bool is_clear_somewhere = std::ranges::count(survey_.is_clear, true) > 0;
            return {say(is_clear_somewhere ? "Hardly anywhere does one model clearly count most"
                                           : "No model clearly counts most anywhere"),
                    key};
        }
        return {leads.front(), sentences({after_the_first(leads), key, caveat})};
    }

    Headline winners() {
        const std::string basis = accuracy_basis(run_);
        const double undecided = share_reaching(run_.data->names.size());
        const auto [least, most] = std::ranges::minmax(survey_.values);
        if (undecided == 1) {
            const Ranking& overall = run_.overall_ranking;
            return {
                say("No model is clearly the most accurate at any one place"),
                sentences(
                    {overall.is_clear ? say("Over the whole map, {} is.", model_name(run_, overall.best)) : "", basis}),
                true};
        }
        const auto usual = static_cast<std::size_t>(quantile(survey_.values, 0.5));
        if (least == most)
            return {capitalised(say("{} is the most accurate model everywhere", model_name(run_, usual))), basis, true};
        const std::string key =
            say("Each place has the colour of the model that is clearly the most accurate there, on its own.");
        const std::string rest =
            undecided > 0 ? say("On {} there is no clear difference.", share_of_map(undecided)) : "";
        // Where a covariate decides, a place's name would mislead.
        const bool is_by_covariate = !survey_.of_cells && !run_.trends.empty() && run_.trends.front().changes_lead() &&
                                     !why_only_at_rows(layer_of(view_), run_).empty();
        if (is_by_covariate) return {trend_headline(run_, 0).title, sentences({key, rest, basis})};
        const std::vector<std::string> leads = models_by_place({"{1} is the most accurate on {2}, such as around {0}",
                                                                "{1} is the most accurate on {2}, such as in the {0}"});
        if (leads.empty())
            return {say("Hardly anywhere is one model clearly the most accurate"), sentences({key, basis})};
        return {leads.front(), sentences({after_the_first(leads), rest, basis})};
    }

    Headline local_error() {
        const Legend legend = make_legend(run_, view_, {});
        const auto [least, most] = std::ranges::minmax(survey_.values);
        const std::string name = model_name(run_, view_.candidate);
        const std::string range =
            miss_text(run_, least) == miss_text(run_, most)
                ? say("Its root mean squared error is about {}.", miss_text(run_, most))
                : say("Its root mean squared error runs from {} to {}.", miss_text(run_, least), miss_text(run_, most));
        // Classes would draw a pattern from a difference that no reader cares about.
        const bool is_even = most < 1.1 * least;
        if (is_even || (!legend.breaks.empty() && legend.colour(least) == legend.colour(most)))
            return {capitalised(say("{} is about as far off everywhere", name)),
                    sentences({range, accuracy_basis(run_)}), true};
        return {say_at(highest(), {"{1} is farthest off near {0}", "{1} is farthest off in the {0}"}, name),
                sentences({range, accuracy_basis(run_)})};
    }

    /// For a map whose values are candidates: a sentence on each that clearly has a part of it, from the largest part
    /// on. In it, {1} is the candidate and {2} that part.
    std::vector<std::string> models_by_place(const Placed& sentence) {
        std::vector<std::pair<double, std::string>> leads;
        for (std::size_t j = 0; j < run_.data->names.size(); ++j) {
            std::vector<double> clearly(survey_.values.size());
            for (std::size_t k = 0; k < clearly.size(); ++k)
                clearly[k] = survey_.values[k] == j && survey_.is_clear[k] ? 1 : 0;
            if (const double share = mean(clearly); share >= least_named_share)
                leads.emplace_back(share,
                                   say_at(heart_of(clearly), sentence, model_name(run_, j), share_of_map(share)));
        }
        std::ranges::sort(leads, std::greater());
        std::vector<std::string> texts;
        texts.reserve(leads.size());
        for (auto& [share, text] : leads) texts.push_back(std::move(text));
        return texts;
    }

    static std::string after_the_first(const std::vector<std::string>& titles) {
        std::vector<std::string> parts;
        for (std::size_t k = 1; k < std::min<std::size_t>(titles.size(), 3); ++k)
            parts.push_back(with_full_stop(titles[k]));
        return sentences(parts);
    }

    /// The marked place that is nearest to the middle of all that are.
    Rows heart_of(const std::vector<double>& marks) const {
        Rows marked = indices(marks.size());
        std::erase_if(marked, [&](std::size_t k) { return marks[k] == 0; });
        const double x = quantile(select(survey_.x, marked), 0.5);
        const double y = quantile(select(survey_.y, marked), 0.5);
        return {std::ranges::min(marked, {},
                                 [&](std::size_t k) { return std::hypot(survey_.x[k] - x, survey_.y[k] - y); })};
    }

    Headline weight() const {
        const Legend legend = make_legend(run_, view_, {});
        const auto [least, most] = std::ranges::minmax(survey_.values);
        if (legend.breaks.empty() || legend.colour(least) != legend.colour(most)) return {};
        return {map_title(view_, run_),
                say("It is between {} and {} everywhere.", readable(least, 2), readable(most, 2)), true};
    }

    const Run& run_;
    MapView view_;
    const MapSpace& space_;
    const std::vector<Place>& places_;
    MapSurvey survey_;
    std::string name_;
    std::vector<Place> named_;
};

}  // namespace

Headline map_headline(const Slide& slide, const Run& run, const MapSpace& space, const std::vector<Place>& places,
                      const MapAnswers& answers, const Job& job) {
    const auto& [areas, next, change] = answers;
    const MapView view = settled(slide.map, run);
    Headline headline;
    if (view.layer == LayerId::areas && areas != nullptr) headline = areas_headline(run, *areas);
    if (view.next_places && next != nullptr) headline = next_headline(run, *next);
    if (view.realisation > 0) headline = realisation_headline(run, view);
    if (view.as_change && change) headline = change_headline(*change->earlier, run, *change->comparison, view);
    if (headline.title.empty() && !view.as_change &&
        std::ranges::count(std::array{LayerId::prediction, LayerId::exceedance, LayerId::present, LayerId::width,
                                      LayerId::leader, LayerId::weight, LayerId::most_accurate, LayerId::local_error},
                           view.layer) > 0)
        headline = MapWording(run, view, space, places, MapSurvey::of(run, view, space, job)).headline();
    if (headline.title.empty()) headline = {slide_name(slide, run, areas), map_explanation(view, run)};
    if (!slide.title.empty()) headline.title = slide.title;
    if (!slide.caption.empty()) headline.caption = slide.caption;
    return headline;
}

}  // namespace bsps
