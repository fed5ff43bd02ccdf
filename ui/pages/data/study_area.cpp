#include "ui/pages/data/study_area.h"

#include <QFileInfo>

#include "core/base/text.h"
#include "ui/base/text.h"

namespace bsps::ui {

void set_study_area(Document& document, const std::string& boundary) {
    const auto change = [boundary](Settings& settings) {
        settings.boundary = boundary;
        settings.boundary_layer.clear();
        settings.outline.reset();
    };
    if (document.settings().background > 0) {
        document.draw_background(change);
    } else {
        document.edit_settings(tr("change the study area"), change);
    }
}

std::string written_outline(const QPolygonF& outline, const MapSpace& space) {
    std::vector<double> x;
    std::vector<double> y;
    for (const QPointF& corner : outline) {
        x.push_back(corner.x());
        y.push_back(corner.y());
    }
    Transform(space.crs, space.data_crs).apply(x, y);
    if (space.data_crs.geographic) unwrap_longitudes(x);
    std::vector<std::string> corners;
    for (std::size_t i = 0; i < x.size(); ++i) {
        if (std::isfinite(x[i] + y[i])) corners.push_back(fmt::format("{:.9g} {:.9g}", x[i], y[i]));
    }
    if (!corners.empty()) corners.push_back(corners.front());
    return fmt::format("POLYGON(({}))", join(corners, ","));
}

QString study_area_name(const Settings& settings) {
    if (settings.boundary.empty()) return tr("Near the data");
    return is_written_polygon(settings.boundary) ? tr("As drawn") : QFileInfo(qs(settings.boundary)).fileName();
}

}  // namespace bsps::ui
