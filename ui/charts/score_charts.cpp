#include <QColor>
#include <QPen>
#include <QString>
#include <QStringList>
#include <Qt>

#include "core/assessment/curves.h"
#include "core/base/text.h"
#include "core/cartography/legend.h"
#include "core/narrative/summary.h"
#include "core/project/wording.h"
#include "ui/charts/plotting.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {
namespace {

const Evaluation& evaluation_of(const ChartInput& input) {
    return input.run->evaluation.value();
}

/// Names a row for the synthesis, the best few candidates and each ensemble, and returns their lines.
std::vector<std::size_t> name_lines(QCustomPlot& plot, const ScoreTable& table, const Settings& words, Metric metric,
                                    const QString& axis) {
    std::vector<double> merits;
    for (const ScoreLine& line : table) {
        if (line.kind == Entrant::candidate) merits.push_back(sense(metric) * line.scores[metric]);
    }
    const std::vector<std::size_t> best = best_few(merits);
    std::vector<std::size_t> lines = indices(table.size());
    std::erase_if(lines, [&](std::size_t line) {
        return table[line].kind == Entrant::candidate && !std::ranges::binary_search(best, line - 1);
    });
    QStringList labels;
    for (const std::size_t line : lines) labels.append(qs(prose_name(words, table[line])));
    name_rows(plot, labels);
    name_axes(plot, axis,
              best.size() < merits.size() ? tr("Best %1 of %2 models").arg(best.size()).arg(merits.size()) : QString());
    return lines;
}

void frame_unit_square(QCustomPlot& plot, const Theme& theme) {
    plot.xAxis->setRange(-0.01, 1.01);
    plot.yAxis->setRange(-0.01, 1.01);
    add_guide(plot, {0, 0}, {1, 1}, theme);
}

}  // namespace

Plotted draw_scores(QCustomPlot& plot, const ChartInput& input) {
    const ScoreTable& table = evaluation_of(input).table;
    const std::vector<std::size_t> lines =
        name_lines(plot, table, input.words(), Metric::mse,
                   qs(with_units(say("RMS error; lower is better"), units_of(*input.run))));
    double largest = 1e-200;
    for (std::size_t row = 0; row < lines.size(); ++row) {
        const std::size_t line = lines[row];
        const double error = std::sqrt(table[line].scores[Metric::mse]);
        largest = std::max(largest, error);
        add_bar(plot, row, error,
                translucent(pen_of(table, line, input).color(), table[line].kind == Entrant::ensemble ? 110 : 255),
                qs(metric_text(Metric::mse, error)), input);
    }
    plot.xAxis->setRange(0, 1.3 * largest);
    return {input.answer(better_finding)};
}

Plotted draw_comparison(QCustomPlot& plot, const ChartInput& input) {
    const Run& run = *input.run;
    const bool of_classes = run.data->family->classes;
    std::vector<double> scores = run.verdicts.plain_scores;
    for (double& score : scores) score = std::fmax(run.data->link().probability ? 100 * score : score, 0);
    std::vector<double> merits(scores.begin() + 1, scores.end());
    for (double& merit : merits) merit *= of_classes ? 1 : -1;
    QStringList names;
    double largest = 1e-200;
    const auto add = [&](const QString& name, double score, const QColor& colour) {
        add_bar(plot, names.size(), score, colour, qs(of_classes ? readable(score) + "%" : readable(score, 2)), input);
        names.append(name);
        largest = std::max(largest, score);
    };
    add(tr("Combined"), scores.front(), input.theme.text);
    for (const std::size_t j : best_few(merits))
        add(qs(capitalised(model_name(run, j))), scores[j + 1], colour_of(candidate_colour(run, j)));
    plot.xAxis->setRange(0, of_classes ? 112 : 1.2 * largest);
    name_rows(plot, names);
    const std::string units = run.data->link().probability ? "%" : units_of(run);
    name_axes(plot,
              of_classes ? tr("Right choices (%); guessing gives 50")
                         : qs(with_units(say("Average miss; lower is better"), units)),
              names.size() < std::ssize(scores) ? tr("Best %1 of %2 models").arg(names.size() - 1).arg(merits.size())
                                                : QString());
    const Headline headline = comparison_headline(run);
    return {.answer = qs(headline.caption), .headline = headline};
}

