#pragma once

#include <QPointF>
#include <QString>

#include <qcustomplot.h>

#include <functional>
#include <memory>
#include <vector>

#include "core/analysis/explanation.h"
#include "core/narrative/headlines.h"
#include "ui/widgets/theme.h"

namespace bsps::ui {

struct ChartInput {
    std::shared_ptr<const Run> run;
    std::shared_ptr<const Validation> validation;
    std::vector<Finding> findings;
    std::shared_ptr<const std::vector<std::size_t>> selection;
    std::size_t quantity = 0;  ///< Which weight, hyperparameter, covariate, area or station's row the chart is of.
    std::shared_ptr<const AreaMeans> areas;
    Questions questions;
    Theme theme = Theme::of(false);
    double zoom = 1;
    std::shared_ptr<const Explanation> explanation;
    std::shared_ptr<const AreaMeans> whole;  ///< Of the study area.
    std::shared_ptr<const NextPlaces> next;
    std::shared_ptr<const Run> earlier;  ///< The run before, if it has the same response.

    QString answer(FindingIndex index) const;
    /// Those whose aliases name the models.
    const Settings& words() const { return run ? run->settings : validation->asked; }
    /// The user's, or else the run's.
    double cutoff() const;
};

/// What a chart says, and which of its points are rows that the user can select.
struct Plotted {
    QString answer;
    std::vector<std::size_t> rows;
    std::vector<QPointF> points;
    Headline headline;  ///< For slides and figures. If it is left empty, the question and the answer serve.
};

/// One kind of chart. To add one, write its function and add a line to the list in charts.cpp.
struct Chart {
    std::string id;
    QString question;
    std::function<bool(const ChartInput&)> available;
    std::function<Plotted(QCustomPlot&, const ChartInput&)> draw;
    std::function<Finding(const ChartInput&)>
        finding;  ///< If set, it words the question, and any answer that `draw` leaves open.

    QString title(const ChartInput& input) const;
};

const std::vector<Chart>& charts();
/// Null if there is none of that id, or it does not suit the input.
const Chart* find_chart(const std::string& id, const ChartInput& input);
/// Clears and styles the plot, then draws the chart on it.
Plotted draw_chart(QCustomPlot& plot, const Chart& chart, const ChartInput& input);

}  // namespace bsps::ui
