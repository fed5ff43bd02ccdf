#include "ui/pages/check/comparison_card.h"

#include "core/analysis/typical.h"
#include "core/base/assign.h"
#include "core/narrative/comparison_text.h"
#include "ui/pages/views.h"
#include "ui/widgets/file_dialogs.h"
#include "ui/widgets/task_bar.h"

namespace bsps::ui {
namespace {

struct ComparedRuns {
    QString findings;
    std::shared_ptr<const MapSpace> space;
    /// The first's predictions, the second's and their difference: as surfaces if both runs have one, and else at the
    /// second's rows.
    std::array<std::vector<float>, 3> values;
    std::optional<Surface> surface;
    std::array<Legend, 3> legends;
};

ComparedRuns compare_runs(const Run& first, const Run& second, const When& when, const Job& job) {
    constexpr double cells = 40'000;
    const RunComparison comparison = RunComparison::of(first, second, job);
    ComparedRuns result;
    QStringList lines;
    for (const Finding& finding : comparison_findings(first, second, comparison))
        lines.append(qs(sentences({finding.question, finding.answer})));
    for (const Notice& notice : comparison.warnings) lines.append(for_window(notice.message));
    result.findings = lines.join('\n');
    if (first.recipe.response != second.recipe.response) return result;
    result.space = std::make_shared<MapSpace>(MapSpace::of(second));
    auto& [before, after, difference] = result.values;
    const MapView view{.layer = LayerId::prediction,
                       .when = dates_of({.layer = LayerId::prediction, .when = when}, second).when()};
    const auto surface_of = [&](const Run& run) {
        return Surface::compute(run, *result.space, result.space->extent, cells, {}, true, view.when, job);
    };
    if (why_no_surface(view, first).isEmpty() && why_no_surface(view, second).isEmpty()) {
        const Surface earlier = surface_of(first);
        Surface later = surface_of(second);
        before.assign(earlier.cells.results.predicted.begin(), earlier.cells.results.predicted.end());
        after.assign(later.cells.results.predicted.begin(), later.cells.results.predicted.end());
        if (earlier.has_predictions && later.has_predictions && before.size() == after.size())
            result.surface = std::move(later);
    }
    if (!result.surface) {
        after.assign(second.results.predicted.begin(), second.results.predicted.end());
        before.clear();
        for (const std::optional<std::size_t>& row : comparison.rows.earlier_of)
            before.push_back(row ? first.results.predicted[*row] : missing);
    }
    difference.resize(after.size());
    std::ranges::transform(after, before, difference.begin(), std::minus());
    std::vector<float> both = before;
    both.insert(both.end(), after.begin(), after.end());
    const Legend shared = make_legend(second, view, both);
    result.legends = {shared, shared, ramp_legend(difference, "Orange to purple", 0)};
    result.legends.back().as_percent = shared.as_percent;
    return result;
}

Scene scene_of(const ComparedRuns& compared, std::size_t k, const Run& second, const Theme& theme, const Job& job) {
    const std::vector<float>& values = compared.values.at(k);
    if (!compared.surface) return Scene::of_points(values, compared.legends.at(k), theme);
    Surface surface = *compared.surface;
    surface.cells.results.predicted.assign(values.begin(), values.end());
    const MapView view{.layer = LayerId::prediction, .fade = false, .when = surface.when, .samples = Samples::none};
    Scene scene = Scene::of_view(second, view, &surface, theme, job, &compared.legends.at(k));
    scene.values.assign(scene.values.size(), missing);  // those at the rows are the second's alone
    return scene;
}

}  // namespace

ComparisonCard::ComparisonCard(Document& document) : document_(document), group_(group_of(document, this)) {
    other_ = choice({}, [this](int index) {
        chosen_ = others_.at(index);
        if (document_.project().runs.size() > 1) refresh();
    });
    other_->setAccessibleName(tr("Run to compare with"));
    save_ = button(tr("Save the difference…"), [this] { save_difference(); });
    QLabel* title = heading(tr("The run that is shown, against"));
    title->setWordWrap(false);
    title->setMinimumWidth(title->sizeHint().width());
    QHBoxLayout* top = row_of({title, other_, save_});
    top->setStretch(1, 1);
    column()->addLayout(top);
    column()->addWidget(new TaskBar(task_));
    column()->addWidget(failure_banner(task_));
    column()->addWidget(findings_);
    auto* row = new QHBoxLayout;
    for (std::size_t k = 0; k < maps_.size(); ++k) {
        auto* own = new QVBoxLayout;
        own->addWidget(titles_.at(k) = short_heading({}, 12));
        own->addWidget(maps_.at(k) = new MapCanvas(group_, true), 1);
        maps_.at(k)->setMinimumHeight(200);
        row->addLayout(own, 1);
    }
    titles_.back()->setText(tr("The second less the first"));
    column()->addLayout(row, 1);
    connect(&document, &Document::replaced, this, [this] {
        task_.clear();
        chosen_.reset();
        runs_ = {};
    });
}

void ComparisonCard::refresh() {
    const Project& project = document_.project();
    const std::size_t shown = document_.run_index();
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
    const bool has_other_dates = assign_if_changed(when_, project.questions.when);
    if (!assign_if_changed(runs_, std::array{project.runs[earlier], project.runs[later]}) && !has_other_dates) return;
    findings_->clear();
    group_->set_space(nullptr);
    allow(save_, tr("The findings are still being worked out."));
    task_.start(
        [runs = runs_, when = when_](const Job& job) {
            return std::make_shared<const ComparedRuns>(compare_runs(*runs[0], *runs[1], when, job));
        },
        [this](const std::shared_ptr<const ComparedRuns>& compared) {
            findings_->setText(compared->findings);
            allow(save_, compared->surface
                             ? QString()
                             : tr("Only runs whose models have rasters, or are built in, have a surface."));
            for (std::size_t k = 0; k < maps_.size(); ++k)
                maps_.at(k)->set_builder([compared, k, second = runs_[1]](const Theme& theme, const Job& job) {
                    return scene_of(*compared, k, *second, theme, job);
                });
            group_->set_space(compared->space);
        });
}

void ComparisonCard::save_difference() {
    if (!runs_[0]) return;
    const QString name = qs(document_.project().title) + " " + tr("difference");
    document_.export_file(ask_save(this, tr("Save the difference"), name, "GeoTIFF (*.tif)"),
                          [runs = runs_, when = when_](const StagedFile& file, const Job& job) {
                              return export_difference(*runs[0], *runs[1], {typical_value},
                                                       DateRange::of_map(*runs[1], when).when(), {}, file, job);
                          });
}

}  // namespace bsps::ui
