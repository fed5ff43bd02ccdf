#include <QSharedPointer>

#include "core/base/text.h"
#include "core/cartography/legend.h"
#include "core/narrative/explanation_text.h"
#include "core/narrative/trust_text.h"
#include "core/project/wording.h"
#include "ui/charts/plotting.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {
namespace {

constexpr std::size_t most_omission_rows = 12;
constexpr Colour raising_colour = 0x0072B2;
constexpr Colour lowering_colour = 0xD55E00;

QCPItemRect* add_box(QCustomPlot& plot, QPointF corner, QPointF opposite, const QColor& colour) {
    auto* box = new QCPItemRect(&plot);
    box->topLeft->setCoords(corner);
    box->bottomRight->setCoords(opposite);
    box->setPen(Qt::NoPen);
    box->setBrush(colour);
    return box;
}

/// To the right of a point.
void add_note(QCustomPlot& plot, QPointF point, const QString& text, const ChartInput& input, bool is_bold = false) {
    auto* note = new QCPItemText(&plot);
    note->position->setCoords(point);
    note->setPositionAlignment(Qt::AlignLeft | Qt::AlignVCenter);
    note->setPadding({qRound(7 * input.zoom), 0, 0, 0});
    note->setClipToAxisRect(false);
    note->setFont(sized_font(11 * input.zoom, is_bold));
    note->setColor(input.theme.text);
    note->setText(text);
}

/// Leaves room beside the axes for notes at their right edge.
void leave_room_for(QCustomPlot& plot, const QStringList& notes, const ChartInput& input) {
    const QFontMetrics metrics(sized_font(11 * input.zoom, true));
    QMargins margins = plot.axisRect()->minimumMargins();
    for (const QString& note : notes) margins.setRight(std::max(margins.right(), metrics.horizontalAdvance(note) + 10));
    plot.axisRect()->setMinimumMargins(margins);
}

/// Those that lead anywhere, and then the most accurate.
Rows candidates_to_draw(const Run& run, const Trend& trend) {
    std::vector<double> merits;
    merits.reserve(run.overall_ranking.errors.size());
    for (const double error : run.overall_ranking.errors) merits.push_back(-error);
    for (const Trend::Lead& lead : trend.leads) merits[lead.candidate] = infinity;
    return best_few(merits);
}

QSharedPointer<QCPAxisTickerText> step_ticker(const Run& run, const Trend& trend) {
    const auto ticker = QSharedPointer<QCPAxisTickerText>::create();
    const qsizetype longest = std::max<qsizetype>(72 / std::ssize(trend.steps), 6);
    for (std::size_t k = 0; k < trend.steps.size(); ++k) {
        const QString text = qs(step_text(run, trend, trend.steps[k]));
        ticker->addTick(k,
                        trend.kind == CovariateKind::season && text.size() > 3 ? text.left(3) : wrapped(text, longest));
    }
    return ticker;
}

}  // namespace

std::size_t trend_of(const ChartInput& input) {
    return std::min(input.quantity, input.run->trends.size() - 1);
}

Plotted draw_trend(QCustomPlot& plot, const ChartInput& input) {
    const Run& run = *input.run;
    const Trend& trend = run.trends[trend_of(input)];
    const QCPAxisRect* lower = add_axes_beneath(plot, input.theme, input.zoom);
    QCPAxis* steps = lower->axis(QCPAxis::atBottom);
    QCPAxis* weights = lower->axis(QCPAxis::atLeft);
    const Rows drawn = candidates_to_draw(run, trend);
    const bool is_ordered = trend.kind != CovariateKind::category;
    for (std::size_t n = 0; n < drawn.size(); ++n) {
        const std::size_t j = drawn[n];
        const QColor colour = colour_of(candidate_colour(run, j));
        for (const auto values : {&Trend::Step::errors, &Trend::Step::weights}) {
            std::vector<double> x;
            std::vector<double> y;
            for (const Trend::Step& step : trend.steps) {
                x.push_back(x.size() + (is_ordered ? 0 : 0.4 * ((n + 0.5) / drawn.size() - 0.5)));
                y.push_back((step.*values)[j]);
            }
            const bool of_errors = values == &Trend::Step::errors;
            QCPCurve* curve =
                add_line(plot, x, y, QPen(colour, 2 * input.zoom), of_errors ? qs(model_name(run, j)) : QString());
            curve->setScatterStyle(QCPScatterStyle(QCPScatterStyle::ssDisc, colour, (is_ordered ? 6 : 9) * input.zoom));
            if (!is_ordered) curve->setLineStyle(QCPCurve::lsNone);
            if (of_errors) continue;
            curve->setKeyAxis(steps);
            curve->setValueAxis(weights);
        }
    }
    for (QCPAxis* axis : {plot.yAxis, weights}) {
        axis->setRange(0, 1);
        axis->rescale();
        const QCPRange range = axis->range().expanded({0, 0});
        axis->setRange(range.lower - (range.lower < 0 ? 0.1 * range.size() : 0), range.upper + 0.12 * range.size());
    }
    for (QCPAxis* axis : {plot.xAxis, steps}) {
        axis->setTicker(step_ticker(run, trend));
        axis->setRange(-0.5, trend.steps.size() - 0.5);
        axis->grid()->setVisible(false);
    }
    for (const Trend::Lead& lead : trend.leads) {
        const QColor tint = colour_of(mix(input.theme.card.rgb(), candidate_colour(run, lead.candidate), 0.16));
        for (const std::size_t k : lead.steps) {
            QCPItemRect* box = add_box(plot, {k - 0.5, plot.yAxis->range().upper}, {k + 0.5, 0}, tint);
            box->setPen(QPen(tint));  // or a seam would show between two
            box->setLayer("background");
        }
    }
    plot.xAxis->setTickLabels(false);
    plot.plotLayout()->setRowStretchFactor(0, 1.15);
    name_axes(plot, {}, wrapped(qs(with_units(say("Own error"), units_of(run))), 18));
    weights->setLabel(tr("Weight"));
    if (trend.kind != CovariateKind::season) steps->setLabel(qs(capitalised(trend_name(run, trend))));
    add_legend_beneath(plot, input.theme, input.zoom);
    return {.headline = trend_headline(run, trend_of(input))};
}

