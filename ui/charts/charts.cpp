#include "ui/charts/charts.h"

#include <QPen>
#include <QString>
#include <Qt>

#include "core/narrative/dates_text.h"
#include "core/narrative/trust_text.h"
#include "ui/base/text.h"
#include "ui/charts/plotting.h"

namespace bsps::ui {
namespace {

bool scored(const ChartInput& in) {
    return in.run->evaluation.has_value();
}
bool binary(const ChartInput& in) {
    return scored(in) && in.run->data->family->classes &&
           !std::isnan(in.run->evaluation.value().table.front().scores[Metric::auc]);
}
bool chances(const ChartInput& in) {
    return binary(in) && !in.run->data->family->background;
}
bool measured(const ChartInput& in) {
    return scored(in) && !in.run->data->family->classes;
}
bool sampled(const ChartInput& in) {
    return in.run->convergence.has_value();
}
bool validated(const ChartInput& in) {
    return in.validation != nullptr;
}
bool two_classes(const ChartInput& in) {
    return in.run->data->family->classes;
}
bool has_areas(const ChartInput& in) {
    return in.areas && !in.areas->areas.empty();
}
bool has_area_series(const ChartInput& in) {
    return has_areas(in) && in.areas->range.dates.size() > 1;
}
bool dated(const ChartInput& in) {
    return in.run->date_model != nullptr;
}
bool has_drivers(const ChartInput& in) {
    return !in.run->drivers.covariates.empty();
}
bool has_trends(const ChartInput& in) {
    return !in.run->trends.empty();
}
bool has_omissions(const ChartInput& in) {
    return in.run->omissions.each.size() > 1;
}
bool explained(const ChartInput& in) {
    return in.explanation != nullptr;
}
bool has_whole(const ChartInput& in) {
    return in.whole != nullptr;
}
bool has_next(const ChartInput& in) {
    return in.next != nullptr;
}
bool always(const ChartInput& /*in*/) {
    return true;
}
bool has_variances(const ChartInput& in) {
    return std::ranges::any_of(in.run->recipe.candidates, [](const CandidateSpec& spec) {
        return spec.uncertainty != Uncertainty::none || !spec.model.empty();
    });
}

}  // namespace

QString ChartInput::answer(FindingIndex index) const {
    return index < findings.size() ? qs(findings[index].answer) : QString();
}

double ChartInput::cutoff() const {
    return questions.cutoff.value_or(run->usual_cutoff());
}

QString Chart::title(const ChartInput& input) const {
    return finding ? qs(finding(input).question) : question;
}

const std::vector<Chart>& charts() {
    using In = const ChartInput&;
    static const std::vector<Chart> all{
        {"roc", tr("Is the combination better?"), binary, draw_roc},
        {"scores", tr("Is the combination better?"), measured, draw_scores},
        {"comparison", tr("Is the combination better?"), always, draw_comparison},
        {"reliability", tr("Can the probabilities be trusted?"), chances, draw_reliability},
        {"predicted", tr("How close are the predictions?"), measured, draw_predicted},
        {"coverage", tr("Can the intervals be trusted?"), measured, draw_coverage},
        {"bias", tr("Do the weights favour the model that is right?"), always, draw_weight_by_bias},
        {"variance", tr("Do the weights favour the model that is surest?"), has_variances, draw_weight_by_variance},
        {"folds", tr("Is it better over many splits?"), validated, draw_folds},
        {"trace", tr("Have the chains settled?"), sampled, draw_trace},
        {"density", tr("Do the chains agree?"), sampled, draw_density},
        {"cutoff", {}, two_classes, draw_cutoff, [](In in) { return what_cutoff_does(*in.run, in.cutoff()); }},
        {"variogram", {}, always, draw_variogram, [](In in) { return how_alike_are_neighbours(*in.run); }},
        {"areas", {}, has_areas, draw_areas, [](In in) { return how_areas_differ(*in.run, *in.areas); }},
        {"series",
         {},
         has_area_series,
         draw_area_series,
         [](In in) { return how_it_changes(*in.run, area_of(in).name, area_of(in).series); }},
        {"station",
         {},
         dated,
         draw_station,
         [](In in) {
             return Finding{how_it_changes(*in.run, station_name(*in.run, station_row(in)), {}).question, ""};
         }},
        {"periods", {}, dated, draw_periods, [](In in) { return when_is_each_best(*in.run); }},
        {"importance", {}, has_drivers, draw_importance, [](In in) { return what_drives_it(*in.run); }},
        {"response", {}, has_drivers, draw_response, [](In in) { return how_it_responds(*in.run, covariate_of(in)); }},
        {"why", {}, has_trends, draw_trend, [](In in) { return why_there(*in.run, trend_of(in)); }},
        {"without", {}, has_omissions, draw_omissions, [](In in) { return what_each_adds(*in.run); }},
        {"parts", tr("How did this prediction come about?"), explained, draw_parts},
        {"amounts", tr("How much is there?"), has_whole, draw_amounts},
        {"gain", tr("What does each further sample buy?"), has_next, draw_gain},
    };
    return all;
}

const Chart* find_chart(const std::string& id, const ChartInput& input) {
    const auto found = std::ranges::find(charts(), id, &Chart::id);
    const bool has_data = input.run != nullptr || id == "folds";
    return has_data && found != charts().end() && found->available(input) ? &*found : nullptr;
}

Plotted draw_chart(QCustomPlot& plot, const Chart& chart, const ChartInput& input) {
    reset_plot(plot, input.theme, input.zoom);
    Plotted plotted = chart.draw(plot, input);
    if (chart.finding && plotted.answer.isEmpty()) plotted.answer = qs(chart.finding(input).answer);
    if (plotted.headline.title.empty())
        plotted.headline = {chart.title(input).toStdString(), plotted.answer.toStdString()};
    std::vector<double> x;
    std::vector<double> y;
    for (std::size_t k = 0; k < plotted.rows.size() && input.selection; ++k) {
        if (!std::ranges::binary_search(*input.selection, plotted.rows[k])) continue;
        x.push_back(plotted.points[k].x());
        y.push_back(plotted.points[k].y());
    }
    if (!x.empty()) {
        QCPCurve* marks = add_dots(plot, x, y, input.theme.text, 1);
        marks->setScatterStyle(
            QCPScatterStyle(QCPScatterStyle::ssCircle, QPen(input.theme.text, 1), Qt::NoBrush, x.size() < 30 ? 9 : 5));
    }
    return plotted;
}

}  // namespace bsps::ui
