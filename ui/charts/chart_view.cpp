#include "ui/charts/chart_view.h"

#include <QHBoxLayout>
#include <QMenu>
#include <QPen>
#include <QPoint>
#include <QPointF>
#include <QPushButton>
#include <QRectF>
#include <QSizePolicy>
#include <QVBoxLayout>
#include <Qt>

#include "ui/jobs/task.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/wrapped_text.h"

namespace bsps::ui {

Plot::Plot() {
    setFocusPolicy(Qt::NoFocus);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
}

ChartView::ChartView(std::string id) : id_(std::move(id)), question_(heading({})), answer_(muted()), plot_(new Plot) {
    QPushButton* more = button(
        tr("Share"),
        [this] {
            QMenu menu(this);
            menu.addAction(tr("Save or copy as a figure…"), this, &ChartView::export_requested);
            menu.addAction(tr("Add to the presentation"), this, &ChartView::slide_requested);
            menu.exec(mapToGlobal(QPoint(width() - menu.sizeHint().width(), 26)));
        },
        Look::link);
    auto* top = new QHBoxLayout;
    top->addWidget(question_, 1);
    top->addWidget(more, 0, Qt::AlignTop);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(0, 0, 0, 0);
    column->setSpacing(3);
    column->addLayout(top);
    column->addWidget(answer_);
    column->addWidget(plot_, 1);

    plot_->setMinimumHeight(190);
    connect(plot_->selectionRect(), &QCPSelectionRect::accepted, this, &ChartView::select_box);
    connect(plot_, &QCustomPlot::mousePress, this, [this](const QMouseEvent* event) {
        Q_EMIT clicked(
            {plot_->xAxis->pixelToCoord(event->position().x()), plot_->yAxis->pixelToCoord(event->position().y())});
    });
}

void ChartView::set_input(ChartInput input) {
    const ChartInput old = std::exchange(input_, std::move(input));
    if (old.run != input_.run || old.validation != input_.validation || old.findings.size() != input_.findings.size() ||
        old.areas != input_.areas || old.whole != input_.whole || old.next != input_.next ||
        old.questions.cutoff != input_.questions.cutoff ||
        (old.selection != input_.selection && !plotted_.rows.empty()))
        invalidate();
}

void ChartView::show_plot_alone(double zoom) {
    zoom_ = zoom;
    for (QWidget* part : findChildren<QWidget*>(Qt::FindDirectChildrenOnly)) part->setVisible(part == plot_);
}

ChartInput ChartView::input() const {
    ChartInput result = input_;
    result.theme = theme();
    result.quantity = quantity_;
    result.zoom = zoom_;
    return result;
}

void ChartView::set_chart(std::string id) {
    id_ = std::move(id);
    invalidate();
}

void ChartView::set_quantity(std::size_t quantity) {
    quantity_ = quantity;
    invalidate();
}

void ChartView::invalidate() {
    outdated_ = true;
    if (isVisible()) in_turn(this, [this] { draw(); });
}

void ChartView::showEvent(QShowEvent* /*event*/) {
    if (outdated_) invalidate();
}

void ChartView::changeEvent(QEvent* event) {
    if (event->type() == QEvent::StyleChange) invalidate();
}

void ChartView::draw() {
    if (!outdated_) return;
    outdated_ = false;
    const ChartInput current = input();
    const Chart* chart = find_chart(id_, current);
    plot_->setVisible(chart != nullptr);
    plotted_ = chart != nullptr ? draw_chart(*plot_, *chart, current) : Plotted();
    question_->setText(chart != nullptr ? chart->title(current) : QString());
    answer_->setText(with_units_tied(plotted_.answer));
    plot_->setAccessibleName(question_->text());
    plot_->setAccessibleDescription(plotted_.answer);
    plot_->setSelectionRectMode(plotted_.rows.empty() ? QCP::srmNone : QCP::srmCustom);
    plot_->selectionRect()->setPen(QPen(theme().accent_text, 1, Qt::DashLine));
    plot_->setCursor(plotted_.rows.empty() ? Qt::ArrowCursor : Qt::CrossCursor);
    plot_->replot();
    Q_EMIT drawn(plotted_.headline);
}

void ChartView::select_box(const QRect& box) {
    std::vector<std::size_t> rows;
    for (std::size_t k = 0; k < plotted_.rows.size(); ++k) {
        const QPointF pixel(plot_->xAxis->coordToPixel(plotted_.points[k].x()),
                            plot_->yAxis->coordToPixel(plotted_.points[k].y()));
        if (QRectF(box.normalized()).contains(pixel)) rows.push_back(plotted_.rows[k]);
    }
    std::ranges::sort(rows);
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    Q_EMIT selected(std::move(rows));
}

}  // namespace bsps::ui
