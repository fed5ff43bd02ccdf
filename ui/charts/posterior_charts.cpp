#include <QColor>
#include <QPen>
#include <QString>
#include <Qt>

#include "core/assessment/curves.h"
#include "core/base/text.h"
#include "core/cartography/legend.h"
#include "core/project/wording.h"
#include "ui/base/text.h"
#include "ui/charts/plotting.h"

namespace bsps::ui {
namespace {

/// Each candidate's weight against some fact about it at the training rows. Returns the mean correlation too.
std::pair<Plotted, double> draw_weights_against(QCustomPlot& plot, const ChartInput& input,
                                                const std::function<double(std::size_t, std::size_t)>& fact) {
    const Run& run = *input.run;
    const Rows training = run.data->rows_with(Role::train);
    const Rows rows = select(training, spread_indices(training.size(), 1800 / run.data->names.size()));
    Plotted plotted;
    std::vector<double> correlations;
    std::vector<double> all;
    for (std::size_t j = 0; j < run.data->names.size(); ++j) {
        Curve dots;
        for (const std::size_t row : rows) {
            dots.x.push_back(fact(j, row));
            dots.y.push_back(run.results.mean[j + 1][row]);
            plotted.rows.push_back(row);
            plotted.points.emplace_back(dots.x.back(), dots.y.back());
        }
        const QColor colour = colour_of(candidate_colour(run, j));
        add_dots(plot, dots.x, dots.y, translucent(colour, 70), 3.5 * input.zoom);
        const Curve trend = binned_means(dots.x, dots.y, 8);
        add_line(plot, trend.x, trend.y, QPen(colour, 2.5 * input.zoom), qs(model_name(run, j)));
        if (quantile(dots.x, 1) > quantile(dots.x, 0)) correlations.push_back(correlation(dots.x, dots.y));
        all.insert(all.end(), dots.x.begin(), dots.x.end());
    }
    plot.xAxis->setRange(0, std::max(1.1 * quantile(all, 0.98), 1e-200));
    fit_axis(plot.yAxis);
    plot.xAxis->setRangeUpper(1.2 * plot.xAxis->range().upper);  // room for the legend
    show_legend(plot, Qt::AlignTop | Qt::AlignRight);
    return {plotted, mean(correlations)};
}

/// The sentences are for a correlation that is missing, negative, positive and near zero.
QString trend_sentence(double correlation, const std::array<const char*, 4>& wordings) {
    const std::size_t sign = correlation < -0.15 ? 1 : (correlation > 0.15 ? 2 : 3);
    return qs(say(wordings.at(std::isnan(correlation) ? 0 : sign), readable(std::round(100 * correlation) / 100, 2)));
}

struct Quantity {
    Chains draws;
    std::size_t stride;
    QString name;
    Mixing mixing;
};

Quantity quantity_of(const ChartInput& input) {
    const Run& run = *input.run;
    const Convergence& state = run.convergence.value();
    const std::size_t index = std::min(input.quantity, run.posterior->trace_width() - 1);
    const Traces traces(run.posterior->chains, run.posterior->trace_width());
    const std::size_t hyper = state.hyper.values.size();
    Quantity result{traces.of(index), traces.stride(), qs(run.quantity_name(index)),
                    index < hyper ? state.hyper.values[index] : state.weights[index - hyper]};
    for (std::vector<double>& chain : result.draws) {
        for (double& value : chain) value = run.reported(index, value);
    }
    return result;
}

QColor chain_colour(std::size_t chain) {
    return colour_of(candidate_colour(7 + 2 * chain));
}

}  // namespace

Plotted draw_weight_by_bias(QCustomPlot& plot, const ChartInput& input) {
    const Dataset& data = *input.run->data;
    const Link& link = data.link();
    auto [plotted, correlation] = draw_weights_against(plot, input, [&](std::size_t j, std::size_t row) {
        return std::abs(link.inverse(data.candidates[j].mean[row] + data.log_exposure[row]) - data.observed[row]);
    });
    name_axes(plot, tr("Size of the model's error"), tr("Its weight"));
    plotted.answer = trend_sentence(
        correlation, {"This cannot be judged, since each model's error is the same everywhere.",
                      "Yes. A model's weight falls where its error is larger (correlation {}).",
                      "No. A model's weight rises where its error is larger (correlation {}).",
                      "Hardly. From row to row, a model's weight has little to do with its error (correlation {})."});
    return plotted;
}

Plotted draw_weight_by_variance(QCustomPlot& plot, const ChartInput& input) {
    auto [plotted, correlation] = draw_weights_against(
        plot, input, [&](std::size_t j, std::size_t row) { return input.run->data->candidates[j].variance[row]; });
    name_axes(plot, tr("Variance that the model states"), tr("Its weight"));
    plotted.answer = trend_sentence(
        correlation,
        {"This cannot be judged, since each model's variance is the same everywhere.",
         "Yes. A model's weight falls where its variance is larger (correlation {}).",
         "No. A model's weight rises where its variance is larger (correlation {}).",
         "Hardly. From row to row, a model's weight has little to do with its variance (correlation {})."});
    return plotted;
}

Plotted draw_trace(QCustomPlot& plot, const ChartInput& input) {
    const Quantity quantity = quantity_of(input);
    for (std::size_t chain = 0; chain < quantity.draws.size(); ++chain) {
        const std::vector<std::size_t> shown = spread_indices(quantity.draws[chain].size(), 500);
        std::vector<double> x;
        x.reserve(shown.size());
        for (const std::size_t entry : shown) x.push_back(entry * quantity.stride + 1.0);
        add_line(plot, x, select(quantity.draws[chain], shown), QPen(translucent(chain_colour(chain), 200), thin_line));
    }
    fit_axis(plot.xAxis, 0);
    fit_axis(plot.yAxis);
    name_axes(plot, tr("Draw"), quantity.name);
    const QString verdict = quantity.mixing.ess >= lowest_p05_ess ? tr("Yes.") : tr("Not well.");
    return {tr("%1 These draws are worth about %2 independent ones; %3 are wanted.")
                .arg(verdict, qs(readable(quantity.mixing.ess, 2)))
                .arg(lowest_p05_ess)};
}

Plotted draw_density(QCustomPlot& plot, const ChartInput& input) {
    const Quantity quantity = quantity_of(input);
    for (std::size_t chain = 0; chain < quantity.draws.size(); ++chain) {
        const Curve curve = density_curve(quantity.draws[chain]);
        add_line(plot, curve.x, curve.y, QPen(chain_colour(chain), 2 * input.zoom), tr("Chain %1").arg(chain + 1));
    }
    fit_axis(plot.xAxis, 0);
    fit_axis(plot.yAxis, 0.03);
    name_axes(plot, quantity.name, tr("Density"));
    show_legend(plot, Qt::AlignTop | Qt::AlignRight);
    const QString verdict = quantity.mixing.rhat <= highest_rhat ? tr("Yes.") : tr("Not quite.");
    return {tr("%1 R-hat is %2 here, where 1 is full agreement and %3 is the most that is wanted.")
                .arg(verdict, qs(readable(quantity.mixing.rhat, 4)))
                .arg(highest_rhat)};
}

}  // namespace bsps::ui
