#include <QComboBox>
#include <QHBoxLayout>
#include <QPushButton>
#include <QSpinBox>
#include <QStandardItemModel>
#include <QString>
#include <QStringList>
#include <QVBoxLayout>

#include "core/analysis/validate.h"
#include "core/base/assign.h"
#include "core/base/text.h"
#include "core/narrative/summary.h"
#include "ui/map/canvas.h"
#include "ui/pages/check/tabs.h"
#include "ui/pages/views.h"
#include "ui/widgets/panels.h"
#include "ui/widgets/score_view.h"
#include "ui/widgets/task_bar.h"

namespace bsps::ui {
namespace {

Scene fold_scene(const Dataset& data, const ValidationPlan& plan, std::uint64_t seed, const Theme& colours) {
    std::vector<float> values;
    for (const std::size_t fold : assign_folds(data, plan, seed, 0))
        values.push_back(fold < plan.folds ? fold : missing);
    std::vector<std::string> labels;
    std::vector<Colour> swatches;
    for (std::size_t fold = 0; fold < plan.folds; ++fold) {
        labels.push_back(tr("Fold %1").arg(fold + 1).toStdString());
        swatches.push_back(candidate_colour(fold + 3));  // past the colours that the first models have
    }
    Legend legend = category_legend(values, labels, swatches);
    // All the rows of a station lie in one fold.
    if (!data.dates.empty())
        return Scene::of_points(means_by_place(data, data.usable_rows(), values), std::move(legend), colours);
    return Scene::of_points(std::move(values), std::move(legend), colours);
}

class ValidationTab : public Tab {
public:
    explicit ValidationTab(Document& open) : Tab(open), group_(group_of(open, this)), map_(map_of(open, group_)) {
        const auto changed = [this](auto) { refresh(); };
        scheme_ = new Choice<Scheme>({{Scheme::matched, tr("Folds like the map")},
                                      {Scheme::blocks, tr("Spatial blocks")},
                                      {Scheme::random, tr("Random folds")},
                                      {Scheme::forward, tr("Later dates")}},
                                     changed);
        scheme_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
        scheme_->setAccessibleName(tr("Scheme"));
        folds_ = spin_box(2, 20, changed);
        folds_->setSuffix(tr(" folds"));
        folds_->setAccessibleName(tr("Folds"));
        show_value(folds_, ValidationPlan().folds);
        repeats_ = spin_box(1, 50, changed);
        repeats_->setPrefix(tr("Repeats: "));
        repeats_->setAccessibleName(tr("Repeats"));
        start_ = button(
            tr("Validate"), [this] { document.start_validation(plan()); }, Look::primary);
        auto* top = new Card;
        top->column()->addWidget(
            muted(tr("One split can be lucky. Here each part of the data is held out in turn. Folds like the map tell "
                     "how well the study area is predicted; blocks, how well "
                     "unsampled areas are; random folds, how well gaps between the samples are.")));
        top->column()->addLayout(row_of({scheme_, folds_, repeats_, start_, nullptr}));
        top->column()->addWidget(new TaskBar(document.validation_task()));
        top->column()->addWidget(failure_banner(document.validation_task()));
        top->column()->addWidget(warnings_);
        map_card_->setMinimumHeight(320);
        map_card_->column()->addWidget(heading(tr("Which rows are held out together?")));
        map_card_->column()->addWidget(map_, 1);
        chart_ = chart_card("folds").first;
        table_card_->column()->addWidget(heading(tr("Mean scores over the folds")));
        table_card_->column()->addWidget(table_);
        auto* middle = new QHBoxLayout;
        middle->addWidget(map_card_, 1);
        middle->addWidget(chart_, 1);
        auto* column = new QVBoxLayout;
        column->addWidget(top);
        column->addLayout(middle, 1);
        column->addWidget(table_card_);
        set_scrolling(column);
        connect(&document.validation_task(), &Task::busy_changed, this, [this] { refresh(); });
    }

    void refresh() override {
        const Preview& preview = document.preview();
        const bool ready = preview.stage == Preview::Stage::ready;
        const bool has_dates = preview.recipe.dates.has_value();
        qobject_cast<QStandardItemModel*>(scheme_->model())->item(scheme_->count() - 1)->setEnabled(has_dates);
        if (ready && !has_dates && scheme_->value() == Scheme::forward) scheme_->show_value(Scheme::matched);
        const bool is_forward = scheme_->value() == Scheme::forward;
        repeats_->setVisible(!is_forward);
        map_card_->setVisible(!is_forward);
        allow(start_, document.validation_task().busy() ? tr("A validation is under way.")
                                                        : (ready ? QString() : for_window(preview.problem)));
        if (const std::pair key{preview.data, plan()}; assign_if_changed(mapped_, key)) {
            map_->set_builder(ready && !is_forward
                                  ? [key, seed = preview.settings.engine.seed](
                                        const Theme& colours,
                                        const Job&) { return fold_scene(*key.first, key.second, seed, colours); }
                                  : MapCanvas::Builder());
            group_->set_space(ready ? preview.space : nullptr);
        }
        const std::shared_ptr<const Validation>& validation = document.project().validation;
        chart_->setVisible(validation != nullptr);
        table_card_->setVisible(validation != nullptr);
        Notices warnings = validation ? validation->warnings : Notices();
        const bool current = validation && validation->applies_to(document.project().table, document.settings());
        if (validation && !current)
            warnings = {
                {.message =
                     tr("These results are out of date: the data or settings have changed since. Validate again.")
                         .toStdString()}};
        warnings_->show_notices(warnings);
        start_->setText(current && validation->plan == plan() &&
                                validation->finished().size() < validation->folds.size()
                            ? tr("Finish the validation")
                            : tr("Validate"));
        if (validation) show_table(*validation);
    }

private:
    ValidationPlan plan() const {
        return {scheme_->value(), static_cast<std::size_t>(folds_->value()),
                scheme_->value() == Scheme::forward ? 1 : static_cast<std::size_t>(repeats_->value())};
    }

    void show_table(const Validation& validation) {
        const ScoreTable table = mean_table(validation.finished());
        const std::vector<Metric> metrics = validation.family->metrics;
        table_->show_scores(table, metrics, validation.asked.palette);
        TextColumn gaps{say("{} minus the combination's ± SE", metric_label(metrics.front()))};
        for (const ScoreLine& line : table) {
            const Difference gap = validation.difference(line, metrics.front());
            gaps.numbers.push_back(gap.value);
            gaps.cells.push_back(line.kind == Entrant::synthesis
                                     ? ""
                                     : readable(gap.value, 2) + " ± " + readable(gap.standard_error, 2));
        }
        table_->add_column(gaps);
    }

    MapGroup* group_;
    MapCanvas* map_;
    Choice<Scheme>* scheme_;
    QSpinBox* folds_;
    QSpinBox* repeats_;
    QPushButton* start_;
    Banner* warnings_ = new Banner;
    Card* map_card_ = new Card;
    Card* chart_;
    Card* table_card_ = new Card;
    ScoreView* table_ = new ScoreView;
    std::pair<std::shared_ptr<const Dataset>, ValidationPlan> mapped_;
};

}  // namespace

Tab* make_validation_tab(Document& document) {
    return new ValidationTab(document);
}

}  // namespace bsps::ui