Plotted draw_omissions(QCustomPlot& plot, const ChartInput& input) {
    const Run& run = *input.run;
    const std::vector<Estimate>& each = run.omissions.each;
    Rows order = indices(each.size());
    std::ranges::stable_sort(order, std::greater(), [&](std::size_t j) { return each[j].value; });
    if (order.size() > most_omission_rows)
        order.erase(order.begin() + most_omission_rows / 2, order.end() - most_omission_rows / 2);
    QStringList names;
    QStringList notes;
    for (const std::size_t j : order) {
        const double y = -static_cast<double>(names.size());
        const QColor colour = colour_of(candidate_colour(run, j));
        const double margin = each[j].margin;
        add_line(plot, {each[j].value - margin, each[j].value + margin}, {y, y},
                 QPen(translucent(colour, 150), 3 * input.zoom));
        add_dots(plot, {each[j].value}, {y}, colour, 10 * input.zoom);
        names.append(qs(capitalised(model_name(run, j))));
        notes.append(qs(change_text(each[j].value) + "  " + need_text(run, j)));
    }
    add_line(plot, {0, 0}, {1, -100}, QPen(input.theme.muted, 1));
    add_line(plot, {Omissions::tolerated, Omissions::tolerated}, {1, -100}, QPen(input.theme.muted, 1, Qt::DashLine));
    fit_axis(plot.xAxis);
    label_as_percent(plot.xAxis);
    name_rows(plot, names);
    for (qsizetype k = 0; k < notes.size(); ++k) add_note(plot, {plot.xAxis->range().upper, -1.0 * k}, notes[k], input);
    leave_room_for(plot, notes, input);
    name_axes(plot, tr("Growth of the errors without it; dashed at %1").arg(qs(percent(Omissions::tolerated))),
              order.size() < each.size() ? tr("Highest and lowest of %1").arg(each.size()) : QString());
    return {.headline = omissions_headline(run)};
}

Plotted draw_parts(QCustomPlot& plot, const ChartInput& input) {
    const Run& run = *input.run;
    const Explanation& explanation = *input.explanation;
    QStringList names{tr("A typical case")};
    QStringList notes{qs(value_text(run, explanation.base))};
    std::vector<double> x(2, explanation.base);
    std::vector<double> y{0, -1};
    for (const auto& [label, amount] : shown_parts(run, explanation)) {
        const double row = y.back();
        add_box(plot, {x.back(), row + 0.32}, {x.back() + amount, row - 0.32},
                colour_of(amount < 0 ? lowering_colour : raising_colour))
            ->setLayer("axes");
        x.insert(x.end(), 2, x.back() + amount);
        y.insert(y.end(), {row, row - 1});
        // What is typical goes on a line of its own.
        QStringList words = qs(label).split(" (");
        if (words.size() == 2 && words.front().size() <= longest_row_name) words.back().replace(' ', QChar::Nbsp);
        names.append(words.join(" ("));
        notes.append(qs(amount_text(run, amount)));
    }
    names.append(tr("Prediction"));
    notes.append(qs(value_text(run, explanation.predicted)));
    add_line(plot, x, y, QPen(input.theme.muted, thin_line));
    add_dots(plot, {x.front(), x.back()}, {y.front(), y.back()}, input.theme.text, 9 * input.zoom);
    fit_axis(plot.xAxis, 0.08);
    name_rows(plot, names);
    // The notes give every value.
    plot.xAxis->setTickLabels(false);
    plot.xAxis->setTickLength(0, 0);
    plot.xAxis->setBasePen(Qt::NoPen);
    plot.xAxis->grid()->setVisible(false);
    plot.yAxis->setTickLabelColor(input.theme.text);
    for (qsizetype k = 0; k < notes.size(); ++k)
        add_note(plot, {plot.xAxis->range().upper, -1.0 * k}, notes[k], input, k == 0 || k + 1 == notes.size());
    leave_room_for(plot, notes, input);
    const Headline headline = explanation_headline(run, explanation);
    return {.answer = qs(sentences({with_full_stop(headline.title), headline.caption})), .headline = headline};
}

}  // namespace bsps::ui
