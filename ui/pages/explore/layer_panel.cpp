#include "ui/pages/explore/layer_panel.h"

#include <QFormLayout>
#include <QHBoxLayout>
#include <QLabel>
#include <QListWidgetItem>
#include <QSignalBlocker>
#include <QString>
#include <QStringList>
#include <Qt>

#include "core/base/text.h"
#include "ui/map/scene.h"
#include "ui/pages/explore/web_dialog.h"
#include "ui/widgets/file_dialogs.h"
#include "ui/widgets/help.h"

namespace bsps::ui {

LayerPanel::LayerPanel(Document& document, MapView& view, std::function<void()> changed, QWidget* run_choice)
    : Card(236), document_(document), view_(view), changed_(std::move(changed)) {
    column()->setContentsMargins(10, 6, 8, 8);
    column()->setSpacing(3);
    layers_->setObjectName("choices");
    layers_->setAccessibleName(tr("Map to show"));
    layers_->setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    layers_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    constexpr int row_height = 22;
    for (const Layer& layer : layers())
        (new QListWidgetItem(qs(say(layer.label)), layers_))->setSizeHint({0, row_height});
    layers_->setFixedHeight(row_height * layers_->count() + 2);
    connect(layers_, &QListWidget::currentRowChanged, this, [this](int row) {
        if (row < 0) return;
        view_.layer = layers().at(row).id;
        // A range or ramp chosen for one quantity makes no sense for the next.
        view_.low = view_.high = view_.threshold = std::nullopt;
        view_.ramp.clear();
        changed_();
    });
    for (QRadioButton* option : {surface_, points_}) {
        connect(option, &QRadioButton::clicked, this, [this] {
            view_.as_surface = surface_->isChecked();
            changed_();
        });
    }
    const auto toggle = [this](bool MapView::*field) {
        return [this, field](bool on) {
            view_.*field = on;
            changed_();
        };
    };
    fade_ = check_box(tr("Fade where unsure"), toggle(&MapView::fade));
    hide_far_ = check_box(tr("Hide far from data"), toggle(&MapView::hide_far));
    clear_overlays_ = button(
        tr("Remove the added layers"),
        [this] { document_.edit(tr("remove the added layers"), [](Project& project) { project.overlays.clear(); }); },
        Look::link);

    column()->addWidget(run_choice);
    column()->addWidget(section(tr("Show")));
    column()->addWidget(layers_);
    column()->addWidget(section(tr("Draw as")));
    QHBoxLayout* forms = row_of({surface_, points_, nullptr});
    forms->setSpacing(16);
    column()->addLayout(forms);
    column()->addWidget(fade_);
    column()->addWidget(hide_far_);
    add_colour_fields();
    column()->addWidget(button(
        tr("Add a boundary or image…"), [this] { add_overlay(); }, Look::link));
    column()->addWidget(clear_overlays_);
    web_ = check_box(tr("Web basemap"),
                     [this](bool on) { document_.set_web_tiles(on ? ask_web_tiles(this) : WebTiles()); });
    column()->addWidget(web_);
    column()->addWidget(glossary_link(this));
    column()->addStretch();
}

void LayerPanel::add_colour_fields() {
    QStringList names{tr("Default")};
    for (const Ramp& ramp : ramps()) names.append(qs(say(ramp.name)));
    const auto read_fields = [this] {
        view_.ramp = ramp_->currentIndex() > 0 ? ramps().at(ramp_->currentIndex() - 1).name : "";
        view_.low = number_in(low_);
        view_.high = number_in(high_);
        view_.classes = classes_->value() > 1 ? classes_->value() : 0;
        changed_();
    };
    QFormLayout* fields = form();
    ramp_ = add_row(fields, tr("Ramp"), choice(names, [read_fields](int) { read_fields(); }));
    low_ = add_row(fields, tr("From"), number_field(tr("Automatic"), read_fields));
    high_ = add_row(fields, tr("To"), number_field(tr("Automatic"), read_fields));
    classes_ = add_row(fields, tr("Classes"), spin_box(1, 12, [read_fields](int) { read_fields(); }));
    classes_->setSpecialValueText(tr("Smooth"));
    colours_->setLayout(fields);
    for (QLabel* name : colours_->findChildren<QLabel*>()) name->setMinimumWidth(0);
    column()->addWidget(disclosure(tr("Colours"), colours_));
    column()->addWidget(colours_);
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

void LayerPanel::refresh() {
    const Run& run = *document_.run();
    const Layer& layer = layer_of(view_);
    const QSignalBlocker quiet(layers_);
    for (int row = 0; row < layers_->count(); ++row) {
        const std::string reason = why_unavailable(layers().at(row), run);
        layers_->item(row)->setFlags(reason.empty() ? Qt::ItemIsEnabled | Qt::ItemIsSelectable : Qt::NoItemFlags);
        layers_->item(row)->setToolTip(qs(reason.empty() ? say(layers().at(row).explanation) : reason));
    }
    layers_->setCurrentRow(&layer - layers().data());
    const QString no_surface = why_no_surface(view_, run);
    allow(surface_, no_surface);
    (view_.as_surface && no_surface.isEmpty() ? surface_ : points_)->setChecked(true);
    fade_->setChecked(view_.fade);
    allow(fade_, layer.certainty ? QString() : tr("This map does not fade."));
    hide_far_->setChecked(view_.hide_far);
    allow(hide_far_, surface_->isChecked() ? QString() : tr("This is for surfaces."));
    allow(colours_, layer.ramp.empty() ? tr("This map's colours stand for categories.") : QString());
    ramp_->setCurrentIndex(std::max(0, ramp_->findText(qs(say(view_.ramp)))));
    low_->setText(qs(exact_text(view_.low.value_or(missing))));
    high_->setText(qs(exact_text(view_.high.value_or(missing))));
    show_value(classes_, view_.classes);
    clear_overlays_->setVisible(!document_.project().overlays.empty());
    web_->setChecked(!document_.backdrop().web.address.isEmpty());
    allow(web_, run.data->crs.on_earth ? QString()
                                       : tr("The data have no place on the Earth. Choose a CRS in the Data step."));
}

}  // namespace bsps::ui
