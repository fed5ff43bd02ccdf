#include "core/assessment/curves.h"
#include "core/base/text.h"
#include "core/cartography/legend.h"
#include "core/project/wording.h"
#include "ui/base/text.h"
#include "ui/charts/plotting.h"

namespace bsps::ui {
namespace {

constexpr std::size_t most_bars = 12;

/// The predictions and outcomes that a cutoff is judged on, or a sample of them.
Curve judged_pairs(const Run& run) {
    const Run& judged = run.judged();
    const Rows all = judged.data->rows_with(run.evaluation ? Role::test : Role::train);
    const Rows rows = select(all, spread_indices(all.size(), 10'000));
    return {select(judged.results.predicted, rows), select(judged.data->observed, rows)};
}

}  // namespace

std::size_t covariate_of(const ChartInput& input) {
    return std::min(input.quantity, input.run->drivers.covariates.size() - 1);
}

double cutoff_near(const Run& run, QPointF rates) {
    const Curve pairs = judged_pairs(run);
    Rows order = indices(pairs.x.size());
    std::ranges::sort(order, std::greater(), [&](std::size_t k) { return pairs.x[k]; });
    const double yeses = std::ranges::count(pairs.y, 1.0);
    QPointF point;
    std::pair best{infinity, 0.5};
    for (const std::size_t k : order) {
        point += pairs.y[k] == 1 ? QPointF(0, 1 / yeses) : QPointF(1 / (order.size() - yeses), 0);
        best = std::min(best, {QLineF(point, rates).length(), pairs.x[k]});
    }
    const double step = round_down(std::max(best.second, 1e-9)) / 100;
    return QString::number(std::floor(best.second / step) * step, 'g', 3).toDouble();
}

Plotted draw_cutoff(QCustomPlot& plot, const ChartInput& input) {
    const Curve pairs = judged_pairs(*input.run);
    const Curve curve = roc_curve(pairs.x, pairs.y);
    add_line(plot, curve.x, curve.y, QPen(input.theme.text, 2 * input.zoom));
    add_guide(plot, {0, 0}, {1, 1}, input.theme);
    const Scores scores = scores_at(*input.run, input.cutoff());
    add_dots(plot, {1 - scores[Metric::specificity]}, {scores[Metric::sensitivity]}, colour_of(0xD55E00),
             12 * input.zoom);
    plot.xAxis->setRange(-0.02, 1.02);
    plot.yAxis->setRange(-0.02, 1.02);
    name_axes(plot, tr("False alarms (1 − specificity)"), tr("Yeses found (sensitivity)"));
    keep_square(plot, plot.plottable());
    return {};
}

Plotted draw_areas(QCustomPlot& plot, const ChartInput& input) {
    const std::vector<AreaMeans::Area>& areas = input.areas->areas;
    Rows order = indices(areas.size());
    std::erase_if(order, [&](std::size_t k) { return std::isnan(areas[k].predicted); });
    std::ranges::stable_sort(order, std::greater(), [&](std::size_t k) { return areas[k].predicted; });
    const std::size_t all = order.size();
    const auto is_long = [](const AreaMeans::Area& area) { return qs(area.name).size() > longest_row_name; };
    const std::size_t most_areas = std::ranges::any_of(areas, is_long) ? 10 : 16;
    if (all > most_areas) order.erase(order.begin() + most_areas / 2, order.end() - most_areas / 2);
    QStringList names;
    for (const std::size_t k : order) {
        const double y = -static_cast<double>(names.size());
        add_line(plot, {areas[k].lower, areas[k].upper}, {y, y},
                 QPen(translucent(input.theme.accent_text, 130), 3 * input.zoom));
        add_dots(plot, {areas[k].predicted}, {y}, input.theme.accent_text, 7 * input.zoom);
        names.append(qs(prose_name(input.words(), areas[k].name)));
    }
    fit_axis(plot.xAxis);
    name_rows(plot, names);
    if (all > most_areas) add_guide(plot, {0, 0.5 - most_areas / 2.0}, {1, 0.5 - most_areas / 2.0}, input.theme);
    const std::string caption = input.areas->range.dated(response_caption(*input.run));
    name_axes(plot, qs(say("{}: average and {} range", capitalised(caption), percent(input.run->settings.level))),
              all > most_areas ? tr("Highest and lowest of %1").arg(all) : QString());
    return {.headline = areas_headline(*input.run, *input.areas)};
}

Plotted draw_importance(QCustomPlot& plot, const ChartInput& input) {
    const std::vector<Drivers::Covariate>& all = input.run->drivers.covariates;
    QStringList names;
    for (const Drivers::Covariate& covariate : std::span(all).first(std::min(all.size(), most_bars))) {
        add_bar(plot, names.size(), 100 * covariate.importance, input.theme.accent_text,
                qs(percent(covariate.importance)), input);
        names.append(qs(capitalised(prose_name(input.words(), covariate.name))));
    }
    plot.xAxis->setRange(0, std::max(120 * all.front().importance, 1.0));
    name_rows(plot, names);
    name_axes(plot, tr("Importance (%)"), all.size() > most_bars ? tr("Largest %1").arg(most_bars) : QString());
    return {.headline = drivers_headline(*input.run)};
}

Plotted draw_response(QCustomPlot& plot, const ChartInput& input) {
    const Drivers::Covariate& covariate = input.run->drivers.covariates[covariate_of(input)];
    const QString response = qs(capitalised(response_caption(*input.run)));
    const QString name = qs(capitalised(prose_name(input.words(), covariate.name)));
    const QColor colour = input.theme.accent_text;
    if (covariate.labels.empty()) {
        add_line(plot, covariate.steps, covariate.curve, QPen(colour, 2.5 * input.zoom));
        add_dots(plot, covariate.steps, covariate.curve, colour, 5 * input.zoom);
        fit_axis(plot.xAxis, 0.03);
        fit_axis(plot.yAxis);
        name_axes(plot, name, response);
        return {};
    }
    for (std::size_t k = 0; k < covariate.curve.size(); ++k)
        add_dots(plot, {covariate.curve[k]}, {-static_cast<double>(k)}, colour, 8 * input.zoom);
    fit_axis(plot.xAxis);
    name_rows(plot, qs(prose_names(input.words(), covariate.labels)));
    name_axes(plot, response, name);
    return {};
}

}  // namespace bsps::ui
