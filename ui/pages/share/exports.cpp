#include "ui/pages/share/exports.h"

#include "core/analysis/class_polygons.h"
#include "core/analysis/predict.h"
#include "core/analysis/realisations.h"
#include "core/cartography/breaks.h"
#include "core/io/reader.h"
#include "ui/pages/share/raster_dialogs.h"
#include "ui/pages/views.h"
#include "ui/report/publication.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/file_dialogs.h"

namespace bsps::ui {
namespace {

constexpr const char* table_formats = ";;Excel (*.xlsx);;GeoPackage (*.gpkg);;GeoJSON (*.geojson);;Shapefile (*.shp)";

}  // namespace

QPushButton* Exports::opener(QWidget* parent, Document& document, const QString& text, void (Exports::*action)() const,
                             bool primary) {
    QPushButton* result = button(
        text,
        [parent, &document, action] {
            if (document.run()) (Exports(parent, document).*action)();
        },
        primary ? Look::primary : Look::plain);
    const auto follow = [result, &document, action] {
        QString reason;
        if (action == &Exports::draws && document.run() && !document.run()->convergence)
            reason = tr("A quick fit has no draws.");
        if (action == &Exports::areas && !document.areas()) reason = tr("First choose the areas, in the Decide step.");
        if (action == &Exports::amounts && !document.whole()) reason = tr("First work out how much there is.");
        if (action == &Exports::next_places && !document.next()) reason = tr("First say how many places to propose.");
        if (!document.worded()) reason = tr("The findings are still being worked out.");
        if (document.export_task().busy()) reason = tr("Another export is under way.");
        allow(result, reason);
    };
    QObject::connect(&document, &Document::run_changed, result, follow, Qt::QueuedConnection);
    QObject::connect(&document.export_task(), &Task::busy_changed, result, follow);
    return result;
}

QString Exports::ask(const QString& title, const QString& suffix, const QString& filters,
                     QString* chosen_filter) const {
    return ask_save(parent_, title, qs(document_.project().title) + " " + suffix, filters, chosen_filter);
}

void Exports::table(const QString& title, const QString& suffix, const QString& others, const FileWriter& write,
                    Export command) const {
    const QString for_excel = tr("CSV for Excel, with a byte-order mark (*.csv)");
    QString format;
    const QString path = ask(title, suffix, "CSV (*.csv);;" + for_excel + others, &format);
    command.byte_order_mark = format == for_excel && extension_of(path.toStdString()) == ".csv";
    document_.export_file(path, write, command);
}

Extras Exports::extras(const std::string& keep) const {
    const Questions& questions = document_.project().questions;
    if (!run_->data->family->classes) return {questions.threshold, {}, keep};
    return {{}, questions.cutoff || std::isnan(run_->cutoff) ? questions.cutoff : run_->cutoff, keep};
}

void Exports::prediction() const {
    const std::optional<AreaRequest> request = ask_raster_inputs(parent_, *run_, document_.project().questions.when);
    if (!request) return;
    const DateRange range = DateRange::of(*run_, request->inputs.when);
    const bool is_cube = range.dates.size() > 1 && !range.is_summed();
    const char* formats = is_cube ? "NetCDF (*.nc);;GeoTIFF (*.tif)" : "GeoTIFF (*.tif);;NetCDF (*.nc)";
    document_.export_file(ask(tr("Save the prediction"), tr("prediction"), formats),
                          [run = run_, area = *request, more = extras()](const StagedFile& file, const Job& job) {
                              return predict_raster(*run, area.inputs, area.layout, file, more, job);
                          },
                          {"predict", Flags().add(request->inputs).add(request->layout).add(extras())});
}

void Exports::classes() const {
    const std::optional<AreaRequest> request = ask_class_inputs(parent_, *run_, document_.project().questions.when);
    if (!request) return;
    const MapView view{.threshold = extras().threshold, .breaks = request->breaks};
    Flags flags;
    flags.add(request->inputs).add(request->layout).add("threshold", view.threshold);
    flags.add("breaks", breaks_text(view.breaks));
    document_.export_file(
        ask(tr("Save the classes"), tr("classes"),
            "GeoPackage (*.gpkg);;GeoJSON (*.geojson);;Shapefile (*.shp);;FlatGeobuf (*.fgb);;KML (*.kml)"),
        [run = run_, area = *request, view](const StagedFile& file, const Job& job) {
            return predict_classes(*run, area.inputs, area.layout, view, file, job);
        },
        {"predict", flags, "contours"});
}

void Exports::weights() const {
    const std::optional<RasterLayout> layout = ask_layout(parent_, *run_);
    if (!layout) return;
    document_.export_file(ask(tr("Save the weights"), tr("weights"), "GeoTIFF (*.tif)"),
                          [run = run_, cells = *layout](const StagedFile& file, const Job& job) {
                              return export_weights(*run, file, cells, job);
                          },
                          {"export", Flags().add(*layout), "raster"});
}

void Exports::points() const {
    table(tr("Save the points"), tr("points"), table_formats,
          [run = run_, more = extras("all")](const StagedFile& file, const Job& job) {
              return export_points(*run, file, more, job);
          },
          {"export", Flags().add(extras("all")), "points"});
}

void Exports::new_points() const {
    const std::string source = ask_open(parent_, tr("New points"), point_filter()).value(0).toStdString();
    if (source.empty()) return;
    table(tr("Save the prediction"), tr("prediction"), table_formats,
          [run = run_, source, more = extras("all")](const StagedFile& file, const Job& job) {
              check_output(file.target(), true, {source});
              return predict_points(*run, read_table(source, {}, job), {}, file, more, job);
          },
          {"predict", Flags().add_word(source).add(extras("all"))});
}

void Exports::areas() const {
    const std::shared_ptr<const AreaMeans> means = document_.areas();
    if (!means) return;
    table(tr("Save the table of areas"), tr("areas"), table_formats,
          [run = run_, means](const StagedFile& file, const Job& job) {
              return export_area_means(*run, *means, file, job);
          },
          {"areas", Flags().add(means->plan)});
}

void Exports::amounts() const {
    const std::shared_ptr<const AreaMeans> whole = document_.whole();
    if (!whole) return;
    table(tr("Save the amounts"), tr("amounts"), ";;Excel (*.xlsx)",
          [run = run_, whole](const StagedFile& file, const Job& job) {
              return export_area_means(*run, *whole, file, job);
          },
          {"areas", Flags().add(whole->plan)});
}

void Exports::realisations() const {
    const std::optional<AreaRequest> request =
        ask_realisation_inputs(parent_, *run_, document_.project().questions.when);
    if (!request) return;
    document_.export_file(
        ask(tr("Save the equally likely maps"), tr("realisations"), "GeoTIFF (*.tif);;NetCDF (*.nc)"),
        [run = run_, area = *request](const StagedFile& file, const Job& job) {
            return predict_realisations(*run, area.inputs, area.layout, area.realisations, file, job);
        },
        {"predict",
         Flags().add(request->inputs).add(request->layout).add("realisations", std::to_string(request->realisations))});
}

void Exports::next_places() const {
    const std::shared_ptr<const NextPlaces> next = document_.next();
    if (!next) return;
    table(tr("Save the places"), tr("next places"), ";;GPX (*.gpx);;KML (*.kml)" + QString(table_formats),
          [run = run_, next](const StagedFile& file, const Job& job) {
              return export_next_places(*run, *next, file, job);
          },
          {"next", Flags().add(next->plan)});
}

void Exports::draws() const {
    table(tr("Save the draws"), tr("draws"), {},
          [run = run_](const StagedFile& file, const Job& job) {
              export_draws(*run, file, job);
              return Notices();
          },
          {"export", {}, "draws"});
}

void Exports::report() const {
    publish(false, ask(tr("Save the report"), tr("report"), "HTML (*.html);;PDF (*.pdf)"));
}

void Exports::slides() const {
    publish(true, ask(tr("Save the slides"), tr("slides"), "PDF (*.pdf);;PowerPoint (*.pptx)"));
}

/// The charts are drawn one to a turn of the event loop, before the rest goes to a worker.
void Exports::publish(bool as_slides, const QString& path) const {
    if (path.isEmpty() || !document_.run()) return;
    const Project& project = document_.project();
    const auto publication = std::make_shared<Publication>(
        Publication::plan(as_slides ? Publication::Kind::slides : Publication::Kind::report, project,
                          chart_input(document_), document_.backdrop()));
    Export command{.verb = as_slides ? "slides" : "report",
                   .needs_project = !project.slides.empty() || publication->input.validation};
    command.flags.add("title", project.title).add("author", project.author).add("logo", project.logo);
    command.flags.add("relief", project.relief).add(project.questions);
    for (const std::string& overlay : project.overlays) command.flags.add("overlay", overlay);
    for (std::size_t view = 0; view < publication->views.size(); ++view)
        in_turn(parent_, [publication, view] { publication->draw_chart(view); });
    in_turn(parent_, [&document = document_, path, publication, command] {
        document.export_file(
            path, [publication](const StagedFile& file, const Job& job) { return publication->write(file, job); },
            command);
    });
}

}  // namespace bsps::ui
