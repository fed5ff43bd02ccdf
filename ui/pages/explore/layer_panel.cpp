#include "ui/pages/explore/layer_panel.h"

#include "ui/map/scene.h"
#include "ui/pages/explore/web_dialog.h"
#include "ui/pages/share/figure_dialog.h"
#include "ui/pages/share/raster_dialogs.h"
#include "ui/widgets/file_dialogs.h"
#include "ui/widgets/help.h"

namespace bsps::ui {

LayerPanel::LayerPanel(Document& document, MapView& view, std::function<void()> changed, QWidget* run_choice)
    : Card(236),
      document_(document),
      view_(view),
      changed_(std::move(changed)),
      layers_(new LayerList([this](LayerId layer) { choose_layer(layer); })),
      colours_(new ClassFields(view_, changed_)) {
    column()->setContentsMargins(10, 6, 8, 8);
    column()->setSpacing(3);
    column()->addWidget(run_choice);
    column()->addWidget(layers_);
    column()->addWidget(button(
        tr("A figure of all the weights…"),
        [this] {
            export_figure(this, document_,
                          {.map = {.layer = LayerId::weights,
                                   .as_surface = view_.as_surface,
                                   .fade = view_.fade,
                                   .hide_far = view_.hide_far,
                                   .clip = view_.clip,
                                   .locator = view_.locator}});
        },
        Look::link));
    for (const auto& [title, fields] : {std::pair<QString, QWidget*>{tr("Drawing"), drawing_fields()},
                                        {tr("Colours"), colours_},
                                        {tr("Base layers"), ground_fields()}}) {
        column()->addWidget(disclosure(title, fields));
        column()->addWidget(fields);
    }
    column()->addWidget(glossary_link(this));
    column()->addStretch();
}

void LayerPanel::choose_layer(LayerId layer) {
    view_.layer = layer;
    // A range or ramp chosen for one quantity makes no sense for the next.
    view_.low = view_.high = view_.threshold = std::nullopt;
    view_.ramp.clear();
    view_.breaks = {view_.breaks.method == Classing::log ? Classing::automatic : view_.breaks.method};
    changed_();
}

QCheckBox* LayerPanel::switch_for(const QString& text, bool MapView::*field) {
    return check_box(text, [this, field](bool on) {
        view_.*field = on;
        changed_();
    });
}

QWidget* LayerPanel::drawing_fields() {
    for (QRadioButton* option : {surface_, points_}) {
        connect(option, &QRadioButton::clicked, this, [this] {
            view_.as_surface = surface_->isChecked();
            changed_();
        });
    }
    QFormLayout* fields = form();
    fields->setVerticalSpacing(4);
    QHBoxLayout* forms = row_of({surface_, points_, nullptr});
    forms->setSpacing(16);
    fields->addRow(forms);
    fields->addRow(doubt_ = switch_for(tr("Mark where unsure"), &MapView::fade));
    fields->addRow(hide_far_ = switch_for(tr("Hide far from data"), &MapView::hide_far));
    fields->addRow(contours_ = switch_for(tr("Contour lines"), &MapView::contours));
    fields->addRow(locator_ = switch_for(tr("Locator map"), &MapView::locator));
    const Choice<Samples>::Items marks{{Samples::automatic, tr("Automatic")},
                                       {Samples::none, tr("None")},
                                       {Samples::dots, tr("Dots")},
                                       {Samples::values, tr("With values")},
                                       {Samples::names, tr("With names")}};
    samples_ = add_row(fields, tr("Samples"), new Choice<Samples>(marks, [this](Samples chosen) {
                           view_.samples = chosen;
                           changed_();
                       }));
    clip_ = add_row(fields, tr("Keep to"), clip_choice([this](Clip chosen) {
                        view_.clip = chosen;
                        changed_();
                    }));
    auto* panel = new QWidget;
    panel->setLayout(fields);
    for (QLabel* name : panel->findChildren<QLabel*>()) name->setMinimumWidth(0);
    return panel;
}

QWidget* LayerPanel::ground_fields() {
    auto* panel = new QWidget;
    auto* rows = new QVBoxLayout(panel);
    rows->setContentsMargins(0, 0, 0, 0);
    rows->setSpacing(3);
    rows->addWidget(button(
        tr("Add a boundary or image…"), [this] { add_overlay(); }, Look::link));
    rows->addWidget(button(
        tr("Add relief…"), [this] { add_relief(); }, Look::link));
    const auto clear = [](Project& project) {
        project.overlays.clear();
        project.relief.clear();
    };
    clear_overlays_ = button(
        tr("Remove the added layers"), [this, clear] { document_.edit(tr("remove the added layers"), clear); },
        Look::link);
    rows->addWidget(clear_overlays_);
    web_ = check_box(tr("Web basemap"),
                     [this](bool on) { document_.set_web_tiles(on ? ask_web_tiles(this) : WebTiles()); });
    rows->addWidget(web_);
    return panel;
}

void LayerPanel::add_overlay() {
    for (const QString& path :
         ask_open(this, tr("A boundary or image"),
                  tr("Vectors, rasters and tiles") + " (*.shp *.gpkg *.geojson *.zip *.kml *.kmz *.gpx *.fgb *.tab "
                                                     "*.nc *.tif *.tiff *.asc *.png *.jpg *.mbtiles)")) {
        document_.edit(tr("add a map layer"),
                       [&](Project& project) { project.overlays.push_back(path.toStdString()); });
    }
}

void LayerPanel::add_relief() {
    const QString path = ask_open(this, tr("A raster of elevations"), raster_filter()).value(0);
    if (!path.isEmpty())
        document_.edit(tr("add a map layer"), [&](Project& project) { project.relief = path.toStdString(); });
}

void LayerPanel::refresh() {
    const Run& run = *document_.run();
    const Layer& layer = layer_of(view_);
    layers_->show_layers(run, layer.id);
    const QString no_surface = why_no_surface(view_, run);
    allow(surface_, no_surface);
    (view_.as_surface && no_surface.isEmpty() ? surface_ : points_)->setChecked(true);
    doubt_->setChecked(view_.fade);
    allow(doubt_, layer.evidence ? QString() : tr("This map has no mark for doubt."));
    hide_far_->setChecked(view_.hide_far);
    contours_->setChecked(view_.contours);
    locator_->setChecked(view_.locator);
    samples_->show_value(view_.samples);
    clip_->show_value(view_.clip);
    const QString for_surfaces = surface_->isChecked() ? QString() : tr("This is for surfaces.");
    const QString for_numbers = layer.ramp.empty() ? tr("This map's colours stand for categories.") : QString();
    const QString off_earth =
        run.data->crs.on_earth ? QString() : tr("The data have no place on the Earth. Choose a CRS in the Data step.");
    allow(hide_far_, for_surfaces);
    allow(samples_, for_surfaces);
    allow(contours_, for_surfaces.isEmpty() ? for_numbers : for_surfaces);
    allow(clip_, for_surfaces.isEmpty() ? off_earth : for_surfaces);
    allow(locator_, off_earth);
    allow(colours_, for_numbers);
    colours_->refresh();
    clear_overlays_->setVisible(!document_.project().overlays.empty() || !document_.project().relief.empty());
    web_->setChecked(!document_.backdrop().web.address.isEmpty());
    allow(web_, off_earth);
}

}  // namespace bsps::ui