Plotted draw_roc(QCustomPlot& plot, const ChartInput& input) {
    const Evaluation& scored = evaluation_of(input);
    const std::vector<std::size_t> rows = spread_indices(scored.observed.size(), 10'000);
    frame_unit_square(plot, input.theme);
    for (std::size_t line = 0; line < scored.table.size(); ++line) {
        const Curve curve = roc_curve(select(scored.forecasters[line].points, rows), select(scored.observed, rows));
        std::vector<std::size_t> corners = spread_indices(curve.x.size(), 500);
        corners.front() = 0;
        corners.back() = curve.x.size() - 1;
        const QString name =
            QString("%1  %2").arg(qs(prose_name(input.words(), scored.table[line])),
                                  qs(metric_text(Metric::auc, scored.table[line].scores[Metric::auc])));
        QCPCurve* drawn = add_line(plot, select(curve.x, corners), select(curve.y, corners),
                                   pen_of(scored.table, line, input), line == 0 ? name + " AUC" : name);
        if (scored.table[line].kind != Entrant::ensemble) continue;
        drawn->setLayer("grid");  // an ensemble often coincides with a candidate, which should stay in view
        // In a narrow panel a full legend would hide the curves, so one entry stands for all ensembles.
        if (plot.parentWidget() == nullptr || plot.parentWidget()->width() > 360) continue;
        drawn->setName(tr("Ensembles"));
        if (line + 1 < scored.table.size()) drawn->removeFromLegend();
    }
    keep_square(plot, plot.plottable());
    name_axes(plot, tr("False positive rate"), tr("True positive rate"));
    show_legend(plot, Qt::AlignBottom | Qt::AlignRight);
    return {input.answer(better_finding)};
}

Plotted draw_reliability(QCustomPlot& plot, const ChartInput& input) {
    const Evaluation& scored = evaluation_of(input);
    const std::vector<std::size_t> rows = spread_indices(scored.observed.size(), 30'000);
    frame_unit_square(plot, input.theme);
    for (std::size_t line = 0; line <= input.run->data->names.size(); ++line) {
        const Curve curve =
            binned_means(select(scored.forecasters[line].points, rows), select(scored.observed, rows), 10);
        const QPen pen = pen_of(scored.table, line, input);
        add_line(plot, curve.x, curve.y, pen, qs(prose_name(input.words(), scored.table[line])));
        add_dots(plot, curve.x, curve.y, pen.color(), 3 * pen.widthF());
    }
    fit_axis(plot.xAxis);
    fit_axis(plot.yAxis);
    label_as_percent(plot.xAxis);
    label_as_percent(plot.yAxis);
    name_axes(plot, tr("Stated chance"), tr("How often it happened"));
    show_legend(plot, Qt::AlignTop | Qt::AlignLeft);
    return {.answer = input.answer(trust_finding), .headline = reliability_headline(*input.run)};
}

Plotted draw_predicted(QCustomPlot& plot, const ChartInput& input) {
    const Run& run = input.run->judged();
    const std::vector<std::size_t> test = run.data->rows_with(Role::test);
    Plotted plotted{.rows = select(test, spread_indices(test.size(), 1200))};
    std::array<Curve, 2> dots;
    Curve bars;
    for (const std::size_t row : plotted.rows) {
        const double observed = run.data->observed[row];
        plotted.points.emplace_back(observed, run.results.predicted[row]);
        Curve& own = dots[observed < run.results.lower[row] || observed > run.results.upper[row] ? 1 : 0];
        own.x.push_back(observed);
        own.y.push_back(run.results.predicted[row]);
        bars.x.insert(bars.x.end(), {observed, observed, observed});
        bars.y.insert(bars.y.end(), {run.results.lower[row], run.results.upper[row], missing});
    }
    const bool crowded = plotted.rows.size() > 300;
    add_line(plot, bars.x, bars.y, QPen(translucent(input.theme.muted, crowded ? 35 : 90), 1))->setAntialiased(false);
    add_line(plot, {}, {}, QPen(input.theme.muted, 1),
             tr("%1 range").arg(qs(percent(run.settings.level))));  // one bar alone is too faint for a key
    add_dots(plot, dots[0].x, dots[0].y, translucent(input.theme.accent_text, 200), (crowded ? 3 : 5) * input.zoom,
             tr("Inside it"));
    add_dots(plot, dots[1].x, dots[1].y, colour_of(0xD55E00), (crowded ? 4 : 6) * input.zoom, tr("Outside it"));
    add_guide(plot, {0, 0}, {1, 1}, input.theme);
    fit_axis(plot.xAxis, 0.03);
    fit_axis(plot.yAxis, 0.03);
    name_axes(plot, qs(with_units(say("Observed {}", response_name(*input.run)), units_of(*input.run))),
              qs(with_units(say("Predicted"), units_of(*input.run))));
    show_legend(plot, Qt::AlignTop | Qt::AlignLeft);
    const Scores& scores = evaluation_of(input).table.front().scores;
    plotted.answer = qs(sentences(
        {say("They are off by {} on average, and {} of the held-out values lie inside their intervals.",
             miss_text(*input.run, input.run->verdicts.plain_scores.front()), percent(scores[Metric::coverage])),
         run.approximate() ? say("They come from a quick fit, and are approximate.") : ""}));
    plotted.headline = closeness_headline(*input.run);
    return plotted;
}

Plotted draw_coverage(QCustomPlot& plot, const ChartInput& input) {
    const Evaluation& scored = evaluation_of(input);
    const bool counts = scored.forecasters.front().predictive->step() > 0;
    const std::vector<std::size_t> rows = spread_indices(scored.observed.size(), counts ? 500 : 2000);
    frame_unit_square(plot, input.theme);
    for (std::size_t line = 0; line <= input.run->data->names.size(); ++line) {
        if (std::isnan(scored.table[line].scores[Metric::coverage])) continue;
        const Curve curve = coverage_curve(scored.forecasters[line], scored.observed, rows);
        add_line(plot, curve.x, curve.y, pen_of(scored.table, line, input),
                 qs(prose_name(input.words(), scored.table[line])));
    }
    name_axes(plot, tr("Level of the interval"), tr("Share of values inside"));
    show_legend(plot, Qt::AlignBottom | Qt::AlignRight);
    return {input.answer(trust_finding)};
}

Plotted draw_folds(QCustomPlot& plot, const ChartInput& input) {
    const Validation& validation = *input.validation;
    const ScoreTable table = mean_table(validation.finished());
    const Metric metric = validation.family->metrics.front();
    const QString axis =
        sense(metric) > 0 ? tr("%1 in each fold (higher is better)") : tr("%1 in each fold (lower is better)");
    const std::vector<std::size_t> lines =
        name_lines(plot, table, input.words(), metric, axis.arg(qs(metric_label(metric))));
    for (std::size_t row = 0; row < lines.size(); ++row) {
        const std::size_t line = lines[row];
        const std::vector<double> values = validation.values(table[line], metric);
        const QColor colour = pen_of(table, line, input).color();
        const double y = -static_cast<double>(row);
        const double low = quantile(values, 0.25);
        const double high = quantile(values, 0.75);
        const double middle = quantile(values, 0.5);
        add_line(plot, {quantile(values, 0), low, low, high, high, quantile(values, 1)}, {y, y, missing, missing, y, y},
                 QPen(colour, 1));
        add_line(plot, {low, high, high, low, low}, {y - 0.3, y - 0.3, y + 0.3, y + 0.3, y - 0.3}, QPen(colour, 1))
            ->setBrush(translucent(colour, 70));
        add_line(plot, {middle, middle}, {y - 0.3, y + 0.3}, QPen(colour, 2.5 * input.zoom));
    }
    fit_axis(plot.xAxis);

    return {qs(does_it_hold_up(validation).answer)};
}

}  // namespace bsps::ui
