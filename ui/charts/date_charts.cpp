#include <QSharedPointer>

#include "core/base/text.h"
#include "core/cartography/legend.h"
#include "core/narrative/dates_text.h"
#include "core/project/wording.h"
#include "ui/base/text.h"
#include "ui/charts/plotting.h"

namespace bsps::ui {
namespace {

/// Ticks at the starts of days, months or years, as many as have room.
class DateTicker : public QCPAxisTicker {
public:
    DateTicker(const QCPAxis* axis, const DateAxis& dates) : axis_(axis), dates_(dates) {}

protected:
    QVector<double> createTickVector(double /*step*/, const QCPRange& range) override {
        static constexpr std::array steps{DateAxis{DateUnit::minute, 0, 0, 60},
                                          DateAxis{DateUnit::minute, 0, 0, 360},
                                          DateAxis{DateUnit::day},
                                          DateAxis{DateUnit::day, 0, 0, 2},
                                          DateAxis{DateUnit::day, 4, 4, 7},
                                          DateAxis{DateUnit::day, 4, 4, 14},
                                          DateAxis{DateUnit::month},
                                          DateAxis{DateUnit::month, 0, 0, 2},
                                          DateAxis{DateUnit::month, 0, 0, 3},
                                          DateAxis{DateUnit::month, 0, 0, 6},
                                          DateAxis{DateUnit::year},
                                          DateAxis{DateUnit::year, 0, 0, 2},
                                          DateAxis{DateUnit::year, 0, 0, 5},
                                          DateAxis{DateUnit::year, 0, 0, 10},
                                          DateAxis{DateUnit::year, 0, 0, 50}};
        const double room = 0.7 * axis_->parentPlot()->viewport().width();
        for (const DateAxis& step : steps) {
            const double width = QFontMetrics(axis_->tickLabelFont()).horizontalAdvance(qs(step.text(0) + "   "));
            const double count = range.size() / (step.after(step.first) - step.first);
            if (step.unit > dates_.unit || count * width > room) continue;
            shown_ = step;
            try {
                const std::vector<double> ticks =
                    step.dates_in(DateAxis{DateUnit::minute}.range_text(range.lower, range.upper));
                return {ticks.begin(), ticks.end()};
            } catch (const UsageError&) {
                break;  // the range holds no tick, or lies outside the calendar
            }
        }
        return {};
    }
    QString getTickLabel(double tick, const QLocale& /*locale*/, QChar /*format*/, int /*precision*/) override {
        return qs(shown_.text(tick));
    }

private:
    const QCPAxis* axis_;
    DateAxis dates_;
    DateAxis shown_;
};

/// Plain numbers such as years are written without separators.
void show_dates(QCustomPlot& plot, const DateAxis& dates, double first, double last) {
    if (dates.unit == DateUnit::number) {
        const auto ticker = QSharedPointer<QCPAxisTickerText>::create();
        const double step = std::max(round_down((last - first) / 4 + dates.step), dates.step);
        for (long long k = std::llround(std::ceil(first / step)); k * step <= last; ++k)
            ticker->addTick(k * step, qs(exact_text(k * step)));
        plot.xAxis->setTicker(ticker);
    } else {
        plot.xAxis->setTicker(QSharedPointer<DateTicker>::create(plot.xAxis, dates));
    }
    const double margin = last > first ? (last - first) / 50 : 1;
    plot.xAxis->setRange(first - margin, last + margin);
}

/// The legend lies in a row above the data.
void show_legend_above(QCustomPlot& plot, bool from_zero) {
    plot.yAxis->setRange(-1, 1);
    plot.yAxis->rescale();
    const QCPRange range = plot.yAxis->range();
    plot.yAxis->setRange((from_zero ? 0 : range.lower) - 0.03 * range.size(), range.upper + 0.25 * range.size());
    plot.legend->setWrap(6);
    plot.legend->setFillOrder(QCPLayoutGrid::foColumnsFirst);
    show_legend(plot, Qt::AlignTop | Qt::AlignLeft);
}

}  // namespace

void draw_series(QCustomPlot& plot, const std::vector<Series::Step>& steps, const ChartInput& input) {
    const Run& run = *input.run;
    if (steps.empty() || !run.recipe.dates) return;
    const auto values = [&](const auto& of_step) {
        std::vector<double> all(steps.size());
        std::ranges::transform(steps, all.begin(), of_step);
        return all;
    };
    const std::vector<double> dates = values(std::mem_fn(&Series::Step::date));
    QCPGraph* band = add_band(plot, dates, values(std::mem_fn(&Series::Step::lower)),
                              values(std::mem_fn(&Series::Step::upper)), translucent(input.theme.text, 45));
    band->setName(tr("%1 range").arg(qs(percent(run.settings.level))));
    const double width = (steps.size() > 400 ? 0.7 : 1) * input.zoom;
    for (const std::size_t j : best_few(run.mean_weights))
        add_line(plot, dates, values([j](const Series::Step& step) { return step.candidates[j]; }),
                 QPen(colour_of(candidate_colour(run, j)), thin_line * width), qs(model_name(run, j)));
    add_line(plot, dates, values(std::mem_fn(&Series::Step::predicted)), QPen(input.theme.text, 1.8 * width),
             tr("Combined"));
    band->addToLegend();
    const std::vector<double> observed = values(std::mem_fn(&Series::Step::observed));
    if (!std::isnan(mean(observed))) {
        const bool is_mean = std::ranges::any_of(steps, [](const Series::Step& step) { return step.rows > 1; });
        add_dots(plot, dates, observed, input.theme.text, 1, is_mean ? tr("Mean of the readings") : tr("Observed"))
            ->setScatterStyle(QCPScatterStyle(QCPScatterStyle::ssCircle, QPen(input.theme.text, thin_line * width),
                                              input.theme.card, (steps.size() > 100 ? 3.5 : 5.5) * width));
    }
    show_dates(plot, *run.recipe.dates, dates.front(), dates.back());
    show_legend_above(plot, false);
    name_axes(plot, {}, qs(capitalised(response_caption(run))));
}

const AreaMeans::Area& area_of(const ChartInput& input) {
    return input.areas->areas[std::min(input.quantity, input.areas->areas.size() - 1)];
}

std::size_t station_row(const ChartInput& input) {
    return std::min(input.quantity, input.run->data->rows() - 1);
}

Plotted draw_area_series(QCustomPlot& plot, const ChartInput& input) {
    draw_series(plot, area_of(input).series, input);
    return {.headline = series_headline(*input.run, area_of(input).name, area_of(input).series)};
}

Plotted draw_station(QCustomPlot& plot, const ChartInput& input) {
    const Series series = series_at_places(*input.run, {station_row(input)}, {});
    draw_series(plot, series.steps, input);
    const Headline headline = series_headline(*input.run, station_name(*input.run, station_row(input)), series.steps);
    return {.answer = qs(headline.caption), .headline = headline};
}

Plotted draw_periods(QCustomPlot& plot, const ChartInput& input) {
    const Run& run = *input.run;
    const ErrorsByPeriod periods = ErrorsByPeriod::of(run);
    for (std::size_t j = 0; j < periods.errors.size(); ++j) {
        const QColor colour = colour_of(candidate_colour(run, j));
        add_line(plot, periods.middles, periods.errors[j], QPen(colour, 2 * input.zoom), qs(model_name(run, j)))
            ->setScatterStyle(QCPScatterStyle(QCPScatterStyle::ssDisc, colour, 6 * input.zoom));
    }
    const DateAxis axis = run.recipe.dates.value_or(DateAxis());
    show_dates(plot, axis, axis.first, axis.last);
    show_legend_above(plot, true);
    name_axes(plot, {}, qs(with_units(say("Root mean squared error"), units_of(run))));
    return {};
}

}  // namespace bsps::ui
