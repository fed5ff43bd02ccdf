#include "core/analysis/amounts.h"
#include "core/base/text.h"
#include "core/cartography/legend.h"
#include "core/narrative/decision_text.h"
#include "core/project/wording.h"
#include "ui/base/text.h"
#include "ui/charts/plotting.h"

namespace bsps::ui {
namespace {

/// What a share of the study area is multiplied by on an axis, with the units that it then has.
std::pair<double, std::string> scale_of_shares(const Run& run, const AreaMeans::Area& area) {
    if (std::isnan(area.size)) return {100, "%"};
    const auto [unit, size] = area_unit(run, area.size);
    return {area.size / size, unit};
}

void draw_area_by_limit(QCustomPlot& plot, const ChartInput& input) {
    const AreaMeans& whole = *input.whole;
    const AreaMeans::Area& area = whole.areas.front();
    const auto [scale, unit] = scale_of_shares(*input.run, area);
    const auto scaled = [&, factor = scale](double IntervalEstimate::*part) {
        std::vector<double> values(area.curve.size());
        std::ranges::transform(area.curve, values.begin(),
                               [&](const IntervalEstimate& share) { return factor * (share.*part); });
        return values;
    };
    const QColor colour = input.theme.accent_text;
    QCPGraph* band = add_band(plot, whole.limits, scaled(&IntervalEstimate::lower), scaled(&IntervalEstimate::upper),
                              translucent(colour, 55));
    band->setName(tr("%1 range").arg(qs(percent(input.run->settings.level))));
    add_line(plot, whole.limits, scaled(&IntervalEstimate::value), QPen(colour, 2.5 * input.zoom), tr("Expected"));
    band->addToLegend();
    fit_axis(plot.xAxis, 0.02);
    plot.yAxis->setRange(0, 1.04 * scale);
    if (const std::optional<double>& limit = whole.plan.threshold) {
        add_guide(plot, {*limit, 0}, {*limit, 1}, input.theme);
        add_dots(plot, {*limit}, {scale * area.shares_above.front().value}, colour_of(0xD55E00), 10 * input.zoom,
                 tr("At your limit"));
    }
    show_legend(plot, Qt::AlignTop | Qt::AlignRight);
    name_axes(plot, qs(with_units(say("Limit"), units_of(*input.run))), qs(with_units(say("Over the limit"), unit)));
}

/// For an answer that has no limit to vary.
void draw_one_interval(QCustomPlot& plot, const ChartInput& input) {
    const AreaMeans::Area& area = input.whole->areas.front();
    const bool is_ground = has_occupied_area(*input.run, *input.whole);
    const auto [scale, unit] = scale_of_shares(*input.run, area);
    const IntervalEstimate amount = area.mean().times(is_ground ? scale : 1);
    add_line(plot, {amount.lower, amount.upper}, {0, 0},
             QPen(translucent(input.theme.accent_text, 130), 6 * input.zoom));
    add_dots(plot, {amount.value}, {0}, input.theme.accent_text, 12 * input.zoom);
    is_ground ? plot.xAxis->setRange(0, scale) : fit_axis(plot.xAxis, 0.5);
    name_rows(plot, {qs(area.name)});
    name_axes(plot, qs(is_ground ? with_units(say("Occupied"), unit) : capitalised(response_caption(*input.run))), {});
}

}  // namespace

Plotted draw_amounts(QCustomPlot& plot, const ChartInput& input) {
    input.whole->areas.front().curve.size() > 1 ? draw_area_by_limit(plot, input) : draw_one_interval(plot, input);
    const Headline headline = how_much_headline(*input.run, *input.whole);
    return {.answer = qs(sentences({with_full_stop(headline.title), headline.caption})), .headline = headline};
}

Plotted draw_gain(QCustomPlot& plot, const ChartInput& input) {
    const NextPlaces& next = *input.next;
    std::vector<double> counts;
    std::vector<double> gains;
    for (std::size_t count = 0; count <= next.places.size(); ++count) {
        counts.push_back(count);
        gains.push_back(100 * next.gain_of(count));
    }
    add_line(plot, counts, gains, QPen(input.theme.accent_text, 2.5 * input.zoom));
    add_dots(plot, counts, gains, input.theme.accent_text, (counts.size() > 40 ? 3 : 7) * input.zoom);
    const auto whole_numbers = QSharedPointer<QCPAxisTickerFixed>::create();
    whole_numbers->setTickStep(std::max(round_down(counts.back() / 4), 1.0));
    plot.xAxis->setTicker(whole_numbers);
    plot.xAxis->setRange(0, 1.03 * counts.back());
    plot.yAxis->setRange(0, std::max(1.1 * gains.back(), 0.01));
    name_axes(plot, tr("Further samples"), tr("Doubt taken away (%)"));
    const Headline headline = gain_headline(next);
    return {.answer = qs(headline.caption), .headline = headline};
}

}  // namespace bsps::ui
