#include "core/narrative/decision_text.h"

#include "core/analysis/amounts.h"
#include "core/base/text.h"
#include "core/cartography/layers.h"
#include "core/project/wording.h"

namespace bsps {
namespace {

/// To two digits, or to as many as tell the interval's ends apart.
int digits_of(const IntervalEstimate& amount) {
    const double needed = 1 + std::ceil(std::log10(std::abs(amount.value) / (amount.upper - amount.lower)));
    return static_cast<int>(std::fmin(std::fmax(needed, 2), 6));
}

std::string amount_text(const IntervalEstimate& amount, const std::string& units) {
    return quantity_text(amount.value, units, digits_of(amount));
}

std::string span_text(const IntervalEstimate& amount, const std::string& units) {
    return say("{} to {}", quantity_text(amount.lower, units, digits_of(amount)),
               quantity_text(amount.upper, units, digits_of(amount)));
}

/// A share of an area as ground or, over rows, as a percentage; with its units.
std::pair<IntervalEstimate, std::string> part_of(const Run& run, const AreaMeans::Area& area,
                                                 const IntervalEstimate& share, double largest_size) {
    if (std::isnan(area.size)) return {share.times(100), "%"};
    const auto [unit, size] = area_unit(run, largest_size);
    return {share.times(area.size / size), unit};
}

/// A title, and the sentences that go with it.
struct Claim {
    std::string title;
    std::vector<std::string> details;
};

Claim claim_above(const Run& run, const AreaMeans& whole, double threshold) {
    const AreaMeans::Area& area = whole.areas.front();
    const auto [part, unit] = part_of(run, area, area.shares_above.front(), area.size);
    const std::string limit = quantity_text(threshold, units_of(run), 6);
    Claim claim{
        say(std::isnan(area.size) ? "{0} is over {1} at about {2} of the places" : "{0} is over {1} on about {2}",
            response_name(run), limit, amount_text(part, unit)),
        {say("With {} certainty, that is {}.", percent(run.settings.level), span_text(part, unit))}};
    const Amounts& amounts = whole.plan.amounts;
    if (const std::optional<double> tonnes = tonnes_a_square_metre(amounts)) {
        const IntervalEstimate mass = area.shares_above.front().times(area.size * *tonnes);
        claim.details.push_back(say("To a depth of {} m, at {} t/m³, that ground weighs about {} ({}).",
                                    readable(amounts.depth.value_or(0), 4), readable(amounts.density.value_or(0), 4),
                                    amount_text(mass, "t"), span_text(mass, "t")));
    }
    claim.details.push_back(
        say("This counts each place by its chance of being over the limit, so it differs from the area inside the "
            "map's contour."));
    return claim;
}

Claim main_claim(const Run& run, const AreaMeans& whole) {
    const AreaMeans::Area& area = whole.areas.front();
    if (whole.plan.threshold && area.shares_above.size() == 1) return claim_above(run, whole, *whole.plan.threshold);
    const std::string level = percent(run.settings.level);
    if (has_occupied_area(run, whole)) {
        const auto [part, unit] = part_of(run, area, area.mean(), area.size);
        return {say("{} occupies about {}", response_name(run), amount_text(part, unit)),
                {say("With {} certainty, that is {}.", level, span_text(part, unit))}};
    }
    const double width = area.upper - area.lower;
    const std::string span = say("{} to {}", value_text(run, area.lower, width), value_text(run, area.upper, width));
    return {say("{} averages about {}", response_name(run), value_text(run, area.predicted, width)),
            {say("With {} certainty, that is {}.", level, span)}};
}

std::string ground_text(const Run& run, const AreaMeans& whole) {
    const AreaMeans::Area& area = whole.areas.front();
    if (std::isnan(area.size))
        return say("Some models have no raster, so this is over {}, and not over all the ground.",
                   counted(area.rows.size(), "{} place", "{} places"));
    const auto [unit, size] = area_unit(run, area.size);
    return say(run.recipe.outline ? "The study area has {}."
                                  : "No boundary was given, so this is over the {} that the map covers.",
               quantity_text(area.size / size, unit));
}

}  // namespace

std::pair<std::string, double> area_unit(const Run& run, double square_metres) {
    if (!run.data->crs.on_earth) return {say("square units"), 1};
    if (square_metres >= 1e8) return {"km²", 1e6};
    return square_metres >= 1e4 ? std::pair<std::string, double>("ha", 1e4) : std::pair<std::string, double>("m²", 1);
}

Headline how_much_headline(const Run& run, const AreaMeans& whole) {
    Claim claim = main_claim(run, whole);
    if (whole.plan.amounts.total) {
        const IntervalEstimate total = total_over(run, whole, whole.areas.front());
        const std::string units = total_units(run, whole.plan);
        claim.details.push_back(say("In all, {} comes to about {} ({}).", response_name(run), amount_text(total, units),
                                    span_text(total, units)));
    }
    claim.details.push_back(ground_text(run, whole));
    if (warns_of(whole.warnings, Warning::typical_values))
        claim.details.push_back(say("Covariates with no raster are held at typical values."));
    return {whole.range.dated_sentence(capitalised(claim.title)), sentences(claim.details)};
}

std::vector<TextColumn> amount_columns(const Run& run, const AreaMeans& means) {
    std::vector<TextColumn> columns;
    if (means.range.dates.size() > 1 && !means.range.is_summed()) return columns;
    using Measure = std::pair<IntervalEstimate, std::string>;
    const auto add = [&](const std::string& title, const std::function<Measure(const AreaMeans::Area&)>& of) {
        TextColumn& column = columns.emplace_back(TextColumn{title});
        for (const AreaMeans::Area& area : means.areas) {
            const auto [amount, units] = of(area);
            column.numbers.push_back(amount.value);
            column.cells.push_back(std::isnan(amount.value)
                                       ? readable(missing)
                                       : fmt::format("{} ({})", amount_text(amount, units), span_text(amount, "")));
        }
    };
    double largest = 0;
    for (const AreaMeans::Area& area : means.areas) largest = std::fmax(largest, area.size);
    if (means.plan.threshold) {
        add(say("Over the limit"), [&](const AreaMeans::Area& area) {
            return part_of(run, area, area.shares_above.empty() ? IntervalEstimate() : area.shares_above.front(),
                           largest);
        });
    }
    if (has_occupied_area(run, means))
        add(say("Occupied"), [&](const AreaMeans::Area& area) { return part_of(run, area, area.mean(), largest); });
    if (means.plan.amounts.total)
        add(say("Total"), [&](const AreaMeans::Area& area) {
            return Measure(total_over(run, means, area), total_units(run, means.plan));
        });
    return columns;
}

Headline next_headline(const Run& run, const NextPlaces& next) {
    const std::string samples = counted(next.places.size(), "{} more sample", "{} more samples");
    const double gain = next.gain_of(next.places.size());
    const std::string order = say("They are numbered by how much each adds to those before it.");
    if (!next.plan.threshold)
        return {say("With {}, the doubt in the map would fall by about {}", samples, percent(gain)),
                sentences({order, say("The doubt is the variance of the errors that nearby places share.")})};
    return {say("With {}, the ground that is misjudged would shrink by about {}", samples, percent(gain)),
            sentences({say("About {} of the ground is now taken for the wrong side of {}. That should fall to {}.",
                           readable(100 * next.loss) + "%", quantity_text(*next.plan.threshold, units_of(run), 6),
                           readable(100 * next.loss * (1 - gain)) + "%"),
                       order})};
}

Headline gain_headline(const NextPlaces& next) {
    const auto share = [](const NextPlaces::Proposal& own) { return readable(100 * own.gain, 2) + "%"; };
    return {say("What each further sample buys"), say("The first takes away about {} of the doubt, and the last {}.",
                                                      share(next.places.front()), share(next.places.back()))};
}

std::vector<TextColumn> next_columns(const Run& run, const NextPlaces& next) {
    const bool in_degrees = run.data->crs.geographic;
    std::vector<TextColumn> columns{{say("Rank")},
                                    {in_degrees ? say("Longitude") : "x"},
                                    {in_degrees ? say("Latitude") : "y"},
                                    {say("Gain")},
                                    {say("Predicted")}};
    const int decimals = in_degrees || !run.data->crs.on_earth ? 6 : 1;
    for (std::size_t k = 0; k < next.places.size(); ++k) {
        const auto& [x, y, gain, predicted] = next.places[k];
        const std::array<double, 5> numbers{k + 1.0, x, y, gain, predicted};
        const std::array<std::string, 5> cells{std::to_string(k + 1), fmt::format("{:.{}f}", x, decimals),
                                               fmt::format("{:.{}f}", y, decimals), readable(100 * gain, 2) + "%",
                                               value_text(run, predicted)};
        for (std::size_t c = 0; c < columns.size(); ++c) {
            columns[c].numbers.push_back(numbers.at(c));
            columns[c].cells.push_back(cells.at(c));
        }
    }
    return columns;
}

Slide next_slide(const Run& run, const Questions& questions) {
    const SamplingPlan plan = plan_for_next(run, questions).value_or(SamplingPlan());
    return {.map = {.layer = plan.threshold ? LayerId::exceedance : LayerId::prediction,
                    .threshold = plan.threshold,
                    .when = plan.when,
                    .samples = Samples::dots,
                    .next_places = true}};
}

Headline realisation_headline(const Run& run, const MapView& view) {
    return {dates_of(view, run).dated_sentence(say("How {} could really lie: map {} of many that are as likely",
                                                   response_name(run), view.realisation)),
            say("The predicted map is their average, and so is smoother than the truth. What all of them show is sure, "
                "and the rest is chance.")};
}

}  // namespace bsps
