#include <QFileInfo>
#include <unordered_set>

#include "core/base/assign.h"
#include "core/base/text.h"
#include "core/narrative/story.h"
#include "ui/pages/decide/tabs.h"
#include "ui/pages/share/exports.h"
#include "ui/pages/share/figure_dialog.h"
#include "ui/pages/share/slide_view.h"
#include "ui/widgets/date_bar.h"
#include "ui/widgets/file_dialogs.h"
#include "ui/widgets/sorted_table.h"
#include "ui/widgets/task_bar.h"

namespace bsps::ui {
namespace {

constexpr std::size_t most_listed = 2000;

/// Those whose values repeat enough to stand for districts.
QStringList grouping_columns(const Table& table) {
    const Rows rows = spread_indices(table.rows(), 600);
    QStringList words;
    QStringList numbers;
    for (const Column& column : table.columns) {
        std::unordered_set<std::string_view> values;
        for (const std::size_t row : rows) values.insert(column.text(row));
        if (values.size() > 1 && values.size() <= rows.size() / 2)
            (column.is_numeric() ? numbers : words).append(qs(column.name));
    }
    return words + numbers;
}

class AreasTab : public Tab {
public:
    explicit AreasTab(Document& open) : Tab(open), map_(new SlideView(open, 1)) {
        by_ = choice({}, [this](int index) {
            if (index < columns_) choose({index > 0 ? by_->currentText().toStdString() : ""});
        });
        name_ = choice({}, [this](int index) {
            document.ask(tr("change the areas"), [&](Questions& questions) {
                questions.areas.name = index > 0 ? name_->currentText().toStdString() : "";
            });
        });
        over_ = new Choice<Over>(
            {{Over::rows, tr("The rows in each")}, {Over::cells, tr("All the ground in each")}}, [this](Over over) {
                document.ask(tr("change the areas"), [&](Questions& questions) { questions.areas.over = over; });
            });
        add_row(fields_, tr("Areas"), by_);
        fields_->addRow({}, button(
                                tr("Choose a file of polygons…"), [this] { choose_polygons(); }, Look::link));
        add_row(fields_, tr("Named by"), name_);
        add_row(fields_, tr("Mean over"), over_);
        table_->setAccessibleName(tr("Table of areas"));
        // It gives way to the series below it.
        table_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Ignored);
        table_->setMinimumHeight(72);
        connect(table_, &QTableWidget::cellClicked, this, [this](int row) {
            if (!shown_) return;
            series_->set_quantity(table_->origin(row));
            document.select(shown_->areas.at(table_->origin(row)).rows);
        });

        auto* left = new Card;
        left->column()->addLayout(fields_);
        left->column()->addWidget(dates_);
        left->column()->addWidget(new TaskBar(open.areas_task()));
        left->column()->addWidget(failure_ = failure_banner(open.areas_task()));
        left->column()->addWidget(warnings_);
        left->column()->addWidget(table_, 1);
        QHBoxLayout* bottom =
            row_of({note_, Exports::opener(this, open, tr("Save the table…"), &Exports::areas, true)});
        bottom->setStretch(0, 1);
        left->column()->addLayout(bottom);
        auto* right = new Card;
        right->column()->addWidget(map_, 1);
        right->column()->addLayout(row_of({nullptr, share_link(this, open, [this] { return map_->slide(); })}));
        std::tie(series_card_, series_) = chart_card("series");
        auto* column = new QVBoxLayout;
        column->addWidget(left, 1);
        column->addWidget(series_card_);
        auto* row = new QHBoxLayout;
        row->addLayout(column, 1);
        row->addWidget(right, 1);
        set_scrolling(row);
    }

    void refresh() override {
        const Run& run = *document.run();
        const AreaPlan& plan = document.project().questions.areas;
        const std::shared_ptr<const AreaMeans>& means = document.areas();
        QStringList sources = QStringList{tr("(none)")} + grouping_columns(*run.table);
        const bool polygons = !plan.by.empty() && run.table->find(plan.by) == nullptr;
        const QString source = polygons ? QFileInfo(qs(plan.by)).fileName() : qs(plan.by);
        columns_ = sources.size();
        if (!source.isEmpty() && !sources.contains(source)) sources.append(source);
        fill(by_, sources, source);
        fill(name_, QStringList{tr("Detect")} + (means ? qs(means->fields) : QStringList()), qs(plan.name));
        over_->show_value(plan.over);
        fields_->setRowVisible(name_, polygons);
        fields_->setRowVisible(over_, polygons);
        dates_->show_value(document.run(), plan.when);
        series_card_->setVisible(means && means->range.dates.size() > 1);
        if (plan.by.empty()) failure_->hide();
        map_->show_slide({.map = {.layer = LayerId::areas}});
        note_->setText(
            means ? qs(say("From and To are the {} interval of each predicted mean.", percent(run.settings.level)))
                  : tr("Choose a column that names districts, or a file of polygons."));
        if (!assign_if_changed(shown_, means)) return;
        warnings_->show_notices(means ? means->warnings : Notices());
        const bool listed = means && means->areas.size() <= most_listed;
        if (means && !listed)
            warnings_->show_warning(tr("These are too many areas to list here. Save the table to see them."));
        table_->set_columns(listed ? area_columns(run, *means) : std::vector<TextColumn>());
    }

private:
    void choose(AreaPlan plan) {
        if (has_run()) plan.when = DateRange::of_map(*document.run(), document.project().questions.when).when();
        if (plan.by != document.project().questions.areas.by)
            document.ask(tr("change the areas"), [&](Questions& questions) { questions.areas = plan; });
    }

    /// Where the whole ground can be predicted, its mean is what people ask of a polygon.
    void choose_polygons() {
        for (const QString& path : ask_open(this, tr("Polygons"), shape_filter())) {
            if (!has_run()) return;
            const Run& run = *document.run();
            choose({.by = path.toStdString(),
                    .over = lacking_rasters(run, attached_rasters(run)).empty() ? Over::cells : Over::rows});
        }
    }

    SlideView* map_;
    DateBar* dates_ = new DateBar([](const When&) {}, [this](const When& when) { document.choose_dates(when); });
    Card* series_card_ = nullptr;
    ChartView* series_ = nullptr;
    QFormLayout* fields_ = form();
    QComboBox* by_;
    qsizetype columns_ = 0;  ///< The entries of `by_` that come before a file.
    QComboBox* name_;
    Choice<Over>* over_;
    SortedTable* table_ = new SortedTable;
    Banner* failure_;
    Banner* warnings_ = new Banner;
    QLabel* note_ = muted();
    std::shared_ptr<const AreaMeans> shown_;
};

}  // namespace

Tab* make_areas_tab(Document& document) {
    return new AreasTab(document);
}

}  // namespace bsps::ui
