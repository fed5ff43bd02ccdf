#include <QClipboard>
#include <QFontDatabase>
#include <QFormLayout>
#include <QGridLayout>
#include <QGuiApplication>
#include <QHBoxLayout>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QString>
#include <QVBoxLayout>

#include "core/analysis/predict.h"
#include "core/io/reader.h"
#include "core/project/command.h"
#include "ui/pages/pages.h"
#include "ui/pages/share/raster_dialogs.h"
#include "ui/pages/share/story_card.h"
#include "ui/report/report.h"
#include "ui/widgets/file_dialogs.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {
namespace {

using RunPointer = std::shared_ptr<const Run>;

QString point_formats() {
    return tr("CSV (*.csv);;GeoPackage (*.gpkg);;GeoJSON (*.geojson);;Shapefile (*.shp)");
}

class SharePage : public Page {
public:
    explicit SharePage(Document& open) : Page(open), story_(new StoryCard(open)) {
        auto* files = new Card;
        files->column()->addWidget(heading(tr("Files")));
        files->column()->addWidget(run_choice());
        auto* grid = new QGridLayout;
        grid->setColumnStretch(1, 1);
        grid->setSpacing(10);
        const auto add = [&](const QString& name, const QString& meaning,
                             void (SharePage::*action)(const RunPointer&)) {
            QPushButton* opener = button(
                name,
                [this, action] {
                    if (const RunPointer run = document.run()) (this->*action)(run);
                },
                actions_.empty() ? Look::primary : Look::plain);
            grid->addWidget(opener, actions_.size(), 0);
            grid->addWidget(muted(meaning), actions_.size(), 1);
            actions_.push_back(opener);
        };
        add(tr("Weight maps…"), tr("A GeoTIFF of the weights, shares and intercept, with a style for QGIS."),
            &SharePage::weights);
        add(tr("Points…"), tr("Every row with its prediction, interval and weights."), &SharePage::points);
        add(tr("Report…"), tr("Findings, maps and charts in one HTML or PDF file."), &SharePage::report);
        add(tr("Predict over an area…"),
            tr("A GeoTIFF of the prediction and its bounds, from rasters or points alone."), &SharePage::predict_area);
        add(tr("Predict at new points…"), tr("From a file of places that has the same models' columns."),
            &SharePage::predict_new);
        add(tr("Draws…"), tr("The chains, as CSV, for your own diagnostics."), &SharePage::draws);
        files->column()->addLayout(grid);
        QFormLayout* fields = form();
        add_row(fields, tr("With the chance of exceeding"), threshold_);
        files->column()->addLayout(fields);

        auto* repeat = new Card;
        command_->setReadOnly(true);
        command_->setAccessibleName(tr("Command"));
        command_->setTabChangesFocus(true);
        command_->setFont(QFontDatabase::systemFont(QFontDatabase::FixedFont));
        QHBoxLayout* top = row_of({heading(tr("The command that repeats this analysis")), button(tr("Copy"), [this] {
                                       QGuiApplication::clipboard()->setText(command_->toPlainText());
                                       Q_EMIT document.announced(tr("The command is on the clipboard."));
                                   })});
        top->setStretch(0, 1);
        repeat->column()->addLayout(top);
        repeat->column()->addWidget(command_);
        auto* left = new QVBoxLayout;
        left->addWidget(files);
        left->addWidget(repeat, 1);
        auto* row = new QHBoxLayout;
        row->addLayout(left, 2);
        row->addWidget(story_, 3);
        lay_out_results(row);
        connect(&document.export_task(), &Task::busy_changed, this, [this] { invalidate(); });
    }

private:
    void refresh() override {
        const RunPointer run = document.run();
        if (!run) return;
        story_->refresh();
        command_->setPlainText(qs(repeat_command(document.project(), *run)));
        for (QPushButton* action : actions_)
            allow(action, document.export_task().busy() ? tr("Another export is under way.") : QString());
        if (!run->convergence) allow(actions_.back(), tr("A quick fit has no draws."));
    }

    QString ask(const QString& what, const QString& filters) {
        return ask_save(this, tr("Save the %1").arg(what), qs(document.project().title) + " " + what, filters);
    }

    void weights(const RunPointer& run) {
        const std::optional<RasterLayout> layout = ask_layout(this, *run);
        if (!layout) return;
        document.export_file(ask(tr("weights"), "GeoTIFF (*.tif)"),
                             [run, cells = *layout](const StagedFile& file, const Job& job) {
                                 return export_weights(*run, file, cells, job);
                             });
    }

    void points(const RunPointer& run) {
        document.export_file(ask(tr("points"), point_formats()),
                             [run, threshold = number_in(threshold_)](const StagedFile& file, const Job& job) {
                                 return export_points(*run, file, threshold, job);
                             });
    }

    void draws(const RunPointer& run) {
        document.export_file(ask(tr("draws"), "CSV (*.csv)"), [run](const StagedFile& file, const Job& job) {
            export_draws(*run, file, job);
            return Notices();
        });
    }

    void predict_area(const RunPointer& run) {
        const std::optional<AreaRequest> inputs = ask_raster_inputs(this, *run);
        if (!inputs) return;
        document.export_file(
            ask(tr("prediction"), "GeoTIFF (*.tif)"),
            [run, area = *inputs, threshold = number_in(threshold_)](const StagedFile& file, const Job& job) {
                return predict_raster(*run, area.inputs, area.layout, file, threshold, job);
            });
    }

    void predict_new(const RunPointer& run) {
        const QString source = ask_open(this, tr("New points"), point_filter()).value(0);
        if (source.isEmpty()) return;
        document.export_file(ask(tr("predictions"), point_formats()),
                             [run, path = source.toStdString(), threshold = number_in(threshold_)](
                                 const StagedFile& file, const Job& job) {
                                 check_output(file.target(), true, {path});
                                 return predict_points(*run, read_table(path, {}, job), {}, file, threshold, job);
                             });
    }

    /// The charts are widgets, so they are drawn here, one at a time, before the rest goes to a worker.
    void report(const RunPointer& run) {
        const QString path = ask(tr("report"), tr("Web page (*.html);;PDF (*.pdf)"));
        if (path.isEmpty()) return;
        const ChartInput input = report_input(document.project(), run, document.findings());
        const auto pictures = std::make_shared<std::vector<ReportPicture>>();
        for (const Chart* chart : report_charts(input))
            in_turn(this, [pictures, chart, input] { pictures->push_back(chart_picture(*chart, input)); });
        in_turn(this, [this, path, input, pictures, project = document.project()] {
            if (!document.is_open()) return;
            document.export_file(path, [project, input, pictures](const StagedFile& file, const Job& job) {
                write_report(project, input, *pictures, file, job);
                return Notices();
            });
        });
    }

    StoryCard* story_;
    std::vector<QPushButton*> actions_;
    QLineEdit* threshold_ = number_field(tr("A threshold; optional"));
    QPlainTextEdit* command_ = new QPlainTextEdit;
};

}  // namespace

Page* make_share_page(Document& document) {
    return new SharePage(document);
}

}  // namespace bsps::ui
