#include "core/io/vector/point_columns.h"

#include "core/base/text.h"

namespace bsps {

void PointColumns::add(double x, double y) {
    x_.push_back(x);
    z_.push_back(missing);
    y_.push_back(y);
}

void PointColumns::add(OGRGeometryH geometry) {
    gdal::Geometry inner;
    if (geometry != nullptr && wkbFlatten(OGR_G_GetGeometryType(geometry)) == wkbMultiPoint &&
        OGR_G_GetGeometryCount(geometry) == 1)
        geometry = OGR_G_GetGeometryRef(geometry, 0);
    if (geometry != nullptr && OGR_G_IsEmpty(geometry) == 0 &&
        wkbFlatten(OGR_G_GetGeometryType(geometry)) != wkbPoint) {
        const gdal::Errors ignored;  // a broken shape leaves its row without a place, which is reported
        inner.reset(OGR_G_PointOnSurface(geometry));
        geometry = inner.get();
        ++reduced_;
    }
    const bool present = geometry != nullptr && OGR_G_IsEmpty(geometry) == 0;
    add(present ? OGR_G_GetX(geometry, 0) : missing, present ? OGR_G_GetY(geometry, 0) : missing);
    if (present && OGR_G_Is3D(geometry) != 0) z_.back() = OGR_G_GetZ(geometry, 0);
}

void PointColumns::attach(Table& table) const {
    if (Extent::of(x_, y_).empty()) return;
    table.x_column = distinct_name("geometry_x", table.names());
    table.y_column = distinct_name("geometry_y", table.names());
    table.columns.push_back(numeric_column(table.x_column, x_));
    table.columns.push_back(numeric_column(table.y_column, y_));
    if (quantile(z_, 0) < quantile(z_, 1))
        table.columns.push_back(numeric_column(distinct_name("geometry_z", table.names()), z_));
    if (reduced_ > 0)
        notify(table.notices, Warning::shapes_as_points,
               "{} has {} that are polygons, lines or several points. A point inside each stands for it.",
               table.file_name(), counted(reduced_, "{} shape", "{} shapes"));
}

}  // namespace bsps
