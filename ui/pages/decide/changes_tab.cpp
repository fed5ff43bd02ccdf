#include "core/analysis/typical.h"
#include "core/base/assign.h"
#include "core/narrative/comparison_text.h"
#include "ui/map/compared_maps.h"
#include "ui/pages/decide/tabs.h"
#include "ui/pages/share/figure_dialog.h"
#include "ui/pages/views.h"
#include "ui/widgets/file_dialogs.h"
#include "ui/widgets/task_bar.h"

namespace bsps::ui {
namespace {

struct ComparedRuns {
    std::vector<Finding> findings;
    Notices warnings;
    std::shared_ptr<const MapSpace> space;
    std::shared_ptr<const ComparedMaps> maps;  ///< Null if the runs have different responses.

    static ComparedRuns of(const Run& first, const Run& second, const When& when, const Job& job) {
        const RunComparison comparison = RunComparison::of(first, second, job);
        ComparedRuns result{comparison_findings(first, second, comparison), comparison.warnings};
        if (first.recipe.response != second.recipe.response) return result;
        result.space = std::make_shared<MapSpace>(MapSpace::of(second));
        const MapView view{.layer = LayerId::prediction, .when = when};
        result.maps = std::make_shared<ComparedMaps>(first, second, comparison.rows, *result.space, view, job);
        return result;
    }
};

class ChangesTab : public Tab {
public:
    explicit ChangesTab(Document& open) : Tab(open), group_(group_of(open, this)) {
        other_ = choice({}, [this](int index) {
            chosen_ = others_.at(index);
            refresh();
        });
        other_->setAccessibleName(tr("Run to compare with"));
        save_ = button(
            tr("Save the difference…"), [this] { save_difference(); }, Look::primary);
        share_ = share_link(this, open, [this] {
            return Slide{.map = {.layer = LayerId::prediction, .when = when_, .as_change = true}};
        });
        QLabel* title = heading(tr("The run that is shown, against"));
        title->setWordWrap(false);
        title->setMinimumWidth(title->sizeHint().width());
        auto* card = new Card;
        card->column()->addLayout(row_of({title, other_, nullptr}));
        card->column()->addWidget(new TaskBar(task_));
        card->column()->addWidget(failure_banner(task_));
        card->column()->addLayout(findings_);
        card->column()->addWidget(warnings_);
        card->column()->addLayout(map_row(), 1);
        card->column()->addLayout(row_of({nullptr, share_, save_}));
        other_->setMinimumWidth(320);
        auto* column = new QVBoxLayout;
        column->addWidget(card);
        set_scrolling(column);
        connect(&document, &Document::replaced, this, [this] {
            task_.clear();
            chosen_.reset();
            runs_ = {};
        });
    }

    void refresh() override {
        const Project& project = document.project();
        if (project.runs.size() < 2) return;
        const std::size_t shown = document.run_index();
        others_ = indices(project.runs.size());
        std::erase(others_, shown);
        const bool is_valid = chosen_ && std::ranges::count(others_, *chosen_) > 0;
        const std::size_t other = is_valid ? chosen_.value_or(0) : (shown > 0 ? shown - 1 : 1);
        QStringList labels;
        for (const std::size_t index : others_) labels.append(qs(run_label(project, index)));
        fill(other_, labels, qs(run_label(project, other)));
        const auto [earlier, later] = std::minmax(other, shown);
        titles_[0]->setText(qs(run_label(project, earlier)));
        titles_[1]->setText(qs(run_label(project, later)));
        const bool is_the_run_before = project.run_before(document.run().get()) == project.runs[other];
        allow(share_, is_the_run_before ? QString() : tr("A slide or a figure compares a run with the one before it."));
        const bool has_other_dates = assign_if_changed(when_, project.questions.when);
        if (assign_if_changed(runs_, std::array{project.runs[earlier], project.runs[later]}) || has_other_dates)
            compare();
    }

private:
    QHBoxLayout* map_row() {
        auto* row = new QHBoxLayout;
        for (std::size_t k = 0; k < maps_.size(); ++k) {
            auto* own = new QVBoxLayout;
            own->addWidget(titles_.at(k) = short_heading({}, 12));
            own->addWidget(maps_.at(k) = new MapCanvas(group_, true), 1);
            maps_.at(k)->setMinimumHeight(200);
            row->addLayout(own, 1);
        }
        titles_.back()->setText(tr("The second less the first"));
        return row;
    }

    void compare() {
        clear_layout(findings_);
        warnings_->hide();
        group_->set_space(nullptr);
        allow(save_, tr("The findings are still being worked out."));
        task_.start(
            [runs = runs_, when = when_](const Job& job) { return ComparedRuns::of(*runs[0], *runs[1], when, job); },
            [this](const ComparedRuns& compared) { show_comparison(compared); });
    }

    void show_comparison(const ComparedRuns& compared) {
        for (const Finding& finding : compared.findings) {
            findings_->addWidget(heading(qs(finding.question), 13));
            findings_->addWidget(label(qs(finding.answer)));
        }
        QStringList warnings;
        for (const Notice& notice : compared.warnings) warnings.append(for_window(notice.message));
        warnings_->show_warning(warnings.join(' '));
        const bool has_surfaces = compared.maps && compared.maps->are_surfaces();
        allow(save_,
              has_surfaces ? QString() : tr("Only runs whose models have rasters, or are built in, have a surface."));
        for (const auto which : {ComparedMaps::of_first, ComparedMaps::of_second, ComparedMaps::difference})
            maps_.at(which)->set_builder(
                [maps = compared.maps, which, second = runs_[1]](const Theme& theme, const Job& job) {
                    return maps->scene(which, *second, theme, job);
                });
        group_->set_space(compared.space);
    }

    void save_difference() {
        if (!runs_[0]) return;
        const QString name = qs(document.project().title) + " " + tr("difference");
        document.export_file(ask_save(this, tr("Save the difference"), name, "GeoTIFF (*.tif)"),
                             [runs = runs_, when = when_](const StagedFile& file, const Job& job) {
                                 return export_difference(*runs[0], *runs[1], {typical_value},
                                                          DateRange::of_map(*runs[1], when).when(), {}, file, job);
                             });
    }

    std::vector<std::size_t> others_;  ///< The runs in the list.
    std::optional<std::size_t> chosen_;
    std::array<std::shared_ptr<const Run>, 2> runs_;
    When when_;
    QComboBox* other_;
    QVBoxLayout* findings_ = new QVBoxLayout;
    Banner* warnings_ = new Banner;
    MapGroup* group_;
    std::array<QLabel*, 3> titles_{};
    std::array<MapCanvas*, 3> maps_{};
    QPushButton* share_;
    QPushButton* save_;
    Task task_;
};

}  // namespace

Tab* make_changes_tab(Document& document) {
    return new ChangesTab(document);
}

}  // namespace bsps::ui
