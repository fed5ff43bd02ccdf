#include "core/cartography/legend.h"

#include <tuple>

#include "core/base/text.h"
#include "core/cartography/breaks.h"
#include "core/project/wording.h"

namespace bsps {
namespace {

constexpr std::size_t usual_classes = 7;

/// Enough values to place a quantile, without sorting a million.
std::vector<double> sampled(std::span<const float> values) {
    std::vector<double> result;
    for (const float value : values) {
        if (std::isfinite(value)) result.push_back(value);
    }
    return select(result, spread_indices(result.size(), 50'000));
}

void set_ticks(Legend& legend) {
    const double step = round_down((legend.high - legend.low) / 3);
    legend.ticks.clear();
    for (auto k = static_cast<std::int64_t>(std::ceil(legend.low / step - 1e-6)); k * step <= legend.high + 1e-6 * step;
         ++k)
        legend.ticks.push_back(k * step);
}

void mark_clipping(Legend& legend, std::span<const float> values) {
    const double slack = 1e-6 * (legend.high - legend.low);
    legend.clipped_low = std::ranges::any_of(values, [&](float value) { return value < legend.low - slack; });
    legend.clipped_high = std::ranges::any_of(values, [&](float value) { return value > legend.high + slack; });
}

std::string unit_caption(Layer::Unit unit, const Run& run) {
    const Link& link = run.data->link();
    switch (unit) {
        case Layer::Unit::response: return response_caption(run);
        case Layer::Unit::width:
            return with_units(say("Width of the {} range", percent(run.settings.level)), units_of(run));
        case Layer::Unit::error: return with_units(say("Observed minus predicted"), units_of(run));
        case Layer::Unit::miss: return with_units(say("Root mean squared error"), units_of(run));
        case Layer::Unit::bias: return with_units(say("Predicted minus observed"), units_of(run));
        case Layer::Unit::link:
            return with_units(say("Shift in {}", say(link.caption, response_name(run))),
                              link.scales.empty() ? units_of(run) : "");
        default: return {};
    }
}

std::string caption_of(const Layer& layer, const Run& run) {
    if (layer.colouring == Layer::Colouring::weights) return say("Weight");
    const std::string caption = unit_caption(layer.unit, run);
    return caption.empty() ? say(layer.label) : caption;
}

std::vector<double> log_breaks_of(std::vector<double> sample, const MapView& view, std::size_t classes) {
    std::erase_if(sample, [](double value) { return value <= 0; });
    const double high = view.high.value_or(quantile(sample, 0.99));
    if (!(high > 0)) refuse("Log classes need values above zero, and this map has none.");
    const double low = view.low.value_or(0) > 0 ? view.low.value_or(0) : quantile(sample, 0.01);
    // What is below a thousandth of the highest values is as good as nothing.
    return log_breaks(std::fmin(std::fmax(low, high / 1000), 0.99 * high), high, classes);
}

std::vector<double> breaks_for(const Legend& legend, const MapView& view, std::span<const float> values) {
    if (std::vector<double> typed = view.breaks.typed; !typed.empty()) {
        typed.push_back(legend.limit.value_or(missing));
        return distinct_values(typed);
    }
    const std::size_t asked = std::min(view.classes, most_breaks + 1);
    const std::size_t classes = asked > 1 ? asked : usual_classes;
    const bool has_own_range = view.low || view.high;
    std::vector<double> breaks;
    switch (view.breaks.method) {
        case Classing::smooth: return {};
        case Classing::quantile: breaks = quantile_breaks(sampled(values), classes); break;
        case Classing::natural: breaks = natural_breaks(sampled(values), classes); break;
        case Classing::log: breaks = log_breaks_of(sampled(values), view, classes); break;
        case Classing::round: break;
        case Classing::automatic:
            if (asked > 0) return equal_breaks(legend.low, legend.high, asked);
            // Chances that pass one half need classes for the likely as much as for the unlikely.
            if (legend.centre || has_own_range || (legend.as_percent && legend.high > 0.5)) break;
            if (are_skewed(sampled(values))) breaks = log_breaks_of(sampled(values), view, classes);
    }
    // A constant field has no quantiles to part.
    if (breaks.empty())
        breaks = legend.centre && !has_own_range && asked < 2
                     ? diverging_breaks(*legend.centre, legend.high - *legend.centre)
                     : round_breaks(legend.low, legend.high, classes);
    return legend.limit ? with_break_at(breaks, *legend.limit) : breaks;
}

/// Shifts within their own uncertainty should look pale, and not be stretched over the whole ramp.
Legend shift_legend(const Layer& layer, const Run& run, std::span<const float> values) {
    const auto reach = static_cast<float>(3 * quantile(sampled(run.results.sd.front()), 0.5));
    const auto centre = static_cast<float>(run.mean_intercept);
    const Legend own = ramp_legend(values, layer.ramp, centre);
    return own.high - centre > reach ? own
                                     : ramp_legend(std::array{centre - reach, centre + reach}, layer.ramp, centre);
}

/// The values of all candidates, for a layer in which they share one scale. Else none.
std::vector<float> values_of_all(const Layer& layer, const Run& run) {
    std::span<const std::vector<float>> each;
    if (layer.colouring == Layer::Colouring::weights) each = std::span(run.results.mean).subspan(1);
    if (layer.unit == Layer::Unit::miss) each = run.results.own_error;
    if (layer.unit == Layer::Unit::bias) each = run.results.own_bias;
    std::vector<float> all;
    for (const std::vector<float>& own : each) {
        for (const double value : sampled(own)) all.push_back(value);
    }
    return all;
}

/// The shares are over the training rows, as the findings count them.
Legend candidates_legend(const Layer& layer, const Run& run, std::span<const float> values) {
    constexpr Colour undecided = 0xC4C9D1;
    std::vector<float> own;
    for (const std::size_t row : run.data->rows_with(Role::train)) own.push_back(values[row]);
    std::vector<std::string> labels = prose_names(run.settings, run.data->names);
    std::vector<Colour> colours = candidate_colours(run.settings.palette, run.data->names);
    if (layer.colouring == Layer::Colouring::winner) {
        labels.push_back(say("No clear difference"));
        colours.push_back(undecided);
    }
    Legend legend = category_legend(own, labels, colours);
    legend.caption = say(layer.label);
    return legend;
}

Legend layer_legend(const Layer& layer, const Run& run, std::span<const float> values) {
    using enum Layer::Colouring;
    if (layer.colouring == weights) return ramp_legend(values, layer.ramp, 0);
    if (layer.colouring == about_mean) return shift_legend(layer, run, values);
    if (layer.colouring == about_zero) {
        const Legend legend = ramp_legend(values, layer.ramp, 0);
        // Correlations that are all negligible should look so, and not be stretched over the whole ramp.
        const bool negligible = layer.unit == Layer::Unit::none && legend.high < 0.1;
        return negligible ? Legend{.low = -0.1, .high = 0.1, .ticks = {-0.1, 0, 0.1}, .centre = 0, .ramp = legend.ramp}
                          : legend;
    }
    if (layer.colouring == share)
        return {.ticks = {0, 0.25, 0.5, 0.75, 1}, .ramp = ramp_named(layer.ramp), .as_percent = true};
    return ramp_legend(values, layer.ramp);
}

}  // namespace

Colour Legend::colour(double value) const {
    if (std::isnan(value)) return 0;
    if (!categories.empty())
        return categories[std::min(static_cast<std::size_t>(std::max(value, 0.0)), categories.size() - 1)].colour |
               0xFF000000U;
    if (!breaks.empty()) return class_colour(std::ranges::upper_bound(breaks, value) - breaks.begin());
    return ramp.at((value - low) / (high - low));
}

Colour Legend::class_colour(std::size_t k) const {
    if (!centre || !ramp.diverging) return ramp.at(1.0 * k / breaks.size());
    // The classes count outwards from the centre, which lies in one of them or on a break. The ramp's ends are too dark
    // to tell apart.
    const auto [first, last] = std::ranges::equal_range(breaks, *centre);
    const double middle = ((first - breaks.begin()) + (last - breaks.begin())) / 2.0;
    return ramp.at(0.5 + 0.4 * (k - middle) / std::max(middle, breaks.size() - middle));
}

std::string Legend::break_text(double value) const {
    const double shown = as_percent ? 100 * value : value;
    const std::string exact = readable(shown, 13);
    return (exact.size() < 12 ? exact : readable(shown, digits_for_range(low, high))) + (as_percent ? "%" : "");
}

std::string Legend::class_text(std::size_t k) const {
    if (k == 0) return say("under {}", break_text(breaks.front()));
    if (k == breaks.size()) return say("over {}", break_text(breaks.back()));
    return say("{} to {}", break_text(breaks[k - 1]), break_text(breaks[k]));
}

std::string Legend::tick_text(double value) const {
    if (as_percent) return break_text(value);
    const double span = high - low;
    if (std::abs(value) < 1e-9 * span) return "0";
    return readable(value, std::clamp(static_cast<int>(std::ceil(std::log10(std::abs(value) / span))) + 2, 2, 12));
}

Legend ramp_legend(std::span<const float> values, const std::string& ramp, std::optional<double> centre) {
    const std::vector<double> sample = sampled(values);
    double low = quantile(sample, 0.01);
    double high = quantile(sample, 0.99);
    if (!(high > low)) std::tie(low, high) = std::pair(quantile(sample, 0), quantile(sample, 1));
    if (sample.empty()) low = high = 0;
    if (centre && !std::isfinite(*centre)) centre = 0;
    // A field that is constant but for rounding would otherwise be shown as noise.
    if (high - low <= 1e-5 * std::abs(high)) {
        const double margin = high == 0 ? 1 : std::abs(high) / 10;
        low -= margin;
        high += margin;
    }
    Legend legend{.centre = centre, .ramp = ramp_named(ramp)};
    if (centre) {
        const double reach = std::max(high - *centre, *centre - low);
        const double step = round_down(reach / 2);
        const double half = std::ceil(reach / step - 1e-6) * step;
        legend.low = *centre - half;
        legend.high = *centre + half;
    } else {
        const double step = round_down((high - low) / 6);
        legend.low = std::floor(low / step + 1e-6) * step;
        legend.high = std::ceil(high / step - 1e-6) * step;
    }
    set_ticks(legend);
    if (centre == 0.0) legend.ticks = {legend.low, 0, legend.high};
    mark_clipping(legend, values);
    return legend;
}

Legend category_legend(std::span<const float> values, const std::vector<std::string>& labels,
                       const std::vector<Colour>& colours) {
    Legend legend;
    for (std::size_t k = 0; k < labels.size(); ++k) legend.categories.push_back({labels[k], colours[k], 0});
    const double total = std::ranges::count_if(values, [](float value) { return !std::isnan(value); });
    for (const float value : values) {
        if (value >= 0 && value < labels.size()) legend.categories[static_cast<std::size_t>(value)].share += 1;
    }
    for (Legend::Category& category : legend.categories) category.share /= std::max(total, 1.0);
    return legend;
}

std::string response_caption(const Run& run) {
    return with_units(say(run.data->link().response_caption, response_name(run)), units_of(run));
}

std::vector<Colour> candidate_colours(const std::string& palette, const std::vector<std::string>& names) {
    std::vector<Colour> colours(names.size());
    std::ranges::transform(colour_numbers(palette, names), colours.begin(),
                           [](std::size_t number) { return candidate_colour(number); });
    return colours;
}

std::vector<Colour> candidate_colours(const std::string& palette, const ScoreTable& table) {
    std::vector<std::string> names;
    for (const ScoreLine& line : table) {
        if (line.kind == Entrant::candidate) names.push_back(line.name);
    }
    return candidate_colours(palette, names);
}

Colour candidate_colour(const Run& run, std::size_t candidate) {
    return candidate_colours(run.settings.palette, run.data->names).at(candidate);
}

Legend make_legend(const Run& run, const MapView& view, std::span<const float> values) {
    const MapView shown = settled(view, run);
    const Layer& layer = layer_of(shown);
    if (layer.colouring == Layer::Colouring::misses)
        return category_legend(values, {say("Inside"), say("Below it"), say("Above it")},
                               {0xB4BCC8, 0xD55E00, 0x0072B2});
    if (layer.colouring == Layer::Colouring::present)
        return category_legend(values, {say("No"), say("Yes")}, {0xD5DAE1, 0x007A5A});
    if (layer.names_candidates()) return candidates_legend(layer, run, values);
    const std::vector<float> of_all = values_of_all(layer, run);
    const std::span<const float> scaled = of_all.empty() ? values : of_all;
    Legend legend = view.as_change ? ramp_legend(values, "Orange to purple", 0) : layer_legend(layer, run, scaled);
    legend.caption = view.as_change ? with_units(say("Change"), units_of(run)) : capitalised(caption_of(layer, run));
    if (layer.unit == Layer::Unit::response || layer.unit == Layer::Unit::width)
        legend.as_percent = run.data->link().probability && !run.data->family->background;
    if (layer.unit == Layer::Unit::response && !view.as_change) legend.limit = view.threshold;
    if (legend.limit) {
        legend.ramp = ramp_named("Yellow to red");
        legend.keys.push_back({Legend::Key::Symbol::limit, say("The limit, {}", legend.break_text(*legend.limit))});
    }
    if (layer.colouring == Layer::Colouring::about_mean)
        legend.caption = say("{}, mean {}", legend.caption, readable((legend.low + legend.high) / 2, 2));
    if (const double low = view.low.value_or(legend.low), high = view.high.value_or(legend.high);
        (view.low || view.high) && high - low > 1e-9 * std::abs(high)) {
        legend.low = low;
        legend.high = high;
        set_ticks(legend);
    }
    if (!view.ramp.empty()) legend.ramp = ramp_named(view.ramp);
    legend.breaks = breaks_for(legend, view, scaled);
    mark_clipping(legend, values);
    return legend;
}

}  // namespace bsps
