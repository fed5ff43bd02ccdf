#include <QHBoxLayout>
#include <QLabel>
#include <QListWidget>
#include <QSignalBlocker>
#include <QSplitter>
#include <QString>
#include <QVBoxLayout>
#include <Qt>

#include "core/base/assign.h"
#include "core/base/text.h"
#include "core/project/wording.h"
#include "ui/map/canvas.h"
#include "ui/pages/data/data_form.h"
#include "ui/pages/data/row_table.h"
#include "ui/pages/data/study_area.h"
#include "ui/pages/pages.h"
#include "ui/pages/views.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {
namespace {

constexpr std::size_t most_listed_rows = 500;

Scene response_scene(const Dataset& data, const std::string& name, const Theme& colours) {
    std::vector<float> values(data.observed.begin(), data.observed.end());
    if (std::ranges::all_of(values, [](float value) { return std::isnan(value); })) {
        std::ranges::fill(values, 0.0F);
        return Scene::of_points(values, category_legend(values, {say("Rows")}, {0x0072B2}), colours);
    }
    if (!data.dates.empty()) {
        MapPoints means = means_by_place(data, data.usable_rows(), values);
        Legend legend = ramp_legend(means.values, "Viridis");
        legend.caption = say("{}, mean of all dates", name);
        return Scene::of_points(std::move(means), std::move(legend), colours);
    }
    Legend legend = data.family->classes ? category_legend(values, {say("No"), say("Yes")}, {0xB4BCC8, 0xD55E00})
                                         : ramp_legend(values, "Viridis");
    legend.caption = name;
    return Scene::of_points(std::move(values), std::move(legend), colours);
}

class DataPage : public Page {
public:
    explicit DataPage(Document& open)
        : Page(open),
          form_(new DataForm(open, [this] { set_drawing(document.preview().space != nullptr); })),
          group_(group_of(open, this)),
          map_(map_of(open, group_)),
          table_(new RowTable(open)) {
        map_->set_placeholder(tr("The map appears once the rows have places."));
        connect(map_, &MapCanvas::hovered, this, &Page::hinted);
        connect(map_, &MapCanvas::outlined, this, [this](const QPolygonF& outline) {
            set_drawing(false);
            if (outline.size() >= 3 && group_->space())
                set_study_area(document, written_outline(outline, *group_->space()));
        });
        connect(&document, &Document::replaced, this, [this] { set_drawing(false); });
        skipped_->setAccessibleName(tr("Rows that cannot be used"));
        skipped_->setFixedWidth(280);
        connect(skipped_, &QListWidget::currentRowChanged, this, [this](int index) {
            if (index >= 0 && index < std::ssize(document.preview().skipped))
                document.select({document.preview().skipped[index]});
        });
        auto* titles = new QVBoxLayout;
        titles->setSpacing(2);
        titles->addWidget(title_);
        titles->addWidget(counts_);
        auto* top = new QHBoxLayout;
        top->addLayout(titles, 1);
        top->addWidget(next_button(tr("Next: Models"), Step::models), 0, Qt::AlignTop);
        auto* map_row = new QHBoxLayout;
        map_row->addWidget(map_, 1);
        map_row->addWidget(skipped_);
        auto* upper = new Card;
        upper->column()->addLayout(top);
        upper->column()->addWidget(warnings_);
        upper->column()->addWidget(drawing_);
        upper->column()->addLayout(map_row, 1);
        auto* lower = new Card;
        lower->column()->setContentsMargins(6, 4, 6, 6);
        lower->column()->addWidget(table_);
        auto* splitter = new QSplitter(Qt::Vertical);
        splitter->addWidget(upper);
        splitter->addWidget(lower);
        splitter->setSizes({620, 300});
        splitter->setHandleWidth(8);
        splitter->setChildrenCollapsible(false);
        auto* row = new QHBoxLayout(this);
        row->addWidget(form_);
        row->addWidget(splitter, 1);
    }

private:
    void refresh() override {
        const Preview& preview = document.preview();
        const Table& table = *document.project().table;
        form_->refresh();
        table_->refresh();
        title_->setText(qs(table.file_name()));
        QString counts = tr("%1 and %2.")
                             .arg(qs(counted(table.rows(), "{} row", "{} rows")),
                                  qs(counted(table.columns.size(), "{} column", "{} columns")));
        if (preview.data)
            counts +=
                " " + (preview.skipped.empty() ? tr("All rows can be used.")
                                               : tr("%1 cannot be used; click one to see it.")
                                                     .arg(qs(counted(preview.skipped.size(), "{} row", "{} rows"))));
        counts_->setText(counts);
        if (!assign_if_changed(shown_, preview.data) && preview.data) return;
        warnings_->show_notices(preview.data ? Notices(preview.data->warnings.begin(),
                                                       preview.data->warnings.begin() + preview.first_candidate_warning)
                                             : table.notices);
        list_skipped(preview);
        map_->set_builder(
            preview.data
                ? [data = preview.data,
                   name = with_units(preview.settings.label.empty() ? preview.recipe.response : preview.settings.label,
                                     preview.settings.units)](
                      const Theme& colours, const Job&) { return response_scene(*data, name, colours); }
                : MapCanvas::Builder());
        group_->set_space(preview.space);
    }

    void set_drawing(bool drawing) {
        map_->set_tool(drawing ? MapCanvas::Tool::outline : MapCanvas::Tool::pan);
        drawing_->show_warning(drawing ? tr("Click the corners of the study area and double-click the last, or drag "
                                            "around it. The wheel zooms.")
                                       : QString(),
                               tr("Cancel"), [this] { set_drawing(false); });
        if (drawing) map_->setFocus();
    }

    void list_skipped(const Preview& preview) {
        const QSignalBlocker quiet(skipped_);
        skipped_->clear();
        for (const std::size_t row :
             std::span(preview.skipped).first(std::min(preview.skipped.size(), most_listed_rows))) {
            skipped_->addItem(tr("Row %1: %2").arg(row + 1).arg(qs(translated(preview.data->note(row)))));
        }
        if (preview.skipped.size() > most_listed_rows)
            skipped_->addItem(tr("… and %1 more").arg(preview.skipped.size() - most_listed_rows));
        skipped_->setVisible(!preview.skipped.empty());
    }

    DataForm* form_;
    MapGroup* group_;
    MapCanvas* map_;
    RowTable* table_;
    QLabel* title_ = heading({}, 17);
    QLabel* counts_ = muted();
    Banner* warnings_ = new Banner;
    Banner* drawing_ = new Banner;
    QListWidget* skipped_ = new QListWidget;
    std::shared_ptr<const Dataset> shown_;
};

}  // namespace

Page* make_data_page(Document& document) {
    return new DataPage(document);
}

}  // namespace bsps::ui
